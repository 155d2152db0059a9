package datacite

import (
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Tidy spells terms and numbers as the schema does. Problems are what would
// make the XML invalid, apart from missing mandatory fields.
func (m *Metadata) Tidy() (problems, warnings []string) {
	var t tidier
	t.check(metadataLayout(), reflect.ValueOf(m).Elem())
	return t.problems, t.warnings
}

// tidier walks a [Metadata], and collects what it finds. Its path leads to the value that it is at.
type tidier struct {
	problems, warnings []string
	path               []step
}

// step is a field on the way to a value, and a place in it from 1 if it is a list.
type step struct {
	name  string
	place int
}

func (t *tidier) notef(list *[]string, format string, arguments ...any) {
	var path []string
	for _, s := range t.path {
		name := s.name
		if s.place > 0 {
			name += " " + strconv.Itoa(s.place)
		}
		path = append(path, name)
	}
	*list = append(*list, strings.Join(path, ", ")+": "+fmt.Sprintf(format, arguments...))
}

func (t *tidier) check(fields []field, value reflect.Value) {
	depth := len(t.path)
	for _, f := range fields {
		t.path = append(t.path[:depth], step{name: f.json})
		v := value.FieldByIndex(f.index)
		switch {
		case v.Kind() == reflect.Slice:
			if slices.Contains(f.checks, "ring") && v.Len() < 4 {
				t.notef(&t.problems, "a polygon needs four points, the last the same as the first")
			}
			for i := 0; f.inner != nil && i < v.Len(); i++ {
				t.path[depth].place = i + 1
				t.check(f.inner, v.Index(i))
			}
		case !v.IsZero() && f.inner != nil:
			t.check(f.inner, v)
		case !v.IsZero():
			for _, check := range f.checks {
				v.SetString(t.checkText(check, v.String()))
			}
		case slices.Contains(f.checks, "needed"), slices.Contains(f.checks, "beside") && isUsed(f.element, fields, value):
			t.notef(&t.problems, "it is missing")
		}
	}
	t.path = t.path[:depth]
}

// isUsed reports whether any field of an XML element has a value. A field with the check "beside" is needed only then.
func isUsed(element string, fields []field, value reflect.Value) bool {
	return slices.ContainsFunc(fields, func(f field) bool {
		return f.element == element && !value.FieldByIndex(f.index).IsZero()
	})
}

var (
	year      = regexp.MustCompile(`^\d{4}$`)
	language  = regexp.MustCompile(`^[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*$`)
	plainName = regexp.MustCompile(`^[a-wyzA-WYZ][\w-]*$`)
	float     = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)
	// uri is RFC 3986's reference, with the characters that XML Schema would escape first.
	uri = regexp.MustCompile(strings.ReplaceAll(
		`^(([a-zA-Z][a-zA-Z0-9+.-]*:)?//((C|:)*@)?(C*|\[[\da-fA-F:.]+\])(:\d{1,5})?(/(C|[:@/])*)?|`+
			`[a-zA-Z][a-zA-Z0-9+.-]*:/?((C|[:@])(C|[:@/])*)?|/((C|[:@])(C|[:@/])*)?|((C|@)+(/(C|[:@/])*)?)?)`+
			`(\?(C|[:@/?])*)?(#(C|[:@/?])*)?$`, "C", `(?:[^%:/?#\[\]@]|%[\da-fA-F]{2})`))
)

func isAttributeName(name string) bool { return plainName.MatchString(name) }

// IsURI reports whether the schema takes text for a URI.
func IsURI(text string) bool { return uri.MatchString(strings.TrimSpace(text)) }

// checkText applies one check of an "is" tag, and returns the text as the schema spells it.
func (t *tidier) checkText(check, text string) string {
	want := func(ok bool, what string) string {
		if !ok {
			t.notef(&t.problems, "%.60q is not %s", text, what)
		}
		return text
	}
	switch check {
	case "needed", "beside":
		return text
	case "year":
		return want(year.MatchString(text), "a year of four digits")
	case "language":
		text = strings.ReplaceAll(text, "_", "-")
		return want(language.MatchString(text), "a language tag such as en or pt-BR")
	case "attribute":
		return want(isAttributeName(text), "a plain attribute's name")
	case "uri":
		return want(IsURI(text), "a URI")
	case "longitude", "latitude":
		text = string(asJSONNumber(json.Number(text)))
		limit := 180.0
		if check == "latitude" {
			limit = 90
		}
		degrees, _ := strconv.ParseFloat(text, 64)
		inRange := float.MatchString(text) && math.Abs(degrees) <= limit
		return want(inRange, fmt.Sprintf("a %s from -%v to %[2]v", check, limit))
	}
	term, known := Term(check, text)
	if !known {
		return want(false, "one of "+strings.Join(Terms(check), ", "))
	}
	if term != text {
		t.notef(&t.warnings, "%q is read as %s", text, term)
	}
	return term
}

// Degrees returns a coordinate for a [Point] or a [Box].
func Degrees(value float64) json.Number { return json.Number(strconv.FormatFloat(value, 'f', -1, 64)) }

var mintable = regexp.MustCompile(`^10\.\d{4,5}/[-A-Za-z0-9._;()/:*~$=]+$`)

// CanMint reports whether DataCite accepts a DOI as a new name.
func CanMint(doi string) bool { return mintable.MatchString(doi) }

// Missing says which mandatory fields are not there.
func (m *Metadata) Missing() (problems []string) {
	for _, field := range []struct {
		name    string
		missing bool
	}{
		{"creators", m.Creators == nil},
		{"titles", m.Title() == ""},
		{"publisher", m.Publisher.Text == ""},
		{"publication_year", m.PublicationYear == ""},
		{"types", m.Types.General == ""},
	} {
		if field.missing {
			problems = append(problems, field.name+": it is missing")
		}
	}
	return problems
}
