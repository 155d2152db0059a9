package deposit_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/demo/standin"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

func inArchives(t *testing.T, test func(*testing.T, *archive)) {
	t.Parallel()
	testenv.EachDatabase(t, func(t *testing.T, database string) { test(t, newArchive(t, database)) })
}

func named(suffix string) catalog.Target { return catalog.Target{Name: "10.5555/" + suffix} }

func TestADOIThatWasMintedElsewhereIsRefusedUntilItIsAdopted(t *testing.T) {
	inArchives(t, func(t *testing.T, a *archive) {
		a.seed("x", datacite.Hidden, "")
		const ours = `"identifier": "10.5555/x", "title": "Ours", "url": "https://archive.example/x"`
		a.restart("a wrong password") // with which DataCite denies that it has a hidden DOI
		a.publish(ours)
		a.deposit()
		a.restart(password)
		a.deposit()
		a.want(
			fmt.Sprint(a.view("x").Deposit),
			"refused",
			"did not mint it",
			"https://old.example/x",
			"`datagate records adopt 10.5555/x`",
		)

		a.want(a.adopt(deposit.AdoptionOrder{Identifiers: []string{"doi:10.5555/X", "10.5555/none"}}),
			"updated 10.5555/x", "now has DataCite's metadata", "refused 10.5555/none  DataCite has no such DOI")
		a.deposit()
		if v := a.view("x"); a.at("x").Puts != 0 || v.Title() != "Theirs x" || v.URL != "https://archive.example/x" {
			t.Errorf("%+v at DataCite, %+v here", a.at("x"), v)
		}

		a.want(a.publish(ours), "updated")
		a.deposit()
		if doi := a.at("x"); !strings.Contains(doi.XML, "Ours") || doi.State != datacite.Hidden ||
			doi.URL != "https://old.example/x" {
			t.Errorf("%+v", doi)
		}
	})
}

func TestADepositThatACrashCutOffIsOurs(t *testing.T) {
	inArchives(t, func(t *testing.T, a *archive) {
		a.publish(`"identifier": "10.5555/x", "title": "First"`)
		a.db.savesLeft.Store(1)
		if err := a.depositor.AdvanceAll(a.ctx, "a"); !errors.Is(err, errCrash) || a.at("x").Puts != 1 {
			t.Fatal(err, a.at("x"))
		}
		a.restart(password)
		a.publish(`"identifier": "10.5555/x", "title": "Second"`)
		a.deposit()
		a.want(a.at("x").XML+fmt.Sprint(a.view("x").Deposit), "Second", "deposited")
		a.want(a.adopt(deposit.AdoptionOrder{}), "unchanged 10.5555/x")
	})
}

func TestAConfirmedDOIIsOurs(t *testing.T) {
	inArchives(t, func(_ *testing.T, a *archive) {
		a.seed("x", datacite.Findable, "")
		a.publish(`"identifier": "10.5555/x", "title": "Ours"`)
		_, err := a.depositor.Confirm(a.ctx, keeper, "10.5555/x")
		a.must(err)
		a.deposit()
		a.want(a.at("x").XML, "Ours")
	})
}

func TestNoAnswerIsTakenToMeanThatADOIIsFree(t *testing.T) {
	inArchives(t, func(_ *testing.T, a *archive) {
		a.seed("x", datacite.Findable, "")
		a.publish(`"identifier": "10.5555/x", "title": "Ours"`)
		for _, status := range []int{200, 401, 404, 429, 500} {
			a.when(func(w http.ResponseWriter, r *http.Request) bool {
				isQuestion := r.Method == http.MethodGet && strings.HasPrefix(r.URL.Path, "/dois/")
				if isQuestion {
					http.Error(w, "<html>A proxy's page", status)
				}
				return isQuestion
			})
			a.deposit()
		}
		a.wantWrites(0)
	})
}

