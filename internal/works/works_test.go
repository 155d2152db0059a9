package works

import (
	"encoding/json"
	"net/http"
	"net/netip"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/fetch"
	manuscript "github.com/datagate/datagate/internal/manuscript/report"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

// describe negotiates at a doi.org that redirects to an agency, and sums the outcome up.
func describe(t *testing.T, agency string, locations ...verifier.Location) string {
	client := fetch.New(fetch.Options{Timeout: time.Minute, Allow: []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}})
	defer client.Close()
	d, _ := New(
		client,
		testenv.Serve(t, func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, agency, http.StatusFound) }),
	)
	defer d.Close()
	m, err := d.describe(t.Context(), verifier.Result{DOI: "10.1/x", Locations: locations}, nil)
	if err != nil {
		return "error: " + err.Error()
	}
	if d.Cached("10.1/X") != m {
		t.Error("not cached")
	}
	return manuscript.Citation(m)
}

func answering(t *testing.T, status int, contentType string, body []byte) string {
	return testenv.Serve(t, func(w http.ResponseWriter, r *http.Request) {
		if !strings.HasPrefix(r.Header.Get("Accept"), "application/vnd.citationstyles.csl+json") {
			t.Errorf("Accept: %s", r.Header.Get("Accept"))
		}
		w.Header().Set("Content-Type", contentType)
		w.WriteHeader(status)
		w.Write(body)
	})
}

func TestRecordings(t *testing.T) {
	const datacite = "datacite/api/get-200-"
	for file, want := range map[string]string{
		"crossref/works-200-10.2210_pdb4hhb_pdb.json": "Fermi, G.; Perutz, M.F. (1984): " +
			"THE CRYSTAL STRUCTURE OF HUMAN DEOXYHAEMOGLOBIN AT 1.74 ANGSTROMS RESOLUTION [dataset]",
		"crossref/works-200-10.2307_1847110.json": "Davis, David Brion (1957): " +
			"The Movement to Abolish Capital Punishment in America, 1787-1861 [journal-article]",
		"crossref/works-200-10.1045_january2017-burton.json":        "et al. (2017): The Scholix Framework",
		"crossref/works-200-10.1371_journal.pmed.0030277.g001.json": "[component]",

		datacite + "10.1594_pangaea.836178.json": "et al. (2014): " +
			"Hydrological and meteorological investigations",
		datacite + "10.21233_n34n5q.json": "Andrews, John T. (2017): " +
			"Nueltin Lake Site 1 pollen surface sample dataset [Dataset]",
		datacite + "10.21944_temis-ozone-msr2.json": "(2015): Multi-Sensor Reanalysis",
		datacite + "10.4121_uuid_3926db30-f712-4394-aebc-75976070e91f.json": "van Dongen, Boudewijn (2012): " +
			"BPI Challenge 2012 [Dataset]",
		datacite + "10.48550_arxiv.2311.16162.json":                  "A Case Study [Preprint]",
		datacite + "10.5061_dryad.8515.json":                         "(2011): Data from: A new malaria agent",
		datacite + "10.5063_f1m61h5x.json":                           "(version 2.2.2) [Software]",
		datacite + "10.5067_terra_aqua_ceres_cldtyphist_l3.004.json": "Wong, Takmeng (2016): CERES",
		datacite + "10.5281_zenodo.1196821.json":                     "et al. (2018): Pspm-Sc4B",
	} {
		if got := describe(t, answering(t, 200, "application/json", testenv.Sample(t, file))); !strings.Contains(got, want) {
			t.Errorf("%s: %s", file, got)
		}
	}
	for file, status := range map[string]int{
		"crossref/works-404.txt": 404, "crossref/works-429.txt": 429, "datacite/api/get-404.json": 404,
	} {
		got := describe(t, answering(t, status, "application/json", testenv.Sample(t, file)))
		if !strings.HasPrefix(got, "error: ") {
			t.Errorf("%s: %s", file, got)
		}
	}
}

func TestCSL(t *testing.T) {
	for body, want := range map[string]string{
		`{"title": "H<sub>2</sub>O &amp; z < 1", "author": [{"literal": "A Team"}], ` +
			`"issued": {"date-parts": [["2020", 1]]}, "type": "dataset"}`: "A Team (2020): H2O & z < 1 [dataset]",
		`{"title": "T", "author": "odd", "editor": [{"family": "F"}], "issued": {"raw": "1999-01"}}`: "F (1999): T",
		`{"errors": []}`: "error: its agency offers none",
		`{"title"`:       "error: its agency did not answer in JSON",
	} {
		if got := describe(t, answering(t, 200, "application/vnd.citationstyles.csl+json", []byte(body))); got != want {
			t.Errorf("%s: %s", body, got)
		}
	}
	got := describe(t, answering(t, 200, "text/html", []byte(`{"title": "a landing page"}`)))
	if got != "error: its agency offers none" {
		t.Error(got)
	}
}

func TestAllowNetworksDoesNotOpenADOIsTarget(t *testing.T) {
	private := testenv.Serve(t, func(http.ResponseWriter, *http.Request) { t.Error("reached") }) + "/page"
	for _, got := range []string{
		describe(t, private, verifier.Location{URL: private}),
		describe(t, strings.Replace(private, "127.0.0.1", "localhost", 1)),
	} {
		if !strings.Contains(got, "not public") {
			t.Error(got)
		}
	}
}

func TestTitlesSurvive(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		title := rapid.StringMatching(`[a-zé"\\>天]{1,9}( < [0-9])?`).Draw(t, "title")
		body, _ := json.Marshal(map[string]any{"title": []string{title}})
		if m, err := parse(body); err != nil || m.Title != title {
			t.Fatalf("%+v, %v", m, err)
		}
	})
}

func FuzzParse(f *testing.F) {
	f.Add(`{"message": {"title": ["<i>a</i>"], "author": [{"family": 1}], "issued": {"date-parts": [[null]]}}}`)
	f.Fuzz(func(t *testing.T, body string) {
		m, err := parse([]byte(body))
		if err == nil && (utf8.RuneCountInString(m.Title) > maxText || len(m.Creators) > maxCreators) {
			t.Errorf("%+v", m)
		}
	})
}
