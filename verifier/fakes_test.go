package verifier_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/verifier"
)

const (
	timeout = 5 * time.Second
	// ttl is shorter than the default, because the cache ticks through all the time that a test skips.
	ttl = 2 * time.Hour
	obs = "ADS/Sa.CXO#obs/927"
)

// archive is a source that counts its calls. It holds every identifier with
// "obs" in it, at a URL that starts with its own name.
type archive struct {
	name string

	mu                          sync.Mutex
	delay                       time.Duration
	down                        bool
	reply                       func(id string) verifier.Reply
	calls, asked, busy, busiest int
}

func (a *archive) set(change func()) {
	synctest.Wait()
	a.mu.Lock()
	defer a.mu.Unlock()
	change()
}

func (a *archive) says(status verifier.Status, urls ...string) {
	a.set(func() {
		a.reply = func(id string) verifier.Reply { return verifier.Reply{Input: id, Status: status, URLs: urls} }
	})
}

func (a *archive) wantCalls(t *testing.T, want int) {
	t.Helper()
	got := 0
	if a.set(func() { got = a.calls }); got != want {
		t.Errorf("%s had %d calls, want %d", a.name, got, want)
	}
}

func (a *archive) Ask(ctx context.Context, ids []identifier.ID) ([]verifier.Reply, error) {
	a.mu.Lock()
	a.calls, a.asked, a.busy = a.calls+1, a.asked+len(ids), a.busy+1
	a.busiest = max(a.busiest, a.busy)
	delay, down, reply := a.delay, a.down, a.reply
	a.mu.Unlock()
	defer func() { a.mu.Lock(); a.busy--; a.mu.Unlock() }()
	select {
	case <-time.After(delay):
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if down {
		return nil, errors.New("connection refused")
	}
	var replies []verifier.Reply
	for _, id := range ids {
		switch {
		case reply != nil:
			replies = append(replies, reply(id.String()))
		case strings.HasPrefix(id.Local(), "obs") && !strings.HasSuffix(id.Local(), "."):
			replies = append(
				replies,
				verifier.Reply{
					Input:  id.String(),
					Status: verifier.Known,
					URLs:   []string{"https://" + a.name + ".example/" + id.Local()},
				},
			)
		default:
			replies = append(replies, verifier.Reply{Input: id.String(), Status: verifier.Unknown})
		}
	}
	return replies, nil
}

func (a *archive) serving(claims ...string) verifier.Provider {
	provider := verifier.Provider{Name: a.name, Source: a, Revision: 1}
	for _, claim := range claims {
		scope, _ := identifier.ParseScope(claim)
		provider.Claims = append(provider.Claims, scope)
	}
	return provider
}

// shelf is a store that can be made to fail. The real ones cannot run under
// synctest's clock, and the end-to-end tests cover them.
type shelf struct {
	mu                    sync.Mutex
	answers               map[string]map[string]verifier.Answer
	failReads, failWrites bool
}

func (s *shelf) Answers(_ context.Context, keys []string) (found []verifier.Answer, _ error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.failReads {
		return nil, errors.New("disk gone")
	}
	for _, key := range keys {
		for _, answer := range s.answers[key] {
			found = append(found, answer)
		}
	}
	return found, nil
}

func (s *shelf) SaveAnswers(_ context.Context, answers []verifier.Answer) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.failWrites {
		return errors.New("disk full")
	}
	for _, answer := range answers {
		if s.answers[answer.Key] == nil {
			s.answers[answer.Key] = map[string]verifier.Answer{}
		}
		s.answers[answer.Key][answer.Source] = answer
	}
	return nil
}

// world is a verifier with two archives, of which only cda serves Sa.CXO at first.
type world struct {
	*verifier.Verifier
	t           *testing.T
	cda, mirror *archive
	store       *shelf
	providers   []verifier.Provider
}

func inWorld(t *testing.T, test func(t *testing.T, w *world)) {
	synctest.Test(t, func(t *testing.T) {
		w := &world{t: t, cda: &archive{name: "cda"}, mirror: &archive{name: "mirror"}}
		w.store = &shelf{answers: map[string]map[string]verifier.Answer{}}
		w.providers = []verifier.Provider{w.cda.serving("Sa.CXO")}
		w.restart()
		defer func() { w.Close() }()
		test(t, w)
	})
}

func (w *world) restart() {
	w.restartWith(verifier.Options{
		BaseURL: "https://gateway.example", Store: w.store, Timeout: timeout,
		TTL: ttl, NegativeTTL: time.Minute, WithdrawAfter: 7 * ttl,
	})
}

func (w *world) restartWith(options verifier.Options) {
	if w.Verifier != nil {
		synctest.Wait()
		w.Close()
	}
	var err error
	w.Verifier, err = verifier.New(options)
	if err != nil {
		w.t.Fatal(err)
	}
	w.list(w.providers...)
}

func (w *world) list(providers ...verifier.Provider) {
	w.providers = providers
	facility, _ := identifier.ParseScope("Sa.CXO")
	w.SetDirectory(providers, []identifier.Scope{facility})
}

func (w *world) addMirror() { w.list(w.cda.serving("Sa.CXO"), w.mirror.serving("Sa.CXO")) }

// summary is a result in one line: "known stale cda mirror".
func summary(r verifier.Result) string {
	words := []string{string(r.Status)}
	if r.Stale {
		words = append(words, "stale")
	}
	for _, location := range r.Locations {
		words = append(words, location.Center)
	}
	return strings.Join(words, " ")
}

func (w *world) check(request verifier.Request, want string) verifier.Result {
	w.t.Helper()
	results, err := w.Verify(w.t.Context(), request)
	if err != nil {
		w.t.Fatal(err)
	}
	if got := summary(results[0]); got != want {
		w.t.Errorf("%s is %q, want %q; notes %q", request.Inputs[0], got, want, results[0].Notes)
	}
	return results[0]
}

func (w *world) want(input, want string) verifier.Result {
	w.t.Helper()
	return w.check(verifier.Request{Inputs: []string{input}}, want)
}

func (w *world) wantRefreshed(input, want string) verifier.Result {
	w.t.Helper()
	return w.check(verifier.Request{Inputs: []string{input}, Refresh: true}, want)
}

func numbered(format string, count int) []string {
	ids := make([]string, count)
	for i := range ids {
		ids[i] = fmt.Sprintf(format, i)
	}
	return ids
}
