package record_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/catalog/record"
)

func TestEdges(t *testing.T) {
	related := func(relation, information string) string {
		return fmt.Sprintf(`{"related_identifiers": {"related_identifier": "10.1/A", "relation_type": %q,
			"relation_type_information": %q}}`, relation, information)
	}
	for _, test := range []struct{ name, given, want string }{
		{"primary is none", `{"Relationship": "primary"}`, "[]"},
		{"each once", `{"sources": ["10.1/A", "doi:10.1/a"]}`, "[{derived-from 10.1/a 10.1/A}]"},
		{"DataCite's name for provenance", related("IsSourceOf", ""), "[{source-of 10.1/a 10.1/A}]"},
		{"a service", related("Other", "served-by"), "[{served-by 10.1/a 10.1/A}]"},
		{"any relation with an opposite", related("HasPart", ""), "[{HasPart 10.1/a 10.1/A}]"},
		{"no opposite", related("Other", "likes"), "[]"},
	} {
		t.Run(test.name, func(t *testing.T) { wantText(t, fmt.Sprint(describe(t, test.given).Edges()), test.want) })
	}
}

func TestWhatAViewAddsToDataCitesFields(t *testing.T) {
	paper := record.Paper{Article: record.Article{Bibcode: "2010ApJS..189...37E", Title: "T", Authors: []string{"A"}}}
	for _, test := range []struct {
		name, given string
		view        record.View
		want        string
	}{
		{"aliases", `{"aliases": ["ADS/X#1", "ivo://a.example/x"]}`, record.View{},
			`{"alternate_identifiers":[{"alternate_identifier":"ADS/X#1","alternate_identifier_type":"ADS"},` +
				`{"alternate_identifier":"ivo://a.example/x","alternate_identifier_type":"IVOID"}]}`},
		{"keywords", `{"ShortName": "S", "Date": "2012", "Type": "Image", "Source": "10.1/a"}`, record.View{},
			`{"titles":[{"title":"S","title_type":"AlternativeTitle"}],"types":{"resource_type":"Image"},` +
				`"dates":[{"date":"2012","date_type":"Issued"}],"related_identifiers":[{"related_identifier":"10.1/a",` +
				`"related_identifier_type":"DOI","relation_type":"IsDerivedFrom"}]}`},
		{"a position", `{"ra": 270, "dec": 2}`, record.View{},
			`{"geo_locations":[{"geo_location_place":["ICRS"],"geo_location_point":[{"point_longitude":-90,` +
				`"point_latitude":2}]}]}`},
		{"a collection's paper", `{"class": "collection"}`, record.View{Papers: []record.Paper{paper}},
			`{"related_identifiers":[{"related_identifier":"2010ApJS..189...37E","related_identifier_type":"bibcode",` +
				`"relation_type":"IsCitedBy"}],"related_items":[{"related_item_identifier":"2010ApJS..189...37E",` +
				`"related_item_identifier_type":"bibcode","related_item_type":"JournalArticle","relation_type":"IsCitedBy",` +
				`"creators":[{"name":"A"}],"titles":[{"title":"T"}],"publication_year":"2010"}]}`},
		{"a withdrawal", `{}`,
			record.View{Record: record.Record{State: record.Withdrawn, WithdrawnAt: today, Reason: "R"}},
			`{"dates":[{"date":"2020-06-15","date_type":"Withdrawn","date_information":"R"}]}`},
		{"relations, but no drafts or unagreed mirrors", `{}`,
			record.View{Gateway: "https://g.example", Relations: []record.Relation{
				{Type: record.ServedBy, Identifier: "ADS/X#1"},
				{Type: record.HasPart, Identifier: "10.1/draft", State: record.Draft},
				{Type: record.MirroredBy, Identifier: "10.1/mirror", Pending: true},
			}},
			`{"related_identifiers":[{"related_identifier":"https://g.example/resolve/ADS/X%231",` +
				`"related_identifier_type":"URL","relation_type":"Other","relation_type_information":"served-by"}]}`},
	} {
		t.Run(test.name, func(t *testing.T) {
			test.view.Description = *describe(t, test.given)
			wantText(t, jsonOf(t, test.view.DataCite()), test.want)
		})
	}
}

func TestOnlyWhatIsPlainlyOnTheSkyIsLifted(t *testing.T) {
	const point = `{"point_longitude": 1, "point_latitude": 2}`
	for _, test := range []struct {
		name, place, shapes, wantSky string
		wantLeft                     int
	}{
		{"a point", "icrs", `"geo_location_point": ` + point, `{"position":[1,2]}`, 0},
		{"a polygon", "ICRS", `"geo_location_polygon": {"polygon_points": ` + point + `}`, `{"polygons":[[[1,2]]]}`, 0},
		{"on Earth", "Chile", `"geo_location_point": ` + point, `{}`, 1},
		{"two points", "ICRS", `"geo_location_point": [` + point + `,` + point + `]`, `{}`, 1},
		{"half a point", "ICRS", `"geo_location_point": {"point_longitude": 1}`, `{}`, 1},
		{"a polygon with an inside", "ICRS", `"geo_location_polygon": {"in_polygon_point": ` + point + `}`, `{}`, 1},
		{"no shape", "ICRS", `"geo_location_point": null`, `{}`, 1},
	} {
		t.Run(test.name, func(t *testing.T) {
			d := describe(t, fmt.Sprintf(`{"geo_locations": {"geo_location_place": %q, %s}}`, test.place, test.shapes))
			d.LiftSky()
			wantText(t, jsonOf(t, d.Sky), test.wantSky)
			if len(d.GeoLocations) != test.wantLeft {
				t.Errorf("%d geoLocations are left", len(d.GeoLocations))
			}
		})
	}
}

func TestVOTypes(t *testing.T) {
	for given, want := range map[string]string{
		`{"Type": ["Cube", "Survey"], "class": "catalog"}`:        "Cube Survey",
		`{"resource_type": "light curve", "class": "catalog"}`:    "LightCurve",
		`{"class": "aggregate", "resource_type_general": "Text"}`: "Observation",
		`{"resource_type_general": "Model"}`:                      "Simulation",
		`{"resource_type_general": "Text"}`:                       "Other",
		`{"resource_type_general": "Dataset"}`:                    "",
		`{}`:                                                      "",
	} {
		t.Run(given, func(t *testing.T) { wantText(t, strings.Join(describe(t, given).VOTypes(), " "), want) })
	}
}

func TestParseArticle(t *testing.T) {
	for _, test := range []struct{ name, given, want string }{
		{"a DOI", "https://doi.org/10.1086/123", "10.1086/123"},
		{"a link to ADS", "https://ui.adsabs.harvard.edu/abs/2013A%26A...558A..33A/abstract", "2013A&A...558A..33A"},
		{"an ellipsis", "bibcode:2010ApJS..189…37E", "2010ApJS..189...37E"},
		{"too short", "2010ApJS..189..37E", ""},
	} {
		t.Run(test.name, func(t *testing.T) {
			article, err := record.ParseArticle(test.given)
			wantText(t, article.Name(), test.want)
			if (err != nil) != (test.want == "") {
				t.Errorf("error: %v", err)
			}
		})
	}
}

func TestAnArticlesLine(t *testing.T) {
	for want, article := range map[string]record.Article{
		"A; B; C et al. (2011), ApJ": {Authors: []string{"A", "B", "C", "D"}, Date: "2011-02", Journal: "ApJ"},
		"(2010)":                     {Bibcode: "2010ApJS..189...37E"},
		"":                           {},
	} {
		t.Run(want, func(t *testing.T) { wantText(t, article.Line(), want) })
	}
}
