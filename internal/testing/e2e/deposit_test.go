package e2e

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/catalog/papers"
	"github.com/datagate/datagate/internal/demo/standin"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

const (
	password = "open-sesame"
	// fixedBase outlasts the gateway's port.
	fixedBase = "https://gateway.example"
)

// agency is DataCite, with doi.org in front of it.
type agency struct {
	*standin.DataCite
	URL string
	// intercept may answer a request in the agency's place.
	intercept atomic.Pointer[func(http.ResponseWriter, *http.Request) bool]
}

func startAgency(t *testing.T, prefix string) *agency {
	schema := testenv.DataCiteSchema(t, "4.7")
	a := &agency{DataCite: &standin.DataCite{User: "A.B", Password: password, Prefix: prefix, Validate: schema.Check}}
	a.URL = testenv.Serve(t, func(w http.ResponseWriter, r *http.Request) {
		if intercept := a.intercept.Load(); intercept == nil || !(*intercept)(w, r) {
			a.ServeHTTP(w, r)
		}
	})
	return a
}

func (a *agency) when(intercept func(http.ResponseWriter, *http.Request) bool) {
	a.intercept.Store(&intercept)
}

func (a *agency) flags(more ...string) []string {
	return append(
		[]string{
			"--base-url=" + fixedBase,
			"--handle-url=" + a.URL,
			"--datacite-url=" + a.URL,
			"--datacite-user=A.B",
			"--datacite-password=" + password,
			"--datacite-rate=0",
		},
		more...)
}

func (g *gateway) deposits(repository string) deposit.Status {
	return decode[deposit.Status](
		g.t,
		g.send(200, "GET /api/v1/repositories/"+repository+"/deposits", "", asReviewer).body,
	)
}

func (g *gateway) settle(repository string) {
	g.t.Helper()
	eventually(g.t, "the deposits", func() bool { return g.deposits(repository).State != deposit.Running })
}

// hasTheNewest reports whether the agency holds exactly what the gateway shows.
func (a *agency) hasTheNewest(g *gateway, count int) bool {
	for name, doi := range a.DOIs() {
		count--
		if doi.XML != g.send(0, "GET /records/"+name+"?format=datacite", "").body ||
			doi.Handle != fixedBase+"/records/"+name ||
			doi.Created != 1 {
			return false
		}
	}
	return count == 0
}

func onEachDatabaseWithAgency(t *testing.T, prefix string, test func(*testing.T, *agency, string)) {
	t.Parallel()
	testenv.EachDatabase(
		t,
		func(t *testing.T, database string) { test(t, startAgency(t, prefix), "--database="+database) },
	)
}

