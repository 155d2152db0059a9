package record

import (
	"reflect"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/format/datacite"
)

// UnappliedCells returns the emptied cells of a row for which a record keeps a value. Implied
// is what the row alone makes, so a value that the repository's rules give anyway does not count.
func UnappliedCells(cells []EmptiedCell, row, implied, kept *Description) (unapplied []EmptiedCell) {
	rowFields, impliedFields, keptFields := newFieldLookup(row), newFieldLookup(implied), newFieldLookup(kept)
	for _, cell := range cells {
		value := keptFields.valueOf(cell.Field)
		if value == nil {
			continue
		}
		isGiven := rowFields.valueOf(cell.Field) != nil
		isImplied := reflect.DeepEqual(value, impliedFields.valueOf(cell.Field))
		if !isGiven && !isImplied {
			unapplied = append(unapplied, cell)
		}
	}
	return unapplied
}

// fieldLookup finds what one description has for the field of an [EmptiedCell].
type fieldLookup struct {
	description *Description
	// byName and byFoldedName have the same values.
	byName, byFoldedName map[string]any
}

func newFieldLookup(d *Description) fieldLookup {
	lookup := fieldLookup{description: d, byName: d.fieldValues(), byFoldedName: map[string]any{}}
	for name, value := range lookup.byName {
		lookup.byFoldedName[datacite.Fold(name)] = value
	}
	return lookup
}

// valueOf returns nil if the description has nothing for the field.
func (l fieldLookup) valueOf(field string) any {
	if part, isPart := strings.CutPrefix(field, "creators."); isPart {
		return creatorsPart(l.description, part)
	}
	if value, found := l.byFoldedName[datacite.Fold(qualified(field))]; found {
		return value
	}
	// Without a kind, the name of such a list means its plain items: the main title and not a subtitle.
	if slices.Contains([]string{"titles", "subjects", "id", "class", "aliases"}, field) {
		return nil
	}
	group := map[string]any{}
	prefix := field + "."
	for name, value := range l.byName {
		// The exposure is a size that has a column of its own.
		if strings.HasPrefix(name, prefix) && name != exposureField {
			group[name] = value
		}
	}
	if len(group) == 0 {
		return nil
	}
	return group
}

// creatorsPart returns the affiliations, their identifiers or the name identifiers of all creators, or nil.
func creatorsPart(d *Description, part string) any {
	var texts []string
	for _, creator := range d.Creators {
		for _, id := range creator.Identifiers {
			if part == "name_identifiers" {
				texts = append(texts, id.Text)
			}
		}
		for _, affiliation := range creator.Affiliations {
			if part == "affiliation" && affiliation.Text != "" {
				texts = append(texts, affiliation.Text)
			}
			if strings.HasSuffix(part, "affiliation_identifier") && affiliation.Identifier != "" {
				texts = append(texts, affiliation.Identifier)
			}
		}
	}
	if texts == nil {
		return nil
	}
	return texts
}
