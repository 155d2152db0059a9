package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/catalog/papers"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/catalog/search"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/testing/testenv"
)

// want compares a value as it prints.
func want(t *testing.T, what string, got any, wanted string) {
	t.Helper()
	if text := fmt.Sprint(got); text != wanted {
		t.Errorf("%s:\n got %s\nwant %s", what, text, wanted)
	}
}

// must returns a query's result. Its panic on an error fails the test.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// each returns one part of each item.
func each[T, Part any](items []T, part func(T) Part) (parts []Part) {
	for _, item := range items {
		parts = append(parts, part(item))
	}
	return parts
}

func numbers(records []*record.Record, err error) []int64 {
	return each(must(records, err), func(r *record.Record) int64 { return r.Number })
}

func summaries(found []catalog.Summary, err error) []int64 {
	return each(must(found, err), func(s catalog.Summary) int64 { return s.Number })
}

func doi(name string) string { return "10.5555/" + name }
func key(name string) string { return record.Key(doi(name)) }

func newRecord(name, title string, state record.State) *record.Record {
	r := &record.Record{Repository: "cda", State: state, Registration: record.Reserved, UpdatedAt: hour(1)}
	r.Identifier = doi(name)
	r.ID = name
	r.Class = "dataset"
	r.URL = "https://data.example/" + name
	r.Titles = []datacite.Title{{Text: title}}
	return r
}

func edgeTo(name, relation string) []record.Edge {
	return []record.Edge{{Type: relation, Key: key(name), Identifier: doi(name)}}
}

func update(t *testing.T, c *Catalog, run func(tx catalog.Tx)) {
	t.Helper()
	check(t, c.Update(t.Context(), func(tx catalog.Tx) error {
		run(tx)
		return nil
	}))
}

// fill stores these records: 1 "crab", 2 its "mirror", 3 a "draft", and 4 "cited", which is the
// collection of an article that cites the first.
func fill(t *testing.T, s *Store) *Catalog {
	t.Helper()
	c, ctx := s.Catalog(), t.Context()
	crab := newRecord("crab", "Crab nebula", record.Published)
	crab.Workings.ReleaseAt = hour(5)
	mirror := newRecord("mirror", "Crab mirror", record.Published)
	mirror.Workings.ProbeAt = hour(2)
	collection := newRecord("cited", "Data of a paper", record.Published)
	collection.Class = record.Collection
	update(t, c, func(tx catalog.Tx) {
		check(t, tx.PutRepository(ctx, config.Repository{ID: "cda", Prefix: "10.5555"}))
		check(t, tx.PutRepository(ctx, config.Repository{ID: "empty"}))
		for _, r := range []*record.Record{crab, mirror, newRecord("draft", "Crab draft", record.Draft), collection} {
			check(t, tx.Put(ctx, r))
		}
		check(t, tx.ChangeEdges(ctx, 2, edgeTo("crab", record.MirrorOf), nil))
		check(t, tx.ChangeEdges(ctx, 4, edgeTo("crab", record.HasPart), nil))
		article := &record.Article{DOI: "10.1234/paper", Bibcode: "2020ApJ...900....1A", Date: "2020"}
		check(t, tx.PutArticle(ctx, article, hour(3)))
		check(t, tx.SetArticle(ctx, 4, article.Number))
		check(t, tx.AddEntry(ctx, 1, record.Entry{At: hour(1), Actor: "ann", Action: record.Created}))
		check(t, tx.AddEntry(ctx, 1, record.Entry{At: hour(2), Actor: "bob", Action: "updated", Before: &crab.Description}))
	})
	return c
}

func searchFor(t *testing.T, c *Catalog, words string) []int64 {
	t.Helper()
	query := must(search.Parse(map[string][]string{"q": {words}}))
	found := must(c.Candidates(t.Context(), query.Groups, math.MaxInt64, 10))
	return each(found, func(e search.Entry) int64 { return e.Number })
}