func TestTheWholeStory(t *testing.T) {
	onEachDatabaseWithAgency(t, "10.25574", func(t *testing.T, a *agency, database string) {
		const first, second, stack, article = "10.25574/14392", "10.25574/28229", "10.25574/agg.sgra",
			"10.1045/january2017-burton"
		recorded := testenv.Sample(t, "crossref/works-200-10.1045_january2017-burton.json")
		a.when(func(w http.ResponseWriter, r *http.Request) bool {
			if r.URL.Path == "/api/handles/"+article {
				writeHandle(w)
				return true
			}
			if r.URL.Path == "/"+article {
				w.Header().Set("Content-Type", "application/vnd.citationstyles.csl+json")
				w.Write(recorded)
			}
			return r.URL.Path == "/"+article
		})
		g := startGateway(t, a.flags(chandra, database)...)
		step := func(count int, arguments ...string) string {
			t.Helper()
			out := g.records(0, arguments...)
			eventually(
				t,
				fmt.Sprint("the deposits after ", arguments),
				func() bool { return g.deposits("cda").State == deposit.Idle && a.hasTheNewest(g, count) },
			)
			return out
		}
		files, _ := filepath.Glob(filepath.Dir(testenv.SamplePaths(t, "fits")[0]) + "/*fov1.fits")
		step(0, "import", files[0], files[1])
		g.wantStatus(first, verifier.Unknown) // and that miss is cached
		step(2, "import", "--publish", files[0], files[1])
		if result := g.wantStatus("ADS/Sa.CXO#obs/14392", verifier.Known); result.CiteAs != "https://doi.org/"+first ||
			len(g.wantStatus(first, verifier.Known).Locations) != 1 {
			t.Errorf("%+v", result)
		}
		wantText(t, g.send(200, "GET /records/"+first, "").body, "!not yet active", "https://doi.org/"+first)
		step(2, "reprocess", second, files[2])
		wantText(t, a.DOIs()[second].XML, `"Updated">2025-02-07`, "<version>2<")
		step(
			3,
			"import",
			"--publish",
			writeFile(
				t,
				"stack.json",
				`{"id": "sgra", "class": "merged", "title": "Stack", "abstract": "Both.", "created": "2025-03-01", `+
					`"available": "2025-03-01",
			"size": "1 GB", "format": "FITS", "version": 1, "sources": "ADS/Sa.CXO#obs/14392"}`,
			),
		)
		step(3, "aggregate", stack, second)
		wantText(t, a.DOIs()[second].XML, `"IsSourceOf">`+stack)

		manuscript := writeFile(
			t,
			"paper.tex",
			`\dataset[ADS/Sa.CXO#Obs/14392]{a} \dataset{`+fixedBase+`/records/`+stack+
				`} \dataset{ADS/Sa.HST#1} \doi{10.1000/182}`,
		)
		wantText(
			t,
			step(4, "cite", "--article", article, manuscript),
			"created",
			"10.25574/cdc.1",
			"ADS/Sa.HST#1 is left out",
			"!10.1000/182",
		)
		eventually(
			t,
			"the article's metadata",
			func() bool { return strings.Contains(a.DOIs()["10.25574/cdc.1"].XML, "Burton, Adrian") },
		)
		wantText(
			t,
			step(4, "import-bibliography", writeFile(t, "b.csv", "doi,bibcode,obsid\n"+article+",2017DLib...23....1B,14392")),
			"unchanged",
		)
		wantText(
			t,
			a.DOIs()["10.25574/cdc.1"].XML,
			`"Collection"`,
			`"HasPart">`+first,
			`"HasPart">`+stack,
			`"IsCitedBy">`+article,
			"D-Lib Magazine",
			"NAS-8-03060",
		)
		wantText(
			t,
			a.DOIs()[first].XML,
			`"IsPartOf">10.25574/cdc.1`,
			`"IsCitedBy">`+article,
			`"bibcode" relationType="IsCitedBy">2017DLib...23....1B`,
		)
		wantText(t, g.send(200, "GET /records/"+first, "").body, "Papers that cite it", "The Scholix Framework")
		wantText(t, g.send(200, "GET /articles/2017DLib...23....1B", "").body, "Stack", "ObsId 14392")
		g.send(200, "GET /api/v1/articles/"+article, "")

		g.send(302, "GET /resolve/ADS/Sa.CXO%23obs/14392", "")
		g.send(302, "GET /resolve/"+first, "")
		figures := decode[papers.Report](t, g.send(200, "GET /api/v1/repositories/cda/bibliometrics", "").body)
		if d := figures.PerDataset; figures.Papers != 1 || figures.Cited != 2 || d[0].Resolutions != 2 || d[0].Views != 2 ||
			d[2].Identifier != second ||
			d[2].ThroughAggregates != 1 {
			t.Errorf("%+v", figures)
		}
		wantText(
			t,
			g.send(200, "GET /api/v1/repositories/cda/bibliometrics?format=csv", "").body,
			stack+",Stack,2025-03-01,1,0,2017-01,-29",
		)
		wantText(
			t,
			g.send(200, "GET /api/v1/repositories/cda/bibliometrics?format=csv&table=summary", "").body,
			"papers_per_year,2017,1",
		)

		step(4, "withdraw", second, "--reason", "A mistake.")
		if state := a.DOIs()[second].State; state != "registered" {
			t.Error(state)
		}
		g.wantStatus(second, verifier.Withdrawn)
		wantText(t, g.send(410, "GET /resolve/"+second, "").body, "A mistake.")
		a.when(func(w http.ResponseWriter, _ *http.Request) bool {
			w.WriteHeader(http.StatusServiceUnavailable)
			return true
		})
		if g.crash(); g.refresh(stack).Status != verifier.Known {
			t.Error("a registered DOI needs doi.org")
		}
	})
}

func someRecords(count int, version string) string {
	table := "identifier,title,creator,publisher,year,version\n"
	for i := range count {
		table += fmt.Sprintf("10.5555/r%d,T,C,P,2020,%s\n", i, version)
	}
	return table
}

