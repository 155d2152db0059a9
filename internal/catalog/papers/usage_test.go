package papers_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/intake"
	"github.com/datagate/datagate/internal/catalog/papers"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/store"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// newMeter returns that of a repository with one dataset, 10.5555/x, which is also ADS/Sa.A#x.
func newMeter(t *testing.T) *papers.Meter {
	db, err := store.Open(t.Context(), testenv.Database(t))
	must(t, err)
	t.Cleanup(func() { db.Close() })
	c, err := catalog.Open(t.Context(), catalog.Options{
		Store: db.Catalog(), BaseURL: "https://gateway.example", OnChange: func(int64, []verifier.Provider) {},
		Repositories: []config.Repository{{ID: "a", Prefix: "10.5555", Facilities: []string{"Sa.A"}}},
	})
	must(t, err)
	file, err := intake.Open(strings.NewReader(`{"identifier": "10.5555/x", "alias": "ADS/Sa.A#x",
		"title": "T", "creator": "C", "publisher": "P", "year": 2020}`), intake.Options{})
	must(t, err)
	for submission, err := range file.Submissions {
		must(t, err)
		in := catalog.Intake{Repository: "a", Publish: true}
		outcomes, err := c.Import(t.Context(), catalog.Actor{Name: "keeper"}, in, []record.Submission{submission})
		must(t, err)
		must(t, outcomes[0].Cause)
	}
	return &papers.Meter{Store: db.Catalog(), Catalog: c}
}

func wantUsage(t *testing.T, m *papers.Meter, want papers.Usage) {
	t.Helper()
	report, err := m.Report(t.Context(), "a")
	must(t, err)
	if report.Repository != "a" || report.Usage != want {
		t.Errorf("got %+v for %q, want %+v", report.Usage, report.Repository, want)
	}
}

func TestAllNamesOfADatasetCountTogether(t *testing.T) {
	m := newMeter(t)
	m.Resolved("10.5555/X")
	must(t, m.Flush(t.Context()))
	for _, name := range []string{"10.5555/x", "ads/sa.a#x", "10.5555/x#entry", "10.5555/another"} {
		m.Resolved(name)
	}
	m.Viewed("10.5555/x")
	wantUsage(t, m, papers.Usage{Resolutions: 4, Views: 1})
	if _, err := m.Report(t.Context(), "z"); !errors.Is(err, catalog.ErrNotFound) {
		t.Errorf("an unknown repository gave %v", err)
	}
}

var errDown = errors.New("the database is down")

type brokenStore struct{ papers.Store }

func (brokenStore) AddUsage(context.Context, map[string]papers.Usage) error { return errDown }

func TestCountsOutlastAnOutageOfTheDatabase(t *testing.T) {
	m := newMeter(t)
	working := m.Store
	m.Store = brokenStore{working}
	m.Viewed("10.5555/x")
	if err := m.Flush(t.Context()); !errors.Is(err, errDown) {
		t.Errorf("got %v", err)
	}
	m.Viewed("10.5555/x")
	m.Store = working
	wantUsage(t, m, papers.Usage{Views: 2})
}

// slowStore takes some time to read an empty bibliography.
type slowStore struct {
	papers.Store
	takes time.Duration
	reads int
}

func (s *slowStore) Bibliography(context.Context, string) (papers.Bibliography, error) {
	s.reads++
	time.Sleep(s.takes)
	return papers.Bibliography{}, nil
}

func TestOnlyASlowReportIsCached(t *testing.T) {
	repositories := newMeter(t).Catalog
	for _, c := range []struct {
		name           string
		takes, between time.Duration
		reads          int
	}{
		{"quick", 100 * time.Millisecond, 0, 2},
		{"slow", time.Second, 19 * time.Second, 1},
		{"slow and stale", time.Second, 21 * time.Second, 2},
	} {
		t.Run(c.name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				slow := &slowStore{takes: c.takes}
				m := &papers.Meter{Store: slow, Catalog: repositories}
				wantUsage(t, m, papers.Usage{})
				time.Sleep(c.between)
				wantUsage(t, m, papers.Usage{})
				if slow.reads != c.reads {
					t.Errorf("two reports took %d reads, want %d", slow.reads, c.reads)
				}
			})
		})
	}
}