func TestCatalogQueries(t *testing.T) {
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		c, ctx := fill(t, open(t, database)), t.Context()
		list := func(f catalog.Filter) []int64 {
			f.Limit = 10
			return summaries(c.Summaries(ctx, f))
		}
		history := func(actions ...record.Action) []string {
			return each(must(c.History(ctx, 1, math.MaxInt64, 10, actions...)), func(e record.Entry) string {
				return fmt.Sprint(e.Actor, ":", e.Before != nil)
			})
		}
		citations := func(f catalog.CitationFilter) []string {
			f.Limit = 10
			return each(must(c.Citations(ctx, f)), func(c catalog.Citation) string {
				return c.Article.DOI + ">" + c.Dataset.Identifier
			})
		}
		holdings := each(must(c.Holdings(ctx, []string{key("crab"), key("draft")})), func(h catalog.Holding) string {
			return h.Identifier + " at " + h.Mirrors[0].URL
		})
		edges := each(must(c.Edges(ctx, 2)), func(e catalog.Edge) string { return e.Type + " " + e.Identifier })
		for _, test := range []struct {
			name string
			got  any
			want string
		}{
			{"by key", numbers(c.Records(ctx, key("mirror"), key("crab"), key("none"))), "[1 2]"},
			{"by own id", numbers(c.RecordsWithID(ctx, "cda", "crab")), "[1]"},
			{"no collection by own id", numbers(c.RecordsWithID(ctx, "cda", "cited")), "[]"},
			{"by address", numbers(c.RecordsWithURL(ctx, "cda", []string{"https://data.example/mirror"})), "[2]"},
			{"in another repository", numbers(c.RecordsWithURL(ctx, "x", []string{"https://data.example/crab"})), "[]"},
			{"after a number", numbers(c.RecordsAfter(ctx, 2)), "[3 4]"},
			{"a range", list(catalog.Filter{After: 1, Through: 3}), "[2 3]"},
			{"drafts", list(catalog.Filter{Repository: "cda", State: record.Draft}), "[3]"},
			{"a search finds no draft", searchFor(t, c, "crab"), "[2 1]"},
			{"a search needs every word", searchFor(t, c, "crab nebula"), "[1]"},
			{"holdings", holdings, "[10.5555/crab at https://data.example/mirror]"},
			{"edges", edges, "[mirror-of 10.5555/crab]"},
			{"releases not yet due", must(c.Due(ctx, catalog.Release, hour(4), 10)), "[]"},
			{"releases due", must(c.Due(ctx, catalog.Release, hour(5), 10)), "[10.5555/crab]"},
			{"probes due", must(c.Due(ctx, catalog.Probe, hour(5), 10)), "[10.5555/mirror]"},
			{"history", history(), "[bob:true ann:false]"},
			{"milestones", history("updated", "withdrawn"), "[bob:false]"},
			{"an article by bibcode", must(c.Articles(ctx, "2020ApJ...900....1A"))[0].DOI, "10.1234/paper"},
			{"articles due", len(must(c.ArticlesDue(ctx, hour(3), 10))), "1"},
			{"an article's collections", summaries(c.Collections(ctx, 1)), "[4]"},
			{"a dataset's papers", must(c.Papers(ctx, 1))[0].Collection, "10.5555/cited"},
			{"a dataset's citations", citations(catalog.CitationFilter{Dataset: 1}), "[10.1234/paper>10.5555/crab]"},
			{"an uncited dataset's", citations(catalog.CitationFilter{Dataset: 2}), "[]"},
			{"repositories with records", len(must(c.Repositories(ctx))), "1"},
		} {
			t.Run(test.name, func(t *testing.T) { want(t, test.name, test.got, test.want) })
		}
	})
}

func TestCatalogChanges(t *testing.T) {
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		c, ctx := fill(t, open(t, database)), t.Context()
		update(t, c, func(tx catalog.Tx) {
			check(t, tx.Agree(ctx, 2, 1, "https://agreed.example"))
			want(t, "the agreement", must(tx.Edges(ctx, 2))[0].Agreed, "https://agreed.example")
			check(t, tx.ChangeEdges(ctx, 2, nil, edgeTo("crab", record.MirrorOf)))
			want(t, "a cited record is a target", must(tx.IsTarget(ctx, []string{key("crab")})), "true")

			mirror := must(tx.Records(ctx, key("mirror")))[0]
			mirror.State = record.Withdrawn
			check(t, tx.Put(ctx, mirror))
			check(t, tx.Delete(ctx, 3))
			check(t, tx.SetArticle(ctx, 4, 0))
			check(t, tx.DeleteArticle(ctx, 1))
		})
		want(t, "edges after the removal", len(must(c.Edges(ctx, 2))), "0")
		want(t, "a search after the withdrawal", searchFor(t, c, "crab"), "[1]")
		want(t, "the deleted draft", numbers(c.Records(ctx, key("draft"))), "[]")
		want(t, "papers", len(must(c.Papers(ctx, 1))), "0")
	})
}

func TestARefusedAttemptLeavesNoTrace(t *testing.T) {
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		s, ctx := open(t, database), t.Context()
		c := fill(t, s)
		update(t, c, func(tx catalog.Tx) {
			err := tx.Attempt(ctx, func() error {
				check(t, tx.Put(ctx, newRecord("undone", "Undone", record.Published)))
				return tx.Put(ctx, newRecord("crab", "A second with one DOI", record.Draft))
			})
			if !errors.Is(err, catalog.ErrUnstorable) {
				t.Errorf("a second record with one DOI: %v", err)
			}
			check(t, tx.Attempt(ctx, func() error { return tx.Put(ctx, newRecord("kept", "Kept", record.Draft)) }))
		})
		want(t, "the new records", numbers(c.Records(ctx, key("undone"), key("kept"))), "[5]")
		want(t, "failed writes", s.FailedWrites(), "0")
	})
}

