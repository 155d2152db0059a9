package record

import (
	"encoding/json"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/format/datacite"
)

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
		if field := a.Type().Field(i); field.Anonymous || isGroup(field) {
			eachField(a.Field(i), b.Field(i), visit)
		} else {
			visit(jsonName(field), a.Field(i), b.Field(i))
		}
	}
}

// isGroup reports whether a description's field is a group of fields that each change on their own.
func isGroup(field reflect.StructField) bool {
	return field.Name == "VO" || field.Name == "Sky" || field.Name == "Types"
}

// Overlay returns below with each field that above has. Titles, dates and similar lists
// are replaced type by type, sizes by what they measure, and aliases add up.
func Overlay(below, above *Description) Description {
	merged, top := below.Clone(), above.Clone()
	top.Titles = replaceByKind(merged.Titles, top.Titles, titleKind)
	top.Subjects = replaceByKind(merged.Subjects, top.Subjects, subjectKind)
	top.Dates = replaceByKind(merged.Dates, top.Dates, dateKind)
	top.Descriptions = replaceByKind(merged.Descriptions, top.Descriptions, descriptionKind)
	top.Contributors = replaceByKind(merged.Contributors, top.Contributors, contributorKind)
	top.Relationships = replaceByKind(merged.Relationships, top.Relationships, relationshipKind)
	top.Sizes = replaceByKind(merged.Sizes, top.Sizes, measureOf)
	top.Aliases = replaceByKind(merged.Aliases, top.Aliases, Key)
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
	filled.Subjects = addMissingKinds(filled.Subjects, rest.Subjects, subjectKind)
	filled.Dates = addMissingKinds(filled.Dates, rest.Dates, dateKind)
	filled.Descriptions = addMissingKinds(filled.Descriptions, rest.Descriptions, descriptionKind)
	filled.Contributors = addMissingKinds(filled.Contributors, rest.Contributors, contributorKind)
	filled.Sizes = addMissingKinds(filled.Sizes, rest.Sizes, measureOf)
	filled.Aliases = addMissingKinds(filled.Aliases, rest.Aliases, Key)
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

// addMissingKinds appends those of others whose kind own does not have.
func addMissingKinds[T any](own, others []T, kind func(T) string) []T {
	missing := slices.DeleteFunc(others, func(other T) bool {
		return slices.ContainsFunc(own, func(item T) bool { return kind(item) == kind(other) })
	})
	return append(own, missing...)
}

// replaceByKind puts the newer items of each kind in the place of the older ones.
func replaceByKind[T any](older, newer []T, kind func(T) string) (merged []T) {
	replacements, olderByKind := groupByKind(newer, kind), groupByKind(older, kind)
	// The items of a kind that has not changed stay where they are, among those of other kinds.
	maps.DeleteFunc(replacements, func(name string, items []T) bool {
		return reflect.DeepEqual(items, olderByKind[name])
	})
	for _, item := range older {
		items, isReplaced := replacements[kind(item)]
		if !isReplaced {
			merged = append(merged, item)
			continue
		}
		// They all go where the first older item of their kind was.
		merged = append(merged, items...)
		replacements[kind(item)] = nil
	}
	// The kinds that are new come last.
	for _, item := range newer {
		if replacements[kind(item)] != nil {
			merged = append(merged, item)
		}
	}
	return merged
}

func groupByKind[T any](items []T, kind func(T) string) map[string][]T {
	groups := map[string][]T{}
	for _, item := range items {
		name := kind(item)
		groups[name] = append(groups[name], item)
	}
	return groups
}

var amount = regexp.MustCompile(`(?i)^[\d.,\s]+([kmgtp]?i?(b|bytes?|s|sec)\b)?`)

// measureOf returns "primary data package" for "12 MB Primary Data Package".
func measureOf(size string) string {
	return strings.ToLower(strings.TrimSpace(amount.ReplaceAllString(size, "")))
}

// includes reports whether have agrees with each value that want has set.
func includes(have, want reflect.Value) bool {
	if want.Kind() != reflect.Struct {
		return want.IsZero() || reflect.DeepEqual(have.Interface(), want.Interface())
	}
	for i := range want.NumField() {
		if !includes(have.Field(i), want.Field(i)) {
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
					found = found || includes(own, item)
				}
				if !found {
					missing = reflect.Append(missing, item)
				}
			}
			to.Set(reflect.AppendSlice(missing, to))
		case !includes(to, from):
			if !to.IsZero() {
				given, _ := json.Marshal(to.Interface())
				f.Warnf("%s is fixed by the repository, so %.80s is not kept", name, given)
			}
			to.Set(from)
		}
	})
}
