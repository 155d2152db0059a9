package deposit_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/testing/testenv"
)

// publishAll publishes a record for each suffix.
func (a *archive) publishAll(suffixes ...string) {
	a.t.Helper()
	for _, suffix := range suffixes {
		a.want(a.publish(fmt.Sprintf(`"identifier": "10.5555/%s", "title": "Ours %[1]s"`, suffix)), "created")
	}
}

// run works the queue as the gateway does, until nothing is due soon.
func (a *archive) run() {
	a.t.Helper()
	more, err := a.depositor.Run(a.ctx)
	a.must(err)
	if more {
		a.t.Errorf("the run left work that is due")
	}
}

// attempt gives each queued record one attempt, whether or not it is due.
func (a *archive) attempt() {
	a.t.Helper()
	a.must(a.depositor.AdvanceAll(a.ctx, "a"))
}

func (a *archive) status() deposit.Status {
	a.t.Helper()
	status, err := a.depositor.Status(a.ctx, keeper, "a")
	a.must(err)
	return status
}

// wantCounts holds the queue to a state, and to its counts in the order of the steps.
func (a *archive) wantCounts(state deposit.State, notDeposited, queued, confirming, deposited, refused int) {
	a.t.Helper()
	s := a.status()
	got := [...]int{s.NotDeposited, s.Queued, s.Confirming, s.Deposited, s.Refused}
	if want := [...]int{notDeposited, queued, confirming, deposited, refused}; s.State != state || got != want {
		a.t.Errorf("the queue is %s with %v, want %s with %v: %+v", s.State, got, state, want, s)
	}
}

// answerDeposits answers every PUT in DataCite's place.
func (a *archive) answerDeposits(status int, retryAfter, body string) {
	a.when(func(w http.ResponseWriter, r *http.Request) bool {
		if r.Method != http.MethodPut {
			return false
		}
		w.Header().Set("Retry-After", retryAfter)
		http.Error(w, body, status)
		return true
	})
}

const refusal = `{"errors": [{"title": "Not so"}]}`

func TestARunDepositsAndConfirmsEachRecordOnce(t *testing.T) {
	inArchives(t, func(t *testing.T, a *archive) {
		suffixes := []string{"a", "b", "c", "d", "e", "f"}
		a.publishAll(suffixes...)
		a.publish(`"identifier": "10.5555/a", "title": "Changed while queued"`)
		a.wantCounts(deposit.Running, 0, 6, 0, 0, 0)
		a.depositor.Nudge()
		a.run()
		a.run()
		a.wantCounts(deposit.Idle, 0, 0, 0, 6, 0)
		a.wantWrites(6)
		a.want(a.at("a").XML, "Changed while queued")
		for _, suffix := range suffixes {
			doi := a.at(suffix)
			if doi.State != datacite.Findable || doi.URL != base+"/records/10.5555/"+suffix {
				t.Errorf("%s is %s, and leads to %s", suffix, doi.State, doi.URL)
			}
			if got := a.view(suffix).Registration; got != record.Registered {
				t.Errorf("%s is %s here", suffix, got)
			}
		}
	})
}

func TestWhatEachAnswerDoesToTheQueue(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name             string
		status           int
		retryAfter, body string
		step             record.Step
		// problem is a part of the record's, and pause of the queue's reason to pause.
		problem, pause string
		// rest is how long the whole queue waits, to the minute.
		rest time.Duration
	}{
		{name: "bad metadata", status: 422, body: refusal, step: record.Refused, problem: "HTTP 422: Not so"},
		{name: "too large", status: 413, step: record.Refused, problem: "HTTP 413"},
		{name: "somebody else's DOI", status: 403, body: refusal, step: record.Refused, problem: "HTTP 403"},
		{name: "a conflict", status: 409, step: record.Queued, problem: "HTTP 409"},
		{name: "a failure", status: 500, step: record.Queued, problem: "HTTP 500"},
		{name: "maintenance", status: 503, retryAfter: "120", step: record.Queued, rest: 2 * time.Minute},
		{name: "too many requests", status: 429, retryAfter: "180", step: record.Queued, rest: 3 * time.Minute},
		{name: "bad credentials", status: 401, step: record.Queued, pause: "datacite_password", rest: 30 * time.Minute},
		{name: "a web site", status: 200, step: record.Queued, pause: "is datacite_url", rest: 30 * time.Minute},
		{
			name: "an ignored event", status: 200, body: `{"data": {"attributes": {"state": "draft"}}}`,
			step: record.Queued, problem: `left it in the state "draft" instead of "findable"`,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			a := newArchive(t, testenv.Database(t))
			a.publishAll("x")
			a.answerDeposits(c.status, c.retryAfter, c.body)
			a.attempt()
			if got := a.view("x").Deposit; got.Step != c.step || !strings.Contains(got.Problem, c.problem) {
				t.Errorf("got %+v, want %s with %q", got, c.step, c.problem)
			}
			rest, err := a.db.Rest(a.ctx, "a")
			a.must(err)
			if got := max(0, time.Until(rest.Until)).Round(time.Minute); got != c.rest {
				t.Errorf("the queue rests for %v, want %v", got, c.rest)
			}
			status := a.status()
			if (status.State == deposit.Paused) != (c.pause != "") || !strings.Contains(status.Note, c.pause) {
				t.Errorf("the queue is %s, %q; want the reason %q", status.State, status.Note, c.pause)
			}
		})
	}
}