func TestEarlierRecordsAreIndexedByTheirOwnIDs(t *testing.T) {
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		s, ctx := open(t, database), t.Context()
		c := fill(t, s)
		must(s.writer.Exec(`DELETE FROM record_names WHERE key LIKE 'id:%'`))
		want(t, "before", numbers(c.RecordsWithID(ctx, "cda", "crab")), "[]")
		update(t, c, func(tx catalog.Tx) { check(t, tx.IndexOwnIDs(ctx)) })
		want(t, "after", numbers(c.RecordsWithID(ctx, "cda", "crab")), "[1]")
	})
}

func TestUsageAddsUp(t *testing.T) {
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		c, ctx := fill(t, open(t, database)), t.Context()
		for range 2 {
			check(t, c.AddUsage(ctx, map[string]papers.Usage{key("crab"): {Resolutions: 2, Views: 3}, "none": {Views: 1}}))
		}
		b := must(c.Bibliography(ctx, "cda"))
		usage := each(b.Datasets, func(d papers.Dataset) []int64 { return []int64{d.Number, d.Resolutions, d.Views} })
		want(t, "usage", usage, "[[1 4 6] [2 0 0]]")
		want(t, "cited", each(b.Citations, func(c papers.Citation) int64 { return c.Dataset }), "[1]")
	})
}

func TestTheQueueOfDeposits(t *testing.T) {
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		s, ctx := open(t, database), t.Context()
		var woken []string
		s.OnWake(func(_ context.Context, _ *sql.Tx, work string) error {
			woken = append(woken, work)
			return nil
		})
		c := fill(t, s)
		q := deposit.Queue{Repository: "cda", System: "https://datacite.example"}
		next := func() []int64 {
			return each(must(c.NextDeposits(ctx, q, 10)), func(d deposit.Row) int64 { return d.Number })
		}
		update(t, c, func(tx catalog.Tx) { check(t, tx.NoteAdopted(ctx, 2, q.Repository, q.System)) })
		want(t, "the backlog has no draft and nothing adopted", summaries(c.Backlog(ctx, q, true, 0, 10)), "[1 4]")
		want(t, "queued", must(c.QueueBacklog(ctx, q, false, nil)), "2")
		want(t, "woken", woken, "[deposit records]")

		sent := must(c.NextDeposits(ctx, q, 10))
		update(t, c, func(tx catalog.Tx) {
			want(t, "redepositing what was adopted", must(tx.Redeposit(ctx, 2, false)), "false")
			want(t, "redepositing a change", must(tx.Redeposit(ctx, 4, false)), "true")
		})
		want(t, "a change goes before a backfill", next(), "[4 1]")

		for _, row := range sent {
			row.Deposit = record.Deposit{Step: record.Refused, Problem: "bad\x00", SentAt: hour(2)}
			row.DueAt = time.Time{}
			check(t, c.SaveDeposit(ctx, row))
		}
		want(t, "a record that changed while it was sent stays queued", next(), "[4]")
		want(t, "the problem", must(c.TroubledDeposits(ctx, q, 10))[0].Problem, "bad\ufffd")
		want(t, "its step", must(c.Deposit(ctx, 1)).Step, "refused")
		want(t, "a draft's deposit", must(c.Deposit(ctx, 3)), "<nil>")
		want(t, "steps", must(c.CountDeposits(ctx, q)), "map[:0 deposited:1 queued:1 refused:1]")
		want(t, "sent", must(c.CountSent(ctx, q.System, hour(1))), "2")

		want(t, "queued by number", must(c.QueueBacklog(ctx, q, false, []int64{1})), "1")
		want(t, "the queue", next(), "[1 4]")
	})
}

func TestRestsAndAdoptionCursors(t *testing.T) {
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		c, ctx := fill(t, open(t, database)), t.Context()
		check(t, c.SaveRest(ctx, "cda", deposit.Rest{Until: time.Now().Add(2 * time.Hour), Reason: "long"}))
		check(t, c.SaveRest(ctx, "cda", deposit.Rest{Until: time.Now().Add(time.Hour), Reason: "short"}))
		want(t, "the longer rest stays", must(c.Rest(ctx, "cda")).Reason, "long")
		check(t, c.EndPause(ctx, "cda"))
		want(t, "the rest has ended", must(c.Rest(ctx, "cda")).Until.IsZero(), "true")

		q := deposit.Queue{Repository: "cda", System: "test"}
		check(t, c.SaveAdoptionCursor(ctx, q, "page 2"))
		want(t, "the cursor", must(c.AdoptionCursor(ctx, q)), "page 2")
		want(t, "another system's", must(c.AdoptionCursor(ctx, deposit.Queue{Repository: "cda", System: "real"})), "")
	})
}
