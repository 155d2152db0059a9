package export

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
)

func wantText(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("\ngot  %q\nwant %q", got, want)
	}
}

// fullView returns a published record that has something for every form to show.
func fullView(t *testing.T) *record.View {
	t.Helper()
	v := viewOf(t, `{"doi": "10.5555/a_1", "class": "observation", "alias": "ADS/Sa.CXO#obs/1",
		"title": "M31 & {friends}", "subtitle": "A deep field", "abstract": "All events.", "version": 2,
		"creator": ["Doe, Jane", "Sample Team"], "orcid": "https://orcid.org/0000-0002-1825-0097;",
		"affiliation": "MIT", "observer": "Roe, Rick", "publisher": "Archive", "year": 2013, "language": "en",
		"resource_type_general": "Dataset", "subject": "Stars", "target": "M31", "collected": "2012-02-09/2012-02-10",
		"available": "2013-02-09", "ra": 10.5, "dec": 41.25, "Facility": "Chandra", "Instrument": "ACIS",
		"band": "X-ray", "Coverage.Depth": 2, "size": "12 MB", "format": "FITS", "funder": "NASA", "award": "G1",
		"licence": "CC0", "licence_url": "https://l.example/cc0", "url": "https://a.example/1",
		"links": {"url": "https://a.example/1.fits", "title": "Events", "type": "application/fits"}}`)
	v.State = record.Published
	v.Relations = []record.Relation{
		{Type: record.DerivedFrom, Identifier: "10.5555/raw", Number: 2},
		{Type: record.MirroredBy, Identifier: "https://m.example/1"},
		{Type: record.IsPartOf, Identifier: "10.1234/all"},
	}
	v.Papers = []record.Paper{{Article: record.Article{Bibcode: "2010ApJS..189...37E"}}}
	return v
}