func TestNumberingSkipsTakenDOIs(t *testing.T) {
	inArchives(t, func(t *testing.T, a *archive) {
		a.seed("data.1", datacite.Findable, "")
		a.seed("data.2", datacite.Draft, "")
		a.seed("data.4", datacite.Hidden, "")
		a.want(a.publish(`"title": "A"`), "created 10.5555/data.3 ")
		a.want(a.publish(`"title": "B"`), "created 10.5555/data.5 ")

		for serial := 1; serial <= 2000; serial++ {
			a.seed(fmt.Sprint("collection.", serial), datacite.Findable, "")
		}
		var questions atomic.Int32
		a.when(func(http.ResponseWriter, *http.Request) bool { questions.Add(1); return false })
		citing := catalog.Citing{Article: "10.1234/p", Datasets: []string{"10.5555/data.3"}}
		cited, err := a.Cite(a.ctx, keeper, catalog.Intake{Repository: "a", Publish: true}, citing)
		if _, isTaken := a.dataCite.DOIs()[cited.Identifier]; err != nil || isTaken || questions.Load() > 100 {
			t.Errorf("%s after %d questions: %v", cited.Identifier, questions.Load(), err)
		}

		a.seed("data.6", datacite.Findable, "")
		a.when(func(w http.ResponseWriter, _ *http.Request) bool {
			w.WriteHeader(http.StatusServiceUnavailable)
			return true
		})
		a.want(a.publish(`"title": "C"`), "created 10.5555/data.6 ", "DataCite could not be asked")
		a.when(nil)
		a.deposit()
		order := deposit.AdoptionOrder{Identifiers: []string{"10.5555/data.6"}}
		a.want(fmt.Sprint(a.view("data.6").Deposit)+a.adopt(order), "did not mint it", "refused 10.5555/data.6", "--insist")
		order.Insist = true
		a.want(a.adopt(order), "updated")
		if v := a.view("data.6"); v.Title() != "Theirs data.6" || a.at("data.6").Puts != 0 {
			t.Errorf("%+v", v)
		}
	})
}

func TestAnAdoptedDOIKeepsItsStateAndItsURL(t *testing.T) {
	inArchives(t, func(t *testing.T, a *archive) {
		states := map[string]record.State{
			datacite.Findable: record.Published,
			datacite.Hidden:   record.Draft,
			datacite.Draft:    record.Draft,
		}
		for state := range states {
			a.seed(state, state, "")
		}
		if dry, err := a.depositor.Adopt(a.ctx, keeper, "a", deposit.AdoptionOrder{}, true); err != nil ||
			len(dry.Results) != 3 {
			t.Fatal(dry, err)
		}
		a.want(
			a.adopt(deposit.AdoptionOrder{}),
			"created 10.5555/draft",
			"created 10.5555/findable",
			"created 10.5555/registered",
		)
		a.want(a.adopt(deposit.AdoptionOrder{}), "unchanged 10.5555/findable")
		for _, all := range []bool{false, true} {
			_, err := a.depositor.Backfill(a.ctx, keeper, "a", deposit.Order{All: all})
			a.must(err)
		}
		a.deposit()
		a.wantWrites(0)

		for state, here := range states {
			a.publish(
				`"identifier": "10.5555/` + state + `", "title": "Changed", "url": "https://archive.example/` + state + `"`,
			)
			a.deposit()
			doi, v := a.at(state), a.view(state)
			if doi.State != state || doi.URL != "https://old.example/"+state || !strings.Contains(doi.XML, "Changed") ||
				v.State != here || v.Deposit.Step != record.Deposited {
				t.Errorf("%+v at DataCite; %s and %+v here", doi, v.State, v.Deposit)
			}
			if state != datacite.Draft {
				results, _ := a.verifier.Verify(a.ctx, verifier.Request{Inputs: []string{v.Identifier}})
				if r := results[0]; r.Status != verifier.Known || len(r.Locations) != 1 || r.Locations[0].URL != doi.URL {
					t.Errorf("%+v", r)
				}
			}
		}
		status, err := a.depositor.Status(a.ctx, keeper, "a")
		if err != nil || status.Deposited != 3 || status.NotDeposited != 0 {
			t.Errorf("%+v, %v", status, err)
		}

		// Only asking by name changes either.
		_, err = a.Publish(a.ctx, keeper, named(datacite.Hidden))
		a.must(err)
		_, err = a.Repoint(a.ctx, keeper, named(datacite.Hidden), "https://new.example/")
		a.must(err)
		a.adopt(deposit.AdoptionOrder{Identifiers: []string{"10.5555/findable", "10.5555/draft"}, LandingPages: true})
		a.deposit()
		a.want(fmt.Sprint(a.at("registered").State, a.at("registered").Handle), "findablehttps://new.example/")
		a.want(a.at("findable").Handle+" "+a.at("draft").URL, base+"/records/10.5555/findable https://old.example/draft")
		a.must(a.Delete(a.ctx, keeper, named("draft")))
	})
}

