package datacite_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/datagate/datagate/internal/format/datacite"
)

func TestTitle(t *testing.T) {
	subtitle := datacite.Title{Text: "Sub", Type: "Subtitle"}
	for _, c := range []struct {
		name   string
		titles []datacite.Title
		want   string
	}{
		{"the main one, on one line", []datacite.Title{subtitle, {Text: "A\n title"}}, "A title"},
		{"another if the main one is empty", []datacite.Title{{}, subtitle}, "Sub"},
		{"none", nil, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			m := datacite.Metadata{Titles: c.titles}
			if got := m.Title(); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func TestSetDateLeavesACopyAlone(t *testing.T) {
	created := datacite.Date{Text: "2001", Type: "Created"}
	m := datacite.Metadata{Dates: []datacite.Date{{Text: "2002", Type: "Issued"}, {Text: "2003", Type: "Issued"}, created}}
	before := m
	issued := datacite.Date{Text: "2004", Type: "Issued"}
	m.SetDate(issued)
	if diff := cmp.Diff([]datacite.Date{created, issued}, m.Dates); diff != "" {
		t.Error(diff)
	}
	if got := before.Date("Issued"); got != "2003" {
		t.Errorf("the copy was issued in %q", got)
	}
}

func TestMissing(t *testing.T) {
	m := datacite.Metadata{Creators: datacite.Parties("Doe, J."), PublicationYear: "2020"}
	want := []string{"titles: it is missing", "publisher: it is missing", "types: it is missing"}
	if diff := cmp.Diff(want, m.Missing()); diff != "" {
		t.Error(diff)
	}
}

func TestOpposite(t *testing.T) {
	for relation, want := range map[string]string{
		"Cites": "IsCitedBy", "IsTranslationOf": "HasTranslation", "IsIdenticalTo": "IsIdenticalTo", "IsPublishedIn": "",
	} {
		if got := datacite.Opposite(relation); got != want {
			t.Errorf("%s gives %q, want %q", relation, got, want)
		}
	}
}

func TestMendParties(t *testing.T) {
	const orcid = "https://orcid.org/0000-0002-1825-0097"
	for _, c := range []struct{ name, text, scheme, kept, warning string }{
		{"right", orcid, "ORCID", orcid, ""},
		{"no scheme", orcid, "", orcid, "is given the scheme ORCID"},
		{"spaces for hyphens", "0000 0002 1825 0097", "ORCID", orcid, "is read as " + orcid},
		{"mistyped", "0000-0002-1825-0098", "ORCID", "", "of Doe is left out: its check digit does not match"},
	} {
		t.Run(c.name, func(t *testing.T) {
			given := datacite.Parties("Doe")
			given[0].Identifiers = []datacite.NameIdentifier{{Text: c.text, Scheme: c.scheme}}
			m := datacite.Metadata{Creators: given}
			warnings := strings.Join(m.MendParties(), "\n")
			kept := ""
			for _, id := range m.Creators[0].Identifiers {
				kept += id.Text
			}
			if kept != c.kept || !strings.Contains(warnings, c.warning) || (warnings == "") != (c.warning == "") {
				t.Errorf("kept %q, with the warnings %q", kept, warnings)
			}
			if given[0].Identifiers[0].Text != c.text {
				t.Error("the caller's list was changed")
			}
		})
	}
}
