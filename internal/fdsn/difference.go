package fdsn

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// Difference is a field as it is, and as a submission would have it.
type Difference struct {
	Field    string `json:"field"`
	Now      string `json:"now"`
	Proposed string `json:"proposed"`
}

func fieldName(field reflect.StructField) string {
	name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
	return name
}

// Filled returns the names of the fields that have a value.
func (n Network) Filled() (names []string) {
	for _, d := range differences(Network{}, n) {
		names = append(names, d.Field)
	}
	return names
}

func differences(now, proposed Network) (all []Difference) {
	for field, value := range reflect.ValueOf(now).Fields() {
		other := reflect.ValueOf(proposed).FieldByIndex(field.Index)
		d := Difference{Field: fieldName(field), Now: show(value), Proposed: show(other)}
		bothEmpty := d.Now == "" && d.Proposed == "" // A nil list and an empty one do not differ.
		if !bothEmpty && !reflect.DeepEqual(value.Interface(), other.Interface()) {
			all = append(all, d)
		}
	}
	return all
}

// show returns a field as a reviewer reads it, which is "" only if it has no value.
func show(value reflect.Value) string {
	var parts []string
	value = reflect.Indirect(value)
	switch {
	case !value.IsValid():
	case value.Kind() == reflect.Slice:
		for _, item := range value.Seq2() {
			parts = append(parts, cmp.Or(show(item), "(empty)"))
		}
		return strings.Join(parts, "; ")
	case value.Kind() == reflect.Struct:
		for field, part := range value.Fields() {
			if text := fmt.Sprint(part); text != "" {
				parts = append(parts, fieldName(field)+" "+text)
			}
		}
	case !value.IsZero():
		return fmt.Sprint(value)
	}
	return strings.Join(parts, ", ")
}

// withFields returns the network with the named fields of another.
func (n Network) withFields(other Network, fields []string) Network {
	for field, value := range reflect.ValueOf(&n).Elem().Fields() {
		if !slices.Contains(fields, fieldName(field)) {
			continue
		}
		given := reflect.ValueOf(other).FieldByIndex(field.Index)
		if show(given) == "" {
			value.SetZero()
		} else {
			value.Set(given)
		}
	}
	return n
}

func fieldNames() (names []string) {
	for field := range reflect.TypeFor[Network]().Fields() {
		names = append(names, fieldName(field))
	}
	return names
}