func TestRelatedDOIsAndCollectionsAreAdoptedWithoutAWrite(t *testing.T) {
	inArchives(t, func(t *testing.T, a *archive) {
		related := func(relation, doi string) string {
			return fmt.Sprintf(
				`<relatedIdentifier relatedIdentifierType="DOI" relationType="%s">%s</relatedIdentifier>`,
				relation,
				doi,
			)
		}
		a.seed("v1", datacite.Findable, "")
		a.seed(
			"v2",
			datacite.Findable,
			"<relatedIdentifiers>"+related("IsNewVersionOf", "10.5555/v1")+"</relatedIdentifiers>",
		)
		for _, suffix := range []string{"collection.7", "second"} {
			a.seed(suffix, datacite.Findable, `<resourceType resourceTypeGeneral="Collection"/><relatedIdentifiers>`+
				related("HasPart", "10.5555/v1")+related("IsCitedBy", "10.1234/p")+"</relatedIdentifiers>")
		}
		if got := a.adopt(deposit.AdoptionOrder{}); strings.Count(got, "created") != 4 {
			t.Error(got)
		}
		_, err := a.DescribeDue(a.ctx)
		a.must(err)
		a.deposit()
		a.wantWrites(0)
		a.want(fmt.Sprint(a.view("v1").Papers), "A paper")

		citing := catalog.Citing{Article: "10.1234/p", Datasets: []string{"10.5555/v2"}}
		cited, err := a.Cite(a.ctx, keeper, catalog.Intake{Repository: "a", Publish: true}, citing)
		if err != nil || cited.Identifier != "10.5555/collection.7" || cited.Datasets != 2 {
			t.Errorf("%+v, %v", cited, err)
		}
	})
}

func TestAnAdoptionGoesOnWhereItWasCutOff(t *testing.T) {
	inArchives(t, func(t *testing.T, a *archive) {
		const count = 300
		for i := range count {
			a.seed(fmt.Sprint("r", i), datacite.Findable, "")
		}
		a.dataCite.Seed("10.5555/unreadable", standin.DOI{State: datacite.Findable, XML: "<resource"})
		first := a.adopt(deposit.AdoptionOrder{})
		a.when(func(w http.ResponseWriter, _ *http.Request) bool {
			w.WriteHeader(http.StatusTooManyRequests)
			return true
		})
		if _, err := a.depositor.Adopt(a.ctx, keeper, "a", deposit.AdoptionOrder{}, false); !errors.Is(err,
			deposit.ErrUnreachable) {
			t.Fatal(err)
		}
		// This DataCite lists no XML, which each DOI is then asked for.
		a.when(func(_ http.ResponseWriter, r *http.Request) bool {
			r.URL.RawQuery = strings.Replace(r.URL.RawQuery, "detail=true", "detail=false", 1)
			return false
		})
		a.restart(password)
		rest, err := a.depositor.Adopt(a.ctx, keeper, "a", deposit.AdoptionOrder{}, false)
		all := first + said(rest.Results)
		if err != nil || !rest.Resumed || rest.Cursor != "" || rest.Total != count+1 ||
			strings.Count(all, "created") != count {
			t.Errorf("%v: %+v", err, rest)
		}
		if v := a.view("r99"); v.Title() != "Theirs r99" {
			t.Errorf("%+v", v)
		}
		a.want(all, "refused 10.5555/unreadable")
	})
}

