package e2e

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

const (
	fdsnConfig = "--config=../../../config/examples/fdsn.toml"
	// someNetworks are those of FDSN's recommendations, section 2.1.
	someNetworks = "XQ_2007,doi:10.7914/SN/XQ_2007\nTO,doi:10.7909/C3RN35SP\nGE,doi:10.14470/TR560404\n" +
		"II,doi:10.7914/SN/II\n5E_2011,doi:10.14470/ab466166\n" +
		"ZU_2008,doi:10.7914/SN/ZU_2008\nZU_2009,doi:10.1029/2012GC004201\n"
)

func (g *gateway) networks(wantCode int, input string, arguments ...string) string {
	g.t.Helper()
	return run(
		g.t,
		wantCode,
		input,
		append([]string{"networks", "--server", g.URL, "--admin-token", adminToken}, arguments...)...)
}

func (g *gateway) admitNetwork(body string) {
	g.t.Helper()
	id := decode[api.NetworkCase](g.t, g.send(201, "POST /api/v1/networks", body).body).ID
	g.send(200, "POST /api/v1/networks/"+id+"/approve", "", asReviewer)
}

// ownersPages plays doi.org, where each DOI leads to its owner's page, and has the metadata that is given.
func ownersPages(t *testing.T, metadata map[string]string) (flag string, down *atomic.Bool) {
	down = new(atomic.Bool)
	return "--handle-url=" + testenv.Serve(t, func(w http.ResponseWriter, r *http.Request) {
		doi, isHandle := strings.CutPrefix(strings.ToLower(r.URL.Path), "/api/handles/")
		switch {
		case down.Load():
			http.Error(w, "down", http.StatusBadGateway)
		case strings.HasSuffix(doi, "none"):
			http.Error(w, `{"responseCode": 100}`, http.StatusNotFound)
		case isHandle:
			fmt.Fprintf(
				w,
				`{"responseCode": 1, "values": [{"index": 1, "type": "URL", "data": {"format": "string", `+
					`"value": "https://owner.example/%s"}}]}`,
				doi,
			)
		case metadata[doi] == "":
			http.NotFound(w, r)
		default:
			w.Header().Set("Content-Type", "application/vnd.datacite.datacite+xml")
			if metadata[doi][0] == '{' {
				w.Header().Set("Content-Type", "application/vnd.citationstyles.csl+json")
			}
			fmt.Fprint(w, metadata[doi])
		}
	}), down
}

func TestTheMappingAnswersAsFDSNsDocumentSays(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, g *gateway) {
		g.send(204, "GET /network/doi/", "")
		wantText(
			t,
			g.networks(0, someNetworks, "import", "--dry-run", "-")+g.networks(0, someNetworks, "import", "-"),
			"dry run",
			"7 created",
		)
		lines := func(text string) []string { return slices.Sorted(strings.Lines(text)) }
		if all := g.send(200, "GET /network/doi/", ""); !slices.Equal(lines(all.body), lines(someNetworks)) ||
			!strings.HasPrefix(all.Header.Get("Content-Type"), "text/plain") {
			t.Errorf("%q", all.body)
		}
		wantText(
			t,
			g.networks(1, "G,doi:10.1/g\nSEIS2018,doi:10.1/s\nge,doi:10.1/second\nII,doi:10.7914/sn/ii", "import", "-"),
			"2 created",
			"1 unchanged",
			"line 3",
			"must not have a second",
		)
		g.crash()
		for name, want := range map[string]string{
			"II": "II,doi:10.7914/SN/II\n", "GE": "GE,doi:10.14470/TR560404\n", "ZU_2009": "ZU_2009,doi:10.1029/2012GC004201\n",
			"ZU":      "ZU_2009,doi:10.1029/2012GC004201\nZU_2008,doi:10.7914/SN/ZU_2008\n",
			"5e_2011": "5E_2011,doi:10.14470/ab466166\n", "g/": "G,doi:10.1/g\n", "seis2018": "SEIS2018,doi:10.1/s\n",
		} {
			if got := g.send(200, "GET /network/doi/"+name, "").body; got != want {
				t.Errorf("%s: %q", name, got)
			}
		}
		g.send(204, "GET /network/doi/ZU_2010", "")
		wantText(
			t,
			g.send(404, "GET /network/doi/ZU_2010?nodata=404", "").body+g.send(400, "GET /network/doi/_GSN", "").body,
			"Error 404: ",
			"Error 400: ",
		)
		wantText(
			t,
			g.send(200, "GET /ws/networks/1/query?fdsn_code=zu", "").body,
			`"fdsn_code":"ZU"`,
			`"start_date":"2008-01-01"`,
			`"doi":"10.1029/2012GC004201"`,
			"!GE",
		)
		g.send(204, "GET /ws/networks/1/query?fdsn_code=QQ", "")
	})
}

