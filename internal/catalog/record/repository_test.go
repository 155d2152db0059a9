package record_test

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/catalog/record"
)

func TestBadRepositoriesAreRefusedByCause(t *testing.T) {
	for settings, want := range map[string]string{
		`"id": "A B"`:                                             "its id must be",
		`"prefix": "10.55"`:                                       "not one of DataCite's",
		`"prefix": "10.5556"`:                                     "same prefix",
		`"facilities": ["ivo://b.example/x"]`:                     "belongs to the repository b",
		`"class": {"movie": {}}`:                                  `the class "movie"`,
		`"class": {"object": {"suffix": "x"}}`:                    "class object: suffix: it needs one of",
		`"class": {"object": {"suffix": "a#{id}"}}`:               "DataCite would refuse",
		`"class": {"object": {"alias": "ADS/Sa.X#{id}"}}`:         "not an identifier of one of",
		`"class": {"object": {"mandated": ["dates.Born"]}}`:       `"dates.Born" names no field`,
		`"class": {"all": {"fixed": {"publsher": "x"}}}`:          "fixed: publsher",
		`"class": {"all": {"default": {"identifier": "10.1/x"}}}`: "each record's own",
	} {
		var all []config.Repository
		json.Unmarshal([]byte(`[{"id": "b", "prefix": "10.5556", "facilities": ["ivo://b.example"]},
			{"id": "a", "prefix": "10.5555", `+settings+`}]`), &all)
		if _, err := record.NewRepositories(all); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", settings, err)
		}
	}
}

func TestEachLevelOfRequirement(t *testing.T) {
	classes := map[string]config.Class{
		"all": {Mandated: []string{"sizes", "version"}, Fixed: json.RawMessage(`{"publisher": "P", "subject": "Fixed"}`)},
		"object": {
			Optional: []string{"version", "titles"}, Recommended: []string{"vo.Facility"},
			WhenApplicable: []string{"sky.position", "dates.Updated"}, RequireVO: true,
		},
	}
	repository, err := record.NewRepository(config.Repository{ID: "a", Prefix: "10.5555", Classes: classes})
	if err != nil {
		t.Fatal(err)
	}
	var f record.Filling
	f.ReadJSON([]byte(`{"identifier": "10.5555/x", "class": "object", "publisher": "Q", "subjects": ["Own"],
		"footprint": "Polygon 0 0 1 0 1 1"}`))
	rules := repository.Rules(record.Object)
	rules.Complete(&f.Description, record.Fields, time.Now(), &f.Findings)
	once := f.Clone()
	rules.Complete(&f.Description, record.Fields, time.Now(), &f.Findings)
	if !f.Equal(&once) || strings.Join(f.SubjectTexts(), " ") != "Fixed Own" {
		t.Errorf("%+v", f.Description)
	}
	rules.Check(&record.View{Record: record.Record{Description: f.Description, State: record.Published}}, &f.Findings)
	wantText(t, f.Err().Error(), "a published record of the class object needs "+
		"sizes, sky.position, creators, titles, publication_year, vo.Title, vo.Date, vo.Type")
	wantText(t, strings.Join(f.Warnings, "; "), `publisher is fixed by the repository, so {"name":"Q"} is not kept; `+
		"it lacks the recommended vo.Facility, vo.Format")
}

func TestEveryKeywordOfTheNoteGoesInAndComesOut(t *testing.T) {
	const given = `{
		"Title": "T", "ShortName": "S", "Identifier": "https://doi.org/10.5555/x", "Publisher": "P",
		"PublisherID": "ivo://p.example", "Creator": "C", "Creator.Logo": "https://p.example/logo", "Contributor": "D",
		"Date": "2012-05-13", "Version": "2", "Contact": "desk@p.example", "Contact.Name": "Desk",
		"Contact.Address": "Street 1", "Contact.Email": "desk@p.example", "Contact.Telephone": "1",
		"Subject": ["a", "b"], "Description": "Text", "Source": "2010ApJS..189...37E",
		"ReferenceURL": "https://p.example/", "Type": ["LightCurve"], "ContentLevel": ["Research"],
		"Relationship": "copy-of", "RelationshipID": "ivo://q.example/x", "Facility": ["F"], "Instrument": ["I"],
		"Coverage": "some", "Coverage.Spatial": "Circle ICRS 1 2 3", "Coverage.Spectral": ["X-ray"],
		"Coverage.Spectral.Bandpass": ["hard"], "Coverage.Spectral.CentralWavelength": 2e-10,
		"Coverage.Spectral.MinimumWavelength": 1e-10, "Coverage.Spectral.MaximumWavelength": 3e-10,
		"Coverage.Temporal.StartTime": "2001-01-01", "Coverage.Temporal.StopTime": "2002-01-01T10:00:00Z",
		"Coverage.Depth": 1, "Coverage.ObjectDensity": 2, "Coverage.ObjectCount": 0, "Coverage.SkyFraction": 0.5,
		"Resolution": 3, "Resolution.Spatial": 4, "Resolution.Spectral": 5, "Resolution.Temporal": 6,
		"UCD": ["phot.flux;em.X-ray"], "Format": ["fits"], "Rights": "public", "DataQuality": "B",
		"Uncertainty.Photometric": 7, "Uncertainty.Spatial": 0, "Uncertainty.Spectral": 8, "Uncertainty.Temporal": 9}`
	var f record.Filling
	f.ReadJSON([]byte(given))
	f.Tidy(&f.Findings)
	if f.Problems != nil || f.Warnings != nil {
		t.Fatal(f.Findings)
	}
	v := record.View{
		Record:    record.Record{Description: f.Description},
		Relations: []record.Relation{{Type: f.Relationships[0].Type, Identifier: f.Relationships[0].Identifier}},
	}
	var want, got map[string]any
	encoded, _ := json.Marshal(v.Keywords())
	json.Unmarshal([]byte(given), &want)
	json.Unmarshal(encoded, &got)
	for name, value := range want {
		if !reflect.DeepEqual(got[name], value) {
			t.Errorf("%s: %v, want %v", name, got[name], value)
		}
	}
	units := v.Keywords().Units
	if got["ResourceValidationLevel"] != 0.0 || units["Coverage.Depth"] != "Jy" ||
		units["Uncertainty.Spatial"] != "deg" {
		t.Errorf("%s", encoded)
	}
}

func TestASizeIsRequiredByWhatItMeasures(t *testing.T) {
	classes := map[string]config.Class{
		"object": {
			Recommended: []string{"sizes.Primary Data Package", "sizes.Secondary Data Package", "sizes.exposure_time"},
		},
	}
	repository, err := record.NewRepository(config.Repository{ID: "a", Prefix: "10.5555", Classes: classes})
	if err != nil {
		t.Fatal(err)
	}
	var v record.View
	var f record.Findings
	v.Sizes = []string{"big", "Primary Data Package", "12 MB secondary data package", record.Exposure(58480)}
	repository.Rules(record.Object).Check(&v, &f)
	wantText(t, strings.Join(f.Warnings, "; "), "it lacks the recommended sizes.Primary Data Package")
}

func TestARelationshipIDIsAURI(t *testing.T) {
	for name, want := range map[string]string{
		"10.5555/x":          "https://doi.org/10.5555/x",
		"ADS/Sa.A#1":         "ivo://ADS/Sa.A#1",
		"https://a.example/": "https://a.example/",
	} {
		v := record.View{Relations: []record.Relation{{Type: record.CopyOf, Identifier: name}}}
		if got := v.Keywords().RelationshipID; got != want {
			t.Errorf("%s, want %s", got, want)
		}
	}
}
