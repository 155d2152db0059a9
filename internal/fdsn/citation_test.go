package fdsn_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/fdsn/stationxml"
	"github.com/datagate/datagate/internal/format/datacite"
)

var someNetworks = fdsn.Sorted([]fdsn.Network{
	{Code: "GE", Year: 1993, Title: "GEOFON", DOI: "10.1234/ge"},
	{Code: "NO", Title: "Without"},
	{Code: "XQ", Year: 2007, DOI: "10.1234/xq7"},
	{Code: "XQ", Year: 2012, DOI: "10.1234/xq12"},
	{Code: "SEIS2018", Year: 2018, DOI: "10.1234/seis"},
})

func summarise(citations []fdsn.Citation) string {
	var lines []string
	for _, c := range citations {
		lines = append(lines, c.Network+"|"+c.DOI+"|"+c.Note)
	}
	return strings.Join(lines, "\n")
}

func TestWanted(t *testing.T) {
	const reused = "XQ is a temporary code, which is reused; cite only the deployment that you used"
	for _, test := range []struct{ name, list, want string }{
		{"repeats and separators", "ge+GE, XQ2007;", "GE|10.1234/ge|\nXQ_2007|10.1234/xq7|"},
		{"a reused code", "XQ", "XQ_2012|10.1234/xq12|" + reused + "\nXQ_2007|10.1234/xq7|" + reused},
		{"a year with an underscore", "SEIS_2018", "SEIS2018|10.1234/seis|"},
		{"no DOI", "NO", "NO||it has no DOI, so name it in your text"},
		{"an unknown code", "AB", "AB||the mapping has no network AB"},
		{
			"a wrong year", "XQ_2008",
			"XQ_2008||the mapping has no network XQ_2008, only XQ_2012, XQ_2007; the year must be the start year",
		},
		{"no code", "?", `?||"?" is not a network such as GE or XQ_2007: a code has one to eight letters and digits`},
	} {
		t.Run(test.name, func(t *testing.T) { want(t, test.list, summarise(someNetworks.Wanted(test.list)), test.want) })
	}
}

func TestWantedIn(t *testing.T) {
	for _, test := range []struct {
		name    string
		network stationxml.Network
		want    string
	}{
		{"the start date picks", stationxml.Network{Code: "XQ", Start: "2012-05-01"}, "XQ_2012|10.1234/xq12|"},
		{"a permanent code's is ignored", stationxml.Network{Code: "GE", Start: "1980-01-01"}, "GE|10.1234/ge|"},
		{"no DOI", stationxml.Network{Code: "NO"}, "NO||the network has no DOI"},
		{
			"no start date", stationxml.Network{Code: "XQ"},
			"XQ||its code is a temporary one, and it has no startDate to choose a deployment by",
		},
		{
			"another DOI", stationxml.Network{Code: "GE", DOIs: []string{"10.1234/x"}},
			"GE|10.1234/ge|the file has another DOI for it, 10.1234/x",
		},
		{
			"only the file's DOI", stationxml.Network{Code: "AB", DOIs: []string{"10.1234/x"}},
			"AB|10.1234/x|the DOI is the file's own, and not the mapping's",
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			inventory := stationxml.Inventory{Networks: []stationxml.Network{test.network}}
			want(t, "citations", summarise(someNetworks.WantedIn(inventory)), test.want)
		})
	}
}

func TestSearch(t *testing.T) {
	for _, test := range []struct{ name, text, want string }{
		{"by code", "xq", "[XQ_2012 XQ_2007]"},
		{"by name", "geof", "[GE]"},
		{"by DOI", "https://doi.org/10.1234/XQ7", "[XQ_2007]"},
		{"nothing", "elsewhere", "[]"},
	} {
		t.Run(test.name, func(t *testing.T) {
			var ids []string
			for _, n := range someNetworks.Search(test.text) {
				ids = append(ids, n.ID())
			}
			want(t, test.text, ids, test.want)
		})
	}
}

func negotiate(_ context.Context, doi identifier.ID) (datacite.Metadata, error) {
	metadata := datacite.Metadata{
		Creators: []datacite.Party{{Name: datacite.Name{Text: "GFZ"}}}, Titles: []datacite.Title{{Text: "Their title"}},
		PublicationYear: "1993",
	}
	switch doi.String() {
	case "10.1234/down":
		return datacite.Metadata{}, fdsn.OutageError{Cause: errors.New("no answer")}
	case "10.1234/none":
		return datacite.Metadata{}, errors.New("not registered")
	case "10.1234/paper":
		metadata.Types.General = "JournalArticle"
	}
	return metadata, nil
}

func TestCite(t *testing.T) {
	f := newFixture(t)
	f.admit(mintable("CO", "1987"), mintable("WD", "1990"),
		fdsn.Network{Code: "GE", DOI: "10.1234/ge"}, fdsn.Network{Code: "DN", DOI: "10.1234/down"},
		fdsn.Network{Code: "NN", DOI: "10.1234/none"}, fdsn.Network{Code: "PP", DOI: "10.1234/paper"})
	f.withdraw("10.7914/SN/WD")
	const noMetadata = ", but the metadata for a citation cannot be had: "
	for _, test := range []struct {
		name, code, title, note string
		unavailable             bool
	}{
		{"minted elsewhere", "GE", "Their title", "", false},
		{"minted here", "CO", "A network", "its DOI is not yet active", false},
		{"withdrawn", "WD", "A network", "its DOI is withdrawn", false},
		{"a paper", "PP", "Their title", "its DOI is that of a publication (JournalArticle), and not of the data", false},
		{"an outage", "DN", "", "its DOI is 10.1234/down" + noMetadata + "no answer", true},
		{"no metadata", "NN", "", "its DOI is 10.1234/none" + noMetadata + "not registered", false},
	} {
		t.Run(test.name, func(t *testing.T) {
			citations := f.mapping().Wanted(test.code)
			f.Cite(t.Context(), citations, negotiate)
			c := citations[0]
			if c.Title != test.title || c.Note != test.note || c.Unavailable != test.unavailable {
				t.Errorf("got %+v", c)
			}
			for _, text := range []string{c.FDSN, c.APA, c.BibTeX} {
				if hasDOI := strings.Contains(text, c.DOI); hasDOI != (test.title != "") {
					t.Errorf("the citation is %q", text)
				}
			}
		})
	}
}

func TestPlain(t *testing.T) {
	citations := []fdsn.Citation{
		{Network: "GE", FDSN: "F", APA: "A", BibTeX: "@misc{}"},
		{Network: "NO", Title: "a@b", Note: "it has\nno DOI"},
	}
	for style, text := range map[string]string{
		"fdsn":   "F\n# NO (a(at)b): it has no DOI.\n",
		"apa":    "A\n# NO (a(at)b): it has no DOI.\n",
		"bibtex": "@misc{}\n% NO (a(at)b): it has no DOI.\n",
	} {
		t.Run(style, func(t *testing.T) { want(t, "the text", string(fdsn.Plain(citations, style)), text) })
	}
}