func TestTheSampleMappingImports(t *testing.T) {
	t.Parallel()
	g, table := startGateway(t), string(testenv.Sample(t, "fdsn/networks/network-dois.tsv"))
	wantText(t, g.networks(0, table, "import", "-"), fmt.Sprint(strings.Count(strings.TrimSpace(table), "\n"), " created"))
	wantText(t, g.send(200, "GET /network/?q=albanian", "").body, "10.7914/SN/AC", "!AfricaArray")
}

func TestNetworksResolveThroughTheirDOIs(t *testing.T) {
	t.Parallel()
	handles, down := ownersPages(t, nil)
	g := startGateway(t, handles)
	g.wantStatus("FDSN:GE", verifier.Unknown)
	g.networks(0, "code,doi\n"+someNetworks+"NO,\nNR,10.1/none", "import", "-")
	if result := g.wantStatus("fdsn:ge", verifier.Known); result.CiteAs != "https://doi.org/10.14470/TR560404" {
		t.Errorf("%+v", result)
	}
	g.wantRedirect("/resolve/FDSN:XQ2007", "https://owner.example/10.7914/sn/xq_2007")
	g.wantRedirect("/network/detail/GE/", "https://owner.example/10.14470/tr560404")
	wantText(
		t,
		g.send(200, "GET /resolve/FDSN:ZU", "").body,
		"ZU_2009",
		"ZU_2008",
		"https://owner.example/10.7914/sn/zu_2008",
	)
	wantText(
		t,
		g.send(200, "GET /resolve/FDSN:XQ", "").body+g.send(200, "GET /resolve/FDSN:NO", "").body,
		"Choose the deployment",
		"has no DOI",
	)
	wantText(t, g.send(404, "GET /resolve/FDSN:ZU2010", "").body, "only ZU_2009, ZU_2008")
	g.wantStatus("FDSN:NR", verifier.Unknown)

	down.Store(true)
	g.crash()
	g.wantStatus("FDSN:TO", verifier.Unavailable)
	if result := g.refresh("FDSN:GE"); result.Status != verifier.Known || !result.Stale {
		t.Errorf("%+v", result)
	}
}

