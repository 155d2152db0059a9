package catalog_test

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/testing/testenv"
)

const (
	doi   = "10.5555/00927"
	alias = "ADS/Sa.A#obs/00927"
	page  = "/records/" + doi
)

func TestTheLifeOfARecord(t *testing.T) {
	inWorlds(t, func(t *testing.T, w *world) {
		const row = "id,available,version,ra,dec,size,alias\n" +
			"927,2027-01-01,1,1,2,5 MB Package; 1 ks Exposure,ivo://a.example/x?1"
		w.gives(draftA, row, "created "+doi+" draft")
		w.wantVerdict(alias, "unknown")
		for _, stranger := range []catalog.Actor{{}, keeperB} {
			if _, err := w.View(w.ctx, stranger, doi); !errors.Is(err, catalog.ErrNotFound) {
				t.Errorf("%v sees a draft: %v", stranger, err)
			}
		}
		w.did(w.Publish(w.ctx, keeperA, named(alias)))
		for _, name := range []string{alias, "ads/sa.a#Obs/927", "ivo://a.example/x?1"} {
			w.wantVerdict(name, "known", page)
		}
		w.wantVerdict(doi, "unknown")

		v := w.did(w.Reprocess(w.ctx, keeperA, named(doi), w.read(`{"ra": 3, "dec": 4, "size": "7 MB Package"}`)[0]))
		if got := fmt.Sprint(v.Version, v.Date("Updated"), *v.Sky.Position, v.Sizes, v.RightsList[0].Text,
			v.PublicationYear); got != "22026-06-01{3 4} [7 MB Package 1 ks Exposure]Proprietary Data2027" {
			t.Error(got)
		}
		w.gives(publishA, row, "unchanged") // and the reprocessing stands
		w.refused("at version 2 already")(w.Reprocess(w.ctx, keeperA, named(doi), w.read(`{"version": 2}`)[0]))

		w.must(w.ReleaseDue(w.ctx))
		*w.now = w.now.AddDate(1, 0, 0)
		w.must(w.ReleaseDue(w.ctx))
		w.must(w.ReleaseDue(w.ctx))
		if v := w.view(doi); len(v.RightsList) != 1 || v.RightsList[0].Text != "Public Data" || v.Version != "2" {
			t.Errorf("%+v", v)
		}

		w.refused("never deleted")(catalog.Changed{}, w.Delete(w.ctx, reviewer, named(doi)))
		w.did(w.Withdraw(w.ctx, keeperA, named(doi), "bad pointing"))
		w.wantVerdict(alias, "withdrawn")
		w.gives(publishA, `{"id": 927, "title": "New"}`, "is withdrawn")
		w.did(w.Reinstate(w.ctx, keeperA, named(doi)))
		w.wantVerdict(alias, "known", page)
		w.wantHistory(doi, "created, published, reprocessed, made public, withdrawn, published")
	})
}

func TestAnEarlyReleaseMovesTheDateAndTheYear(t *testing.T) {
	inWorlds(t, func(t *testing.T, w *world) {
		w.gives(publishA, `{"id": 927, "available": "2030-01-01", "rights": "Public Data"}`, "makes it proprietary")
		if v := w.did(w.Release(w.ctx, keeperA, named(doi))); v.Access != record.Public ||
			v.Date("Available") != "2026-06-01" || v.PublicationYear != "2026" {
			t.Errorf("%+v", v)
		}
	})
}

func TestNothingReachesOutsideItsRepository(t *testing.T) {
	inWorlds(t, func(t *testing.T, w *world) {
		w.gives(publishA, `{"id": 927, "alias": "ADS/Sa.A#name"}`, "created")
		for content, want := range map[string]string{
			`{"identifier": "10.5556/x"}`:                                   "outside the repository a",
			`{"identifier": "10.55555/x"}`:                                  "outside",
			`{"identifier": "10.5555/x", "alias": "ADS/Sa.B#1"}`:            "outside",
			`{"identifier": "10.5555/x", "alias": "ivo://a.example.org/x"}`: "outside",
			`{"identifier": "10.5555/x", "alias": "ADS/Sa.A#name"}`:         "belongs to " + doi,
			`{"identifier": "10.5555/x", "alias": "ADS/Sa.A#obs/5"}`:        "does not follow the pattern",
			`{"id": 4, "alias": "ADS/Sa.A#obs/5"}`:                          "belongs to 10.5555/00005",
			`{"identifier": "10.5555/928"}`:                                 "gives 10.5555/00928",
			`{"identifier": "10.5555/a+b"}`:                                 "DataCite would refuse",
			`{"class": "catalog"}`:                                          "needs an identifier",
			`{"class": "collection", "id": 1}`:                              "made by citing",

			`{"identifier": "10.5555/y",
				"alternate_identifiers": {"alternate_identifier": "ADS/Sa.B#1",
				"alternate_identifier_type": "ADS"}}`: "is no alias",
		} {
			w.gives(publishA, content, want)
		}
		if _, err := w.Import(w.ctx, keeperB, publishA, w.read(`{"id": 1}`)); !errors.Is(err, catalog.ErrForbidden) {
			t.Error(err)
		}
		w.refused("not allowed")(w.Withdraw(w.ctx, keeperB, named(doi), ""))
		w.refused("not allowed")(w.Replace(w.ctx, keeperB, named(doi), w.read(`{}`)[0]))
	})
}