func TestABackfillSurvivesKillsAndFailures(t *testing.T) {
	onEachDatabaseWithAgency(t, "10.5555", func(t *testing.T, a *agency, database string) {
		const count = 40
		g := startGateway(t, minimal, database, "--base-url="+fixedBase)
		g.send(200, toArchive, someRecords(count, "1"), asReviewer)
		wantText(t, g.records(1, "deposit"), "nothing is deposited without datacite_url")
		g.flags = append(g.flags, a.flags("--upstream-timeout=2s")...)
		g.crash()
		g.records(0, "reprocess", "10.5555/r0")
		wantText(
			t,
			g.records(0, "deposit", "--dry-run", "--xml"),
			"publish  10.5555/r39  "+fixedBase+"/records/10.5555/r39",
			"<version>2<",
			": 40. This was a dry run",
		)
		if wantText(t, g.records(0, "status"), "40 not deposited"); len(a.DOIs()) > 0 {
			t.Fatal("something was minted unasked")
		}

		var mu sync.Mutex
		random, calls := rand.New(rand.NewPCG(9, 27)), atomic.Int32{}
		draw := func(n int) int { mu.Lock(); defer mu.Unlock(); return random.IntN(n) }
		a.when(func(w http.ResponseWriter, r *http.Request) bool {
			if calls.Add(1)%5 != 0 {
				return false
			}
			switch draw(4) {
			case 0: // it is done, but the answer is lost
				a.ServeHTTP(httptest.NewRecorder(), r)
				panic(http.ErrAbortHandler)
			case 1:
				w.WriteHeader(http.StatusTooManyRequests)
			default:
				w.WriteHeader(http.StatusInternalServerError)
			}
			return true
		})
		wantText(t, g.records(0, "deposit"), "Records queued: 40")
		for round := range 5 {
			g.send(200, toArchive, someRecords(1+draw(count/2), fmt.Sprint(round+3)), asReviewer)
			point := calls.Load() + 1 + int32(draw(12))
			eventually(
				t,
				"some deposits",
				func() bool { return calls.Load() >= point || g.deposits("archive").State == deposit.Idle },
			)
			g.crash()
		}
		wantText(t, g.records(0, "status", "--wait"), "40 deposited, 0 queued")
		if !a.hasTheNewest(g, count) {
			t.Errorf("%+v", a.DOIs())
		}
		wantText(t, g.records(0, "list"), "!reserved")
	})
}

func TestAnOldVersionThatArrivesLateDoesNotStay(t *testing.T) {
	t.Parallel()
	a := startAgency(t, "10.5555")
	late := make(chan *http.Request, 1)
	a.when(func(_ http.ResponseWriter, r *http.Request) bool {
		if r.Method != http.MethodPut {
			return false
		}
		body, _ := io.ReadAll(r.Body)
		held := r.Clone(t.Context())
		held.Body = io.NopCloser(bytes.NewReader(body))
		a.intercept.Store(nil)
		late <- held
		panic(http.ErrAbortHandler)
	})
	g := startGateway(t, a.flags(minimal, "--upstream-timeout=500ms", "--probe-interval=1s")...)
	g.send(200, toArchive, someRecords(1, "1"), asReviewer)
	old := <-late
	g.send(200, toArchive, someRecords(1, "2"), asReviewer)
	eventually(t, "the new version", func() bool { return a.hasTheNewest(g, 1) })
	a.ServeHTTP(httptest.NewRecorder(), old)
	eventually(t, "the new version again", func() bool { return a.hasTheNewest(g, 1) })
}

func TestWhatDataCiteRefusesIsShown(t *testing.T) {
	t.Parallel()
	a := startAgency(t, "10.5555")
	var puts atomic.Int32
	a.when(func(_ http.ResponseWriter, r *http.Request) bool {
		if r.Method == http.MethodPut {
			puts.Add(1)
		}
		return false
	})
	a.Validate = func(xml string) error {
		if strings.Contains(xml, "10.5555/bad") {
			return errors.New("Is invalid")
		}
		return nil
	}
	g := startGateway(t, a.flags(minimal, "--datacite-password=wrong-"+password, "--log-level=debug")...)
	g.send(200, toArchive, someRecords(3, "1")+"10.5555/bad,T,C,P,2020,1\n10.5555/a+b,T,C,P,2020,1", asReviewer)
	g.records(0, "withdraw", "10.5555/r2")
	g.settle("archive")
	status := g.records(1, "status")
	if wantText(t, status+g.output(), "paused: DataCite refuses the credentials", "5 queued",
		"!"+password); puts.Load() != 1 {
		t.Errorf("%d calls with a wrong password", puts.Load())
	}
	wantText(t, g.send(200, "GET /records/10.5555/r0", "").body, "not yet active")

	g.crash("--datacite-password=" + password)
	g.settle("archive")
	wantText(
		t,
		g.records(1, "status"),
		"3 deposited",
		"2 refused",
		"10.5555/bad: DataCite answered HTTP 422: xml: Is invalid",
		"10.5555/a+b: it was not sent",
	)
	wantText(
		t,
		g.records(1, "status", "10.5555/bad")+g.send(200, "GET /records/10.5555/bad", "").body,
		"refused: DataCite answered",
		"is not at DataCite",
	)
	if withdrawn := a.DOIs()["10.5555/r2"]; withdrawn.State != "registered" || withdrawn.Handle == "" || puts.Load() != 6 {
		t.Errorf("%+v after %d calls", withdrawn, puts.Load())
	}
}

