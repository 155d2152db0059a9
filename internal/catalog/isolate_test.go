package catalog_test

import (
	"context"
	"crypto/rand"
	"fmt"
	"log/slog"
	"math"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
)

// faultyStore spoils the writing of some records, after their first rows are in the real database.
type faultyStore struct{ catalog.Store }

func (s faultyStore) Update(ctx context.Context, run func(catalog.Tx) error) error {
	return s.Store.Update(ctx, func(tx catalog.Tx) error { return run(faultyTx{tx}) })
}

type faultyTx struct{ catalog.Tx }

func (tx faultyTx) Put(ctx context.Context, r *record.Record) error {
	switch r.Title() {
	case "a name twice":
		r.Aliases = append(r.Aliases, r.Aliases...)
	case "not a number":
		r.Sky.Radius = math.NaN()
	}
	err := tx.Tx.Put(ctx, r)
	if r.Title() == "a bug" {
		panic("a bug")
	}
	return err
}

func TestNoRecordAbortsItsBatch(t *testing.T) {
	inWorlds(t, func(t *testing.T, w *world) {
		w.options.Store, w.options.Logger = faultyStore{w.options.Store}, slog.New(slog.DiscardHandler)
		w.must(w.reopen())
		batch := w.read(`{"id": 1}
			{"id": 2, "title": "a name twice"}
			{"id": 3, "title": "not a number"}
			{"id": 4, "title": "a bug", "class": "observation", "copy-of": "10.5555/00001"}
			{"id": 5, "title": "a\u0000b"}
			{"id": 6, "title": "is replaced below"}
			{"id": 7}`)
		batch[5].Description.Titles[0].Text = "\xff"
		outcomes, err := w.Import(w.ctx, reviewer, publishA, batch)
		w.must(err)
		for i, want := range []string{"created", "cannot store", "cannot store", "failed on it", "control", "UTF-8",
			"created"} {
			if said := fmt.Sprint(outcomes[i].Effect, outcomes[i].Error); !strings.Contains(said, want) {
				t.Errorf("record %d: %s; want %q", i+1, said, want)
			}
		}
		stored, err := w.List(w.ctx, reviewer, catalog.Filter{Repository: "a", Limit: 10})
		if err != nil || len(stored) != 2 {
			t.Errorf("%+v, %v", stored, err)
		}
	})
}

func TestTextsTooLongForAnIndexStopNoOtherRecord(t *testing.T) {
	inWorlds(t, func(_ *testing.T, w *world) {
		var long strings.Builder
		for range 400 {
			long.WriteString(rand.Text())
		}
		for i, field := range []string{"title", "id", "instrument", "version", "format"} {
			w.gives(publishB, fmt.Sprintf(`[{"identifier": "10.5556/a%d", %q: %q}, {"identifier": "10.5556/b%[1]d"}]`,
				i, field, long.String()), "created")
		}
	})
}