func TestImportsAreIdempotentAndDryRunsLeaveNothing(t *testing.T) {
	inWorlds(t, func(t *testing.T, w *world) {
		const nameless = `{"title": "No name"}`
		w.gives(catalog.Intake{Repository: "b", DryRun: true, Publish: true}, nameless, "created 10.5556/data.1 published")
		w.gives(publishB, `{"identifier": "10.5556/data.1"}`, "created")
		w.gives(publishB, nameless, "created 10.5556/data.2")
		w.gives(publishB, nameless, "unchanged 10.5556/data.2")
		w.gives(draftA, `{"id": 927, "title": "Old", "subject": "Kept"}`, "created")
		w.gives(publishA, `{"identifier": "ads/sa.a#Obs/927", "title": "New"}`, "updated "+doi+" published")
		if v := w.view(doi); v.Title() != "New" || len(v.Subjects) != 1 {
			t.Errorf("%+v", v)
		}
		if entries, _ := w.History(w.ctx, keeperA, doi, 0, 2); entries[1].Before.Title() != "Old" {
			t.Errorf("%+v", entries)
		}
	})
}

func TestOneOfManyConcurrentEditsWins(t *testing.T) {
	inWorlds(t, func(t *testing.T, w *world) {
		w.gives(publishA, `{"id": 927, "alias": "ADS/Sa.A#name"}`, "created")
		var editors sync.WaitGroup
		var won atomic.Int32
		for i := range 8 {
			edit := w.read(fmt.Sprintf(`{"title": "Edit %d"}`, i))[0]
			editors.Go(func() {
				if _, err := w.Replace(w.ctx, keeperA, catalog.Target{Name: doi, Revision: 1}, edit); err == nil {
					won.Add(1)
				} else if !errors.Is(err, catalog.ErrStale) {
					t.Error(err)
				}
			})
		}
		if editors.Wait(); won.Load() != 1 || w.view(doi).Revision != 2 {
			t.Errorf("%d won", won.Load())
		}
		w.wantVerdict("ADS/Sa.A#name", "known", page)
		w.gives(catalog.Intake{Repository: "a", Revision: 1}, `{"id": 927, "title": "Late"}`, "at revision 2, not 1")
	})
}

func TestValidationLevels(t *testing.T) {
	inWorlds(t, func(t *testing.T, w *world) {
		var there atomic.Bool
		site := testenv.Serve(t, func(w http.ResponseWriter, r *http.Request) {
			if !there.Load() {
				http.NotFound(w, r)
			}
		})
		wantLevel := func(level int, by string) {
			t.Helper()
			if k := w.view(doi).Keywords(); k.ValidationLevel != level || k.ValidatedBy != by || k.DataQuality != "U" {
				t.Errorf("%+v, want level %d by %s", k, level, by)
			}
		}
		w.gives(publishA, `{"identifier": "10.5555/untyped"}`, "created")
		w.refused("lacks the required keywords Type")(w.Validate(w.ctx, reviewer, named("10.5555/untyped"), 3, ""))
		w.gives(publishA, `{"id": 927, "url": "`+site+`", "ResourceValidationLevel": 4}`, "are ignored")
		w.must(w.ProbeDue(w.ctx))
		wantLevel(1, base+"/")
		w.refused("404")(w.Validate(w.ctx, reviewer, named(doi), 3, ""))

		there.Store(true)
		w.must(w.ProbeDue(w.ctx))
		wantLevel(1, base+"/")
		*w.now = w.now.Add(2 * time.Hour)
		w.must(w.ProbeDue(w.ctx))
		wantLevel(2, base+"/")

		there.Store(false)
		down := w.did(w.Validate(w.ctx, keeperA, named(doi), 0, ""))
		if said := fmt.Sprint(down.Warnings); !down.Unreachable || down.Validation.Level != 2 ||
			!strings.Contains(said, "404") {
			t.Errorf("%t, %+v, %s", down.Unreachable, down.Validation, said)
		}
		there.Store(true)

		w.refused("only a reviewer")(w.Validate(w.ctx, keeperA, named(doi), 3, ""))
		w.did(w.Validate(w.ctx, reviewer, named(doi), 4, "ivo://board.example"))
		w.did(w.Release(w.ctx, keeperA, named(doi)))
		wantLevel(4, "ivo://board.example")
		w.gives(publishA, `{"id": 927, "title": "Not inspected"}`, "loses that")
		wantLevel(2, base+"/")
		w.gives(publishA, `{"id": 927, "url": "`+site+`/moved"}`, "updated")
		wantLevel(1, base+"/")
	})
}

func TestLinksOutliveChangesOfTheSettings(t *testing.T) {
	inWorlds(t, func(_ *testing.T, w *world) {
		w.gives(publishA, "id,title\n927,a\n928,b", "created")
		w.wantVerdict(alias, "known", page)
		w.options.Repositories[0].Prefix = "10.5557"
		w.refused("neither can change")(catalog.Changed{}, w.reopen())

		w.options.Repositories, w.options.BaseURL = nil, base+"/new"
		w.must(w.reopen())
		w.wantVerdict(alias, "known", "/new"+page)
		w.wantVerdict("ADS/Sa.A#Obs/928", "known", "/new/records/10.5555/00928")
		w.refused("can only be read")(w.Withdraw(w.ctx, reviewer, named(doi), ""))
	})
}