func TestOtherPeoplesDOIsDoNotBlockTheQueue(t *testing.T) {
	t.Parallel()
	a := startAgency(t, "10.5555")
	a.when(func(w http.ResponseWriter, r *http.Request) bool {
		theirs := r.Method == http.MethodPut && !strings.HasSuffix(r.URL.Path, "/r0") && !strings.HasSuffix(r.URL.Path, "/r9")
		if theirs {
			w.WriteHeader(http.StatusForbidden)
		}
		return theirs
	})
	g := startGateway(t, a.flags(minimal)...)
	g.send(200, toArchive, someRecords(10, "1"), asReviewer)
	g.settle("archive")
	wantText(t, g.records(1, "status"), "2 deposited", "8 refused", "!paused")
}

func TestARestartDoesNotRenewTheRate(t *testing.T) {
	t.Parallel()
	a := startAgency(t, "10.5555")
	g := startGateway(t, a.flags(minimal, "--datacite-rate=10")...)
	g.send(200, toArchive, someRecords(12, "1"), asReviewer)
	eventually(t, "the burst", func() bool { return g.deposits("archive").Deposited == 2 })
	g.crash()
	if left := g.deposits(
		"archive",
	); left.SecondsLeft < 330 ||
		left.Queued != 10 { // ten more at eight in five minutes, less what has passed
		t.Errorf("%+v", left)
	}
}

func TestABibliographysDryRunAndReplace(t *testing.T) {
	t.Parallel()
	const code = "2012ApJS..189...37E"
	g := startGateway(t, minimal, withArticles(t))
	g.send(200, toArchive, someRecords(3, "1"), asReviewer)
	g.records(0, "cite", "--article=10.1234/p", "--bibcode="+code, "--dataset=10.5555/r0")
	table := filepath.Join(t.TempDir(), "papers.csv")
	os.WriteFile(
		table,
		[]byte("article,dataset\n10.1234/p,10.5555/r1\n"+code+",10.5555/r2\n10.1234/q,10.5555/r0\n10.1234/r,10.5555/r0"),
		0o600,
	)
	for _, dryRun := range []string{"--dry-run=true", "--dry-run=false"} {
		wantText(
			t,
			g.records(0, "import-bibliography", "--replace", dryRun, table),
			"collection.2",
			"collection.3",
			"2 created, 1 updated",
		)
	}
	wantText(t, g.send(200, "GET /api/v1/articles/"+code, "").body, "10.5555/r1", "10.5555/r2", "!10.5555/r0")
}

func TestABibliographyBringsItsCollectionsAndEntries(t *testing.T) {
	t.Parallel()
	g := startGateway(t, minimal, withArticles(t))
	g.send(
		201,
		toArchive,
		`{"identifier": "10.5555/csc", "entry_url": "https://archive.example/source?name={entry}", `+cited+`}`,
		asReviewer,
	)
	table := writeFile(
		t,
		"papers.csv",
		"article,identifier,dataset\n10.1234/new,,10.5555/csc\n10.1234/old,10.5555/collection.1,10.5555/csc#2CXO%20J1",
	)
	wantText(t, g.records(0, "import-bibliography", table), "line 3: 10.5555/collection.1", "line 2: 10.5555/collection.2")
	wantText(
		t,
		g.records(1, "cite", "--article=10.1234/x", "--identifier=10.9999/c", "--dataset=10.5555/csc"),
		"the collection 10.9999/c is under the prefix of no repository",
	)
	for _, page := range []string{"/records/10.5555/collection.1", "/articles/10.1234/old"} {
		wantText(t, g.send(200, "GET "+page, "", asBrowser).body, `/records/10.5555/csc?entry=2CXO&#43;J1">2CXO J1</a>`)
	}
	g.wantRedirect("/records/10.5555/csc?entry=2CXO+J1", "https://archive.example/source?name=2CXO%20J1")
}

