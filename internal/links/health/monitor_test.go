package health_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/links/health"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/verifier"
)

const (
	example = "ADS/Sa.X#example"
	profile = `<datacenter><id>XRAY</id><name>X-ray Archive</name><description>An archive.</description>
		<maintainer>M</maintainer><email>m@archive.example</email><verifier protocol="soap">%s/verify</verifier>
		<facilities><item>Sa.X</item></facilities><example>` + example + `</example></datacenter>`
)

func parse(name string) identifier.ID {
	id, _ := identifier.Parse(name)
	return id
}

// archive is a source that holds everything, at one address.
type archive struct {
	url string

	mu      sync.Mutex
	failure error
	asked   []string
}

func (a *archive) Ask(_ context.Context, ids []identifier.ID) (replies []verifier.Reply, _ error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, id := range ids {
		a.asked = append(a.asked, id.String())
		replies = append(replies, verifier.Reply{Input: id.String(), Status: verifier.Known, URLs: []string{a.url}})
	}
	return replies, a.failure
}

func (a *archive) fail(err error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.failure = err
}

func (a *archive) timesAsked(id string) int {
	a.mu.Lock()
	defer a.mu.Unlock()
	return len(slices.DeleteFunc(slices.Clone(a.asked), func(asked string) bool { return asked != id }))
}

// monitor returns one that watches an approved center, and the built-in source doi.org.
func (f *fixture) monitor() (*health.Monitor, *archive) {
	ctx := f.t.Context()
	registry, err := profiles.Open(ctx, profiles.Options{
		Store: f.db, Client: f.options.Client, OnChange: func(profiles.Snapshot) {},
	})
	f.must(err)
	_, err = registry.RegisterDocument(ctx, fmt.Appendf(nil, profile, f.site), "reviewer")
	f.must(err)
	_, err = registry.Approve(ctx, center, profiles.Review{Reviewer: "reviewer"})
	f.must(err)
	v, err := verifier.New(verifier.Options{Store: f.db, Timeout: time.Minute})
	f.must(err)
	f.t.Cleanup(func() { v.Close() })
	source := &archive{url: f.site + "/data"}
	approved, _ := registry.Snapshot().Center(center)
	v.SetDirectory([]verifier.Provider{{
		Name: center, Title: "X-ray Archive", Source: source, Role: verifier.Holder,
		Claims: approved.Profile.Claims, Example: parse(example),
	}}, nil)
	return &health.Monitor{
		Store: f.db, Verifier: v, Registry: registry, Traffic: &health.Traffic{}, Links: f.links,
		BuiltIn: []string{"doi.org"}, ProbeInterval: 5 * time.Minute, RecheckInterval: 24 * time.Hour,
	}, source
}

func (f *fixture) statusOf(m *health.Monitor, source string) health.Status {
	f.t.Helper()
	report, err := m.Report(f.t.Context())
	f.must(err)
	i := slices.IndexFunc(report.Sources, func(s health.Status) bool { return s.ID == source })
	if i < 0 || report.PeriodSeconds != 7200 {
		f.t.Fatalf("want %s, in periods of two hours: %+v", source, report)
	}
	return report.Sources[i]
}

func TestACenterIsJudgedByItsExample(t *testing.T) {
	f := newFixture(t)
	m, source := f.monitor()
	outage := errors.New("it is being repaired")
	for i, step := range []struct {
		failure error
		want    string
	}{{nil, "up"}, {outage, "up"}, {outage, "up"}, {outage, "down"}} {
		source.fail(step.failure)
		f.must(m.WatchSources(t.Context()))
		if got := f.statusOf(m, center); got.State != step.want {
			t.Errorf("after round %d: %+v, want %s", i+1, got, step.want)
		}
	}
	status := f.statusOf(m, center)
	rounds, good := 0, 0
	for _, period := range status.Periods {
		rounds += period.Rounds
		good += period.Good
	}
	if status.Name != "X-ray Archive" || rounds != 4 || good != 1 || !strings.Contains(status.LastError, "repaired") {
		t.Errorf("got %+v", status)
	}
	f.round()
	if f.stored(source.url).CheckedAt.IsZero() {
		t.Error("the example's location was not probed")
	}
	_, err := m.Registry.Suspend(t.Context(), center, profiles.Review{Reviewer: "reviewer"})
	f.must(err)
	if got := f.statusOf(m, center); got.State != "suspended" || !got.Since.IsZero() {
		t.Errorf("got %+v", got)
	}
}