func TestEachFormatIsAsInTestdata(t *testing.T) {
	for _, format := range Formats() {
		t.Run(format.Name, func(t *testing.T) {
			got := "Content-Type: " + format.ContentType() + "\n\n" + string(format.Write(fullView(t)))
			want, err := os.ReadFile("testdata/" + format.Name + ".golden")
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(string(want), got); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestCitationStyles(t *testing.T) {
	const work = `"doi": "10.5555/x", "title": "T.", "publisher": "P", `
	for _, test := range []struct {
		name        string
		cite        func(*record.View) string
		given, want string
	}{
		{"no date and a type of its own", Citation,
			`"creator": "A", "resource_type_general": "Other", "resource_type": "Plate"`,
			"A (n.d.). T. [Plate]. P. https://gateway.example/records/10.5555/x"},
		{"another type", Citation, `"creator": "A", "resource_type_general": "Software", "year": 2001`,
			"A (2001). T. [Software]. P. https://gateway.example/records/10.5555/x"},
		{"a network", Citation, `"class": "network", "creator": ["A", "B"], "year": 2001`,
			"A; B (2001): T. P. Other/Seismic network. doi:10.5555/x"},
		{"FDSN with many creators", FDSN, `"creator": ["Doe, Jean-Pierre Marie", "B", "C"]`,
			"J.-P. M. Doe et al. (n.d.): T. P. Other/Seismic network. doi:10.5555/x"},
		{"APA for data", APA, `"creator": ["Doe, Jane", "University of California, Berkeley"], "year": 2001`,
			"Doe, J., & University of California, Berkeley. (2001). T [Data set]. P. " +
				"https://gateway.example/records/10.5555/x"},
		{"APA for an article", APA, `"creator": "Doe, Jane", "resource_type_general": "JournalArticle",
			"related_items": {"relation_type": "IsPublishedIn", "titles": "Journal"}`,
			"Doe, J. (n.d.). T. Journal. https://gateway.example/records/10.5555/x"},
		{"a macro before registration", Macro, `"alias": "ADS/X#1", "ShortName": "50%"`,
			`\dataset[50\%]{https://gateway.example/resolve/ADS/X\%231}`},
	} {
		t.Run(test.name, func(t *testing.T) { wantText(t, test.cite(viewOf(t, "{"+work+test.given+"}")), test.want) })
	}
}

func TestLongListsOfCreatorsAreCut(t *testing.T) {
	v := viewOf(t, `{}`)
	v.Creators = datacite.Parties(strings.Split("ABCDEFGHIJKLMNOPQRSTUVWXYZ", "")...)
	for want, got := range map[string]string{"S; T; et al. (n.d.)": Citation(v), "R, S, . . . Z. (n.d.)": APA(v)} {
		if !strings.Contains(got, want) {
			t.Errorf("%q lacks %q", got, want)
		}
	}
}

func TestFacts(t *testing.T) {
	lines := func(facts []Fact) string {
		var text strings.Builder
		for _, fact := range facts {
			for _, value := range fact.Values {
				fmt.Fprintln(&text, fact.Name+":", strings.Join(strings.Fields(value.Text+" "+value.URL+" "+value.Note), " "))
			}
		}
		return text.String()
	}
	for _, test := range []struct {
		name string
		view *record.View
		want string
	}{
		{"full", fullView(t),
			"Target: M31\n" +
				"Position: 00h42m00.00s +41°15′00.0″ 10.50000°, +41.25000° ICRS\n" +
				"Facility: Chandra\n" +
				"Instrument: ACIS\n" +
				"Waveband: X-ray\n" +
				"Available: 2013-02-09\n" +
				"Collected: 2012-02-09 – 2012-02-10\n" +
				"Version: 2\n" +
				"Size: 12 MB\n" +
				"Format: FITS\n" +
				"Rights: CC0 https://l.example/cc0\n" +
				"Subjects: Stars\n" +
				"Data quality: U unknown\n" +
				"Also known as: ADS/Sa.CXO#obs/1\n" +
				"--\n" +
				"Project leader: Roe, Rick\n" +
				"Affiliations: MIT Doe, Jane; Sample Team\n" +
				"Funding: NASA G1\n" +
				"Language: en\n" +
				"Resource type: Dataset\n" +
				"Date: 2013-02-09\n" +
				"ReferenceURL: https://gateway.example/records/10.5555/a_1 https://gateway.example/records/10.5555/a_1\n" +
				"Type: Observation\n" +
				"Facility: Chandra\n" +
				"Instrument: ACIS\n" +
				"Coverage.Spatial: Position ICRS 10.5 41.25\n" +
				"Coverage.Spectral: X-ray\n" +
				"Coverage.Temporal.StartTime: 2012-02-09\n" +
				"Coverage.Temporal.StopTime: 2012-02-10\n" +
				"Coverage.Depth: 2 Jy\n" +
				"DataQuality: U\n" +
				"Relationship: derived-from\n" +
				"ResourceValidationLevel: 0\n" +
				""},
		{"an open range, and no quality for an object", viewOf(t, `{"class": "object", "valid": "2012/"}`),
			"Valid: since 2012\n" +
				"--\n" +
				"ReferenceURL: https://gateway.example/records/ https://gateway.example/records/\n" +
				"DataQuality: U\n" +
				"Relationship: primary\n" +
				"ResourceValidationLevel: 0\n" +
				""},
	} {
		t.Run(test.name, func(t *testing.T) {
			main, rest := Facts(test.view)
			wantText(t, lines(main)+"--\n"+lines(rest), test.want)
		})
	}
}

func TestLinkHeader(t *testing.T) {
	first := Signpost{Relation: "cite-as", Href: "https://a.example/é <1>"}
	item := Signpost{Relation: "item", Href: "b", Type: "text/csv"}
	long := Signpost{Relation: "item", Href: strings.Repeat("x", maxHeaderBytes)}
	for _, test := range []struct {
		name      string
		signposts []Signpost
		want      string
	}{
		{"escaped", []Signpost{first}, `<https://a.example/%C3%A9%20%3C1%3E>; rel="cite-as"`},
		{"what does not fit is left out", []Signpost{item, long, item},
			`<b>; rel="item"; type="text/csv", <b>; rel="item"; type="text/csv"`},
	} {
		t.Run(test.name, func(t *testing.T) { wantText(t, LinkHeader(test.signposts), test.want) })
	}
}

func TestAWithdrawnRecordLinksToNoData(t *testing.T) {
	v := fullView(t)
	v.State = record.Withdrawn
	d := SchemaOrg(v)
	if d.Distribution != nil || d.Status != "withdrawn" || strings.Contains(LinkHeader(Signposts(v)), `"item"`) {
		t.Errorf("%+v", d)
	}
}

func TestScholix(t *testing.T) {
	for _, test := range []struct {
		name     string
		citation catalog.Citation
		want     string
	}{
		{"a bibcode cites a reserved DOI", catalog.Citation{
			Article: record.Article{Bibcode: "2010ApJS..189...37E"}, Dataset: catalog.Summary{Identifier: "10.5555/x"},
		},
			`[{"Identifier":{"ID":"2010ApJS..189...37E","IDScheme":"bibcode",` +
				`"IDURL":"https://ui.adsabs.harvard.edu/abs/2010ApJS..189...37E"},"Type":{"Name":"literature"},` +
				`"PublicationDate":"2010"},{"Identifier":{"ID":"10.5555/x","IDScheme":"doi",` +
				`"IDURL":"https://g.example/records/10.5555/x"},"Type":{"Name":"dataset"},"Title":["10.5555/x"],` +
				`"Publisher":[{"name":"Archive"}]}]`},
		{"a DOI cites a registered one", catalog.Citation{
			Article: record.Article{DOI: "10.1/a", Title: "T", Authors: []string{"A"}},
			Dataset: catalog.Summary{Identifier: "10.5555/x", Title: "D", Registration: record.Registered},
		},
			`[{"Identifier":{"ID":"10.1/a","IDScheme":"doi","IDURL":"https://doi.org/10.1/a"},` +
				`"Type":{"Name":"literature"},"Title":["T"],"Creator":[{"Name":"A"}]},{"Identifier":{"ID":"10.5555/x",` +
				`"IDScheme":"doi","IDURL":"https://doi.org/10.5555/x"},"Type":{"Name":"dataset"},"Title":["D"],` +
				`"Publisher":[{"name":"Archive"}]}]`},
	} {
		t.Run(test.name, func(t *testing.T) {
			link := Scholix(test.citation, "Archive", "https://g.example")
			got, _ := json.Marshal([]ScholixObject{link.Source, link.Target})
			wantText(t, string(got), test.want)
		})
	}
}
