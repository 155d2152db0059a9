package record

import (
	"reflect"
	"slices"
)

// Beyond returns the fields of d that other lacks or has otherwise.
func (d *Description) Beyond(other *Description) Description {
	rest, known := d.Clone(), other.Clone()
	eachField(reflect.ValueOf(&rest).Elem(), reflect.ValueOf(known), func(_ string, own, theirs reflect.Value) {
		if reflect.DeepEqual(own.Interface(), theirs.Interface()) {
			own.SetZero()
		}
	})
	return rest
}

// ForExport returns all that another gateway needs to make the record. A collection's
// article is kept apart from its description, and is added as IsCitedBy.
func (v *View) ForExport() Description {
	description := v.Clone()
	if v.Class == Collection && len(v.Papers) == 1 {
		withPaper := View{Record: v.Record, Papers: v.Papers}
		description.RelatedIdentifiers = withPaper.RelatedIdentifiers()
		description.RelatedItems = append(description.RelatedItems, v.Papers[0].relatedItem())
	}
	return description
}

// DeniesID reports whether a row says that its record has no own id, as an export does of one that the
// gateway numbered. No id is then to be read out of its DOI. An id's cell that is merely empty does not say so.
func (s *Submission) DeniesID() bool {
	return s.Description.ID == "" && slices.ContainsFunc(s.Emptied, func(c EmptiedCell) bool { return c.Field == "id" })
}
