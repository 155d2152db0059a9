package e2e

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/testing/testenv"
)

// recordCase returns the path of a file in testdata/records, for a command that runs in another folder.
func recordCase(name string) string {
	path, _ := filepath.Abs(filepath.Join("testdata", "records", name))
	return path
}

// withArticles returns the flag for a doi.org that has every DOI but those with "nosuch", and is down
// for those with "outage".
func withArticles(t *testing.T) string {
	return "--handle-url=" + testenv.Serve(t, func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		switch {
		case strings.Contains(r.URL.Path, "outage"):
			w.WriteHeader(http.StatusServiceUnavailable)
		case strings.Contains(r.URL.Path, "nosuch") || !strings.HasPrefix(r.URL.Path, "/api/handles/"):
			w.WriteHeader(http.StatusNotFound)
			fmt.Fprint(w, `{"responseCode": 100}`)
		default:
			writeHandle(w)
		}
	})
}

// writeHandle answers as doi.org does for a registered article.
func writeHandle(w http.ResponseWriter) {
	fmt.Fprint(w, `{"responseCode": 1, "values": [
		{"index": 1, "type": "URL", "data": {"format": "string", "value": "https://journal.example/paper"}}]}`)
}

func TestACollectionNeedsARegisteredArticle(t *testing.T) {
	t.Parallel()
	g := startGateway(t, minimal, withArticles(t))
	g.send(200, toArchive, "id,class,title,creator,publisher,year\n7,observation,T,C,P,2020\n8,observation,U,C,P,2020",
		asReviewer)
	table := recordCase("06-no-such-paper.csv")
	const collections = "POST /api/v1/repositories/archive/collections?publish=true"
	wantText(t, g.records(1, "import-bibliography", table), "10.1234/nosuch-typo is not registered", "--in-press")
	g.records(1, "cite", "--article=10.1234/nosuch", "--dataset=7")
	g.send(422, collections, `{"article": "10.1234/nosuch", "datasets": ["7"]}`, asReviewer)

	wantText(t, g.records(0, "import-bibliography", "--in-press", table), "collection.1 (published")
	g.send(200, "POST /api/v1/records/10.5555/collection.1/correct-article", `{"article": "10.1234/first"}`, asReviewer)
	g.records(0, "correct-article", "10.5555/collection.1", "10.1234/right")
	wantText(t, g.send(200, "GET /records/10.5555/obs.7?format=datacite", "").body, "10.1234/right", "!nosuch")
	wantText(t, g.records(0, "history", "10.5555/collection.1"),
		"article corrected from 10.1234/first to 10.1234/right")
	g.send(200, collections, `{"article": "10.1234/right", "datasets": ["8"]}`, asReviewer)
	wantText(t, g.records(0, "cite", "--article=10.1234/right", "--remove=7"), "datasets: 1, added: 0, removed: 1")

	wantText(t, g.records(0, "cite", "--article=10.1234/outage", "--dataset=7"), "collection.2 (draft", "stays a draft")
	g.records(3, "publish", "10.5555/collection.2")
	wantText(t, g.records(0, "publish", "10.5555/collection.2", "--in-press"), "published")
}

func TestNameIdentifiersAreCheckedAndLinked(t *testing.T) {
	t.Parallel()
	g := startGateway(t, minimal)
	wantText(t, g.records(0, "import", "--publish", recordCase("10-orcid.json")), "!warning")
	wantText(t, g.send(200, "GET /records/10.5555/obs.101", "", asBrowser).body,
		`Doe, Jane <a class="party-id" href="https://orcid.org/0000-0002-1825-0097"`)

	wantText(t, g.records(0, "import", "--publish", recordCase("11-name-identifiers.json")),
		"is given the scheme URL", "of Roe, Sam is left out: it is empty", "of U is left out: its check digit")
	document := g.send(200, "GET /records/10.5555/r?format=datacite", "").body
	wantText(t, document, `nameIdentifierScheme="URL">https://people.example/jd<`, "<affiliation>U<", "!ORCID",
		"!ror.org")
	if err := testenv.DataCiteSchema(t, "4.7").Check(document); err != nil {
		t.Error(err)
	}

	edited := strings.Replace(g.records(0, "show", "101", "--format=json"), "1825-0097", "1825-0098", 1)
	wantText(t, g.records(0, "edit", writeFile(t, "edited.json", edited)), "check digit")
	wantText(t, g.records(0, "import", writeFile(t, "a.xml", `<resource><identifier>10.5555/x</identifier><contributors>
		<contributor contributorType="Editor"><contributorName>E</contributorName>
		<affiliation affiliationIdentifier="https://ror.example/042nb2s44"
		  affiliationIdentifierScheme="ROR">MIT</affiliation>
		</contributor></contributors></resource>`)), `"https://ror.example/042nb2s44" of MIT is left out`)
}

