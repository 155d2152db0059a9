package verifier_test

import (
	"testing"
	"time"

	"github.com/datagate/datagate/verifier"
)

// These tests run on synctest's clock, where sleeping takes no time.

func TestZeroOptionsWithdrawOnlyAfterAWeek(t *testing.T) {
	inWorld(t, func(_ *testing.T, w *world) {
		w.restartWith(verifier.Options{})
		w.want(obs, "known cda")
		w.cda.says(verifier.Unknown)
		for range 10 {
			w.wantRefreshed(obs, "known stale cda")
		}
		time.Sleep(7*24*time.Hour - time.Second)
		w.wantRefreshed(obs, "known stale cda")
		time.Sleep(time.Second)
		w.wantRefreshed(obs, "withdrawn")
	})
}

func TestZeroOptionsCacheAnswers(t *testing.T) {
	for _, c := range []struct {
		name, input    string
		ttl            time.Duration
		fresh, expired string
	}{
		{"a yes", obs, 24 * time.Hour, "known cda", "known stale cda"},
		{"a no", "ADS/Sa.CXO#none", time.Minute, "unknown", "unknown"},
	} {
		t.Run(c.name, func(t *testing.T) {
			inWorld(t, func(t *testing.T, w *world) {
				w.restartWith(verifier.Options{})
				w.want(c.input, c.fresh)
				time.Sleep(c.ttl - time.Second)
				w.want(c.input, c.fresh)
				w.cda.wantCalls(t, 1)
				time.Sleep(time.Second)
				w.want(c.input, c.expired)
				w.cda.wantCalls(t, 2)
			})
		})
	}
}

func TestZeroOptionsHaveATimeout(t *testing.T) {
	inWorld(t, func(t *testing.T, w *world) {
		w.restartWith(verifier.Options{})
		w.cda.delay = time.Hour
		start := time.Now()
		w.want(obs, "unavailable")
		if took := time.Since(start); took != 5*time.Second {
			t.Errorf("took %v", took)
		}
	})
}

func TestNegativeDurationsMeanNoTime(t *testing.T) {
	inWorld(t, func(t *testing.T, w *world) {
		w.restartWith(verifier.Options{TTL: -1, NegativeTTL: -1, WithdrawAfter: -1})
		for i, c := range [][2]string{
			{obs, "known cda"}, {obs, "known cda"}, {"ADS/Sa.CXO#none", "unknown"}, {"ADS/Sa.CXO#none", "unknown"},
		} {
			w.want(c[0], c[1])
			w.cda.wantCalls(t, i+1)
		}
		w.cda.says(verifier.Unknown)
		for _, want := range []string{"known stale cda", "known stale cda", "withdrawn"} {
			w.wantRefreshed(obs, want)
		}
	})
}
