package fetch

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"strconv"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"
	"golang.org/x/time/rate"
)

const (
	maxPause = time.Hour
	// timeoutsToPause keeps one hung host from costing a timeout for every URL on it.
	timeoutsToPause = 4
)

// ErrPaused reports a request that was not sent, to spare its host.
var ErrPaused = errors.New("not asked")

// Manners are what one host has to bear.
type Manners struct {
	AtOnce int64
	// PerSecond is no limit if zero. Burst requests may come sooner.
	PerSecond float64
	Burst     int
}

// Polite is a client for hosts that take one request for each identifier or
// URL. It keeps its manners with each host, and honours Retry-After.
type Polite struct {
	client  *Client
	manners Manners

	mu      sync.Mutex
	hosts   map[string]*host
	sweptAt time.Time
}

type host struct {
	slots *semaphore.Weighted
	pace  *rate.Limiter

	// Polite.mu guards the rest.
	users, timeouts int
	usedAt          time.Time
	pausedUntil     time.Time
	pauseReason     string
}

// Polite returns a client that shares c's connections.
func (c *Client) Polite(manners Manners) *Polite {
	return &Polite{client: c, manners: manners, hosts: map[string]*host{}}
}

// Do is [Client.Do], once it is the request's turn.
func (p *Polite) Do(ctx context.Context, request Request) (*Response, error) {
	target, err := ParseURL(request.URL)
	if err != nil {
		return p.client.Do(ctx, request) // which words the error
	}
	h := p.enter(target.Host)
	defer p.leave(h)
	if h.slots.Acquire(ctx, 1) != nil {
		return nil, paused(target.Host, "too many requests are waiting for it")
	}
	defer h.slots.Release(1)
	if reason := p.pauseReason(h); reason != "" {
		return nil, paused(target.Host, reason)
	}
	if h.pace.Wait(ctx) != nil {
		return nil, paused(target.Host, "too many requests are waiting for it")
	}
	response, err := p.client.Do(ctx, request)
	p.learn(h, response, err)
	return response, err
}

func paused(host, reason string) error {
	return &Error{advice: fmt.Sprintf("%s was %v, because %s", host, ErrPaused, reason), cause: ErrPaused}
}

func (p *Polite) enter(name string) *host {
	p.mu.Lock()
	defer p.mu.Unlock()
	now := time.Now()
	if now.Sub(p.sweptAt) > time.Minute {
		p.sweptAt = now
		maps.DeleteFunc(p.hosts, func(_ string, h *host) bool {
			return h.users == 0 && now.After(h.pausedUntil) && now.Sub(h.usedAt) > 10*time.Minute
		})
	}
	h := p.hosts[name]
	if h == nil {
		h = &host{slots: semaphore.NewWeighted(p.manners.AtOnce), pace: rate.NewLimiter(rate.Inf, 0)}
		if p.manners.PerSecond > 0 {
			h.pace = rate.NewLimiter(rate.Limit(p.manners.PerSecond), p.manners.Burst)
		}
		p.hosts[name] = h
	}
	h.users++
	return h
}

func (p *Polite) leave(h *host) {
	p.mu.Lock()
	defer p.mu.Unlock()
	h.users, h.usedAt = h.users-1, time.Now()
}

func (p *Polite) pauseReason(h *host) string {
	p.mu.Lock()
	defer p.mu.Unlock()
	if time.Now().Before(h.pausedUntil) {
		return h.pauseReason
	}
	return ""
}

func (p *Polite) learn(h *host, response *Response, err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		if h.timeouts++; h.timeouts >= timeoutsToPause {
			h.pausedUntil, h.pauseReason = time.Now().Add(2*p.client.options.Timeout), "it has just left several requests unanswered"
		}
	case err == nil:
		h.timeouts = 0
		if until := time.Now().Add(response.RetryAfter()); until.After(h.pausedUntil) {
			h.pausedUntil, h.pauseReason = until, "it asked for a pause until "+until.UTC().Format("15:04:05 UTC")
		}
	}
}

// RetryAfter returns how long a busy server asks to be left alone, or zero.
func (r *Response) RetryAfter() time.Duration {
	if r.Status != http.StatusTooManyRequests && r.Status != http.StatusServiceUnavailable {
		return 0
	}
	value := r.Header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(value, 10, 32); err == nil {
		return min(time.Duration(seconds)*time.Second, maxPause)
	}
	if until, err := http.ParseTime(value); err == nil {
		return min(time.Until(until), maxPause)
	}
	return 0
}
