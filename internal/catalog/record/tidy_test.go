package record_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/datagate/datagate/internal/catalog/record"
)

func TestJSONIsReadAndTidied(t *testing.T) {
	for _, test := range []struct{ name, given, want string }{
		{"no object", `[1]`, "refused: a record must be a JSON object"},
		{"an unknown field", `{"colour": 1, "titles": {"size": 1}}`,
			`refused: titles 1: there is no field "size"; colour: a record has no such field`},
		{"values of the wrong type", `{"version": true, "ra": {}, "sky": {"radius": "wide"}}`,
			`refused: sky, radius: "wide" is not a number; version: it must be a text or a number; ra: it must be a ` +
				"text or a number"},
		{"what the gateway adds is passed over", `{"state": "draft", "cite_as": "x", "Units": {}, "id": 1}`, `{"id":"1"}`},
		{"empty items are dropped", `{"formats": ["", null, "FITS"]}`, `{"formats":["FITS"]}`},
		{"a vertex at the origin is kept", `{"sky": {"polygons": [[[0, 0], [1, 0], [1, 1]]]}}`,
			`{"sky":{"polygons":[[[0,0],[1,0],[1,1]]]}}`},
		{"a control character", `{"version": "a\u0001"}`,
			`refused: the text "a\x01" has a control character, or bytes that are not UTF-8`},
		{"a British catalogue", `{"class": "Catalogue"}`, `{"class":"catalog"}`},
		{"an aggregation as the class", `{"class": "Merged"}`, `{"class":"aggregate","aggregation":"merged"}`},
		{"an unknown class", `{"class": "Movie", "aggregation": "cut"}`,
			`refused: class: "movie" is none of observation, aggregate, catalog and object; aggregation: "cut" is none ` +
				"of merged, spatial, user-contributed"},
		{"an aggregation of another class", `{"class": "object", "aggregation": "merged"}`,
			"refused: aggregation: it is for aggregates, and this is of the class object"},
		{"a date in words", `{"dates": {"date": "spring", "date_type": "Created"}}`,
			`{"dates":[{"date":"spring","date_type":"Created"}]} warning: the Created date is kept as text, and means ` +
				`nothing to the gateway: "spring" is not a date such as 2012-02-09`},
		{"a bad link", `{"links": {"url": "file.fits", "type": "fits"}}`,
			`refused: links 1: "file.fits" is no address for readers: it does not start with http://, https:// or ` +
				`ftp://; links 1: "fits" is not a media type such as application/fits`},
		{"no place for the entry", `{"entry_url": "https://a.example/"}`,
			"refused: entry_url: it needs {entry} after its host, as in https://archive.example/source?name={entry}"},
		{"a relationship is respelled", `{"relationships": {"type": "Copy Of", "identifier": "doi:10.1/a"}}`,
			`{"relationships":[{"type":"copy-of","identifier":"10.1/a"}]}`},
		{"primary and derived", `{"Relationship": "primary", "sources": "https://a.example/"}`,
			"refused: relationships: it cannot be primary, and also a mirror, a copy or derived"},
		{"a relationship to nothing", `{"Relationship": "copy-of"}`,
			`refused: relationships 1: copy-of needs an identifier or a URL, and "" is neither: it is empty`},
		{"vocabularies", `{"vo": {"Type": "light curve", "band": "sound", "quality": "b"}}`,
			`{"vo":{"Type":["LightCurve"],"Coverage.Spectral":["sound"],"DataQuality":"B"}} warning: ` +
				`Coverage.Spectral: "sound" is kept, but is none of Radio, Millimeter, Infrared, Optical, UV, Ultraviolet, ` +
				"EUV, X-ray, Gamma-ray"},
		{"numbers out of range", `{"Coverage.SkyFraction": 2, "Coverage.Depth": -1}`,
			"refused: Coverage.Depth: -1 is negative; Coverage.SkyFraction: 2 is not between 0 and 1"},
		{"wavelengths out of order", `{"em_min": 2, "em_max": 1}`,
			"refused: Coverage.Spectral: the minimum, central and maximum wavelengths are not in that order"},
		{"times out of order", `{"start_time": "2012", "stop_time": "2011"}`,
			"refused: Coverage.Temporal: StopTime is before StartTime"},
		{"keywords of the wrong form", `{"Contact.Email": "desk", "Date": "2011/2012"}`,
			`refused: Date: "2011/2012" is not one date such as 2012-02-09; Contact.Email: "desk" is not an e-mail ` +
				"address"},
	} {
		t.Run(test.name, func(t *testing.T) {
			var f record.Filling
			f.ReadJSON([]byte(test.given))
			f.Tidy(&f.Findings)
			wantText(t, outcome(t, &f.Description, f.Findings), test.want)
		})
	}
}

func TestWhatJSONCannotCarryIsRefused(t *testing.T) {
	for _, test := range []struct {
		name  string
		given record.Description
		want  string
	}{
		{"plain", record.Description{ID: "1"}, `{"id":"1"}`},
		{"not UTF-8", record.Description{ID: "\xff"},
			`refused: the text "\xff" has a control character, or bytes that are not UTF-8`},
		{"infinite", record.Description{VO: record.Keywords{Depth: new(math.Inf(1))}},
			"refused: it holds a value that is no finite number: json: unsupported value: +Inf"},
	} {
		t.Run(test.name, func(t *testing.T) {
			s := record.Submission{Description: test.given}
			s.CheckPortable()
			wantText(t, outcome(t, &s.Description, s.Findings), test.want)
		})
	}
}

func TestFindingsAreFewAndDistinct(t *testing.T) {
	var f record.Findings
	for i := range 200 {
		f.Warnf("warning %d", i/2)
	}
	wantText(t, fmt.Sprint(len(f.Warnings), f.Warnings[49:]), "51 [warning 49 and more]")
}
