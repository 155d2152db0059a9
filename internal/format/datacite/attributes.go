package datacite

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/format/textio"
)

// scalar is a JSON string or number as text. Any other value is empty.
type scalar string

// UnmarshalJSON implements [json.Unmarshaler].
func (s *scalar) UnmarshalJSON(data []byte) error {
	var text string
	var number json.Number
	if json.Unmarshal(data, &text) == nil {
		*s = scalar(trim(text))
	} else if json.Unmarshal(data, &number) == nil {
		*s = scalar(number)
	}
	return nil
}

// instant returns the time that the scalar is, or the zero time.
func (s scalar) instant() time.Time {
	at, _ := time.Parse(time.RFC3339, string(s))
	return at
}

func isObject(value json.RawMessage) bool { return bytes.HasPrefix(value, []byte("{")) }
func isList(value json.RawMessage) bool   { return bytes.HasPrefix(value, []byte("[")) }

func isEmpty(value json.RawMessage) bool {
	content := bytes.Trim(value, "{}[]\" \t\r\n")
	return len(content) == 0 || string(value) == "null"
}

// itemsOf returns a list's items. Any other value stands for a list of one.
func itemsOf(value json.RawMessage) (items []json.RawMessage) {
	if !isList(value) || json.Unmarshal(value, &items) != nil {
		return []json.RawMessage{value}
	}
	return items
}

func excerpt(value json.RawMessage) string {
	return fmt.Sprintf("%.120s", textio.OneLine(string(value)))
}

// passedOver are the attributes that are not read as metadata: the facts of the
// registration, statistics, and what DataCite derives from the metadata.
var passedOver = strings.Fields(`id type doi prefix suffix url xml state event reason source agency clientId providerId
	isActive created registered published updated metadataVersion schemaVersion landingPage container identifiers
	contentUrl`)

func isPassedOver(name string) bool {
	return slices.Contains(passedOver, name) || strings.HasSuffix(name, "Count") || strings.HasSuffix(name, "OverTime")
}

// derivedTypes are the members of "types" that DataCite derives from the resource type.
var derivedTypes = []string{"ris", "bibtex", "citeproc", "schemaOrg"}

// fieldForMember finds a field by its name in the API, which is its own JSON name in camel case.
func fieldForMember(fields []field, name string) (field, bool) {
	folded := Fold(name)
	return find(fields, func(f field) bool { return Fold(f.json) == folded })
}

// attributeReader fills a document from the API's JSON view. Real answers have a
// text, an object or a list for the same field, so it goes by the metadata's layout.
type attributeReader struct {
	Document
	err error
}

func readAttributes(attributes json.RawMessage) (Document, error) {
	var r attributeReader
	r.readObject(attributes, metadataLayout(), reflect.ValueOf(&r.Metadata).Elem(), "")
	var extra struct {
		DOI         scalar
		Identifiers json.RawMessage
	}
	if err := json.Unmarshal(attributes, &extra); err != nil {
		return Document{}, err
	}
	r.addIdentifiers(extra.Identifiers, string(extra.DOI))
	r.completeNames()
	r.moveFunders()
	r.spellDegrees()
	return r.Document, r.err
}

func (r *attributeReader) leaveOut(path string, value json.RawMessage) {
	if len(r.Warnings) < maxWarnings {
		warning := fmt.Sprintf("%.100s is not in DataCite's schema, and is left out with its content %s",
			path, excerpt(value))
		r.Warnings = append(r.Warnings, warning)
	}
}

// readObject fills a struct. Path says where in the attributes the object is.
func (r *attributeReader) readObject(object json.RawMessage, fields []field, target reflect.Value, path string) {
	var members map[string]json.RawMessage
	if err := json.Unmarshal(object, &members); err != nil {
		r.err = cmp.Or(r.err, fmt.Errorf("%s: %w", path, err))
		return
	}
	for _, name := range slices.Sorted(maps.Keys(members)) {
		value := members[name]
		place := strings.TrimPrefix(path+", "+name, ", ")
		f, known := fieldForMember(fields, name)
		switch {
		case isEmpty(value):
		case name == "relatedItemIdentifier" && isObject(value):
			// The API nests what a RelatedItem has side by side.
			r.readObject(value, fields, target, place)
		case name == "geoLocationPolygon" && known:
			r.readPolygons(value, target.FieldByIndex(f.index), place)
		case known:
			r.readValue(value, f, target.FieldByIndex(f.index), place)
		case path == "" && isPassedOver(name), path == "types" && slices.Contains(derivedTypes, name):
		default:
			r.leaveOut(place, value)
		}
	}
}

