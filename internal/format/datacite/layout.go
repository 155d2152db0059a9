package datacite

import (
	"reflect"
	"strings"
	"sync"
)

// field is what the tags say of a struct's field.
type field struct {
	index                       []int
	json                        string
	wrapper, element, attribute string
	// isText marks the element's own text, and hasBreaks one that may hold <br/>.
	isText, hasBreaks bool
	checks            []string
	// inner is set if the field is a struct, or a list of them.
	inner []field
}

var metadataLayout = sync.OnceValue(func() []field { return layout(reflect.TypeFor[Metadata](), "resource") })

// layout reads the tags of a struct type, whose XML element is named enclosing.
func layout(t reflect.Type, enclosing string) (fields []field) {
	for _, declared := range reflect.VisibleFields(t) {
		if declared.Anonymous {
			continue
		}
		f := field{index: declared.Index, checks: strings.Fields(strings.ReplaceAll(declared.Tag.Get("is"), ",", " "))}
		f.json, _, _ = strings.Cut(declared.Tag.Get("json"), ",")
		place := strings.ReplaceAll(declared.Tag.Get("dc"), "~", enclosing)
		f.isText = strings.HasPrefix(place, ".")
		f.hasBreaks = place == ".br"
		if !f.isText {
			f.element, f.attribute, _ = strings.Cut(place, "@")
		}
		if wrapper, element, isList := strings.Cut(f.element, ">"); isList {
			f.wrapper, f.element = wrapper, element
		}
		inner := declared.Type
		if inner.Kind() == reflect.Slice {
			inner = inner.Elem()
		}
		if inner.Kind() == reflect.Struct {
			f.inner = layout(inner, f.element)
		}
		fields = append(fields, f)
	}
	return fields
}
