package export

import (
	"cmp"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/catalog/record"
)

// Fact is a line of a landing page's table.
type Fact struct {
	Name   string
	Values []Value
}

// Value is a text, and a link if it has a URL.
type Value struct {
	Text, URL string
	// Note is shown after the text, less prominently.
	Note string
}

var capital = regexp.MustCompile(`([a-z])([A-Z])`)

// Words returns "Is part of" for IsPartOf, and "Derived from" for derived-from.
func Words(term string) string {
	words := strings.ToLower(strings.ReplaceAll(capital.ReplaceAllString(term, "$1 $2"), "-", " "))
	if words == "" {
		return ""
	}
	return strings.ToUpper(words[:1]) + words[1:]
}

// maxValues keeps a table's line short. The record's other forms have all.
const maxValues = 100

type facts []Fact

// add puts values on the line of that name, which it starts if need be. Values without a text are left out.
func (f *facts) add(name string, values ...Value) {
	values = slices.DeleteFunc(values, func(v Value) bool { return v.Text == "" })
	if len(values) == 0 {
		return
	}
	i := slices.IndexFunc(*f, func(fact Fact) bool { return fact.Name == name })
	if i < 0 {
		i = len(*f)
		*f = append(*f, Fact{Name: name})
	}
	all := slices.Concat((*f)[i].Values, values)
	if len(all) > maxValues {
		all = append(all[:maxValues], Value{Text: "and more, which the JSON has"})
	}
	(*f)[i].Values = all
}

func (f *facts) text(name string, texts ...string) {
	f.add(name, Value{Text: strings.Join(texts, ", ")})
}

var openRange = regexp.MustCompile(`^(.*)/$`)

var qualities = map[string]string{
	"A": "fully calibrated and documented", "B": "calibrated, but not consistently", "C": "uncalibrated", "U": "unknown",
}

// Facts returns what a reader looks for first, and then all the rest.
func Facts(v *record.View) (main, rest []Fact) {
	var f facts
	k := v.Keywords()
	var topics []string
	for _, subject := range v.Subjects {
		if subject.Scheme == record.TargetScheme {
			f.text("Target", subject.Text)
		} else if subject.Text != "" {
			topics = append(topics, subject.Text)
		}
	}
	if p := v.Sky.Position; p != nil && v.Sky.Radius < 180 {
		f.add("Position", Value{Text: p.Sexagesimal(), Note: fmt.Sprintf("%.5f°, %+.5f° ICRS", p.RA, p.Dec)})
	}
	f.text("Facility", k.Facility...)
	f.text("Instrument", k.Instrument...)
	f.text("Waveband", slices.Concat(k.Spectral, k.Bandpass)...)
	for _, date := range v.Dates {
		text := openRange.ReplaceAllString(date.Text, "since $1")
		f.add(date.Type, Value{Text: strings.Replace(text, "/", " – ", 1), Note: date.Information})
	}
	f.text("Version", v.Version)
	for _, size := range v.Sizes {
		f.text("Size", size)
	}
	f.text("Format", v.Formats...)
	for _, rights := range v.RightsList {
		f.add("Rights", Value{Text: cmp.Or(rights.Text, rights.Identifier, rights.URI), URL: webAddress(rights.URI)})
	}
	f.text("Subjects", strings.Join(topics, "; "))
	expectsQuality := !slices.Contains([]record.Class{record.Collection, record.Object, record.Network}, v.Class)
	if v.VO.DataQuality != "" || expectsQuality {
		f.add("Data quality", Value{Text: k.DataQuality, Note: qualities[k.DataQuality]})
	}
	for _, alias := range v.Aliases {
		f.text("Also known as", alias)
	}
	return f, otherFacts(v, k)
}

func otherFacts(v *record.View, k record.AllKeywords) (f facts) {
	for _, contributor := range v.Contributors {
		f.add(Words(contributor.Role), Value{Text: contributor.Text, URL: PartyURL(contributor.Party)})
	}
	f.add("Affiliations", allAffiliations(v)...)
	for _, funding := range v.FundingReferences {
		award := strings.TrimSpace(funding.AwardTitle + " " + funding.AwardNumber)
		f.add("Funding", Value{Text: funding.Funder, URL: webAddress(funding.AwardURI), Note: award})
	}
	for _, alternate := range v.AlternateIdentifiers {
		f.add("Other identifiers", Value{Text: alternate.Text, URL: webAddress(alternate.Text), Note: alternate.Type})
	}
	for _, location := range v.GeoLocations {
		f.text("Place", location.Places...)
		for _, p := range location.Points {
			f.text("Place", fmt.Sprintf("longitude %s, latitude %s", p.Longitude, p.Latitude))
		}
		for _, b := range location.Boxes {
			f.text("Place", fmt.Sprintf("longitude %s to %s, latitude %s to %s", b.West, b.East, b.South, b.North))
		}
	}
	f.text("Language", v.Language)
	f.add("Resource type", Value{Text: v.Types.General, Note: v.Types.Text})
	if len(k.Spatial) > 200 {
		k.Spatial = fmt.Sprintf("%d polygons", len(v.Sky.Polygons))
	}
	for field, value := range reflect.ValueOf(k.Keywords).Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		if list, isList := reflect.TypeAssert[[]string](value); isList {
			f.text(name, list...)
		} else if !value.IsZero() {
			text := fmt.Sprint(reflect.Indirect(value).Interface())
			f.add(name, Value{Text: strings.TrimSpace(text + " " + k.Units[name]), URL: webAddress(text)})
		}
	}
	f.text("Relationship", k.Relationship)
	f.add("ResourceValidationLevel", Value{Text: fmt.Sprint(k.ValidationLevel), Note: v.Validation.Note})
	f.text("ResourceValidatedBy", k.ValidatedBy)
	return f
}