// TestNothingChangesADOIThatWasNeitherMintedNorAdopted also holds adopted DOIs to their state and their URL.
func TestNothingChangesADOIThatWasNeitherMintedNorAdopted(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	suffixes := []string{"data.1", "data.2", "data.3", "obs.1", "x", "y"}
	folder, runs := t.TempDir(), 0
	testenv.Property(t, func(t *rapid.T) {
		runs++
		a := newArchive(t, filepath.Join(folder, fmt.Sprint(runs, ".db")))
		foreign, adopted := map[string]standin.DOI{}, map[string]bool{}
		mintElsewhere := func(t *rapid.T) {
			suffix := rapid.SampledFrom(suffixes).Draw(t, "suffix")
			if a.at(suffix).State == "" {
				a.seed(suffix, rapid.SampledFrom([]string{datacite.Findable, datacite.Hidden, datacite.Draft}).Draw(t, "state"), "")
				foreign["10.5555/"+suffix] = a.at(suffix)
			}
		}
		for range 3 {
			mintElsewhere(t)
		}
		work := func(t *rapid.T) {
			a.db.savesLeft.Store(int64(rapid.IntRange(-3, 3).Draw(t, "notes before a crash")))
			if err := a.depositor.AdvanceAll(a.ctx, "a"); errors.Is(err, errCrash) {
				a.restart(password)
			}
		}
		publish := func(t *rapid.T) {
			name := rapid.SampledFrom([]string{`"identifier": "10.5555/%s", `, `"id": "%.0s1", `,
				`"class": "observation", "id": "%.0s1", `, `%.0s`}).Draw(t, "name")
			a.publish(
				fmt.Sprintf(
					name+`"title": "T%d"`,
					rapid.SampledFrom(suffixes).Draw(t, "suffix"),
					rapid.IntRange(1, 5).Draw(t, "title"),
				),
			)
		}
		t.Repeat(map[string]func(*rapid.T){
			"mint elsewhere": mintElsewhere, "import": publish, "import more": publish, "deposit": work, "deposit more": work,
			"adopt": func(t *rapid.T) {
				order := deposit.AdoptionOrder{Identifiers: []string{"10.5555/" + rapid.SampledFrom(suffixes).Draw(t, "suffix")}}
				if rapid.IntRange(0, 5).Draw(t, "all") == 5 {
					order.Identifiers = nil
				}
				result, _ := a.depositor.Adopt(a.ctx, keeper, "a", order, false)
				for _, o := range result.Results {
					adopted[o.Identifier] = adopted[o.Identifier] || o.Effect != catalog.Refused
				}
			},
			"queue all": func(*rapid.T) { a.depositor.Backfill(a.ctx, keeper, "a", deposit.Order{All: true}) },
			"restart": func(t *rapid.T) {
				a.restart(rapid.SampledFrom([]string{password, password, "wrong", ""}).Draw(t, "password"))
			},
			"trouble": func(t *rapid.T) {
				method := rapid.SampledFrom([]string{http.MethodGet, http.MethodPut, "none"}).Draw(t, "method")
				isDone := rapid.Bool().Draw(t, "done all the same")
				a.when(func(w http.ResponseWriter, r *http.Request) bool {
					if r.Method != method {
						return false
					}
					if isDone {
						a.dataCite.ServeHTTP(httptest.NewRecorder(), r)
					}
					w.WriteHeader(http.StatusBadGateway)
					return true
				})
			},
			"": func(t *rapid.T) {
				for name, was := range foreign {
					now := a.dataCite.DOIs()[name]
					if now.State != was.State || now.URL != was.URL || !adopted[name] && now != was {
						t.Fatalf("%s was %+v, and is %+v", name, was, now)
					}
				}
			},
		})
	})
}
