package fetch

import (
	"context"
	"errors"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

func TestAHostBearsOnlySoManyAtOnce(t *testing.T) {
	arrived, release := make(chan struct{}, 3), make(chan struct{})
	server := serve(t, func(http.ResponseWriter, *http.Request) {
		arrived <- struct{}{}
		<-release
	})
	polite := client(t, time.Minute, "127.0.0.0/8").Polite(Manners{AtOnce: 2})
	var callers sync.WaitGroup
	for range 2 {
		callers.Go(func() {
			if _, err := polite.Do(t.Context(), Request{URL: server.URL}); err != nil {
				t.Error(err)
			}
		})
		<-arrived
	}
	impatient, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := polite.Do(impatient, Request{URL: server.URL}); !errors.Is(err, ErrPaused) {
		t.Errorf("a third request at once: %v", err)
	}
	close(release)
	callers.Wait()
	if _, err := polite.Do(t.Context(), Request{URL: server.URL}); err != nil {
		t.Errorf("a request after the others: %v", err)
	}
}

func TestRetryAfter(t *testing.T) {
	for _, c := range []struct {
		name   string
		status int
		value  string
		want   time.Duration
	}{
		{"seconds", 429, "30", 30 * time.Second},
		{"at most an hour", 503, "86400", time.Hour},
		{"a date", 503, "Sat, 01 Jan 2000 00:02:00 GMT", 2 * time.Minute},
		{"unreadable", 429, "soon", 0},
		{"not a busy server", 200, "30", 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) { // whose clock starts at 2000-01-01
				response := Response{Status: c.status, Header: http.Header{"Retry-After": {c.value}}}
				if got := response.RetryAfter(); got != c.want {
					t.Errorf("got %v, want %v", got, c.want)
				}
			})
		})
	}
}

func TestAHostThatAsksForAPauseGetsIt(t *testing.T) {
	var calls atomic.Int32
	busy := serve(t, func(w http.ResponseWriter, _ *http.Request) {
		calls.Add(1)
		w.Header().Set("Retry-After", "600")
		w.WriteHeader(http.StatusTooManyRequests)
	})
	other := serve(t, func(http.ResponseWriter, *http.Request) {})
	polite := client(t, time.Minute, "127.0.0.0/8").Polite(Manners{AtOnce: 1, PerSecond: 1, Burst: 5})
	if _, err := polite.Do(t.Context(), Request{URL: busy.URL}); err != nil {
		t.Fatal(err)
	}
	_, err := polite.Do(t.Context(), Request{URL: busy.URL})
	if !errors.Is(err, ErrPaused) || !strings.Contains(err.Error(), "it asked for a pause") || calls.Load() != 1 {
		t.Errorf("%d calls, error %v", calls.Load(), err)
	}
	if _, err := polite.Do(t.Context(), Request{URL: other.URL}); err != nil {
		t.Errorf("another host: %v", err)
	}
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
	callers.Wait()
	if spared.Load() == 0 {
		t.Error("every request waited for its own timeout")
	}
}
