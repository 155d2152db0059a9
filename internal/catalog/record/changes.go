package record

import (
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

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
	clone.sift(func(name string, value reflect.Value) bool {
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
	if head, _, _ := strings.Cut(name, "."); indexOf[Description](head) != nil && head == strings.ToLower(head) {
		return name
	}
	for _, group := range []string{"sky", "types", "vo"} {
		if indexOf[Description](group, name) != nil {
			return group + "." + name
		}
	}
	return name
}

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
		return []Change{{Field: "order"}} // of the items of a list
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
	rowValues, impliedValues, keptValues := row.fieldValues(), implied.fieldValues(), kept.fieldValues()
	for _, cell := range cells {
		value := valueOf(cell.Field, kept, keptValues)
		isGiven := valueOf(cell.Field, row, rowValues) != nil
		if value != nil && !isGiven && !reflect.DeepEqual(value, valueOf(cell.Field, implied, impliedValues)) {
			unapplied = append(unapplied, cell)
		}
	}
	return unapplied
}

// valueOf returns what a description has for the field of an [EmptiedCell], or nil.
func valueOf(field string, d *Description, values map[string]any) any {
	if part, isPart := strings.CutPrefix(field, "creators."); isPart {
		return creatorsPart(d, part)
	}
	folded := datacite.Fold(qualified(field))
	for name, value := range values {
		if datacite.Fold(name) == folded {
			return value
		}
	}
	// Without a kind, the name of such a list means its plain items: the main title and not a subtitle.
	if slices.Contains([]string{"titles", "subjects", "id", "class", "aliases"}, field) {
		return nil
	}
	group := map[string]any{}
	for name, value := range values {
		// The exposure is a size that has a column of its own.
		if strings.HasPrefix(name, field+".") && name != "sizes."+measureOf(Exposure(1)) {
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
