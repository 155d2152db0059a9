package record

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/sky"
)

// ReadJSON fills a description from JSON as people write it. Names match in any
// case and punctuation, one value stands for a list of one, a text for an object
// with only its first field, and any [Column] is a shorthand. What the gateway
// adds to a record is passed over, so that a record can be sent back as it came.
func (f *Filling) ReadJSON(data []byte) {
	// The tree is untyped only until each name has found its field.
	var tree any
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	err := decoder.Decode(&tree)
	object, isObject := tree.(map[string]any)
	if err != nil || !isObject {
		f.Problemf("a record must be a JSON object")
		return
	}
	description := reflect.ValueOf(&f.Description).Elem()
	var shorthands []string
	for _, name := range slices.Sorted(maps.Keys(object)) {
		if field, found := fieldNamed(description, name); found && field.Type() != reflect.TypeFor[Keywords]() {
			f.assign(field, object[name], name)
		} else {
			shorthands = append(shorthands, name)
		}
	}
	for _, name := range shorthands {
		f.readExtra(name, object[name])
	}
	f.Finish()
}

// readExtra reads a member that is no plain field: the group of VO keywords, or a shorthand.
// It passes over the members that the gateway adds to a record.
func (f *Filling) readExtra(name string, value any) {
	isVO := strings.EqualFold(name, "vo")
	if group, isObject := value.(map[string]any); isVO && isObject {
		for _, keyword := range slices.Sorted(maps.Keys(group)) {
			f.shorthand(keyword, group[keyword])
		}
		return
	}
	_, isInView := fieldNamed(reflect.ValueOf(&View{}).Elem(), name)
	if isVO || !isInView {
		f.shorthand(name, value)
	}
}

// fieldNamed finds a struct's field by its JSON name, in any case and punctuation.
func fieldNamed(object reflect.Value, name string) (reflect.Value, bool) {
	fields := reflect.VisibleFields(object.Type())
	names := make([]string, len(fields))
	for i, field := range fields {
		names[i] = strings.Trim(jsonName(field), "-")
	}
	if match, found := datacite.Among(names, name); found && match != "" {
		return object.FieldByIndex(fields[slices.Index(names, match)].Index), true
	}
	return reflect.Value{}, false
}

func asList(value any) []any {
	if items, isList := value.([]any); isList {
		return items
	}
	return []any{value}
}

func asText(value any) (string, error) {
	switch value := value.(type) {
	case nil:
		return "", nil
	case string:
		return strings.Trim(value, " \t\r\n"), nil
	case json.Number:
		return value.String(), nil
	}
	return "", errors.New("it must be a text or a number")
}

func (f *Filling) shorthand(name string, value any) {
	c, found := ColumnNamed(name)
	switch {
	case name == "Units": // as in our own output
		return
	case name == "Relationships":
		f.assign(reflect.ValueOf(&f.Relationships).Elem(), value, name)
		return
	case !found:
		f.Problemf("%.60s: a record has no such field", name)
		return
	}
	for _, item := range asList(value) {
		text, err := asText(item)
		if err == nil {
			err = f.Set(c, text)
		}
		if err != nil {
			f.Problemf("%s: %v", name, err)
		}
	}
}

// assign stores a JSON value in a field. The path names the field in messages.
func (f *Filling) assign(target reflect.Value, value any, path string) {
	object, isObject := value.(map[string]any)
	var err error
	switch {
	case value == nil:
	case target.Kind() == reflect.Pointer:
		target.Set(reflect.New(target.Type().Elem()))
		f.assign(target.Elem(), value, path)
	case target.Type() == reflect.TypeFor[sky.Point]():
		encoded, _ := json.Marshal(value)
		err = json.Unmarshal(encoded, target.Addr().Interface())
	case target.Kind() == reflect.Slice:
		for i, item := range asList(value) {
			element := reflect.New(target.Type().Elem()).Elem()
			f.assign(element, item, path+" "+strconv.Itoa(i+1))
			// Empty items are dropped, but the point 0, 0 is a real one.
			if !element.IsZero() || element.Type() == reflect.TypeFor[sky.Point]() {
				target.Set(reflect.Append(target, element))
			}
		}
	case target.Kind() == reflect.Struct && isObject:
		for _, name := range slices.Sorted(maps.Keys(object)) {
			if field, found := fieldNamed(target, name); found {
				f.assign(field, object[name], path+", "+name)
			} else {
				f.Problemf("%s: there is no field %.60q", path, name)
			}
		}
	case target.Kind() == reflect.Struct:
		f.assign(target.Field(0), value, path)
	default:
		err = assignText(target, value)
	}
	if err != nil {
		f.Problemf("%s: %v", path, err)
	}
}

func assignText(target reflect.Value, value any) error {
	text, err := asText(value)
	if err != nil {
		return err
	}
	number, err := strconv.ParseFloat(text, 64)
	isNumber := err == nil && json.Valid([]byte(text))
	needsNumber := target.Kind() != reflect.String || target.Type() == reflect.TypeFor[json.Number]()
	switch {
	case needsNumber && !isNumber:
		return fmt.Errorf("%.40q is not a number", text)
	case target.Kind() == reflect.String:
		target.SetString(text)
	default:
		target.SetFloat(number)
	}
	return nil
}
