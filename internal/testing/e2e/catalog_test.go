package e2e

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

const (
	minimal = "--config=../../../config/examples/minimal.toml"
	chandra = "--config=../../../config/examples/chandra.toml"

	toArchive = "POST /api/v1/repositories/archive/records?publish=true"
	toChandra = "POST /api/v1/repositories/cda/records?publish=true"
	// cited are DataCite's mandatory fields, but for the identifier.
	cited = `"title": "T", "creator": "C", "publisher": "P", "year": 2020`
)

// records runs `datagate records` with the admin's token.
func (g *gateway) records(wantCode int, arguments ...string) string {
	g.t.Helper()
	return run(
		g.t,
		wantCode,
		"",
		append([]string{"records", "--server", g.URL, "--admin-token", adminToken}, arguments...)...)
}

// contentOf returns every text and attribute of a DataCite document, each with its path.
func contentOf(t *testing.T, document string) map[string]int {
	root, err := textio.ParseXML([]byte(document), "")
	if err != nil {
		t.Fatal(err)
	}
	content := map[string]int{}
	var walk func(path string, e *textio.Element)
	walk = func(path string, e *textio.Element) {
		path += "/" + e.Name.Local
		words := strings.Fields(strings.Join(e.Segments(), " <> "))
		parts := map[string][]string{
			"geoLocationPoint": {"pointLatitude", "pointLongitude"},
			"geoLocationBox":   {"southBoundLatitude", "westBoundLongitude", "northBoundLatitude", "eastBoundLongitude"},
		}[e.Name.Local]
		switch {
		case parts != nil && e.Children == nil: // kernel 3
			for i, part := range parts {
				content[path+"/"+part+" "+strings.TrimPrefix(words[i], "+")]++
			}
		case e.Text() != "" && (e.Children == nil || e.Is("description")):
			content[path+" "+strings.TrimPrefix(strings.Join(words, " "), "+")]++
		}
		for _, a := range e.Attributes() {
			if a.Name.Local != "schemaLocation" && a.Value != "" {
				content[path+"@"+a.Name.Local+" "+strings.TrimSpace(a.Value)]++
			}
		}
		for _, child := range e.Children {
			walk(path, child)
		}
	}
	walk("", root)
	return content
}