func (r *attributeReader) readValue(value json.RawMessage, f field, target reflect.Value, path string) {
	switch {
	case isEmpty(value):
	case target.Kind() == reflect.Slice:
		for i, item := range itemsOf(value) {
			element := reflect.New(target.Type().Elem()).Elem()
			r.readValue(item, f, element, fmt.Sprint(path, " ", i+1))
			if !element.IsZero() {
				target.Set(reflect.Append(target, element))
			}
		}
	case f.inner != nil && isObject(value):
		r.readObject(value, f.inner, target, path)
	case isObject(value), isList(value), string(value) == "true", string(value) == "false":
		r.err = cmp.Or(r.err, fmt.Errorf("%s: it cannot be %s", path, excerpt(value)))
	case f.inner != nil:
		// A publisher or an affiliation is only its name, unless the request asked for more.
		r.readValue(value, f.inner[0], target.FieldByIndex(f.inner[0].index), path)
	default:
		var text scalar
		err := json.Unmarshal(value, &text)
		r.err = cmp.Or(r.err, err)
		target.SetString(string(text))
	}
}

var pointField = field{inner: layout(reflect.TypeFor[Point](), "polygonPoint")}

// readPolygons reads a list of {"polygonPoint": ...} and {"inPolygonPoint": ...}, or a list of such lists.
func (r *attributeReader) readPolygons(value json.RawMessage, polygons reflect.Value, path string) {
	var polygon Polygon
	for i, item := range itemsOf(value) {
		place := fmt.Sprint(path, " ", i+1)
		if isList(item) {
			// Only one level of nesting has a meaning.
			if slices.ContainsFunc(itemsOf(item), isList) {
				r.leaveOut(place, item)
			} else {
				r.readPolygons(item, polygons, place)
			}
			continue
		}
		var vertex struct{ PolygonPoint, PolygonPoints, InPolygonPoint json.RawMessage }
		err := json.Unmarshal(item, &vertex)
		hasPoint := vertex.PolygonPoint != nil || vertex.PolygonPoints != nil || vertex.InPolygonPoint != nil
		if err != nil || !hasPoint {
			r.leaveOut(place, item)
			continue
		}
		r.readValue(vertex.PolygonPoint, pointField, reflect.ValueOf(&polygon.Points).Elem(), place)
		r.readValue(vertex.PolygonPoints, pointField, reflect.ValueOf(&polygon.Points).Elem(), place)
		r.readValue(vertex.InPolygonPoint, pointField, reflect.ValueOf(&polygon.Inside).Elem(), place)
	}
	if polygon.Points != nil {
		polygons.Set(reflect.Append(polygons, reflect.ValueOf(polygon)))
	}
}

// addIdentifiers reads "identifiers", which is the API's other name for the
// alternate identifiers. In older answers it lists the DOI itself too.
func (r *attributeReader) addIdentifiers(list json.RawMessage, doi string) {
	if isEmpty(list) {
		return
	}
	seen := map[string]bool{"": true}
	for _, alternate := range r.AlternateIdentifiers {
		seen[alternate.Text] = true
	}
	for i, item := range itemsOf(list) {
		var given struct{ Identifier, IdentifierType scalar }
		if json.Unmarshal(item, &given) != nil {
			r.leaveOut(fmt.Sprint("identifiers ", i+1), item)
			continue
		}
		text := string(given.Identifier)
		isOwnDOI := doi != "" && strings.EqualFold(doiOf(text), doi)
		if seen[text] || isOwnDOI {
			continue
		}
		seen[text] = true
		alternate := AlternateIdentifier{Text: text, Type: cmp.Or(string(given.IdentifierType), "Other")}
		r.AlternateIdentifiers = append(r.AlternateIdentifiers, alternate)
	}
}

// completeNames gives a name to each person who has only its parts, which the API allows.
func (r *attributeReader) completeNames() {
	complete := func(name *Name) {
		name.Text = cmp.Or(name.Text, strings.Trim(name.Family+", "+name.Given, ", "))
	}
	for i := range r.Creators {
		complete(&r.Creators[i].Name)
	}
	for i := range r.Contributors {
		complete(&r.Contributors[i].Name)
	}
	for _, item := range r.RelatedItems {
		for i := range item.Creators {
			complete(&item.Creators[i])
		}
		for i := range item.Contributors {
			complete(&item.Contributors[i].Name)
		}
	}
}
