package record

import (
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/textio"
)

// Change is a field whose value differs between two descriptions.
type Change struct {
	// Field is named as in a class's rules, such as "version" or "dates.Available".
	Field string
	// From and To are the values in a few words, and empty where there is none.
	From, To string
}

// fieldValues returns the value of each field that a description has. Lists
// whose items have kinds are split by them, as an import replaces them.
func (d *Description) fieldValues() map[string]any {
	values := map[string]any{}
	clone := d.Clone()
	clone.filterParts(func(name string, value reflect.Value) bool {
		values[qualified(name)] = value.Interface()
		return true
	})
	for name, value := range map[string]string{"id": d.ID, "class": string(d.Class)} {
		if value != "" {
			values[name] = value
		}
	}
	if len(d.Aliases) > 0 {
		values["aliases"] = d.Aliases
	}
	return values
}

// qualified puts the name of its group before that of a part such as "position".
func qualified(name string) string {
	head, _, _ := strings.Cut(name, ".")
	// A VO keyword has a capital letter, which tells it from a description's own field of the same name.
	isTopLevel := fieldGroups().topLevel[datacite.Fold(head)] && head == strings.ToLower(head)
	if isTopLevel {
		return name
	}
	if group, found := fieldGroups().groupOf[datacite.Fold(name)]; found {
		return group + "." + name
	}
	return name
}

// fieldIndex knows a description's fields by their folded JSON names.
type fieldIndex struct {
	topLevel map[string]bool
	// groupOf has "sky", "types" or "vo" for each of the fields inside them.
	groupOf map[string]string
}

// fieldGroups is worked out once, because an import asks about every field of every row.
var fieldGroups = sync.OnceValue(func() fieldIndex {
	index := fieldIndex{topLevel: map[string]bool{}, groupOf: map[string]string{}}
	for _, field := range reflect.VisibleFields(reflect.TypeFor[Description]()) {
		if field.Anonymous {
			continue
		}
		index.topLevel[datacite.Fold(jsonName(field))] = true
		if isGroup(field) {
			for inner := range field.Type.Fields() {
				index.groupOf[datacite.Fold(jsonName(inner))] = jsonName(field)
			}
		}
	}
	return index
})

// Changes returns the fields that differ between two descriptions, in the order of their names.
func Changes(before, after *Description) (changes []Change) {
	old, next := before.fieldValues(), after.fieldValues()
	either := maps.Clone(old)
	maps.Copy(either, next)
	for _, name := range slices.Sorted(maps.Keys(either)) {
		if !reflect.DeepEqual(old[name], next[name]) {
			changes = append(changes, Change{Field: name, From: inBrief(old[name]), To: inBrief(next[name])})
		}
	}
	if changes == nil && !before.Equal(after) {
		// Only the order of the items in some list differs.
		return []Change{{Field: "order"}}
	}
	return changes
}

// String gives the values too, unless they are long or do not show the difference.
func (c Change) String() string {
	const longest = 80
	switch {
	case c.From == c.To || len(c.From) > longest || len(c.To) > longest:
		return c.Field
	case c.From == "":
		return fmt.Sprintf("%s added: %q", c.Field, c.To)
	case c.To == "":
		return fmt.Sprintf("%s removed: %q", c.Field, c.From)
	}
	return fmt.Sprintf("%s from %q to %q", c.Field, c.From, c.To)
}

// inBrief returns a text as it is, the main text of each item of a list, and anything else as JSON.
func inBrief(value any) string {
	if value == nil {
		return ""
	}
	var texts []string
	items := []reflect.Value{reflect.ValueOf(value)}
	if list := items[0]; list.Kind() == reflect.Slice {
		items = nil
		for i := range list.Len() {
			items = append(items, list.Index(i))
		}
	}
	for _, item := range items {
		main := item
		for main.Kind() == reflect.Struct {
			main = main.Field(0)
		}
		if main.Kind() == reflect.String && main.String() != "" {
			texts = append(texts, textio.OneLine(main.String()))
		} else if encoded, err := json.Marshal(item.Interface()); err == nil {
			texts = append(texts, string(encoded))
		}
	}
	return strings.Join(texts, "; ")
}