func TestEveryDataCiteSampleComesBackValidAndWhole(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, g *gateway) {
		schemas := map[bool]testenv.Schema{false: testenv.DataCiteSchema(t, "4.7"), true: testenv.DataCiteSchema(t, "3")}
		prefix, whole, invalid := regexp.MustCompile(`(<identifier[^>]*>\s*)10\.\d+/([^<\s]*)`), 0, map[string]string{}
		for _, path := range testenv.SamplePaths(t, "datacite") {
			data, _ := os.ReadFile(path)
			var answer struct {
				Data struct{ Attributes struct{ XML []byte } }
			}
			if json.Unmarshal(data, &answer); answer.Data.Attributes.XML != nil {
				data = answer.Data.Attributes.XML
			} else if filepath.Ext(path) != ".xml" || filepath.Base(path) == "catalog.xml" {
				continue
			}
			sample := prefix.ReplaceAllString(string(data), "${1}10.5555/$2")
			taken := g.send(0, toArchive, sample, asReviewer, "Content-Type: application/xml")
			isValid := schemas[strings.Contains(sample, `"http://datacite.org/schema/kernel-3"`)].Check(sample) == nil
			if !isValid {
				invalid[filepath.Base(path)] = taken.body
			}
			if taken.StatusCode >= 300 {
				if isValid {
					t.Errorf("%s: %s", path, taken.body)
				}
				continue
			}
			outcome := decode[catalog.Outcome](t, taken.body)
			back := g.send(200, "GET /records/"+identifier.Escape(outcome.Identifier)+"?format=datacite", "").body
			if err := schemas[false].Check(back); err != nil || !isValid && outcome.Warnings == nil {
				t.Errorf("%s: %v, with the warnings %q", path, err, outcome.Warnings)
			}
			if !isValid {
				continue
			}
			whole++
			returned := contentOf(t, back)
			for part, count := range contentOf(t, sample) {
				isPartyID := strings.Contains(part, "/nameIdentifier") || strings.Contains(part, "/affiliation@")
				if isPartyID &&
					regexp.MustCompile(`identifier .* of .* is (left out|read as|given)`).MatchString(taken.body) {
					continue
				}
				if returned[part] < count &&
					(!strings.Contains(part, "/contributor") || !strings.Contains(taken.body, "now a funding reference")) {
					t.Errorf("%s lost %.200s", filepath.Base(path), part)
				}
			}
			g.send(200, "GET /records/"+identifier.Escape(outcome.Identifier), "", asBrowser)
			wantText(t, g.send(200, toArchive, sample, asReviewer).body, `"unchanged"`)
			read := g.send(200, "GET /api/v1/records/"+identifier.Escape(outcome.Identifier), "")
			if again := g.send(200, "PUT /api/v1/records/"+identifier.Escape(outcome.Identifier), read.body, asReviewer,
				"If-Match: "+read.Header.Get("ETag")); again.Header.Get("ETag") != read.Header.Get("ETag") {
				t.Errorf("%s changes when its JSON is sent back", path)
			}
		}
		for name, want := range map[string]string{
			"ns0.xml": "kernel 2.2", "datacite-schema-2.2.xml": "kernel 2.2",
			"datacite_malformed_creator.xml":             "line 16: <creator> has a second <creatorName>",
			"datacite-example-polygon-advanced-v4.1.xml": "its polygons are kept",
		} {
			wantText(t, invalid[name], want)
		}
		if t.Logf("%d valid samples, %d invalid", whole, len(invalid)); whole < 50 {
			t.Errorf("only %d samples were compared", whole)
		}
	}, minimal)
}

func TestChandrasFilesBecomeRecords(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, g *gateway) {
		folder := filepath.Dir(testenv.SamplePaths(t, "fits")[0])
		files, _ := filepath.Glob(folder + "/*fov1.fits")
		wantText(
			t,
			g.records(0, append([]string{"import", "--dry-run", "--publish"}, files...)...),
			"2 created, 1 updated",
			"dry run",
		)
		g.send(404, "GET /records/10.25574/14392", "")
		wantText(
			t,
			g.records(0, append([]string{"import", "--publish"}, files...)...),
			"2 created, 1 updated",
			"estimated from the proprietary period",
			"recommended sizes.Primary Data Package, sizes.Secondary Data Package",
			"!sizes.Exposure",
		)
		wantText(t, g.records(0, append([]string{"import", "--publish"}, files...)...), "0 created, 0 updated, 3 unchanged")
		wantText(t, g.records(0, "history", "10.25574/28229"), "reprocessed  2")

		document := g.send(
			200,
			"GET /records/ADS/Sa.CXO%23obs/14392",
			"",
			"Accept: application/vnd.datacite.datacite+xml",
		).body
		if err := testenv.DataCiteSchema(
			t,
			"4.7",
		).Check(document); err != nil || strings.Count(document, "<geoLocationPolygon>") != 5 {
			t.Error(err, document)
		}
		wantText(
			t,
			document,
			"<title>Chandra X-ray Observatory ObsId 14392<",
			"CXC-DS",
			"<pointLongitude>-93.583333<",
			"<geoLocationPlace>ICRS<",
			"58.48 ks Exposure Time",
			`"Collected">2012-02-09<`,
			"NAS-8-03060",
			`"RightsHolder"`,
			">Public Data<",
			"<version>3<",
			`"Abstract">Chandra HETG Ultra-deep`,
			"ADS/Sa.CXO#obs/14392",
		)
		g.wantRedirect("/resolve/ADS/Sa.CXO%23Obs/014392", g.URL+"/records/10.25574/14392")
		g.wantStatus("ADS/Sa.CXO#obs/1", verifier.Unknown)
		wantText(t, g.send(200, "GET /dv/facilities.txt", "").body, "Sa.CXO served by catalog:cda")
		// The far end of the grating's array, a quarter of a degree from the target.
		wantText(
			t,
			g.send(200, "GET /api/v1/search?ra=266.44&dec=-29.33&radius=1+arcsec&instrument=acis&facility=chandra", "").body,
			"10.25574/14392",
			"!28229",
		)

		spectrum := string(testenv.Sample(t, "fits/9774.pi"))
		wantText(t, g.send(422, toChandra, spectrum, asReviewer, "Content-Type: application/fits").body, "needs sky.polygons")
		wantText(
			t,
			g.send(201, "POST /api/v1/repositories/cda/records", spectrum, asReviewer).body,
			`"10.25574/09774"`,
			`"draft"`,
		)
		if card := g.records(0, "fits-card", "ADS/Sa.CXO#obs/9774"); card !=
			fmt.Sprintf("%-80s\n", "DS_IDENT= '10.25574/09774' / Dataset Identifier: DOI") {
			t.Errorf("%q", card)
		}
		g.send(404, "GET /records/10.25574/09774", "")
		wantText(t, g.send(200, "GET /records/10.25574/09774", "", asReviewer).body, "This is a draft")
		wantText(t, g.send(200, "GET /sitemap.xml", "").body, "<loc>"+g.URL+"/records/10.25574/14392</loc>", "!09774")
		wantText(
			t,
			g.records(2, "import", folder),
			"psf_0.0_00_bin1.img: its headers name no dataset",
			"10.25574/00459",
			"0 refused",
		)
		wantText(t, g.records(0, "list", "--state=published"), "10.25574/28229", "!00459")
	}, chandra)
}