func TestADOICountsOnlyOnceItsHandleResolves(t *testing.T) {
	t.Parallel()
	a, doiOrg := startAgency(t, "10.5555"), startAgency(t, "10.5555")
	var writes atomic.Int32
	doiOrg.LosesHandle = func(string) bool { return writes.Add(1) == 1 }
	g := startGateway(t, a.flags(minimal, "--handle-url="+doiOrg.URL, "--datacite-test-handle-url="+a.URL)...)
	g.send(
		201,
		toArchive,
		`{"identifier": "10.5555/csc", "entry_url": "https://archive.example/source?name={entry}", `+cited+`}`,
		asReviewer,
	)
	g.settle("archive")
	g.wantStatus("10.5555/csc", verifier.Unknown)
	wantText(
		t,
		g.send(200, "GET /records/10.5555/csc", "").body+g.records(0, "status"),
		"it is a test DOI",
		"a test system",
		"1 deposited",
	)
	wantText(t, g.records(1, "confirm", "10.5555/csc"), "does not resolve")

	g.flags = g.flags[:len(g.flags)-1]
	g.crash(doiOrg.flags()...)
	wantText(t, g.records(0, "status"), "1 not deposited")
	g.records(0, "deposit")
	eventually(
		t,
		"a look at the handle",
		func() bool { return len(g.deposits("archive").Problems) > 0 || writes.Load() > 1 },
	)
	if result := g.refresh("10.5555/csc"); result.Status == verifier.Known && writes.Load() == 1 {
		t.Errorf("%+v", result)
	}
	g.settle("archive")
	g.wantRedirect("/resolve/10.5555/csc%232CXO+J1", "https://archive.example/source?name=2CXO%2BJ1")
	if result := g.wantStatus("10.5555/csc#a", verifier.Known); result.CiteAs != "https://doi.org/10.5555/csc#a" {
		t.Errorf("%+v", result)
	}
	g.send(200, "POST /api/v1/records/10.5555/csc/confirm", "", asReviewer)
}

func TestACollectionOfFiveThousandDatasets(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, g *gateway) {
		const count = 5000
		g.send(200, toArchive, someRecords(count, "1"), asReviewer)
		var datasets []string
		for i := range count {
			datasets = append(datasets, fmt.Sprint("10.5555/r", i))
		}
		g.send(
			201,
			"POST /api/v1/repositories/archive/collections?publish=true",
			encode(map[string]any{"article": "10.1234/p", "title": "=1+1", "authors": []string{"A"}, "datasets": datasets}),
			asReviewer,
		)
		g.send(
			201,
			"POST /api/v1/repositories/archive/collections?publish=true",
			`{"bibcode": "2010ApJS..189...37E", "datasets": ["10.5555/r7"]}`,
			asReviewer,
		)
		document := g.send(200, "GET /records/10.5555/collection.1?format=datacite", "").body
		if err := testenv.DataCiteSchema(
			t,
			"4.7",
		).Check(document); err != nil || strings.Count(document, `"HasPart"`) != count {
			t.Error(err)
		}
		if page := g.send(
			200,
			"GET /records/10.5555/collection.1?datasets=100",
			"",
		).body; len(page) > 100<<10 || !strings.Contains(page, "4951 to 5000 of 5000") {
			t.Errorf("%d bytes", len(page))
		}

		// The schema repeats an $id, which nothing refers to and a strict validator refuses.
		source, _ := jsonschema.UnmarshalJSON(
			bytes.NewReader(
				bytes.ReplaceAll(testenv.Sample(t, "scholix/v3/schema.json"), []byte(`"$id"`), []byte(`"$comment"`)),
			),
		)
		compiler := jsonschema.NewCompiler()
		compiler.AddResource("scholix.json", source)
		schema, err := compiler.Compile("scholix.json")
		if err != nil {
			t.Fatal(err)
		}
		for query, want := range map[string]int{"": count + 1, "10.5555/R7": 2, "2010ApJS..189...37E": 1,
			"10.5555/collection.2": 1, "10.1234/none": 0} {
			seen := map[string]bool{}
			for cursor := ""; ; {
				page := decode[struct {
					Links  []any
					Cursor string
				}](t, g.send(200, "GET /api/v1/links?limit=1000&id="+query+"&cursor="+cursor, "").body)
				for _, link := range page.Links {
					if seen[encode(link)] = true; schema.Validate(link) != nil {
						t.Fatal(schema.Validate(link))
					}
				}
				if cursor = page.Cursor; cursor == "" {
					break
				}
			}
			if len(seen) != want {
				t.Errorf("%q has %d links, want %d", query, len(seen), want)
			}
		}
	}, minimal, withArticles(t))
}