func TestNothingOfANetworkChangesBeforeItsApproval(t *testing.T) {
	t.Parallel()
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		handles, _ := ownersPages(t, nil)
		box, flags := startPostbox(t)
		g := startGateway(t, append(flags, handles, "--database="+database)...)
		wantText(
			t,
			g.send(
				201,
				"POST /api/v1/networks",
				`{"code": "xq", "year": "2007", "doi": "doi:10.1/Xq", "contact": "private@x.example"}`,
			).body,
			`"id":"XQ_2007"`,
			`"state":"pending"`,
			"no end date",
		)
		box.receives(t, "reviewer@gateway.example [datagate] FDSN:XQ2007 waits for review")
		g.send(204, "GET /network/doi/XQ", "")
		g.wantStatus("FDSN:XQ2007", verifier.Unknown)
		wantText(
			t,
			g.send(200, "GET /api/v1/networks/XQ_2007", "").body+g.send(200, "GET /api/v1/networks", "").body,
			"!private@",
			"!10.1/Xq",
		)
		wantText(t, g.networks(0, "", "show", "XQ_2007"), "doi: (none) → 10.1/Xq", "known", "private@x.example")
		g.send(401, "POST /api/v1/networks/XQ_2007/approve", "")
		wantText(
			t,
			g.networks(1, "", "approve", "XQ_2007", "--version=7")+g.networks(0, "", "approve", "XQ_2007"),
			"look at it again",
			"approved",
		)
		g.wantStatus("FDSN:XQ2007", verifier.Known)

		for body, want := range map[string]string{
			`{"code": "XQ_2007", "doi": "10.1/second"}`:                 "409 must not have a second",
			`{"code": "XQ_2007", "doi": "10.1/b", "replace_doi": true}`: "403 only a reviewer",
			`{"code": "XQ", "doi": "10.1/b"}`:                           "422 needs its start year",
			`{"code": "CO", "mint": true}`:                              "422 mints no DOIs",
			`{"code": "CO", "dio": "10.1/b"}`:                           "400 no field",
			`{"code": "XQ", "year": 2008, "end_date": "2009"}`:          "201 overlaps the deployment XQ_2007",
			`{"code": "XQ", "year": 2007, "doi": "10.1/xQ"}`:            `200 "approved"`,
		} {
			if answer := g.send(0, "POST /api/v1/networks", body); answer.Status[:3] != want[:3] ||
				!strings.Contains(answer.body, want[4:]) {
				t.Errorf("%s: %s %s", body, answer.Status, answer.body)
			}
		}
		// This comes last, since submitting the network as it stands takes back a change that waits.
		wantText(
			t,
			g.send(201, "POST /api/v1/networks", `{"code": "XQ2007", "name": "Renamed"}`).body,
			`"proposed":"Renamed"`,
		)
		g.networks(0, "", "reject", "XQ_2007")
		g.networks(0, "", "submit", "XQ_2007", "--doi=10.1/right", "--replace-doi")
		g.networks(0, "", "approve", "XQ_2007")
		g.wantRedirect("/resolve/FDSN:XQ2007", "https://owner.example/10.1/right")
		wantText(
			t,
			g.send(200, "GET /ws/networks/1/query", "").body+g.networks(0, "", "list"),
			"!Renamed",
			"XQ_2008  pending",
		)
	})
}

func TestAMintedNetworkHasItsMetadataPageAndStations(t *testing.T) {
	onEachDatabaseWithAgency(t, "10.7914", func(t *testing.T, a *agency, database string) {
		var calls atomic.Int32
		var down atomic.Bool
		service := testenv.Serve(t, func(w http.ResponseWriter, r *http.Request) {
			if calls.Add(1); down.Load() ||
				!strings.Contains(r.URL.String(), "/fdsnws/station/1/query?endtime=2009-12-31T23%3A59%3A59") ||
				r.URL.Query().Get("starttime") != "2007-07-01T00:00:00" {
				http.Error(w, "down", http.StatusServiceUnavailable)
				return
			}
			fmt.Fprint(
				w,
				"XE|WEST|-17|178|5|<b>Suva</b>|2007-07-01T00:00:00|\n"+
					"XE|EAST|-18|-179|5|Lau|2008-01-01T00:00:00|2009-01-01T00:00:00\nXE|LATER|1|1|1|Another|2015-01-01T00:00:00|\n",
			)
		})
		g := startGateway(t, a.flags(fdsnConfig, database)...)
		g.admitNetwork(
			`{"code": "CO", "year": 1987, "mint": true, "name": "South", "creators": ["U"], "publisher": "Own", ` +
				`"place": "global"}`,
		)
		g.admitNetwork(
			`{"code": "XE", "mint": true, "name": "Fiji", "start_date": "2007-07-01", "end_date": "2009-12-31", ` +
				`"creators": ["Z, z", "A, a"], "abstract": "About",
			"contributors": [{"type": "Sponsor", "name": "Pool"}], "box": {"west": 177, "east": 182, "south": -19, ` +
				`"north": -16}, "size": "5 GB", "embargo": "2099-01-01",
			"related": [{"identifier": "doi:10.1/report"}], "data_url": "https://data.example/", "terms": "Ask first", ` +
				`"station_service": "` + service + `"}`,
		)
		g.settle("fdsn")
		temporary, permanent := a.DOIs()["10.7914/sn/xe_2007"], a.DOIs()["10.7914/sn/co"]
		wantText(
			t,
			temporary.Handle+temporary.XML,
			fixedBase+"/network/detail/XE_2007/",
			">10.7914/SN/XE_2007<",
			"(FDSN)</publisher>",
			"<publicationYear>2007<",
			`"Other">Seismic network<`,
			">SEED data<",
			`"Sponsor"`,
			"<westBoundLongitude>177<",
			"<eastBoundLongitude>-178<",
			">5 GB<",
			">2007-07-01/2009-12-31<",
			">2099-01-01<",
			">10.1/report<",
			">About<",
		)
		wantText(t, permanent.XML, ">1987/<", ">Own</publisher>", ">global<")
		g.wantRedirect("/resolve/FDSN:CO", fixedBase+"/network/detail/CO/")
		wantText(t, g.send(200, "GET /network/detail/CO/", "").body, "since 1987", "!<svg")

		const page = "/network/detail/xe_2007/"
		g.waitFor(page, "WEST")
		wantText(
			t,
			g.send(200, "GET "+page, "").body,
			"&lt;b&gt;Suva",
			"EAST",
			"!LATER",
			`class="station"`,
			"Natural Earth",
			"Z, z; A, a (2007): Fiji.",
			"under embargo",
			"Ask first",
			"https://data.example/",
			"10.1/report",
		)
		if calls.Load() != 1 {
			t.Errorf("%d calls to the station service", calls.Load())
		}
		down.Store(true)
		g.send(409, "POST /api/v1/networks", `{"code": "XE_2007", "doi": "10.1/own"}`)
		g.send(
			409,
			"POST /api/v1/repositories/fdsn/records",
			`{"identifier": "10.7914/SN/CO", "title": "Behind its back"}`,
			asReviewer,
		)
		g.admitNetwork(`{"code": "XE_2007", "name": "Fiji renamed"}`)
		g.waitFor(page, "WEST", "gives no list at present")
		g.settle("fdsn")
		wantText(t, a.DOIs()["10.7914/sn/xe_2007"].XML, "Fiji renamed", ">About<")
	})
}

