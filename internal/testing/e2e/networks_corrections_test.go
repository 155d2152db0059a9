package e2e

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

func TestANetworksFormerDOIIsNotCited(t *testing.T) {
	t.Parallel()
	handles, down := ownersPages(t, nil)
	g := startGateway(t, handles)
	g.networks(0, someNetworks+"NR,doi:10.1/typo-none", "import", "-")
	correct := func(code, doi, wantDOI, wantCiteAs string) {
		t.Helper()
		old := g.wantStatus("FDSN:"+code, verifier.Known).Locations[0].URL
		down.Store(doi == "10.1/unasked")
		g.networks(0, "", "submit", code, "--doi="+doi, "--replace-doi")
		g.send(409, "POST /api/v1/networks", `{"code": "`+code+`", "name": "A stranger's"}`)
		g.networks(0, "", "approve", code)
		if result := g.wantStatus("FDSN:"+code, verifier.Known); result.DOI != wantDOI || result.CiteAs != wantCiteAs ||
			!result.Stale {
			t.Errorf("%s: %+v", code, result)
		}
		g.wantRedirect("/resolve/FDSN:"+code, old)
		down.Store(false)
	}
	correct("TO", "10.1/none", "", g.wantStatus("FDSN:TO", verifier.Known).Link)
	correct("GE", "", "", g.wantStatus("FDSN:GE", verifier.Known).Link)
	g.send(204, "GET /network/doi/GE", "")

	g.networks(0, "", "submit", "NR", "--doi=10.1/still-none", "--replace-doi")
	g.networks(0, "", "approve", "NR")
	g.wantStatus("FDSN:NR", verifier.Unknown)
	correct("II", "10.1/unasked", "10.1/unasked", "https://doi.org/10.1/unasked")
}

func TestAReviewerRemovesANetwork(t *testing.T) {
	t.Parallel()
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		handles, _ := ownersPages(t, nil)
		g := startGateway(t, handles, "--database="+database)
		g.networks(0, someNetworks, "import", "-")
		g.wantStatus("FDSN:ZU2008", verifier.Known)
		g.send(401, "POST /api/v1/networks/ZU_2008/remove", "")
		wantText(t, g.networks(0, "", "remove", "ZU_2008", "--reason=A mistyped year"), "removed")
		g.crash()
		wantText(t, g.send(200, "GET /network/doi/ZU", "").body+g.networks(0, "", "list"), "ZU_2009", "!ZU_2008")
		wantText(t, g.send(200, "GET /api/v1/audit", "", asReviewer).body, "network removed", "A mistyped year")
		wantText(t, g.send(410, "GET /resolve/FDSN:ZU2008", "").body, "https://owner.example/10.7914/sn/zu_2008")
		wantText(t, g.send(302, "GET /network/detail/ZU_2008/", "").Header.Get("Location"), "/resolve/FDSN:ZU2008")
		g.admitNetwork(`{"code": "ZU_2008", "doi": "10.1/back"}`)
		g.wantRedirect("/resolve/FDSN:ZU2008", "https://owner.example/10.1/back")
	})
}

func TestALaterNetworkSubmissionReplacesOneThatWaits(t *testing.T) {
	t.Parallel()
	handles, _ := ownersPages(t, nil)
	g := startGateway(t, handles)
	g.send(201, "POST /api/v1/networks", `{"code": "QA", "doi": "10.1/typo"}`)
	wantText(
		t,
		g.send(201, "POST /api/v1/networks", `{"code": "QA", "name": "No DOI"}`).body,
		"replaces the submission",
		"!10.1/typo",
	)
	g.admitNetwork(`{"code": "QA", "doi": "10.1/right"}`)
	g.send(201, "POST /api/v1/networks", `{"code": "QA", "name": "Regretted"}`)
	g.send(200, "POST /api/v1/networks", `{"code": "QA", "doi": "10.1/right"}`)
	wantText(t, g.networks(0, "", "show", "QA"), "approved", "10.1/right", "!Regretted")
	wantText(t, g.send(200, "GET /api/v1/audit", "", asReviewer).body, "network submission replaced")
}

