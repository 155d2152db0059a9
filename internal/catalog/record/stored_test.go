package record_test

import (
	"bytes"
	"encoding/json"
	"os"
	"testing"

	"github.com/datagate/datagate/internal/catalog/record"
)

// The values in this file are in people's databases. If one of these tests fails, mend the code and not the test.

func storedRecord(t *testing.T) (r record.Record, stored string) {
	t.Helper()
	data, err := os.ReadFile("testdata/stored.json")
	if err != nil {
		t.Fatal(err)
	}
	var compact bytes.Buffer
	if err := json.Compact(&compact, data); err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(data, &r); err != nil {
		t.Fatal(err)
	}
	return r, compact.String()
}

func TestAStoredRecordIsWrittenBackByteForByte(t *testing.T) {
	r, stored := storedRecord(t)
	wantText(t, jsonOf(t, r), stored)
}

func TestStoredFormsKeepTheirJSON(t *testing.T) {
	r, _ := storedRecord(t)
	for _, test := range []struct {
		name  string
		value any
		want  string
	}{
		{"parts", r.Parts(),
			`{"Coverage.ObjectCount":"X+zrZv/IbzjZ","Coverage.Spectral":"UetCcBueLImC","DataQuality":"eYZAWZWX33qN",` +
				`"Facility":"rJNaEH2kyUUM","aggregation":"s+wYPN/YUFJm","alternate_identifiers":"v8Q66nrpGMEL",` +
				`"contributors.ContactPerson":"moU36NwY/SzF","creators":"fv8rS9v1wDaJ","dates.Available":"U2H6tKRTlsm6",` +
				`"dates.Collected":"9DHxKsuiuIU3","descriptions.Abstract":"qss9HVOucg6Z","entry_url":"5Nnr479LTW4m",` +
				`"formats":"Rjr9afMiflCd","funding_references":"98GSenmhJgOa","geo_locations":"6DPo7UKJTuSk",` +
				`"language":"UOrBDnlmoE4T","links":"ongmA3tG3fGH","polygons":"7G49gHlGsmbd","position":"UgJaZ5exFKyq",` +
				`"publication_year":"MdCj2Z02h5NR","publisher":"DNcRNzCOre8G","radius":"0sutcf8zPeZ9",` +
				`"related_identifiers":"xlE5283/DtyZ","relationships.derived-from":"L39WcOd9K8gj",` +
				`"resource_type":"KY3XwVxnEzJS","resource_type_general":"4lg5rycwQ1Yg","rights_list":"P5/q3+JzSrNN",` +
				`"sizes.exposure time":"lVtmVWGoFuiz","sizes.primary data package":"XF9PaN1eZRhQ",` +
				`"subjects":"1R2LA8kBAnX6","subjects.Target":"VCxG9jszQLPO","titles":"Bfd+5PSPDVnl",` +
				`"titles.Subtitle":"MLmPosocpj9V","url":"5BJD3YXPBpWD","version":"zBExDEVsNpDV"}`},
		{"article", record.Article{
			Number: 1, DOI: "10.1/a", Bibcode: "b", Title: "T", Authors: []string{"A"}, Journal: "J", Date: "2010",
		}, `{"doi":"10.1/a","bibcode":"b","title":"T","authors":["A"],"journal":"J","date":"2010"}`},
		{"submission", record.Submission{
			Place: "line 2", Form: record.Fields, Processed: "2012",
			Emptied: []record.EmptiedCell{{Field: "url", Heading: "URL"}},
		},
			`{"place":"line 2","form":"fields","description":{},"processed":"2012","emptied":[{"field":"url",` +
				`"heading":"URL"}]}`},
	} {
		t.Run(test.name, func(t *testing.T) { wantText(t, jsonOf(t, test.value), test.want) })
	}
}

func TestDigestsStayWhatTheyWere(t *testing.T) {
	_, stored := storedRecord(t)
	for _, test := range []struct{ name, given, processed, want string }{
		{"empty", `{}`, "", "44136fa355b3678a1146ad16f7e8649e"},
		{"every kind of field", stored, "", "fbd05be65dd829ee0f99f270e50e4a82"},
		{"the date of a FITS file counts", `{}`, "2012-02-09", "53dde702049a6fcc20cd9cf23cd09b03"},
		{"tidied", `{"obsid": 927, "ra": "17:45:00", "dec": -1, "exposure": "25 min", "band": "x-ray"}`, "",
			"edb2e80bac9babe828c40eefc9545736"},
		{"a broken ORCID iD is not mended", `{"creator": "Doe, J.", "orcid": "0000-0002-1825-0098"}`, "",
			"6981678a0b654f60b9fd2bcddf8ea28f"},
	} {
		t.Run(test.name, func(t *testing.T) {
			s := record.Submission{Description: *describe(t, test.given), Processed: test.processed}
			s.Description.Tidy(&s.Findings)
			wantText(t, s.Digest(), test.want)

			s.Place = "line 9"
			s.Emptied = []record.EmptiedCell{{Field: "url"}}
			if s.Digest() != test.want {
				t.Error("the place or the empty cells changed the digest")
			}
		})
	}
}
