package verifier_test

import (
	"context"
	"errors"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

// These tests run on synctest's clock, so their durations are exact.

func TestBatchesAndTheConcurrencyCap(t *testing.T) {
	inWorld(t, func(t *testing.T, w *world) {
		w.cda.delay = timeout - time.Second // slow, but never hung
		inputs := numbered("ADS/Sa.CXO#obs/%d", verifier.MaxBatch)
		results, err := w.Verify(t.Context(), verifier.Request{Inputs: inputs})
		if err != nil {
			t.Fatal(err)
		}
		for i, result := range results {
			if result.Input != inputs[i] || result.Status != verifier.Known {
				t.Fatalf("result %d: %+v", i, result)
			}
		}
		w.cda.wantCalls(t, verifier.MaxBatch/verifier.BatchSize)
		if w.cda.busiest != 8 {
			t.Errorf("%d calls at once, want 8", w.cda.busiest)
		}
		if _, err := w.Verify(t.Context(), verifier.Request{Inputs: append(inputs, obs)}); !errors.Is(err,
			verifier.ErrTooMany) {
			t.Errorf("one too many: %v", err)
		}
	})
}

func TestAHungSourceCostsTwoTimeoutsAndDelaysNoOther(t *testing.T) {
	testenv.Slow(t)
	inWorld(t, func(t *testing.T, w *world) {
		w.list(w.cda.serving("Sa.CXO"), w.mirror.serving("Sa.HST"))
		w.cda.delay, w.mirror.delay = time.Hour, time.Millisecond
		var callers sync.WaitGroup
		for _, format := range numbered("ADS/Sa.CXO#obs/%d-%%d", 4) {
			callers.Go(func() {
				start := time.Now()
				inputs := append(numbered(format, 9000), numbered("ADS/Sa.HST#obs/%d", 1000)...)
				err := w.Stream(t.Context(), verifier.Request{Inputs: inputs}, func(i int, result verifier.Result) {
					status, limit := verifier.Unavailable, 2*timeout
					if i >= 9000 {
						status, limit = verifier.Known, time.Millisecond
					}
					if result.Status != status || time.Since(start) > limit {
						t.Fatalf("%s is %s after %v", result.Input, result.Status, time.Since(start))
					}
				})
				if err != nil {
					t.Error(err)
				}
			})
			time.Sleep(time.Second)
		}
		callers.Wait()
	})
}

func TestTheBreakerOpensAndCloses(t *testing.T) {
	inWorld(t, func(t *testing.T, w *world) {
		w.cda.down = true
		for range 20 {
			w.want(obs, "unavailable")
		}
		w.cda.wantCalls(t, 5)
		w.cda.set(func() { w.cda.down, w.cda.delay = false, time.Second })
		time.Sleep(2*timeout + time.Second)
		results, _ := w.Verify(t.Context(), verifier.Request{Inputs: numbered("ADS/Sa.CXO#obs/%d", 1000)})
		for _, result := range results {
			if result.Status != verifier.Known {
				t.Fatalf("after the pause: %+v", result)
			}
		}
	})
}

func TestConcurrentCallersShareOneCall(t *testing.T) {
	inWorld(t, func(t *testing.T, w *world) {
		w.cda.delay = time.Second
		ctx, cancel := context.WithCancel(t.Context())
		var callers sync.WaitGroup
		callers.Go(func() {
			if _, err := w.Locate(ctx, obs, nil); !errors.Is(err, context.Canceled) {
				t.Errorf("the caller who left got %v", err)
			}
		})
		synctest.Wait()
		for range 500 {
			callers.Go(func() { w.check(verifier.Request{Inputs: []string{obs, "ivo://ads/sa.cxo#obs/927"}}, "known cda") })
		}
		synctest.Wait()
		cancel()
		callers.Wait()
		if w.cda.wantCalls(t, 1); w.cda.asked != 1 {
			t.Errorf("%d identifiers were asked, want 1", w.cda.asked)
		}
	})
}

func TestAReaderWaitsOnlyAGraceAfterTheFirstYes(t *testing.T) {
	inWorld(t, func(t *testing.T, w *world) {
		w.addMirror()
		locate := func(input, want string, wait time.Duration) {
			t.Helper()
			start := time.Now()
			result, err := w.Locate(t.Context(), input, nil)
			if err != nil || summary(result) != want || time.Since(start) != wait {
				t.Errorf("%q after %v, want %q after %v (%v)", summary(result), time.Since(start), want, wait, err)
			}
		}
		w.cda.delay, w.mirror.delay = time.Second, 3*time.Second
		locate(obs, "known cda", 1250*time.Millisecond)
		locate(obs, "known cda", 0)
		time.Sleep(2 * time.Second)
		locate(obs, "known cda mirror", 0)
		w.mirror.wantCalls(t, 1)

		// Neither a no nor a yes that leads nowhere starts the grace.
		w.cda.says(verifier.Unknown)
		locate("ADS/Sa.CXO#obs/2", "known mirror", 3*time.Second)
		w.cda.says(verifier.Known)
		locate("ADS/Sa.CXO#obs/3", "known mirror", 3*time.Second)
	})
}

func TestOnlyUpstreamWorkNeedsAdmission(t *testing.T) {
	inWorld(t, func(t *testing.T, w *world) {
		w.want(obs, "known cda")
		w.restart()
		refusal := errors.New("over the limit")
		counted := 0
		admit := func(uncached int) error { counted = uncached; return refusal }
		w.check(verifier.Request{Inputs: []string{obs, "junk"}, Admit: admit}, "known cda")
		err := w.Stream(t.Context(), verifier.Request{Inputs: []string{obs, obs + "1", obs + "2"}, Admit: admit},
			func(int, verifier.Result) { t.Error("a refused request gave a result") })
		if !errors.Is(err, refusal) || counted != 2 {
			t.Errorf("%d counted, error %v", counted, err)
		}
		w.cda.wantCalls(t, 1)
	})
}