func TestANetworkSubmissionIsRefusedInItsOwnWords(t *testing.T) {
	t.Parallel()
	handles, _ := ownersPages(t, nil)
	g := startGateway(t, handles, fdsnConfig)
	const minted = `{"code": "CO", "year": 1987, "mint": true, "name": "N", "creators": ["U"]`
	g.admitNetwork(minted + "}")
	g.send(201, "POST /api/v1/networks", `{"code": "SEIS2018", "doi": "10.1/b"}`)
	g.admitNetwork(`{"code": "SEIS", "year": 2018, "doi": "10.1/a"}`)
	wantText(
		t,
		g.send(409, "POST /api/v1/networks/SEIS2018/approve", "", asReviewer).body,
		"SEIS2018 and SEIS are one name",
	)
	for body, want := range map[string]string{
		`{"code": "ABC2018", "start_date": "2020-01-01"}`: "start_date: 2020-01-01 is neither in " +
			"the start year",
		`{"code": "ABC2018", "year": 2020}`:                                "both 2020 and 2018",
		`{"code": "XF_2008", "start_date": "2007-01-01"}`:                  "before the start year",
		`{"code": "CO", "creators": ["A", " "]}`:                           "creators 2: the name is blank",
		`{"code": "CO", "box": {"west": 1}}`:                               "box: it needs all",
		`{"code": "CO", "points": [{"latitude": 10}]}`:                     "points 1: it needs both",
		`{"code": "CO", "points": [{"latitude": 91, "longitude": 0}]}`:     "points 1, latitude: 91 is not",
		`{"code": "CO", "box": {"west":400,"east":0,"south":0,"north":1}}`: "box, west: 400 is not",
		`{"code": "CO", "related": [{"identifier": "x"}]}`:                 "related 1, type: it is missing",
		`{"code": "CO", "contributors": [{"name": "x"}]}`:                  "contributors 1, type: it is missing",
		`{"code": "CO", "data_url": "x"}`:                                  `"data_url: `,
	} {
		wantText(t, g.send(422, "POST /api/v1/networks", body, asReviewer).body, want)
	}
	wantText(t, g.send(409, "POST /api/v1/networks/CO/remove", "", asReviewer).body, "is for ever")
	wantText(
		t,
		g.send(409, "POST /api/v1/networks", `{"code": "CO", "doi": "", "replace_doi": true}`, asReviewer).body,
		"is for ever",
	)
	g.send(200, "POST /api/v1/records/10.7914/SN/CO/withdraw", `{"reason": "A mistake."}`, asReviewer)
	wantText(t, g.send(409, "POST /api/v1/networks", `{"code": "CO", "name": "Renamed"}`).body, "is withdrawn")
}

func TestANetworkWithLateDataAndABadStationRow(t *testing.T) {
	onEachDatabaseWithAgency(t, "10.7914", func(t *testing.T, a *agency, database string) {
		service := testenv.Serve(t, func(w http.ResponseWriter, _ *http.Request) {
			fmt.Fprint(w, "XF|BAD|||5|Nowhere|2009-02-01T00:00:00|\nXF|GOOD|1|2|5|Here|2009-02-01T00:00:00|\n")
		})
		g := startGateway(t, a.flags(fdsnConfig, database)...)
		g.admitNetwork(
			`{"code": "XF", "year": 2008, "start_date": "2009-01-15", "mint": true, "name": "Late", "creators": ["{Scripps, ` +
				`San Diego}", "Muller, Max", "GFZ"],
			"related": [{"identifier": "ark:/1/2"}], "station_service": "` + service + `"}`,
		)
		g.settle("fdsn")
		wantText(t, a.DOIs()["10.7914/sn/xf_2008"].XML, "<publicationYear>2009<", ">2009-01-15/<", `"ARK"`,
			`"Organizational">Scripps, San Diego<`, `"Personal">Muller, Max<`, `"Organizational">GFZ<`)
		wantText(t, g.networks(0, "", "cite", "--style=apa", "XF_2008"), "Scripps, San Diego, Muller, M., & GFZ. (2009).")
		g.waitFor("/network/detail/XF_2008/", "GOOD", "Some of its rows could not be read")
		wantText(t, g.networks(0, "", "show", "XF_2008"), "rows are left out: line 1: ")
		wantText(t, g.send(200, "GET /api/v1/networks/XF_2008", "").body, "!left out")
	})
}

func TestCitingANetworkByItsArticleAndInAnOutage(t *testing.T) {
	t.Parallel()
	handles, down := ownersPages(
		t,
		map[string]string{"/10.1029/2012gc004201": `{"type": "journal-article", "title": "A paper", "publisher": "AGU",
		"container-title": "A Journal", "issued": {"date-parts": [[2012]]}, "author": [{"family": "Doe", "given": "Jo"}]}`},
	)
	g := startGateway(t, handles)
	g.networks(0, someNetworks, "import", "-")
	wantText(
		t,
		g.networks(0, "", "cite", "ZU_2009")+g.networks(0, "", "cite", "--style=apa", "ZU_2009"),
		"its DOI is that of a publication",
		"Doe, Jo (2012): A paper. AGU. JournalArticle. doi:",
		"Doe, J. (2012). A paper. A Journal. https://doi.org/10.1029/2012GC004201",
	)
	g.networks(1, "", "cite", "GE")
	down.Store(true)
	g.networks(3, "", "cite", "GE")
	g.networks(1, "", "cite", "GE", "QQ")
}
