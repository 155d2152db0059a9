package fdsn

import (
	"encoding/json"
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
		if d := (Difference{fieldName(field), show(value), show(reflect.ValueOf(proposed).FieldByIndex(field.Index))}); d.Now != d.Proposed {
			all = append(all, d)
		}
	}
	return all
}

func show(value reflect.Value) string {
	switch {
	case value.IsZero(), value.Kind() == reflect.Slice && value.Len() == 0:
		return ""
	case value.Kind() == reflect.String:
		return value.String()
	}
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value.Interface()) // a network holds nothing that JSON cannot
	return strings.TrimSpace(text.String())
}

// with returns the network with the named fields of another.
func (n Network) with(other Network, fields []string) Network {
	for field, value := range reflect.ValueOf(&n).Elem().Fields() {
		if given := reflect.ValueOf(other).FieldByIndex(field.Index); slices.Contains(fields, fieldName(field)) {
			if value.Set(given); show(given) == "" {
				value.SetZero()
			}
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
