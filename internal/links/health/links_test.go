package health_test

import (
	"fmt"
	"log/slog"
	"net/http"
	"net/netip"
	"sync/atomic"
	"testing"
	"time"

	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/links/health"
	"github.com/datagate/datagate/internal/store"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/resolver"
	"github.com/datagate/datagate/verifier"
)

const center = "XRAY"

// fixture is link health on a real database, with one site on loopback.
type fixture struct {
	t       *testing.T
	db      *store.Store
	options health.LinkOptions
	links   *health.Links

	site string
	// status is what the site answers, and probes counts the times that it was probed.
	status, probes atomic.Int32
}

func newFixture(t *testing.T) *fixture {
	t.Parallel()
	f := &fixture{t: t}
	f.status.Store(http.StatusOK)
	f.site = testenv.Serve(t, func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodHead {
			f.probes.Add(1)
		}
		if f.status.Load() == http.StatusTooManyRequests {
			w.Header().Set("Retry-After", "600")
		}
		w.WriteHeader(int(f.status.Load()))
	})
	var err error
	f.db, err = store.Open(t.Context(), testenv.Database(t))
	f.must(err)
	loopback := []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}
	client := fetch.New(fetch.Options{Timeout: time.Minute, Allow: loopback})
	t.Cleanup(func() { client.Close(); f.db.Close() })
	f.options = health.LinkOptions{
		Store: f.db, Client: client, Interval: time.Hour, Soon: time.Minute, OwnPages: []string{f.site + "/own/"},
		IsCenter: func(source string) bool { return source == center }, Logger: slog.New(slog.DiscardHandler),
	}
	f.restart()
	return f
}

func (f *fixture) must(err error) {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
}

func (f *fixture) restart() {
	var err error
	f.links, err = health.OpenLinks(f.t.Context(), f.options)
	f.must(err)
}

// locate stores a source's answer that a dataset is at some addresses, and returns that.
func (f *fixture) locate(source, id string, urls ...string) verifier.Answer {
	return f.locateAt(time.Now(), source, id, urls...)
}

func (f *fixture) locateAt(at time.Time, source, id string, urls ...string) verifier.Answer {
	answer := verifier.Answer{
		Key: parse(id).Key(), Identifier: id, Source: source, Status: verifier.Known,
		CheckedAt: at, HeldAt: at, LocatedAt: at, URLs: urls,
	}
	f.must(f.db.SaveAnswers(f.t.Context(), []verifier.Answer{answer}))
	return answer
}

func (f *fixture) track(answers ...verifier.Answer) { f.must(f.links.Track(f.t.Context(), answers)) }

func (f *fixture) round() { f.must(f.links.ProbeDue(f.t.Context())) }

// stored returns the zero value for a link that is not stored.
func (f *fixture) stored(url string) health.Link {
	links, err := f.db.Links(f.t.Context(), []string{url})
	f.must(err)
	if len(links) == 0 {
		return health.Link{}
	}
	return links[0]
}

// probeNow runs a round in which a link is due.
func (f *fixture) probeNow(url string) {
	link := f.stored(url)
	link.DueAt = time.Now().Add(-time.Second)
	f.must(f.db.SaveLinks(f.t.Context(), []health.Link{link}, nil))
	f.round()
}

func TestALinkIsDownAfterThreeFailuresAndUpAfterOneSuccess(t *testing.T) {
	f := newFixture(t)
	url := f.site + "/a"
	f.track(f.locate(center, "ADS/Sa.X#a", url))
	for i, step := range []struct {
		status int32
		down   bool
	}{{404, false}, {404, false}, {404, true}, {200, false}} {
		f.status.Store(step.status)
		f.probeNow(url)
		seen := f.links.IsDown(url)
		f.restart()
		if seen != step.down || f.links.IsDown(url) != step.down {
			t.Errorf("after probe %d it is down: %v, and after a restart: %v", i+1, seen, f.links.IsDown(url))
		}
	}
	f.round()
	if got := f.probes.Load(); got != 4 {
		t.Errorf("it was probed %d times, though it was due four times", got)
	}
}

func TestOnlyACentersCurrentLinksAreProbedOnAPrivateNetwork(t *testing.T) {
	f := newFixture(t)
	f.track(
		f.locate(center, "ADS/Sa.X#a", f.site+"/center", f.site+"/own/page"),
		f.locate("doi.org", "10.5555/b", f.site+"/doi"),
		f.locate(center, "ADS/Sa.X#c", f.site+"/old"),
	)
	f.locate(center, "ADS/Sa.X#c", f.site+"/moved")
	f.round()
	for path, want := range map[string]resolver.State{
		"/center": resolver.Up, "/own/page": resolver.Up, "/doi": resolver.NotCheckable,
	} {
		if got := f.stored(f.site + path); got.State != want {
			t.Errorf("%s: %+v, want %s", path, got, want)
		}
	}
	if old := f.stored(f.site + "/old"); old.URL != "" || f.probes.Load() != 1 {
		t.Errorf("%d probes were sent, and the old address is %+v", f.probes.Load(), old)
	}
}

func TestOneHostGetsAShareOfARound(t *testing.T) {
	f := newFixture(t)
	var urls []string
	for i := range 25 {
		urls = append(urls, fmt.Sprint(f.site, "/own/", i))
	}
	f.track(f.locate(center, "ADS/Sa.X#a", urls...))
	f.round()
	checked := 0
	for _, url := range urls {
		if !f.stored(url).CheckedAt.IsZero() {
			checked++
		}
	}
	if checked != 20 {
		t.Errorf("%d links were checked, want 20", checked)
	}
}

func TestAHostsPauseIsNoFailureOfItsLinks(t *testing.T) {
	f := newFixture(t)
	f.status.Store(http.StatusTooManyRequests)
	f.track(f.locate(center, "ADS/Sa.X#a", f.site+"/a"))
	f.round()
	f.track(f.locate(center, "ADS/Sa.X#b", f.site+"/b"))
	f.round()
	link := f.stored(f.site + "/b")
	if f.probes.Load() != 1 || !link.CheckedAt.IsZero() || time.Until(link.DueAt).Round(time.Minute) != time.Minute {
		t.Errorf("after %d probes: %+v", f.probes.Load(), link)
	}
}

func TestAMenuHasItsLinksProbedUnlessTheyJustWere(t *testing.T) {
	f := newFixture(t)
	url := f.site + "/a"
	f.locate(center, "ADS/Sa.X#a", url)
	result := verifier.Result{Identifier: "ADS/Sa.X#a", Locations: []verifier.Location{{URL: url}}}
	for _, want := range []resolver.State{"", resolver.Up, resolver.Up} {
		if got := f.links.Conditions(t.Context(), result)[url]; got.State != want {
			t.Errorf("got %+v, want %q", got, want)
		}
		f.round()
	}
	if got := f.probes.Load(); got != 1 {
		t.Errorf("it was probed %d times", got)
	}
}

func TestWithoutAnIntervalNothingIsProbed(t *testing.T) {
	f := newFixture(t)
	f.options.Interval = 0
	f.restart()
	url := f.site + "/a"
	f.track(f.locate(center, "ADS/Sa.X#a", url))
	conditions := f.links.Conditions(t.Context(), verifier.Result{Locations: []verifier.Location{{URL: url}}})
	f.round()
	if conditions != nil || f.stored(url).URL != "" || f.probes.Load() != 0 {
		t.Errorf("got %v and %+v after %d probes", conditions, f.stored(url), f.probes.Load())
	}
}