func TestAPauseHoldsUntilARestartOrABackfill(t *testing.T) {
	t.Parallel()
	for name, resume := range map[string]func(*archive){
		"restart":  func(a *archive) { a.restart(password) },
		"backfill": func(a *archive) { a.backfill(deposit.Order{}, 0) },
	} {
		t.Run(name, func(t *testing.T) {
			a := newArchive(t, testenv.Database(t))
			a.publishAll("x", "y")
			a.answerDeposits(http.StatusUnauthorized, "", refusal)
			a.run()
			a.when(nil)
			a.run()
			a.wantCounts(deposit.Paused, 0, 2, 0, 0, 0)
			a.wantWrites(0)
			resume(a)
			a.run()
			a.wantCounts(deposit.Idle, 0, 0, 0, 2, 0)
		})
	}
}

func TestAWrongPrefixPausesTheQueueAfterThreeRefusals(t *testing.T) {
	inArchives(t, func(_ *testing.T, a *archive) {
		a.publishAll("a", "b", "c", "d", "e")
		a.answerDeposits(http.StatusForbidden, "", refusal)
		a.run()
		a.wantCounts(deposit.Paused, 0, 2, 0, 0, 3)
		a.want(a.status().Note, "is the prefix this account's?")
	})
}

// runBriefly runs a queue that must be waiting, and so cannot finish.
func (a *archive) runBriefly() {
	a.t.Helper()
	ctx, cancel := context.WithTimeout(a.ctx, 50*time.Millisecond)
	defer cancel()
	if _, err := a.depositor.Run(ctx); err == nil || ctx.Err() == nil {
		a.t.Errorf("the run did not wait: %v", err)
	}
}

func TestARestOutlastsARestart(t *testing.T) {
	inArchives(t, func(t *testing.T, a *archive) {
		a.publishAll("x")
		a.answerDeposits(http.StatusTooManyRequests, "80", refusal)
		a.attempt()
		a.when(nil)
		a.restart(password)
		a.publishAll("y")
		a.runBriefly()
		a.wantWrites(0)
		if left := a.status().SecondsLeft; left < 40 || left > 80 {
			t.Errorf("%d seconds are said to be left", left)
		}
	})
}

func TestTheRateCountsWhatWasSentBeforeARestart(t *testing.T) {
	inArchives(t, func(_ *testing.T, a *archive) {
		a.rate = 5 // one at once, and then one in 75 seconds
		a.restart(password)
		a.publishAll("x")
		a.run()
		a.restart(password)
		a.publishAll("y")
		a.runBriefly()
		a.wantCounts(deposit.Running, 0, 1, 0, 1, 0)
	})
}

func TestALostHandleIsLookedForAndThenSentAgain(t *testing.T) {
	inArchives(t, func(t *testing.T, a *archive) {
		var writes atomic.Int32
		a.dataCite.LosesHandle = func(string) bool { return writes.Add(1) == 1 }
		a.publishAll("x")
		for i, want := range []record.Step{record.Confirming, record.Confirming, record.Queued, record.Deposited} {
			a.attempt()
			if got := a.view("x").Deposit; got.Step != want {
				t.Fatalf("after attempt %d: %+v, want %s", i+1, got, want)
			}
		}
		a.wantWrites(2)
	})
}

func TestARecordThatWasWithdrawnInTheQueueIsMintedHidden(t *testing.T) {
	inArchives(t, func(t *testing.T, a *archive) {
		a.publishAll("x")
		_, err := a.Withdraw(a.ctx, keeper, named("x"), "It was wrong.")
		a.must(err)
		if planned := a.preview(deposit.Order{All: true}, 0).Deposits; planned[0].Event != "register" {
			t.Errorf("the preview has %+v", planned)
		}
		a.run()
		if doi := a.at("x"); doi.State != datacite.Hidden || doi.Handle == "" {
			t.Errorf("got %+v", doi)
		}
		_, err = a.Reinstate(a.ctx, keeper, named("x"))
		a.must(err)
		a.run()
		a.want(a.at("x").State, datacite.Findable)
	})
}

func TestADOIOfATestSystemNeverCountsAsRegistered(t *testing.T) {
	inArchives(t, func(t *testing.T, a *archive) {
		a.testHandleURL = a.url
		a.restart(password)
		a.publishAll("x")
		a.run()
		a.wantCounts(deposit.Idle, 0, 0, 0, 1, 0)
		if got := a.view("x").Registration; got != record.Test || !a.status().Test {
			t.Errorf("it is %s, in %+v", got, a.status())
		}
	})
}

func TestARunReportsTheStoresFailure(t *testing.T) {
	inArchives(t, func(t *testing.T, a *archive) {
		a.publishAll("x")
		a.db.savesLeft.Store(0)
		if more, err := a.depositor.Run(a.ctx); more || !errors.Is(err, errCrash) {
			t.Errorf("got %v, %v", more, err)
		}
		a.wantWrites(0) // since the attempt could not be noted first
	})
}
