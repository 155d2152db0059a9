package record

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/format/datacite"
)

// Form is the kind of file that a description came in. It decides how the
// description changes a record that is already there. Forms are stored.
type Form string

// The forms.
const (
	// Fields are JSON or a table's row. Each field that differs from the last import replaces the record's.
	Fields Form = "fields"
	// XML replaces all of DataCite's fields.
	XML Form = "datacite"
	// FITS fills gaps, and counts as a reprocessing if it is newer.
	FITS Form = "fits"
)

// Submission is a description on its way into the catalog.
type Submission struct {
	// Place says where in which file it was.
	Place       string      `json:"place,omitempty"`
	Form        Form        `json:"form"`
	Description Description `json:"description"`
	// Processed is the DATE of a FITS file.
	Processed string `json:"processed,omitempty"`
	// Emptied names the cells of a table's row that were empty. They are no part of the digest.
	Emptied []EmptiedCell `json:"emptied,omitempty"`
	// Adoption and Registration are set for a DOI that the gateway itself has read from DataCite, to take it over.
	Adoption     Adoption     `json:"-"`
	Registration Registration `json:"-"`
	// Findings are those of reading it.
	Findings `json:"-"`
}

// EmptiedCell is an empty cell of a table. An import never removes a value, so
// it warns if the stored record has one for the cell.
type EmptiedCell struct {
	// Field is the record's JSON field, such as "version" or "url". It may name a
	// part of one, as a class's rules do: "dates.Collected", "sky.position", "vo.Instrument".
	Field string `json:"field"`
	// Heading is the column's name as the table has it.
	Heading string `json:"heading"`
}

// Digest is equal for submissions that say the same.
func (s *Submission) Digest() string {
	encoded, _ := json.Marshal(s.Description)
	sum := sha256.Sum256(append(encoded, s.Processed...))
	return hex.EncodeToString(sum[:16])
}

// Size returns the length of the description's JSON.
func (d *Description) Size() int {
	encoded, _ := json.Marshal(d)
	return len(encoded)
}

// Clone returns a description that shares no memory with d.
func (d *Description) Clone() (clone Description) {
	copyDeeply(reflect.ValueOf(&clone).Elem(), reflect.ValueOf(d).Elem())
	return clone
}

func copyDeeply(to, from reflect.Value) {
	switch {
	case from.IsZero():
	case from.Kind() == reflect.Pointer:
		to.Set(reflect.New(from.Type().Elem()))
		copyDeeply(to.Elem(), from.Elem())
	case from.Kind() == reflect.Slice:
		if from.Len() > 0 {
			to.Set(reflect.MakeSlice(from.Type(), from.Len(), from.Len()))
		}
		for i := range from.Len() {
			copyDeeply(to.Index(i), from.Index(i))
		}
	case from.Kind() == reflect.Struct:
		for i := range from.NumField() {
			copyDeeply(to.Field(i), from.Field(i))
		}
	default:
		to.Set(from)
	}
}

// Equal reports whether two descriptions would be stored alike.
func (d *Description) Equal(other *Description) bool {
	return reflect.DeepEqual(d.Clone(), other.Clone())
}

// eachField visits the same field of two descriptions, going into the groups of fields.
func eachField(a, b reflect.Value, visit func(name string, a, b reflect.Value)) {
	for i := range a.NumField() {
		if field := a.Type().Field(i); field.Anonymous || field.Name == "VO" || field.Name == "Sky" || field.Name == "Types" {
			eachField(a.Field(i), b.Field(i), visit)
		} else {
			visit(jsonName(field), a.Field(i), b.Field(i))
		}
	}
}

// Overlay returns below with each field that above has. Titles, dates and their kin
// are replaced type by type, sizes by what they measure, and aliases add up.
func Overlay(below, above *Description) Description {
	merged, top := below.Clone(), above.Clone()
	top.Titles = replaceAlike(merged.Titles, top.Titles, titleKind)
	top.Subjects = replaceAlike(merged.Subjects, top.Subjects, subjectKind)
	top.Dates = replaceAlike(merged.Dates, top.Dates, dateKind)
	top.Descriptions = replaceAlike(merged.Descriptions, top.Descriptions, descriptionKind)
	top.Contributors = replaceAlike(merged.Contributors, top.Contributors, contributorKind)
	top.Relationships = replaceAlike(merged.Relationships, top.Relationships, relationshipKind)
	top.Sizes = replaceAlike(merged.Sizes, top.Sizes, measureOf)
	top.Aliases = replaceAlike(merged.Aliases, top.Aliases, Key)
	eachField(reflect.ValueOf(&merged).Elem(), reflect.ValueOf(top), func(_ string, to, from reflect.Value) {
		if !from.IsZero() {
			to.Set(from)
		}
	})
	return merged
}

