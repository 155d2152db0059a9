package catalog_test

import (
	"errors"
	"testing"

	"github.com/datagate/datagate/internal/catalog"
)

func TestASessionPublishesADescription(t *testing.T) {
	inWorlds(t, func(t *testing.T, w *world) {
		const doi = "10.5555/x"
		w.gives(draftA, `{"identifier": "`+doi+`", "title": "A draft"}`, "created")
		draft, err := w.View(w.ctx, reviewer, doi)
		w.must(err)
		repository, err := w.Repository("a")
		w.must(err)
		publish := func(doi, title string, dryRun bool) error {
			d := draft.Clone()
			d.Identifier = doi
			d.Titles[0].Text = title
			return w.Within(w.ctx, "admin", dryRun, func(s *catalog.Session) error {
				return s.Publish(w.ctx, repository, d)
			})
		}

		before := w.Revision()
		w.must(publish(doi, "Tried", true))
		if _, err := w.View(w.ctx, catalog.Actor{}, doi); !errors.Is(err, catalog.ErrNotFound) || w.Revision() != before {
			t.Errorf("a dry run published it: %v", err)
		}
		w.must(publish(doi, "First", false))
		w.must(publish(doi, "First", false))
		w.must(publish(doi, "Second", false))
		w.wantHistory(doi, "created, edited, published, edited")
		w.must(publish("10.5555/new", "New", false))
		w.wantHistory("10.5555/new", "created, published")
		if w.view(doi).Title() != "Second" || w.Revision() != before+2 {
			t.Errorf("it is %q, at the revision %d after %d", w.view(doi).Title(), w.Revision(), before)
		}

		w.did(w.Withdraw(w.ctx, reviewer, named(doi), "It was wrong."))
		w.refused("reinstate it first")(catalog.Changed{}, publish(doi, "Third", false))
	})
}

func TestAReplicaTakesUpAnothersChanges(t *testing.T) {
	inWorlds(t, func(t *testing.T, w *world) {
		replica := w.Catalog
		w.must(w.reopen())
		w.gives(publishA, `{"id": 1}`, "created")
		if replica.Revision() == w.Revision() {
			t.Fatal("publishing did not raise the revision")
		}
		w.must(replica.Reload(w.ctx))
		if replica.Revision() != w.Revision() {
			t.Errorf("the replica is at %d, want %d", replica.Revision(), w.Revision())
		}
	})
}
