package fetch

import (
	"errors"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

func TestAHostBearsOnlySoManyAtOnce(t *testing.T) {
	var busy atomic.Int32
	server := serve(t, func(http.ResponseWriter, *http.Request) {
		defer busy.Add(-1)
		if n := busy.Add(1); n > 2 {
			t.Errorf("%d at once", n)
		}
		time.Sleep(5 * time.Millisecond)
	})
	polite := client(t, time.Minute, "127.0.0.0/8").Polite(Manners{AtOnce: 2})
	var callers sync.WaitGroup
	for range 20 {
		callers.Go(func() {
			if _, err := polite.Do(t.Context(), Request{URL: server.URL}); err != nil {
				t.Error(err)
			}
		})
	}
	callers.Wait()
}

func TestAHungHostIsLeftAloneForAWhile(t *testing.T) {
	hung := serve(t, func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
	polite := client(t, 200*time.Millisecond, "127.0.0.0/8").Polite(Manners{AtOnce: timeoutsToPause})
	var callers sync.WaitGroup
	var spared atomic.Int32
	for range 50 {
		callers.Go(func() {
			if _, err := polite.Do(t.Context(), Request{URL: hung.URL}); errors.Is(err, ErrPaused) {
				spared.Add(1)
			}
		})
	}
	if callers.Wait(); spared.Load() == 0 {
		t.Error("every request waited for its own timeout")
	}
}
