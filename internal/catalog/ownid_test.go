package catalog_test

import (
	"errors"
	"testing"

	"github.com/datagate/datagate/internal/catalog"
)

func TestARecordIsFoundByItsOwnID(t *testing.T) {
	inWorlds(t, func(t *testing.T, w *world) {
		w.gives(publishA, `[{"id": 7}, {"id": 8}, {"identifier": "10.5555/free", "id": "M 31"}]`, "created")
		w.gives(publishB, `{"id": 8, "class": "observation"}`, "created")
		for name, want := range map[string]string{"7": "00007", "007": "00007", "8": "00008", "m 31": "free"} {
			w.wantFacts(w.did(w.Release(w.ctx, keeperA, named(name))).Identifier, "10.5555/"+want)
		}
		w.refused("10.5555/00008 (observation), 10.5556/obs.8 (observation)")(w.Release(w.ctx, reviewer, named("8")))
		w.refused("no record has")(w.Release(w.ctx, keeperB, named("7")))
		if _, err := w.View(w.ctx, catalog.Actor{}, "7"); !errors.Is(err, catalog.ErrNotFound) {
			t.Errorf("the public finds a record by its id: %v", err)
		}

		for _, effect := range []string{"created", "unchanged"} {
			w.gives(publishA, `{"id": 7, "class": "merged", "sources": "7"}`, effect+" 10.5555/agg.7")
		}
		w.did(w.Aggregate(w.ctx, reviewer, named("10.5555/agg.7"), []string{"8"}))
		w.wantRelated("10.5555/agg.7", "IsDerivedFrom 10.5555/00007", "IsDerivedFrom 10.5555/00008")
		w.refused("is ambiguous")(w.Release(w.ctx, keeperA, named("7")))
		w.gives(publishA, `{"id": "x", "class": "merged", "sources": "7"}`, "is ambiguous")

		w.cites(keeperA, publishA, citing(paper, "7", "M 31"),
			"2 <nil> [7 is taken for 10.5555/00007, and is also the id of 10.5555/agg.7")
		w.gives(
			catalog.Intake{Repository: "a", Publish: true, Insist: true},
			`[{"id": "x", "class": "merged"}, {"id": "x", "class": "catalog"}]`,
			"created",
		)
		w.cites(keeperA, publishA, citing(paper, "x"), "is ambiguous")
	})
}