func TestATokenReachesOnlyItsRepository(t *testing.T) {
	settings, _ := os.ReadFile("../../../config/examples/minimal.toml")
	onEachDatabase(t, func(t *testing.T, g *gateway) {
		tokens := func(code int, arguments ...string) string {
			return run(
				t,
				code,
				"",
				append([]string{"admin", "tokens", "--server", g.URL, "--admin-token", adminToken}, arguments...)...)
		}
		secret := strings.TrimSpace(tokens(0, "create", "pipeline", "--repository", "other"))
		asOther := "Authorization: Bearer " + secret
		wantText(t, tokens(1, "create", "pipeline", "--reviewer"), "already")
		wantText(t, tokens(1, "create", "x", "--repository", "none"), "no repository")
		wantText(t, tokens(0, "list"), "pipeline  other", "!"+secret)
		g.send(400, "POST /api/v1/tokens", `{"name": "x", "repo": "other"}`, asReviewer)

		g.send(201, toArchive, `{"identifier": "10.5555/a", `+cited+`}`, asReviewer)
		g.send(201, "POST /api/v1/repositories/archive/records", `{"identifier": "10.5555/draft"}`, asReviewer)
		g.send(401, toArchive, "{}")
		for _, line := range []string{
			toArchive, "POST /api/v1/repositories/archive/imports", "GET /api/v1/repositories/archive/records",
			"POST /api/v1/records/10.5555/a/withdraw",
			"DELETE /api/v1/records/10.5555/a", "GET /api/v1/history/10.5555/a", "GET /api/v1/tokens", "GET /api/v1/audit",
			"POST /api/v1/centers/X/approve",
		} {
			g.send(403, line, "{}", asOther)
		}
		g.send(404, "GET /api/v1/records/10.5555/draft", "", asOther)
		g.send(403, "POST /admin/sign-in", "token="+secret, asForm)
		table := writeFile(t, "t.csv", "identifier,title\n10.5556/b,B\n10.5555/b,B\n")
		wantText(
			t,
			g.records(1, "import", "--token", secret, table),
			"t.csv, line 3: 10.5555/b is outside the repository other",
			"1 created",
		)
		wantText(t, g.records(2, "import", table), "choose a repository")

		tokens(0, "revoke", "pipeline")
		g.send(401, "GET /api/v1/repositories/other/records", "", asOther)
		wantText(t, tokens(1, "revoke", "admin"), "only be replaced")
		wantText(t, g.send(200, "GET /api/v1/audit", "", asReviewer).body, "token created", "token revoked")
	}, "--config="+writeFile(t, "two.toml", string(settings)+"[[repository]]\nid = 'other'\nprefix = '10.5556'\n"))
}

