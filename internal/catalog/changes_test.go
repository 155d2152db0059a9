package catalog_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
)

// wantDetail holds the newest entry of a record's history to its detail.
func (w *world) wantDetail(name, want string) {
	w.t.Helper()
	entries, err := w.History(w.ctx, reviewer, name, 0, 1)
	w.must(err)
	w.wantFacts(entries[0].Detail, want)
}

func TestAnUpdateSaysWhatChanged(t *testing.T) {
	inWorlds(t, func(_ *testing.T, w *world) {
		w.gives(draftA, `{"id": 1, "title": "Old", "version": 1, "ra": 1, "dec": 2}`, "created")
		const update = `{"id": 1, "title": "New", "version": 1, "ra": 1, "dec": 3, "instrument": "ACIS"}`
		for _, dryRun := range []bool{true, false} {
			outcome := w.submit(catalog.Intake{Repository: "a", Publish: true, DryRun: dryRun}, update)[0]
			w.wantFacts(fmt.Sprint(outcome.Changed), "[sky.position titles vo.Instrument state]")
		}
		w.gives(publishA, `{"id": 1, "title": "Newer", "language": "en"}`, "updated")
		w.wantDetail("1", `language added: "en", titles from "New" to "Newer"`)
	})
}

func TestAnEmptiedCellIsWarnedOf(t *testing.T) {
	inWorlds(t, func(t *testing.T, w *world) {
		w.gives(publishA, `{"id": 1, "version": 2, "collected": "2012", "ra": 1, "dec": 2, "instrument": "ACIS",
			"subtitle": "S", "exposure": "5 ks", "creator": "Doe, Jane", "affiliation": "U"}`, "created")
		for field, warns := range map[string]bool{
			"version": true, "dates.Collected": true, "sky.position": true, "vo.Instrument": true,
			"titles.Subtitle":      true,
			"creators.affiliation": true, "sizes.Exposure Time": true, "sky": true,
			"url": false, "sizes": false, "dates.Valid": false, "creators.name_identifiers": false,
			"publisher": false, "dates.Created": false, // which are the repository's defaults
		} {
			row := w.read(`{"id": 1}`)
			row[0].Emptied = []record.EmptiedCell{{Field: field, Heading: "My Column"}}
			outcomes, err := w.Import(w.ctx, reviewer, publishA, row)
			w.must(err)
			said := fmt.Sprint(outcomes[0].Warnings)
			if outcomes[0].Effect != catalog.Unchanged || warns != strings.Contains(said, `"My Column" is empty`) {
				t.Errorf("%s: %+v", field, outcomes[0])
			}
		}
	})
}

func TestAWithdrawalWithoutAReasonWarns(t *testing.T) {
	inWorlds(t, func(t *testing.T, w *world) {
		w.gives(publishA, `{"id": 1}`, "created")
		silent := w.did(w.Withdraw(w.ctx, keeperA, named("1"), " "))
		explained := w.did(w.Withdraw(w.ctx, keeperA, named("1"), "A mistake."))
		if !strings.Contains(fmt.Sprint(silent.Warnings), "--reason") || explained.Warnings != nil {
			t.Errorf("%q, and then %q", silent.Warnings, explained.Warnings)
		}
	})
}