func TestABuiltInSourceIsJudgedByItsTraffic(t *testing.T) {
	f := newFixture(t)
	m, _ := f.monitor()
	outage := errors.New("no answer")
	for i, step := range []struct {
		calls []error
		want  string
	}{
		{nil, "unobserved"},
		{[]error{outage}, "unobserved"},
		{[]error{outage}, "unobserved"},
		{[]error{outage}, "down"},
		{nil, "down"},
		{[]error{nil, outage}, "up"},
	} {
		for _, err := range step.calls {
			m.Traffic.Called("doi.org", 40*time.Millisecond, err)
		}
		f.must(m.WatchSources(t.Context()))
		if got := f.statusOf(m, "doi.org"); got.State != step.want || got.Periods == nil {
			t.Errorf("after round %d: %+v, want %s", i+1, got, step.want)
		}
	}
	status := f.statusOf(m, "doi.org")
	if status.LastError != "no answer" || status.Periods[len(status.Periods)-1].LatencyMS != 40 {
		t.Errorf("got %+v", status)
	}
}

// denyingStore says how many datasets a center denies, and how many it still holds.
type denyingStore struct {
	health.Store
	denied, kept int
}

func (s denyingStore) CountDenials(context.Context, string, time.Time) (int, error) {
	return s.denied, nil
}

func (s denyingStore) CountHoldings(_ context.Context, _ string, limit int) (int, error) {
	return min(s.kept, limit), nil
}

func TestMassDenialsAreHeldForAReviewer(t *testing.T) {
	f := newFixture(t)
	m, _ := f.monitor()
	for _, step := range []struct {
		name         string
		approveFirst bool
		denied, kept int
		want         string
	}{
		{name: "too few to tell", denied: 4},
		{name: "under a fifth", denied: 5, kept: 21},
		{name: "a fifth", denied: 5, kept: 20, want: "it suddenly denies 5 of the 25 datasets that it held"},
		{name: "taken back", kept: 25},
		{name: "all", denied: 25, want: "it suddenly denies 25 of the 25 datasets that it held"},
		{name: "an approved purge", approveFirst: true, denied: 25},
	} {
		if step.approveFirst {
			_, err := m.Registry.Approve(t.Context(), center, profiles.Review{Reviewer: "reviewer"})
			f.must(err)
		}
		m.Store = denyingStore{f.db, step.denied, step.kept}
		f.must(m.WatchSources(t.Context()))
		got, _ := m.Registry.Snapshot().Center(center)
		if reason, _, _ := strings.Cut(got.Doubt.Reason, ";"); reason != step.want {
			t.Errorf("%s: got %q, want %q", step.name, reason, step.want)
		}
	}
}

func TestASweepAsksAgainOnlyForWhatIsDue(t *testing.T) {
	f := newFixture(t)
	m, source := f.monitor()
	const fresh, stale = "ADS/Sa.X#fresh", "ADS/Sa.X#stale"
	f.locate(center, fresh, f.site+"/fresh")
	f.locateAt(time.Now().Add(-25*time.Hour), center, stale, f.site+"/old")
	f.must(m.Recheck(t.Context()))
	answers, err := f.db.Answers(t.Context(), []string{parse(stale).Key()})
	f.must(err)
	if !slices.Equal(answers[0].URLs, []string{source.url}) {
		t.Errorf("the moved dataset is at %v", answers[0].URLs)
	}
	if f.stored(f.site+"/fresh").URL == "" {
		t.Error("the sweep did not enter a location for probing")
	}
	f.locate(center, "ADS/Sa.X#later", f.site+"/later")
	f.must(m.Recheck(t.Context()))
	if f.stored(f.site+"/later").URL != "" {
		t.Error("the next sweep began at once")
	}
	if source.timesAsked(stale) != 1 || source.timesAsked(fresh) != 0 {
		t.Errorf("the center was asked for %v", source.asked)
	}
}
