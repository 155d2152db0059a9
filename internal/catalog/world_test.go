package catalog_test

import (
	"context"
	"encoding/json"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/intake"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/store"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/internal/testing/teststore"
	"github.com/datagate/datagate/verifier"
)

const base = "https://gateway.example"

var (
	reviewer = catalog.Actor{Name: "admin"}
	keeperA  = catalog.Actor{Name: "anna", Repository: "a"}
	keeperB  = catalog.Actor{Name: "bert", Repository: "b"}
)

func repositories() []config.Repository {
	all := config.Class{
		PublicRights:      "Public Data",
		ProprietaryRights: "Proprietary Data",
		Default:           json.RawMessage(`{"creator": "C", "publisher": "P", "title": "T", "created": "2020-01-01"}`),
	}
	return []config.Repository{
		{ID: "a", Prefix: "10.5555", Facilities: []string{"Sa.A", "ivo://a.example"}, Classes: map[string]config.Class{
			"all": all, "observation": {Suffix: "{id:05}", StrictSuffix: true, Alias: "ADS/Sa.A#obs/{id:05}"},
		}},
		{ID: "b", Prefix: "10.5556", Classes: map[string]config.Class{"all": all}},
	}
}

// failer is a test, or a property's run.
type failer interface {
	Helper()
	Fatalf(format string, arguments ...any)
	Errorf(format string, arguments ...any)
}

// world is a catalog on a real database, with a clock and a verifier.
type world struct {
	*catalog.Catalog
	t        failer
	ctx      context.Context
	db       *store.Store
	verifier *verifier.Verifier
	options  catalog.Options
	now      *time.Time
}

func newWorld(t *testing.T, database string) *world {
	db, err := teststore.OpenEmpty(t.Context(), database)
	if err != nil {
		t.Fatal(err)
	}
	v, _ := verifier.New(
		verifier.Options{BaseURL: base, Store: db, TTL: time.Hour, NegativeTTL: time.Hour, Timeout: time.Minute},
	)
	client := fetch.New(fetch.Options{Allow: []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}, Timeout: time.Minute})
	t.Cleanup(func() { v.Close(); client.Close(); db.Close() })
	w := &world{t: t, ctx: t.Context(), db: db, verifier: v, now: new(time.Date(2026, 6, 1, 12, 0, 0, 0, time.UTC))}
	w.options = catalog.Options{
		Store:        db.Catalog(),
		Repositories: repositories(),
		BaseURL:      base,
		Sites:        client.Polite(fetch.Manners{AtOnce: 4}),
		ProbeAgain:   time.Hour,
		Now:          func() time.Time { return *w.now },
		OnChange:     func(_ int64, providers []verifier.Provider) { v.SetDirectory(providers, nil) },
	}
	w.must(w.reopen())
	return w
}

func (w *world) reopen() (err error) {
	w.Catalog, err = catalog.Open(w.ctx, w.options)
	return err
}

func inWorlds(t *testing.T, test func(*testing.T, *world)) {
	t.Parallel()
	testenv.EachDatabase(t, func(t *testing.T, database string) { test(t, newWorld(t, database)) })
}

func (w *world) must(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatalf("%v", err)
	}
}

func (w *world) did(changed catalog.Changed, err error) catalog.Changed {
	w.t.Helper()
	w.must(err)
	return changed
}

// refused returns a check that a change fails with these words.
func (w *world) refused(want string) func(catalog.Changed, error) {
	return func(_ catalog.Changed, err error) {
		w.t.Helper()
		if err == nil || !strings.Contains(err.Error(), want) {
			w.t.Errorf("error %v, want %q", err, want)
		}
	}
}

func (w *world) read(content string) (all []record.Submission) {
	w.t.Helper()
	file, err := intake.Open(strings.NewReader(content), intake.Options{})
	w.must(err)
	for s, err := range file.Submissions {
		w.must(err)
		all = append(all, s)
	}
	return all
}

func (w *world) submit(in catalog.Intake, content string) []catalog.Outcome {
	w.t.Helper()
	outcomes, err := w.Import(w.ctx, reviewer, in, w.read(content))
	w.must(err)
	return outcomes
}

var (
	draftA   = catalog.Intake{Repository: "a"}
	publishA = catalog.Intake{Repository: "a", Publish: true}
	publishB = catalog.Intake{Repository: "b", Publish: true}
)

// gives holds the last record's outcome to some words.
func (w *world) gives(in catalog.Intake, content, want string) {
	w.t.Helper()
	outcomes := w.submit(in, content)
	o := outcomes[len(outcomes)-1]
	if said := fmt.Sprint(o.Effect, " ", o.Identifier, " ", o.State, " ", o.Error, o.Warnings); !strings.Contains(said,
		want) {
		w.t.Errorf("%s: %s; want %q", content, said, want)
	}
}

func (w *world) view(name string) *record.View {
	w.t.Helper()
	v, err := w.View(w.ctx, catalog.Actor{}, name)
	w.must(err)
	return &v
}

func (w *world) wantRelated(name string, want ...string) {
	w.t.Helper()
	var got []string
	for _, related := range w.view(name).RelatedIdentifiers() {
		got = append(got, related.Relation+" "+related.Text)
	}
	if !slices.Equal(got, want) {
		w.t.Errorf("%s: %q, want %q", name, got, want)
	}
}

func (w *world) wantHistory(name, want string) {
	w.t.Helper()
	entries, err := w.History(w.ctx, reviewer, name, 0, 100)
	w.must(err)
	var got []string
	for _, entry := range slices.Backward(entries) {
		got = append(got, string(entry.Action))
	}
	if strings.Join(got, ", ") != want {
		w.t.Errorf("%s: %q, want %s", name, got, want)
	}
}

// wantVerdict takes a status, and then each location.
func (w *world) wantVerdict(name string, want ...string) {
	w.t.Helper()
	results, err := w.verifier.Verify(w.ctx, verifier.Request{Inputs: []string{name}})
	w.must(err)
	got := []string{string(results[0].Status)}
	for _, location := range results[0].Locations {
		got = append(got, strings.TrimPrefix(location.URL, base))
	}
	if !slices.Equal(got, want) {
		w.t.Errorf("%s: %q %q, want %q", name, got, results[0].Notes, want)
	}
}

func named(name string) catalog.Target { return catalog.Target{Name: name} }