func TestTheDocumentsFourCitations(t *testing.T) {
	t.Parallel()
	const gfz, fdsn = "Deutsches GeoForschungsZentrum GFZ",
		"International Federation of Digital Seismograph Networks (FDSN)"
	handles, _ := ownersPages(t, map[string]string{
		"/10.14470/tr560404": string(testenv.Sample(t, "datacite/records/fdsn-10.14470_tr560404.xml")),
		"/10.14470/ab466166": `{"title": "MINAS Project 2011/2013", "publisher": "` + gfz +
			`", "issued": {"date-parts": [[2011]]},
			"author": [{"family": "Asch", "given": "G."}, {"literal": "Second"}, {"literal": "Third"}]}`,
	})
	g := startGateway(t, handles, fdsnConfig)
	g.networks(
		0,
		"code,doi,name\nGE,10.14470/TR560404,\n5E_2011,10.14470/ab466166,\nNO,,Nameless <b>\nUN,10.1/unknown,",
		"import",
		"-",
	)
	g.admitNetwork(
		`{"code": "II", "year": 1998, "mint": true, "name": "IRIS/IDA Seismic Network", ` +
			`"creators": ["IRIS GSN / University of California San Diego"]}`,
	)
	g.admitNetwork(
		`{"code": "XQ", "year": 2007, "mint": true, "name": "Mendocino Experiment (FAME) - EarthScope Flex Array", ` +
			`"creators": ["University of Oregon"]}`,
	)
	// The document writes the type in both cases, and not always as the record has it.
	wantText(
		t,
		strings.ReplaceAll(
			g.networks(0, "", "cite", "GE", "5E_2011", "II", "XQ_2007"),
			"Other/Seismic Network",
			"Other/Seismic network",
		),
		"GEOFON Data Centre (1993): GEOFON Seismic Network. "+gfz+". Other/Seismic network. doi:10.14470/TR560404\n",
		"G. Asch et al. (2011): MINAS Project 2011/2013. "+gfz+". Other/Seismic network. doi:10.14470/ab466166\n",
		"IRIS GSN / University of California San Diego (1998): IRIS/IDA Seismic Network. "+fdsn+
			". Other/Seismic network. doi:10.7914/SN/II\n",
		"University of Oregon (2007): Mendocino Experiment (FAME) - EarthScope Flex Array. "+fdsn+
			". Other/Seismic network. doi:10.7914/SN/XQ_2007\n",
	)
	wantText(
		t,
		g.send(200, "GET /network/citation/?networks=GE+NO+UN+QQ", "").body,
		"GEOFON Data Centre. (1993). GEOFON Seismic Network [Data set]. "+gfz+". https://doi.org/10.14470/TR560404",
		"Nameless &lt;b&gt;",
		"It has no DOI",
		"Its DOI is 10.1/unknown",
		"no network QQ",
	)

	const file = `<FDSNStationXML><Network code="XQ" startDate="2007-06-01T00:00:00"/><Network code="ZZ">` +
		`<Description>A &amp; B</Description></Network></FDSNStationXML>`
	wantText(t, g.send(200, "POST /api/v1/citations", file).body, "University of Oregon", `"network":"ZZ"`)
	wantText(
		t,
		g.networks(1, file, "cite", "--style=bibtex", "--stationxml=-"),
		`= {10.7914/SN/XQ_2007}`,
		"% ZZ (A & B): ",
	)
	g.send(422, "POST /api/v1/citations", "<html/>")
}

