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