func TestValidateFailsWhenTheDataIsGone(t *testing.T) {
	t.Parallel()
	var gone atomic.Bool
	site := testenv.Serve(t, func(w http.ResponseWriter, r *http.Request) {
		if gone.Load() {
			http.NotFound(w, r)
		}
	})
	g := startGateway(t, minimal)
	g.send(201, toArchive, `{"identifier": "10.5555/x", "Type": "Image", "url": "`+site+`", `+cited+`}`, asReviewer)
	wantText(t, g.records(0, "validate", "10.5555/x"), "level 2", "!could not be reached")
	gone.Store(true)
	wantText(t, g.records(1, "validate", "10.5555/x"), "level 2", "could not be reached", "404")
}

func TestEditsNeedTheETag(t *testing.T) {
	t.Parallel()
	g := startGateway(t, minimal)
	const address = " /api/v1/records/10.5555/a/publish" // a DOI may end as an action does
	created := g.send(201, toArchive, `{"identifier": "10.5555/a/publish", `+cited+`}`, asReviewer)
	shown := writeFile(
		t,
		"a.json",
		strings.Replace(g.records(0, "show", "doi:10.5555/A/publish", "--format=json"), `"T"`, `"Mine"`, 1),
	)
	g.send(428, "PUT"+address, "{"+cited+"}", asReviewer)
	wantText(
		t,
		g.send(422, "PUT"+address, `{"title": "T"}`, asReviewer, "If-Match: "+created.Header.Get("ETag")).body,
		"needs creators, publisher",
	)
	wantText(t, g.records(0, "edit", shown), "Mine", "revision 2")
	wantText(t, g.records(1, "edit", shown), "at revision 2, not 1")
	g.send(412, "POST"+address+"/withdraw", "", asReviewer, "If-Match: "+created.Header.Get("ETag"))
	g.send(409, "DELETE"+address, "", asReviewer)
	wantText(t, g.records(0, "reprocess", "10.5555/a/publish"), "version     2")
	wantText(t, g.send(200, "GET /api/v1/history/10.5555/a/publish", "", asReviewer).body, `"before"`)

	report := decode[api.ImportReport](
		t,
		g.send(200, "POST /api/v1/repositories/archive/records", "doi;year\n10.5555/b;2020\n10.5555/c;20", asReviewer).body,
	)
	if report.Created != 1 || report.Results[1].Place != "line 3" {
		t.Errorf("%+v", report)
	}
	g.records(0, "delete", "10.5555/b")
	g.send(400, toArchive+"&dryrun=true", "{}", asReviewer)
	g.send(413, toArchive, "id,title\n"+strings.Repeat("1,a\n", api.MaxRecords+1), asReviewer)
}