func TestStationXMLIsAnnotatedByTheCommandAndTheAPI(t *testing.T) {
	t.Parallel()
	const file = `<FDSNStationXML schemaVersion="1.0"><Network code="ZU" startDate="2008-05-01T00:00:00"/>
<Network code="GE"><Identifier type="DOI">10.1/other</Identifier></Network></FDSNStationXML>`
	want := strings.NewReplacer(
		"1.0",
		"1.1",
		`00"/>`,
		`00"><Identifier type="DOI">10.7914/SN/ZU_2008</Identifier></Network>`,
	).Replace(file)
	g := startGateway(t)
	g.networks(0, someNetworks, "import", "-")
	for _, source := range []string{"--server=" + g.URL, "--mapping=" + writeFile(t, "mapping", someNetworks)} {
		wantText(
			t,
			run(t, 1, file, "stationxml", "annotate", source, "-"),
			want,
			"-:2: GE: conflict",
			"raised from 1.0 to 1.1",
		)
		wantText(t, run(t, 2, file[:100], "stationxml", "annotate", source, "-"), "not well-formed", "!FDSNStationXML ")
	}
	if answer := g.send(200, "POST /api/v1/stationxml/annotate", file); answer.body != want ||
		!strings.Contains(answer.Header.Get("Datagate-Networks"), "conflict=1") {
		t.Errorf("%s %v", answer.body, answer.Header)
	}
	wantText(
		t,
		g.send(200, "POST /api/v1/stationxml/annotate", file).Header.Get("Datagate-Changes"),
		`"schemaVersion is raised from 1.0 to 1.1`,
		`";count=1;line=1`,
	)
	wantText(t, g.send(200, "POST /api/v1/stationxml/annotate?report=true", file).body, `"conflict"`, "raised")
}

func TestANetworkIsSubmittedAndReviewedInABrowser(t *testing.T) {
	b, g := startBrowser(t), startDemo(t)
	b.open(g.URL + "/network/submit?network=ZZ_2019")
	b.sees("For its page")
	b.inspect("network-form")
	b.do(chromedp.SetValue(chromedp.CSS("#south"), "north"), chromedp.Clear(chromedp.CSS("#size")))
	b.submit("#name", "A renamed <transect>")
	b.sees("South:")
	b.submit("#south", "36,5")
	b.sees("ZZ_2019 is submitted")
	b.open(g.URL + "/admin")
	b.sees("Sign in")
	b.submit("#token", adminToken)
	b.sees("Network ZZ_2026")
	b.open(g.URL + "/admin/networks/ZZ_2019")
	b.sees("(removed)")
	b.inspect("network-review")
	b.do(chromedp.Click(chromedp.CSS("#approve")))
	b.sees("Nothing waits")
	for name, page := range map[string][2]string{
		"network": {"/network/detail/ZZ_2019/", "A renamed <transect>"}, "networks": {"/network/", "ZZ_2012"},
		"deployments": {"/resolve/FDSN:ZZ", "Choose the deployment"},
		"citations":   {"/network/citation/?networks=ZZ+QQ", "All as a file"},
	} {
		b.open(g.URL + page[0])
		b.sees(page[1])
		b.inspect(name)
	}
	b.open(g.URL + "/admin/networks/ZZ_2012")
	b.do(chromedp.Click(chromedp.CSS("main summary")))
	b.inspect("network-remove")
	b.do(chromedp.Click(chromedp.CSS("main details button")))
	b.sees("Network ZZ_2026")
	g.send(204, "GET /network/doi/ZZ_2012", "")
}
