package record

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"maps"
	"reflect"
	"slices"
	"strings"
)

// Parts has a digest for each part of a description that [Overlay] replaces on
// its own, such as version and dates.Available. It is stored.
type Parts map[string]string

// Parts returns those of a description, apart from its names.
func (d *Description) Parts() Parts {
	parts, clone := Parts{}, d.Clone()
	clone.sift(func(name string, value reflect.Value) bool {
		encoded, _ := json.Marshal(value.Interface())
		sum := sha256.Sum256(encoded)
		parts[name] = base64.RawStdEncoding.EncodeToString(sum[:9])
		return true
	})
	return parts
}

// Differing returns the names of the parts that other lacks or has otherwise.
func (p Parts) Differing(other Parts) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(p)), func(name string) bool { return p[name] == other[name] })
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
	clone.sift(func(name string, _ reflect.Value) bool { return slices.Contains(parts, name) })
	return clone
}

// sift removes each part that is not to be kept.
func (d *Description) sift(keep func(name string, value reflect.Value) bool) {
	eachField(reflect.ValueOf(d).Elem(), reflect.ValueOf(d).Elem(), func(name string, value, _ reflect.Value) {
		switch name {
		case "identifier", "id", "class", "aliases":
		case "titles":
			siftKinds(&d.Titles, name, titleKind, keep)
		case "subjects":
			siftKinds(&d.Subjects, name, subjectKind, keep)
		case "dates":
			siftKinds(&d.Dates, name, dateKind, keep)
		case "descriptions":
			siftKinds(&d.Descriptions, name, descriptionKind, keep)
		case "contributors":
			siftKinds(&d.Contributors, name, contributorKind, keep)
		case "relationships":
			siftKinds(&d.Relationships, name, relationshipKind, keep)
		case "sizes":
			siftKinds(&d.Sizes, name, measureOf, keep)
		default:
			if !value.IsZero() && !keep(name, value) {
				value.SetZero()
			}
		}
	})
}

func siftKinds[T any](list *[]T, field string, kind func(T) string, keep func(string, reflect.Value) bool) {
	byKind, kept := map[string][]T{}, map[string]bool{}
	for _, item := range *list {
		byKind[kind(item)] = append(byKind[kind(item)], item)
	}
	for name, items := range byKind {
		kept[name] = keep(strings.TrimSuffix(field+"."+name, "."), reflect.ValueOf(items))
	}
	if *list = slices.DeleteFunc(*list, func(item T) bool { return !kept[kind(item)] }); len(*list) == 0 {
		*list = nil
	}
}
