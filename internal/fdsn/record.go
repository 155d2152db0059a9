package fdsn

import (
	"cmp"
	"math"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/datacite"
	"github.com/datagate/datagate/internal/record"
)

// Publisher is that of a minted DOI, unless its network or its repository names another.
const Publisher = "International Federation of Digital Seismograph Networks (FDSN)"

// describe returns the record of a network whose DOI is minted here, as FDSN recommends it.
func (n Network) describe(rules *record.Rules, f *record.Findings) record.Description {
	d := record.Description{Identifier: n.DOI, ID: n.ID(), Class: record.Network, URL: n.DataURL}
	d.Creators, d.Titles = datacite.Parties(n.Creators...), []datacite.Title{{Text: n.Title}}
	d.Publisher.Text, d.PublicationYear = n.Publisher, n.Begins()[:min(4, len(n.Begins()))]
	d.Types = datacite.Types{General: "Other", Text: "Seismic network"}
	d.AlternateIdentifiers = []datacite.AlternateIdentifier{{Text: n.Name().Identifier(), Type: "FDSN"}}
	d.Dates = []datacite.Date{{Text: n.Begins() + "/" + n.End, Type: "Collected"}}
	for _, missing := range [][2]string{{"name", n.Title}, {"creators", strings.Join(n.Creators, "")}, {"year or start_date", n.Begins()}} {
		if missing[1] == "" {
			f.Problemf("%s: a DOI cannot be minted without it", missing[0])
		}
	}
	n.describeFurther(&d)
	n.locate(&d)
	if f.Problems == nil {
		d.Tidy(f)
	}
	d = record.FillGaps(&d, rules.Defaults())
	if d.Publisher.Text = cmp.Or(d.Publisher.Text, Publisher); d.Formats == nil {
		d.Formats = []string{"SEED data"}
	}
	return d
}

func (n Network) describeFurther(d *record.Description) {
	for _, description := range []datacite.Description{{Text: n.Abstract, Type: "Abstract"}, {Text: n.Processing, Type: "Methods"}} {
		if description.Text != "" {
			d.Descriptions = append(d.Descriptions, description)
		}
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
		if d.RightsList = []datacite.Rights{{Text: n.Terms}}; strings.HasPrefix(n.Terms, "http") && record.IsAbsoluteURI(n.Terms) {
			d.RightsList[0].URI = n.Terms
		}
	}
	for _, c := range n.Contributors {
		d.Contributors = append(d.Contributors, datacite.Contributor{Party: datacite.Party{Name: datacite.Name{Text: c.Name}}, Role: c.Type})
	}
	for _, r := range n.Related {
		related := datacite.RelatedIdentifier{Text: r.Identifier, Type: r.Type, Relation: cmp.Or(r.Relation, "IsDocumentedBy")}
		switch id, _ := identifier.Parse(r.Identifier); {
		case id.Kind() == identifier.DOI && (r.Type == "" || strings.EqualFold(r.Type, "DOI")):
			related.Text, related.Type = id.String(), "DOI"
		case r.Type != "":
		case strings.HasPrefix(r.Identifier, "hdl:"):
			related.Text, related.Type = r.Identifier[len("hdl:"):], "Handle"
		case strings.HasPrefix(r.Identifier, "http"):
			related.Type = "URL"
		}
		d.RelatedIdentifiers = append(d.RelatedIdentifiers, related)
	}
}

// longitude also takes those that count on to 360.
func longitude(degrees float64) float64 {
	if degrees > 180 && degrees <= 360 {
		return math.Round((degrees-360)*1e9) / 1e9
	}
	return degrees
}

func (n Network) locate(d *record.Description) {
	if b := n.Box; b != nil {
		d.GeoLocations = append(d.GeoLocations, datacite.GeoLocation{Boxes: []datacite.Box{{
			West: datacite.Degrees(longitude(b.West)), East: datacite.Degrees(longitude(b.East)), South: datacite.Degrees(b.South), North: datacite.Degrees(b.North),
		}}})
	}
	for _, p := range n.Points {
		d.GeoLocations = append(d.GeoLocations, datacite.GeoLocation{Points: []datacite.Point{{Longitude: datacite.Degrees(longitude(p.Longitude)), Latitude: datacite.Degrees(p.Latitude)}}})
	}
	if n.Place != "" {
		d.GeoLocations = append(d.GeoLocations, datacite.GeoLocation{Places: []string{n.Place}})
	}
}
