package web

import (
	"maps"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/datagate/datagate/internal/api"
)

// limiter allows each client so much of something a minute.
type limiter struct {
	perMinute int // 0 is no limit
	what      string

	mu      sync.Mutex
	clients map[netip.Prefix]*rate.Limiter
	sweptAt time.Time
}

func newLimiter(perMinute int, what string) *limiter {
	return &limiter{perMinute: perMinute, what: what, clients: map[netip.Prefix]*rate.Limiter{}}
}

// take uses up n of the client's allowance, or none and returns a problem.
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
	if now.Sub(l.sweptAt) > time.Minute { // a full bucket is as good as none
		l.sweptAt = now
		maps.DeleteFunc(l.clients, func(_ netip.Prefix, b *rate.Limiter) bool { return b.TokensAt(now) >= float64(l.perMinute) })
	}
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
	problem := api.Problemf(http.StatusTooManyRequests, "the limit is %d %s a minute from one client", l.perMinute, l.what)
	problem.RetryAfter = min(time.Minute, time.Duration(lacking/float64(bucket.Limit())*float64(time.Second))+time.Millisecond)
	if n > l.perMinute {
		problem.Detail += "; send a smaller batch"
	}
	return problem
}

// client returns whom a request counts against: an IPv4 address, or an IPv6
// network of the size that one subscriber gets. Each trusted proxy is believed
// about the hop before it, and nobody else is.
func (s *site) client(r *http.Request) netip.Prefix {
	peer, _ := netip.ParseAddrPort(r.RemoteAddr)
	addr := peer.Addr().Unmap()
	isTrusted := func(proxies netip.Prefix) bool { return proxies.Contains(addr) }
	for _, hop := range slices.Backward(strings.Split(strings.Join(r.Header.Values("X-Forwarded-For"), ","), ",")) {
		previous, err := netip.ParseAddr(strings.TrimSpace(hop))
		if err != nil || !slices.ContainsFunc(s.TrustedProxies, isTrusted) {
			break
		}
		addr = previous.Unmap()
	}
	network, _ := addr.Prefix(min(addr.BitLen(), 64))
	return network
}

func (s *site) admitLookups(r *http.Request) func(int) error {
	return func(n int) error { return s.lookups.take(s.client(r), n) }
}
