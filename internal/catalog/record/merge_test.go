package record_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/catalog/record"
)

func TestDescriptionsAreMerged(t *testing.T) {
	beyond := (*record.Description).Beyond
	changedParts := func(old, next *record.Description) record.Description {
		return next.Only(next.Parts().Differing(old.Parts()))
	}
	for _, test := range []struct {
		name                string
		merge               func(first, second *record.Description) record.Description
		first, second, want string
	}{
		{"overlay keeps other fields", record.Overlay, `{"version": 1, "Facility": "F"}`, `{"version": 2}`,
			`{"version":"2","vo":{"Facility":["F"]}}`},
		{"overlay goes kind by kind", record.Overlay, `{"title": "A", "subtitle": "B"}`, `{"title": "C"}`,
			`{"titles":[{"title":"B","title_type":"Subtitle"},{"title":"C"}]}`},
		{"overlay goes by what a size measures", record.Overlay,
			`{"sizes": ["1 MB data", "2 files"]}`, `{"sizes": ["3 pages", "2 GB Data"]}`,
			`{"sizes":["2 GB Data","2 files","3 pages"]}`},
		{"overlay adds aliases up", record.Overlay, `{"alias": "ADS/X#1"}`, `{"alias": "ADS/X#2"}`,
			`{"aliases":["ADS/X#1","ADS/X#2"]}`},
		{"gaps are filled", record.FillGaps,
			`{"version": 1, "created": "2001"}`, `{"version": 2, "id": 3, "created": "2002", "issued": "2003"}`,
			`{"id":"3","dates":[{"date":"2001","date_type":"Created"},{"date":"2003","date_type":"Issued"}],` +
				`"version":"1"}`},
		{"beyond", beyond, `{"version": 1, "id": 2, "url": "u"}`, `{"version": 1, "id": 3}`, `{"id":"2","url":"u"}`},
		{"only the changed parts", changedParts,
			`{"id": 1, "title": "A", "version": 1}`, `{"id": 1, "title": "A", "subtitle": "B", "version": 1}`,
			`{"id":"1","titles":[{"title":"B","title_type":"Subtitle"}]}`},
	} {
		t.Run(test.name, func(t *testing.T) {
			first, second := describe(t, test.first), describe(t, test.second)
			wantText(t, jsonOf(t, test.merge(first, second)), test.want)
			if !first.Equal(describe(t, test.first)) || !second.Equal(describe(t, test.second)) {
				t.Error("an argument was changed")
			}
		})
	}
}

func TestChangesAreNamed(t *testing.T) {
	for _, test := range []struct{ name, before, after, want string }{
		{"none", `{"version": 1}`, `{"version": "1"}`, "[]"},
		{"each way", `{"version": 1, "url": "u"}`, `{"version": 2, "available": "2012"}`,
			`[dates.Available added: "2012" url removed: "u" version from "1" to "2"]`},
		{"parts of groups", `{}`, `{"ra": 1, "dec": 2, "resource_type": "T", "Facility": ["a", "b"]}`,
			`[sky.position added: "[1,2]" types.resource_type added: "T" vo.Facility added: "a; b"]`},
		{"keywords named like fields", `{}`, `{"Date": "2012", "Type": "Image", "Coverage.Depth": 1}`,
			`[vo.Coverage.Depth added: "1" vo.Date added: "2012" vo.Type added: "Image"]`},
		{"names", `{"id": 1}`, `{"class": "object", "alias": "ADS/X#1"}`,
			`[aliases added: "ADS/X#1" class added: "object" id removed: "1"]`},
		{"a long value", `{}`, `{"abstract": "` + strings.Repeat("x", 81) + `"}`, "[descriptions.Abstract]"},
		{"order alone", `{"sizes": ["1 a", "2 c"]}`, `{"sizes": ["2 c", "1 a"]}`, "[order]"},
	} {
		t.Run(test.name, func(t *testing.T) {
			wantText(t, fmt.Sprint(record.Changes(describe(t, test.before), describe(t, test.after))), test.want)
		})
	}
}

func TestAnEmptyCellIsUnappliedIfTheRecordKeepsAValue(t *testing.T) {
	const credited = `{"creator": "A", "affiliation": "U"}`
	for _, test := range []struct {
		name, field, row, implied, kept string
		want                            bool
	}{
		{"kept", "version", `{}`, `{}`, `{"version": 1}`, true},
		{"nothing is kept", "version", `{}`, `{}`, `{}`, false},
		{"the row gives it elsewhere", "version", `{"version": 2}`, `{}`, `{"version": 1}`, false},
		{"the rules give it anyway", "version", `{}`, `{"version": 1}`, `{"version": 1}`, false},
		{"the rules give another", "version", `{}`, `{"version": 2}`, `{"version": 1}`, true},
		{"a date", "dates.Collected", `{}`, `{}`, `{"collected": "2012"}`, true},
		{"another date", "dates.Created", `{}`, `{}`, `{"collected": "2012"}`, false},
		{"a keyword", "vo.Coverage.Spectral", `{}`, `{}`, `{"band": "UV"}`, true},
		{"a keyword without its group", "Facility", `{}`, `{}`, `{"Facility": "F"}`, true},
		{"a position", "sky.position", `{}`, `{}`, `{"ra": 1, "dec": 2}`, true},
		{"a subtitle is no title", "titles", `{}`, `{}`, `{"subtitle": "S"}`, false},
		{"any size", "sizes", `{}`, `{}`, `{"size": "2 files"}`, true},
		{"an exposure is no size", "sizes", `{}`, `{}`, `{"exposure": "1 s"}`, false},
		{"an exposure", "sizes.exposure time", `{}`, `{}`, `{"exposure": "1 s"}`, true},
		{"an affiliation", "creators.affiliation", `{}`, `{}`, credited, true},
		{"no ROR id", "creators.affiliation_identifier", `{}`, `{}`, credited, false},
	} {
		t.Run(test.name, func(t *testing.T) {
			cells := []record.EmptiedCell{{Field: test.field}}
			got := record.UnappliedCells(cells, describe(t, test.row), describe(t, test.implied), describe(t, test.kept))
			if (len(got) == 1) != test.want {
				t.Errorf("unapplied: %v", got)
			}
		})
	}
}
