package site

import (
	"maps"
	"net/http"
	"net/netip"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/datagate/datagate/internal/api"
)

// limiter allows each client so much of something a minute.
type limiter struct {
	perMinute int // 0 is no limit
	// what names the things that it counts, for the refusal.
	what string

	mu      sync.Mutex
	clients map[netip.Prefix]*rate.Limiter
	sweptAt time.Time
}

func newLimiter(perMinute int, what string) *limiter {
	return &limiter{perMinute: perMinute, what: what, clients: map[netip.Prefix]*rate.Limiter{}}
}

// take uses up n of the client's allowance. If less is left, it uses none and returns a problem.
func (l *limiter) take(client netip.Prefix, n int) error { return l.admit(client, n, true) }

// check returns a problem if the client has no allowance left.
func (l *limiter) check(client netip.Prefix) error { return l.admit(client, 1, false) }

func (l *limiter) admit(client netip.Prefix, n int, take bool) error {
	if l.perMinute == 0 {
		return nil
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	now := time.Now()
	l.sweep(now)
	bucket := l.clients[client]
	if bucket == nil {
		bucket = rate.NewLimiter(rate.Limit(l.perMinute)/60, l.perMinute)
		l.clients[client] = bucket
	}
	lacking := float64(n) - bucket.TokensAt(now)
	if lacking <= 0 {
		if take {
			bucket.AllowN(now, n)
		}
		return nil
	}
	problem := api.Problemf(http.StatusTooManyRequests,
		"the limit is %d %s a minute from one client", l.perMinute, l.what)
	refillTime := time.Duration(lacking / float64(bucket.Limit()) * float64(time.Second))
	problem.RetryAfter = min(time.Minute, refillTime+time.Millisecond)
	if n > l.perMinute {
		problem.Detail += "; send a smaller batch"
	}
	return problem
}

// sweep forgets, once a minute, the clients whose buckets are full. A new bucket is the same.
func (l *limiter) sweep(now time.Time) {
	if now.Sub(l.sweptAt) <= time.Minute {
		return
	}
	l.sweptAt = now
	maps.DeleteFunc(l.clients, func(_ netip.Prefix, bucket *rate.Limiter) bool {
		return bucket.TokensAt(now) >= float64(l.perMinute)
	})
}
