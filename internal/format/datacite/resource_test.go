package datacite_test

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/testing/testenv"
)

const attributes = `{"doi": "10.5555/a", "url": "https://archive.example/a", "state": "registered",
	"created": "2017-07-25T11:20:08.000Z", "updated": null, "viewCount": 3, "container": {},
	"creators": [{"familyName": "Doe", "givenName": "Jane", "affiliation": ["\n U \n", {"name": "V"}]}],
	"titles": [{"title": "T", "lang": null}], "publisher": "P", "publicationYear": 2015,
	"types": {"ris": "DATA", "resourceTypeGeneral": "Dataset"}, "rightsList": {"rights": null},
	"identifiers": [{"identifier": "https://doi.org/10.5555/A", "identifierType": "DOI"},
		{"identifier": "7", "identifierType": "local"}],
	"relatedItems": [{"relatedItemIdentifier": {"relatedItemIdentifier": "10.1/x", "relatedItemIdentifierType": "DOI"},
		"volume": 7}],
	"geoLocations": [{"geoLocationPoint": {"pointLongitude": "+180.0", "pointLatitude": -1.50},
		"geoLocationPolygon": [{"polygonPoint": {"pointLongitude": ".5", "pointLatitude": 0}},
			{"inPolygonPoint": {"pointLongitude": 1, "pointLatitude": 2}}]}]}`

func TestEachFormOfTheAPIGivesTheSameResource(t *testing.T) {
	want := datacite.Resource{
		State: datacite.Hidden, URL: "https://archive.example/a", ClientID: "a.b",
		Created: time.Date(2017, 7, 25, 11, 20, 8, 0, time.UTC),
	}
	want.DOI = "10.5555/a"
	want.Metadata = datacite.Metadata{
		Creators: []datacite.Party{{
			Name:         datacite.Name{Text: "Doe, Jane", Given: "Jane", Family: "Doe"},
			Affiliations: []datacite.Affiliation{{Text: "U"}, {Text: "V"}},
		}},
		Titles: []datacite.Title{{Text: "T"}}, Publisher: datacite.Publisher{Text: "P"}, PublicationYear: "2015",
		Types:                datacite.Types{General: "Dataset"},
		AlternateIdentifiers: []datacite.AlternateIdentifier{{Text: "7", Type: "local"}},
		RelatedItems:         []datacite.RelatedItem{{Identifier: "10.1/x", IdentifierType: "DOI", Volume: "7"}},
		GeoLocations: []datacite.GeoLocation{{
			Points: []datacite.Point{{Longitude: "180.0", Latitude: "-1.50"}},
			Polygons: []datacite.Polygon{{
				Points: []datacite.Point{{Longitude: "0.5", Latitude: "0"}},
				Inside: datacite.Point{Longitude: "1", Latitude: "2"},
			}},
		}},
	}
	item := `{"type": "dois", "attributes": ` + attributes + `, "relationships": {"client": {"data": {"id": "a.b"}}}}`
	flat := `{"clientId": "a.b", ` + attributes[1:]
	for _, form := range []string{item, `{"data": ` + item + `}`, flat} {
		got, err := datacite.ParseResource([]byte(form))
		if diff := cmp.Diff(want, got); err != nil || diff != "" || !datacite.IsAPIForm([]byte(form)) {
			t.Errorf("%.30s: %v\n%s", form, err, diff)
		}
	}
}

func TestWhatIsWrongWithAResourceIsNamed(t *testing.T) {
	oldKernel := base64.StdEncoding.EncodeToString([]byte(`<resource xmlns="http://datacite.org/schema/kernel-2.2"/>`))
	for given, want := range map[string]string{
		`{"errors": [{"title": "Not found"}]}`:                         "an error that DataCite answered",
		`{"type": "events", "attributes": {}}`:                         `"events"`,
		`{"data": []}`:                                                 "a list of DOIs",
		`{"titles": "T"}`:                                              "doi: it is missing",
		`{"doi": "10.5/a", "version": {"a": 1}}`:                       "version: it cannot be",
		`{"doi": "10.5/a", "titles": [{"text": "T"}]}`:                 "titles 1, text is not in DataCite's schema",
		`{"doi": "10.5/a", "xml": "?"}`:                                "its xml: it is not base64",
		`{"doi": "10.5/a", "titles": "T", "xml": "` + oldKernel + `"}`: "its JSON is read",
	} {
		resource, err := datacite.ParseResource([]byte(given))
		if said := fmt.Sprint(err, resource.Warnings); !strings.Contains(said, want) {
			t.Errorf("%s: %s; want %q", given, said, want)
		}
	}
}

// The JSON view and the XML of a recorded answer were made by DataCite from the same record.
func TestTheJSONViewOfRecordedAnswersAgreesWithTheirXML(t *testing.T) {
	compared := 0
	for _, path := range testenv.SamplePaths(t, "datacite/api") {
		if !strings.HasPrefix(filepath.Base(path), "get-200-10.") {
			continue
		}
		data, _ := os.ReadFile(path)
		whole, err := datacite.ParseResource(data)
		if err != nil || whole.URL == "" || whole.ClientID == "" || whole.Created.IsZero() || whole.State == "" {
			t.Errorf("%s: %v, %+v", path, err, whole)
		}
		view, err := datacite.ParseResource([]byte(strings.Replace(string(data), `"xml":`, `"reason":`, 1)))
		if err != nil || view.Warnings != nil {
			t.Errorf("%s: %v %q", path, err, view.Warnings)
		}
		if view.GeoLocations == nil { // the view of a kernel 3 record loses its box
			whole.GeoLocations = nil
		}
		outline := func(r datacite.Resource) string {
			return fmt.Sprint(strings.ToLower(r.DOI), r.Title(), r.PublicationYear, r.Types.General,
				len(r.Creators), len(r.Descriptions), len(r.RelatedIdentifiers), r.GeoLocations)
		}
		if outline(whole) != outline(view) {
			t.Errorf("%s:\n%s\n%s", path, outline(whole), outline(view))
		}
		compared++
	}
	if compared == 0 {
		t.Error("no sample was compared")
	}
}

func TestAnyCoordinateThatXMLAllowsBecomesTheSameJSONNumber(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		written := rapid.StringMatching(`[+-]?(0?[0-8]?[0-9](\.[0-9]{0,4})?|\.[0-9]{1,4})`).Draw(t, "degrees")
		resource, err := datacite.ParseResource(fmt.Appendf(nil,
			`{"doi": "10.5/a", "geoLocations": {"geoLocationPoint": {"pointLongitude": %q}}}`, written))
		if err != nil {
			t.Fatal(err)
		}
		var want, got float64
		fmt.Sscan(written, &want)
		read := resource.GeoLocations[0].Points[0].Longitude
		if err := json.Unmarshal([]byte(read), &got); err != nil || got != want {
			t.Fatalf("%s is read as %s: %v", written, read, err)
		}
	})
}

func FuzzParseResource(f *testing.F) {
	f.Add(attributes)
	f.Add(`{"data": {"id": "10.5/a", "attributes": {"xml": "<resource/>",
		"geoLocations": [{"geoLocationPolygon": [[]]}]}}}`)
	f.Fuzz(func(t *testing.T, text string) {
		resource, err := datacite.ParseResource([]byte(text))
		if err != nil {
			return
		}
		if problems, _ := resource.Tidy(); problems != nil {
			return
		}
		if _, err := json.Marshal(resource); err != nil || resource.DOI == "" {
			t.Errorf("%+v: %v", resource, err)
		}
	})
}
