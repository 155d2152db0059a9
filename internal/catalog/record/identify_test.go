package record_test

import (
	"fmt"
	"testing"

	"github.com/datagate/datagate/internal/catalog/record"
)

func TestNamesAreCompletedFromEachOther(t *testing.T) {
	const observation = `{"identifier":"10.5555/00927","id":"927","class":"observation",` +
		`"aliases":["ADS/Sa.CXO#obs/00927"]}`
	repository := archive(t)
	for _, test := range []struct {
		name, given string
		likely      record.Class
		want        string
	}{
		{"an id", `{"id": "927.0"}`, "", observation},
		{"a DOI", `{"doi": "https://doi.org/10.5555/00927"}`, "", observation},
		{"an alias in another spelling", `{"identifier": "ads/sa.cxo#Obs/927"}`, "", observation},
		{"nothing", `{}`, "", `{"class":"object"}`},
		{"the likely class", `{"id": "a"}`, record.Aggregate, `{"identifier":"10.5555/agg.a","id":"a","class":"aggregate"}`},
		{"a free DOI is not of a strict class", `{"doi": "10.5555/x"}`, record.Observation,
			`{"identifier":"10.5555/x","class":"object"}`},
		{"a catalog's DOI", `{"doi": "10.5555/cat.2"}`, "", `{"identifier":"10.5555/cat.2","id":"2","class":"catalog"}`},
		{"a DOI like a collection's", `{"doi": "10.5555/collection.2"}`, "",
			`{"identifier":"10.5555/collection.2","class":"object"}`},
		{"an entry's URL", `{"entry_url": "https://a.example/{entry}"}`, "",
			`{"class":"catalog","entry_url":"https://a.example/{entry}"}`},
		{"a DOI that could not be minted", `{"doi": "10.5555/a<b"}`, "",
			`{"identifier":"10.5555/a\u003cb","class":"object"} warning: DataCite would refuse 10.5555/a<b as a new ` +
				"DOI, whose suffix can have only letters, digits and - . _ ; ( ) / : * ~ $ ="},
		{"another's alternate identifier", `{"obs_publisher_did": "ivo://b.example/x"}`, "",
			`{"class":"object","alternate_identifiers":[{"alternate_identifier":"ivo://b.example/x",` +
				`"alternate_identifier_type":"obs_publisher_did"}]} warning: ivo://b.example/x is outside the repository ` +
				"cda, which has only the prefix 10.5555, Sa.CXO, so it stays an alternate identifier and is no alias"},
		{"another's DOI", `{"doi": "10.9999/x"}`, "",
			"refused: 10.9999/x is outside the repository cda, which has only the prefix 10.5555, Sa.CXO"},
		{"two DOIs", `{"doi": "10.5555/a", "aliases": "10.5555/b"}`, "",
			"refused: a record has one DOI, and this has 10.5555/a and 10.5555/b"},
		{"an id that does not fit", `{"id": "abc"}`, "",
			`refused: the id "abc" does not make a DOI of the class observation, such as 10.5555/00001`},
		{"a DOI off the pattern", `{"doi": "10.5555/x", "class": "observation"}`, "",
			"refused: 10.5555/x does not follow the pattern of the class observation, which gives 10.5555/00001"},
		{"another record's alias", `{"id": 1, "aliases": "ADS/Sa.CXO#obs/2"}`, "",
			"refused: the alias ADS/Sa.CXO#obs/00002 belongs to 10.5555/00002"},
	} {
		t.Run(test.name, func(t *testing.T) {
			d := describe(t, test.given)
			var f record.Findings
			err := repository.Identify(d, &f)
			if err == nil {
				err = repository.Place(d, test.likely)
			}
			if err != nil {
				f.Problemf("%v", err)
			}
			wantText(t, outcome(t, d, f), test.want)
		})
	}
}