// internal/catalog/export compiles such text with pdflatex.
func TestGreekLettersAndSignsComeOutAsTeX(t *testing.T) {
	t.Parallel()
	g := startGateway(t, minimal)
	g.records(0, "import", "--publish", recordCase("07-halpha.csv"))
	const title = `H{\ensuremath{\alpha}} maps within 5{\ensuremath{{}^{\prime\prime}}} of M31`
	wantText(t, g.send(200, "GET /records/10.5555/obs.71?format=bibtex", "").body, title)
	wantText(t, g.send(200, "GET /records/10.5555/obs.71", "", asBrowser).body, `\dataset[`+title+`]`)
}

func TestAValueThatJSONCannotCarryRefusesOnlyItsRecord(t *testing.T) {
	t.Parallel()
	g := startGateway(t, minimal)
	folder := t.TempDir()
	for i, longitude := range []string{"+180.0", ".5", "NaN", "1,5", "1e999", "007."} {
		document := fmt.Sprintf(`<resource><identifier>10.5555/x%d</identifier>
			<geoLocations><geoLocation><geoLocationPoint>
			<pointLongitude>%s</pointLongitude><pointLatitude>1</pointLatitude>
			</geoLocationPoint></geoLocation></geoLocations></resource>`, i, longitude)
		os.WriteFile(filepath.Join(folder, fmt.Sprint(i, ".xml")), []byte(document), 0o600)
	}
	wantText(t, g.records(1, "import", folder), `point_longitude: "1,5" is not a longitude`,
		"3 created, 0 updated, 0 unchanged, 3 refused")
}

func TestEveryRecordedDOIIsImportedWithItsURL(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, g *gateway) {
		doi, folder := regexp.MustCompile(`("doi":\s*")10\.\d+/`), t.TempDir()
		for _, path := range testenv.SamplePaths(t, "datacite/api") {
			if name := filepath.Base(path); strings.HasPrefix(name, "get-200") || strings.HasPrefix(name, "list-200") {
				data, _ := os.ReadFile(path)
				os.WriteFile(filepath.Join(folder, name), doi.ReplaceAll(data, []byte("${1}10.5555/")), 0o600)
			}
		}
		report := decode[api.ImportReport](t, g.records(0, "import", "--publish", "--format=json", folder))
		if report.Created < 15 {
			t.Errorf("%+v", report)
		}
		for _, outcome := range report.Results {
			wantText(t, g.records(0, "show", outcome.Identifier, "--format=json"), "\n  \"url\": \"http")
		}
		wantText(t, g.records(0, "import", "--publish", folder), "0 created, 0 updated")
	}, minimal)
}

func TestRecordsOfTheReleasedFormatAreFoundByTheirOwnIDs(t *testing.T) {
	t.Parallel()
	fixture, _ := filepath.Abs(fmt.Sprint("testdata/formats/", firstReleasedFormat))
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		// Without allow_networks, since the centers' ports are somebody else's by now.
		serve := []string{"serve", "--listen=127.0.0.1:0", "--database=" + restored(t, database, fixture)}
		g := &gateway{t: t, process: start(t, binary, serve...)}
		wantText(t, g.send(200, "GET /api/v1/records/galactic-centre", "", asReviewer).body,
			"10.5555/agg.galactic-centre")
		wantText(t, g.send(200, "GET /api/v1/history/101", "", asReviewer).body, `version from \"1\" to \"2\"`)
	})
}

func TestATablesMadeUpRORAndEmptiedCellAreWarnedOf(t *testing.T) {
	t.Parallel()
	g := startGateway(t, minimal)
	wantText(t, g.records(0, "import", "--publish", recordCase("08-mjd-orcid.csv")), "warning", "ror.example")
	wantText(t, g.send(200, "GET /records/10.5555/obs.81?format=datacite", "").body,
		"0000-0002-1825-0097", "!ror.example")

	emptied := writeFile(t, "emptied.csv", "id,class,title,Collected (MJD),version\n81,observation,T,,\n")
	wantText(t, g.records(0, "import", emptied),
		"1 unchanged", `"Collected (MJD)" is empty`, "records edit", `!"version"`)
}
