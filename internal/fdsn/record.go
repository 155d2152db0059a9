package fdsn

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"unicode"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog/export"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/textio"
)

// Publisher is that of a minted DOI, unless its network or its repository names another.
const Publisher = "International Federation of Digital Seismograph Networks (FDSN)"

// describe returns the record of a network whose DOI is minted here, as FDSN recommends it.
func (n Network) describe(rules *record.Rules, f *record.Findings) record.Description {
	d := record.Description{Identifier: n.DOI, ID: n.ID(), Class: record.Network, URL: n.DataURL}
	d.Creators = n.creators(f)
	d.Titles = []datacite.Title{{Text: n.Title}}
	d.Publisher.Text = n.Publisher
	d.PublicationYear = n.Begins()[:min(4, len(n.Begins()))]
	d.Types = datacite.Types{General: "Other", Text: "Seismic network"}
	d.AlternateIdentifiers = []datacite.AlternateIdentifier{{Text: n.Name().Identifier(), Type: "FDSN"}}
	d.Dates = []datacite.Date{{Text: n.Begins() + "/" + n.End, Type: "Collected"}}
	require := func(field, value string) {
		if value == "" {
			f.Problemf("%s: a DOI cannot be minted without it", field)
		}
	}
	require("name", n.Title)
	require("creators", strings.Join(n.Creators, ""))
	require("year or start_date", n.Begins())
	n.describeOptional(&d, f)
	n.describePlaces(&d)
	if f.Problems == nil {
		var found record.Findings
		d.Tidy(&found)
		for _, problem := range found.Problems {
			f.Problemf("%s", asSubmitted(problem))
		}
		for _, warning := range found.Warnings {
			f.Warnf("%s", asSubmitted(warning))
		}
	}
	d = record.FillGaps(&d, rules.Defaults())
	d.Publisher.Text = cmp.Or(d.Publisher.Text, Publisher)
	if d.Formats == nil {
		d.Formats = []string{"SEED data"}
	}
	return d
}

// asSubmitted rewords a finding on the record so that it names the submission's field.
func asSubmitted(finding string) string {
	field, rest, found := strings.Cut(finding, ": ")
	if !found {
		return finding
	}
	return strings.NewReplacer(
		"related_identifiers", "related", "related_identifier_type", "type", "relation_type", "relation",
		"contributor_type", "type", "rights_list 1, rights_uri", "terms", "url", "data_url",
	).Replace(field) + ": " + rest
}

// party reads a name, which in braces is an institution's, as in BibTeX.
func party(field, text string, f *record.Findings) datacite.Party {
	name := datacite.Name{Text: textio.OneLine(text)}
	if strings.HasPrefix(name.Text, "{") && strings.HasSuffix(name.Text, "}") {
		name = datacite.Name{Text: strings.TrimSpace(name.Text[1 : len(name.Text)-1]), Type: "Organizational"}
	}
	if !strings.ContainsFunc(name.Text, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }) {
		f.Problemf("%s: the name is blank", field)
	}
	return datacite.Party{Name: name}
}

// creators are people if they are written Family, Given, as FDSN asks. A name
// with a comma that does not read so could be either, and gets no type.
func (n Network) creators(f *record.Findings) (parties []datacite.Party) {
	var people []string
	for i, text := range n.Creators {
		p := party(fmt.Sprint("creators ", i+1), text, f)
		switch {
		case p.Type != "":
		case !strings.Contains(p.Text, ","):
			p.Type = "Organizational"
		case export.ReadsAsPerson(p.Text):
			p.Type = "Personal"
			people = append(people, p.Text)
		}
		parties = append(parties, p)
	}
	if people != nil {
		f.Warnf("creators: these are cited as people, unless a name is put in {braces}: %.300s",
			strings.Join(people, "; "))
	}
	return parties
}

func (n Network) describeOptional(d *record.Description, f *record.Findings) {
	if n.Abstract != "" {
		d.Descriptions = append(d.Descriptions, datacite.Description{Text: n.Abstract, Type: "Abstract"})
	}
	if n.Processing != "" {
		d.Descriptions = append(d.Descriptions, datacite.Description{Text: n.Processing, Type: "Methods"})
	}
	if n.Format != "" {
		d.Formats = []string{n.Format}
	}
	if n.Size != "" {
		d.Sizes = []string{n.Size}
	}
	if n.Embargo != "" {
		d.Dates = append(d.Dates, datacite.Date{Text: n.Embargo, Type: "Available", Information: "End of the embargo"})
	}
	if n.Terms != "" {
		d.RightsList = []datacite.Rights{{Text: n.Terms}}
		if strings.HasPrefix(n.Terms, "http") && record.IsAbsoluteURI(n.Terms) {
			d.RightsList[0].URI = n.Terms
		}
	}
	for i, c := range n.Contributors {
		who := party(fmt.Sprint("contributors ", i+1), c.Name, f)
		d.Contributors = append(d.Contributors, datacite.Contributor{Party: who, Role: c.Type})
	}
	for _, r := range n.Related {
		relation := cmp.Or(r.Relation, "IsDocumentedBy")
		related := datacite.RelatedIdentifier{Text: r.Identifier, Type: r.Type, Relation: relation}
		id, _ := identifier.Parse(r.Identifier)
		switch {
		case id.Kind() == identifier.DOI && (r.Type == "" || strings.EqualFold(r.Type, "DOI")):
			related.Text, related.Type = id.String(), "DOI"
		case r.Type != "":
		case strings.HasPrefix(r.Identifier, "hdl:"):
			related.Text, related.Type = r.Identifier[len("hdl:"):], "Handle"
		case strings.HasPrefix(r.Identifier, "ark:"):
			related.Type = "ARK"
		case strings.HasPrefix(r.Identifier, "http"):
			related.Type = "URL"
		}
		d.RelatedIdentifiers = append(d.RelatedIdentifiers, related)
	}
}

// longitude converts one between 180 and 360 to its negative equivalent.
func longitude(degrees float64) float64 {
	if degrees > 180 && degrees <= 360 {
		return math.Round((degrees-360)*1e9) / 1e9
	}
	return degrees
}

func (n Network) describePlaces(d *record.Description) {
	if b := n.Box; b != nil {
		box := datacite.Box{
			West: datacite.Degrees(longitude(b.West)), East: datacite.Degrees(longitude(b.East)),
			South: datacite.Degrees(b.South), North: datacite.Degrees(b.North),
		}
		d.GeoLocations = append(d.GeoLocations, datacite.GeoLocation{Boxes: []datacite.Box{box}})
	}
	for _, p := range n.Points {
		point := datacite.Point{
			Longitude: datacite.Degrees(longitude(p.Longitude)), Latitude: datacite.Degrees(p.Latitude),
		}
		d.GeoLocations = append(d.GeoLocations, datacite.GeoLocation{Points: []datacite.Point{point}})
	}
	if n.Place != "" {
		d.GeoLocations = append(d.GeoLocations, datacite.GeoLocation{Places: []string{n.Place}})
	}
}