func TestUsersTextStaysTextInEveryForm(t *testing.T) {
	t.Parallel()
	g := startGateway(t, minimal)
	const hostile = `</script><b>{\input x}%` + "\nER  - "
	g.send(
		201,
		toArchive,
		fmt.Sprintf(
			`{"identifier": "10.5555/x", "title": %s, "creators": [%[1]s, "Doe, J."], "publisher": %[1]s, "year": 2020, `+
				`"abstract": "More: ]]>",
		"links": [{"url": "https://a.example/a>;rel=\"x\"é", "title": %[1]s}], `+
				`"footprint": "Union (Position 359.9 0 Polygon 179 0 181 0 180 1 Polygon 359 0 1 0 0 1)"}`,
			encode(hostile),
		),
		asReviewer,
	)
	form := func(name string) string { return g.send(200, "GET /records/10.5555/x?format="+name, "").body }
	page := g.send(200, "GET /records/10.5555/x", "", asBrowser)
	wantText(t, page.body, "!<b>", `\dataset[\textless{}/script`, "not yet active")
	wantText(
		t,
		page.Header.Get("Link"),
		"<"+g.URL+`/records/10.5555/x>; rel="cite-as"`,
		`rel="describedby"; type="application/ld+json"`,
		`a%3E;rel=%22x%22%C3%A9>; rel="item"`,
	)
	embedded := regexp.MustCompile(`(?s)ld\+json">(.*?)</script>`).FindAllStringSubmatch(page.body, -1)
	_, object, _ := strings.Cut(embedded[len(embedded)-1][1], "{")
	if got := decode[map[string]any](t, "{"+object); got["@type"] != "Dataset" ||
		!strings.Contains(got["name"].(string), "</script>") {
		t.Errorf("%v", got)
	}
	if err := testenv.DataCiteSchema(t, "4.7").Check(form("datacite")); err != nil {
		t.Error(err)
	}
	wantText(t, form("datacite"), ">-180<", ">180<", ">-0.1<", ">-179<")
	wantText(t, form("bibtex"), `\textbraceleft{}\textbackslash{}input x\textbraceright{}\% ER -} and Doe, J.}`)
	wantText(t, form("ris"), "TY  - DATA\r\n", "AU  - Doe, J.", "!\nER  - \n")
	wantText(t, form("csl"), `"family": "Doe"`, `"DOI": "10.5555/x"`)
	wantText(t, form("citation"), "Doe, J. (2020). ", "[Data set]")
	wantText(t, form("vo"), `"Relationship": "primary"`, `"DataQuality": "U"`)
	wantText(t, form("linkset"), `"anchor"`, `"item"`)
	wantText(t, g.send(200, "GET /search?q=script", "").body, "10.5555/x", "!<b>")
	g.send(400, "GET /records/10.5555/x?format=pdf", "")
}

func TestTheCatalogInABrowser(t *testing.T) {
	b, g := startBrowser(t), startDemo(t)
	b.open(g.URL + "/records/10.5555/obs.00101")
	b.sees("Flares at the centre")
	b.do(chromedp.Click(chromedp.CSS("summary")))
	b.inspect("record")
	b.do(chromedp.Click(chromedp.CSS("[data-copy=macro]")))
	b.open(g.URL + "/records/10.5555/agg.galactic-centre")
	b.sees("2 more")
	b.inspect("aggregate")
	b.open(g.URL + "/resolve/ADS/Sa.Demo#obs/115")
	b.sees("The pointing was wrong")
	b.inspect("record-tombstone")

	for _, link := range []string{"/records/10.5555/cat.2#J1745+29", "/records/10.5555/cat.2%23J1745+29"} {
		b.open(g.URL + link)
		b.sees("source-J1745+29")
	}
	b.open(g.URL + "/records/10.5555/cat.2")
	b.sees("One entry of the catalog")
	b.inspect("catalog")

	for name, page := range map[string][2]string{
		"article":    {"/articles/2023Sampl...1....1S", "Its data at Sample"},
		"collection": {"/records/10.5555/collection.1", "The paper"},
		"repository": {"/repositories/sample", "Papers per year"},
	} {
		b.open(g.URL + page[0])
		b.sees(page[1])
		b.inspect(name)
	}

	b.open(g.URL + "/search?ra=0&dec=12&radius=0.3")
	b.sees("Sample observation 116")
	b.inspect("search")
	b.submit("#q", "andromeda")
	b.sees("No published record matches")
	b.open(g.URL + "/search")
	b.sees("Next")
	b.do(chromedp.Click(chromedp.CSS("a[rel=next]")))
	b.sees("Sample observation 101")
}