func TestTheRulesCompleteADescription(t *testing.T) {
	repository := archive(t)
	for _, test := range []struct {
		name        string
		class       record.Class
		form        record.Form
		given, want string
	}{
		{"patterns", record.Observation, record.Fields, `{"id": "9", "title": "Own"}`,
			`{"id":"9","class":"observation","titles":[{"title":"ObsId 9"},{"title":"Own","title_type":"Subtitle"}],` +
				`"types":{"resource_type_general":"Dataset"},"url":"https://a.example/9"}`},
		{"an estimated release", record.Observation, record.Fields,
			`{"start_time": "2020-01-01T10:00:00Z", "stop_time": "2020-01-02"}`,
			`{"class":"observation","publication_year":"2021","types":{"resource_type_general":"Dataset"},` +
				`"dates":[{"date":"2020-01-01/2020-01-02","date_type":"Collected"},{"date":"2021-01-01",` +
				`"date_type":"Available","date_information":"Estimated from the proprietary period"}],` +
				`"rights_list":[{"rights":"Closed"}],"vo":{"Coverage.Temporal.StartTime":"2020-01-01T10:00:00Z",` +
				`"Coverage.Temporal.StopTime":"2020-01-02"}} warning: it has no Available date, so one is estimated from ` +
				"the proprietary period of 365 days"},
		{"public rights bring the estimate forward", record.Observation, record.Fields,
			`{"collected": "2020-01-01", "rights": "Open"}`,
			`{"class":"observation","publication_year":"2020","types":{"resource_type_general":"Dataset"},` +
				`"dates":[{"date":"2020-01-01","date_type":"Collected"},{"date":"2020-06-15","date_type":"Available",` +
				`"date_information":"Estimated from the proprietary period"}],"rights_list":[{"rights":"Open"}]} warning: ` +
				"it has no Available date, so one is estimated from the proprietary period of 365 days"},
		{"the date outranks the rights", record.Object, record.Fields,
			`{"available": "2019-01-01", "rights": "Proprietary Data"}`,
			`{"class":"object","publication_year":"2019","types":{"resource_type_general":"Dataset"},` +
				`"dates":[{"date":"2019-01-01","date_type":"Available"}],"rights_list":[{"rights":"Public Data"}]} ` +
				"warning: its Available date makes it public, so its rights now say so"},
		{"fixed and default values", record.Catalog, record.XML, `{"language": "de"}`,
			`{"class":"catalog","types":{"resource_type_general":"Dataset"},"language":"en","version":"1"} warning: it ` +
				"has no resourceType, which kernel 4 needs, so it gets the usual one warning: language is fixed by the " +
				`repository, so "de" is not kept`},
		{"a collection", record.Collection, record.Fields, `{}`,
			`{"class":"collection","creators":[{"name":"Archive"}],"publisher":{"name":"Archive"},` +
				`"types":{"resource_type_general":"Collection"}}`},
		{"an aggregate from FITS", record.Aggregate, record.FITS, `{}`,
			`{"class":"aggregate","aggregation":"merged","creators":[{"name":"Archive"}],` +
				`"publisher":{"name":"Archive"},"types":{"resource_type_general":"Dataset"}}`},
		{"entries outside a catalog", record.Object, record.Fields, `{"entry_url": "x"}`,
			"refused: entry_url: it is for catalogs, and this is of the class object"},
	} {
		t.Run(test.name, func(t *testing.T) {
			d := describe(t, test.given)
			d.Class = test.class
			var f record.Findings
			repository.Rules(test.class).Complete(d, test.form, today, &f)
			wantText(t, outcome(t, d, f), test.want)

			again := d.Clone()
			repository.Rules(test.class).Complete(&again, test.form, today, &f)
			if !again.Equal(d) {
				t.Errorf("a second time gives %s", jsonOf(t, again))
			}
		})
	}
}

func TestAnEstimateIsDroppedWithTheRightsThatFollowedFromIt(t *testing.T) {
	rules := archive(t).Rules(record.Observation)
	for _, rightsStated := range []bool{true, false} {
		t.Run(fmt.Sprint("stated ", rightsStated), func(t *testing.T) {
			d := describe(t, `{"collected": "2020-01-01"}`)
			rules.Complete(d, record.Fields, today, &record.Findings{})
			wantText(t, string(d.AccessAt(today)), "proprietary")
			rules.DropEstimate(d, rightsStated)
			if d.Date("Available") != "" || (len(d.RightsList) == 1) != rightsStated {
				t.Error(jsonOf(t, d))
			}
		})
	}
}

func TestFoldID(t *testing.T) {
	for id, want := range map[string]string{"00928": "928", "928.0": "928", "000": "0", "0A1": "0a1", "": ""} {
		t.Run(id, func(t *testing.T) { wantText(t, record.FoldID(id), want) })
	}
}