// FillGaps returns d with the fields of from that it lacks, and the subjects, dates,
// descriptions, contributors and sizes of the kinds that it lacks.
func FillGaps(d, from *Description) Description {
	filled, rest := d.Clone(), from.Clone()
	filled.Subjects = addUnlike(filled.Subjects, rest.Subjects, subjectKind)
	filled.Dates = addUnlike(filled.Dates, rest.Dates, dateKind)
	filled.Descriptions = addUnlike(filled.Descriptions, rest.Descriptions, descriptionKind)
	filled.Contributors = addUnlike(filled.Contributors, rest.Contributors, contributorKind)
	filled.Sizes = addUnlike(filled.Sizes, rest.Sizes, measureOf)
	filled.Aliases = addUnlike(filled.Aliases, rest.Aliases, Key)
	eachField(reflect.ValueOf(&filled).Elem(), reflect.ValueOf(rest), func(_ string, to, from reflect.Value) {
		if to.IsZero() {
			to.Set(from)
		}
	})
	return filled
}

func titleKind(t datacite.Title) string             { return t.Type }
func subjectKind(s datacite.Subject) string         { return s.Scheme }
func relationshipKind(r Relationship) string        { return r.Type }
func dateKind(d datacite.Date) string               { return d.Type }
func descriptionKind(d datacite.Description) string { return d.Type }
func contributorKind(c datacite.Contributor) string { return c.Role }

func addUnlike[T any](own, others []T, kind func(T) string) []T {
	return append(own, slices.DeleteFunc(others, func(other T) bool {
		return slices.ContainsFunc(own, func(item T) bool { return kind(item) == kind(other) })
	})...)
}

// replaceAlike puts the newer items of each kind in the place of the older ones.
func replaceAlike[T any](older, newer []T, kind func(T) string) (merged []T) {
	byKind := map[string][]T{}
	for _, item := range newer {
		byKind[kind(item)] = append(byKind[kind(item)], item)
	}
	// The items of a kind that has not changed stay where they are, among those of other kinds.
	olderByKind := map[string][]T{}
	for _, item := range older {
		olderByKind[kind(item)] = append(olderByKind[kind(item)], item)
	}
	maps.DeleteFunc(byKind, func(name string, items []T) bool { return reflect.DeepEqual(items, olderByKind[name]) })
	for _, item := range older {
		if replacements, replaced := byKind[kind(item)]; replaced {
			merged, byKind[kind(item)] = append(merged, replacements...), nil
		} else {
			merged = append(merged, item)
		}
	}
	return append(merged, slices.DeleteFunc(slices.Clone(newer), func(item T) bool { return byKind[kind(item)] == nil })...)
}

var amount = regexp.MustCompile(`(?i)^[\d.,\s]+([kmgtp]?i?(b|bytes?|s|sec)\b)?`)

// measureOf returns "primary data package" for "12 MB Primary Data Package".
func measureOf(size string) string {
	return strings.ToLower(strings.TrimSpace(amount.ReplaceAllString(size, "")))
}

// says reports whether have holds all that want does.
func says(have, want reflect.Value) bool {
	if want.Kind() != reflect.Struct {
		return want.IsZero() || reflect.DeepEqual(have.Interface(), want.Interface())
	}
	for i := range want.NumField() {
		if !says(have.Field(i), want.Field(i)) {
			return false
		}
	}
	return true
}

// impose adds fixed metadata: its items come first in a list, and its other values stand.
func (d *Description) impose(fixed *Description, f *Findings) {
	eachField(reflect.ValueOf(d).Elem(), reflect.ValueOf(fixed.Clone()), func(name string, to, from reflect.Value) {
		switch {
		case from.IsZero():
		case from.Kind() == reflect.Slice:
			missing := reflect.Zero(from.Type())
			for _, item := range from.Seq2() {
				found := false
				for _, own := range to.Seq2() {
					found = found || says(own, item)
				}
				if !found {
					missing = reflect.Append(missing, item)
				}
			}
			to.Set(reflect.AppendSlice(missing, to))
		case !says(to, from):
			if !to.IsZero() {
				given, _ := json.Marshal(to.Interface())
				f.Warnf("%s is fixed by the repository, so %.80s is not kept", name, given)
			}
			to.Set(from)
		}
	})
}
