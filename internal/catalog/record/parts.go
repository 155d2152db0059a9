package record

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"maps"
	"reflect"
	"slices"
)

// Parts has a digest for each part of a description that [Overlay] replaces on
// its own, such as version and dates.Available. It is stored.
type Parts map[string]string

// Parts returns a digest for each part of the description, apart from its names and its class.
func (d *Description) Parts() Parts {
	parts := Parts{}
	clone := d.Clone()
	clone.filterParts(func(name string, value reflect.Value) bool {
		encoded, _ := json.Marshal(value.Interface())
		sum := sha256.Sum256(encoded)
		parts[name] = base64.RawStdEncoding.EncodeToString(sum[:9])
		return true
	})
	return parts
}

// Differing returns the names of the parts that other lacks or has otherwise.
func (p Parts) Differing(other Parts) []string {
	names := slices.Sorted(maps.Keys(p))
	return slices.DeleteFunc(names, func(name string) bool { return p[name] == other[name] })
}

// With returns the parts, and over them the newer ones.
func (p Parts) With(newer Parts) Parts {
	all := maps.Collect(maps.All(p))
	maps.Copy(all, newer)
	return all
}

// Only returns a description's names, and the named parts.
func (d *Description) Only(parts []string) Description {
	clone := d.Clone()
	clone.filterParts(func(name string, _ reflect.Value) bool { return slices.Contains(parts, name) })
	return clone
}

// filterParts removes each part that is not to be kept.
func (d *Description) filterParts(keep func(name string, value reflect.Value) bool) {
	eachField(reflect.ValueOf(d).Elem(), reflect.ValueOf(d).Elem(), func(name string, value, _ reflect.Value) {
		switch name {
		case "identifier", "id", "class", "aliases":
		case "titles":
			filterKinds(&d.Titles, name, titleKind, keep)
		case "subjects":
			filterKinds(&d.Subjects, name, subjectKind, keep)
		case "dates":
			filterKinds(&d.Dates, name, dateKind, keep)
		case "descriptions":
			filterKinds(&d.Descriptions, name, descriptionKind, keep)
		case "contributors":
			filterKinds(&d.Contributors, name, contributorKind, keep)
		case "relationships":
			filterKinds(&d.Relationships, name, relationshipKind, keep)
		case "sizes":
			filterKinds(&d.Sizes, name, measureOf, keep)
		default:
			if !value.IsZero() && !keep(name, value) {
				value.SetZero()
			}
		}
	})
}

// filterKinds removes each kind of item that is not to be kept.
func filterKinds[T any](list *[]T, field string, kind func(T) string, keep func(string, reflect.Value) bool) {
	kept := map[string]bool{}
	for name, items := range groupByKind(*list, kind) {
		kept[name] = keep(partOf(field, name), reflect.ValueOf(items))
	}
	*list = slices.DeleteFunc(*list, func(item T) bool { return !kept[kind(item)] })
	if len(*list) == 0 {
		*list = nil
	}
}
