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

// Manners limit the load that a [Polite] client puts on each host.
type Manners struct {
	// AtOnce is the most requests that may be under way together.
	AtOnce int64
	// PerSecond is the steady rate of requests, or zero for no limit. Up to Burst requests may come sooner.
	PerSecond float64
	Burst     int
}

// Polite is a client for hosts that take one request for each identifier or
// URL. It limits its requests to each host by its [Manners], and honours Retry-After.
type Polite struct {
	client  *Client
	manners Manners

	mu      sync.Mutex
	hosts   map[string]*hostState
	sweptAt time.Time
}

// hostState is what a [Polite] client knows of one host.
type hostState struct {
	slots *semaphore.Weighted
	pace  *rate.Limiter

	// Polite.mu guards the rest.
	users       int // requests that are waiting or under way
	timeouts    int // since the last answer
	usedAt      time.Time
	pausedUntil time.Time
	pauseReason string
}

// Polite returns a client that shares c's connections.
func (c *Client) Polite(manners Manners) *Polite {
	return &Polite{client: c, manners: manners, hosts: map[string]*hostState{}}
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
		return nil, pausedError(target.Host, "too many requests are waiting for it")
	}
	defer h.slots.Release(1)
	if reason := p.pauseReason(h); reason != "" {
		return nil, pausedError(target.Host, reason)
	}
	if h.pace.Wait(ctx) != nil {
		return nil, pausedError(target.Host, "too many requests are waiting for it")
	}
	response, err := p.client.Do(ctx, request)
	p.recordOutcome(h, response, err)
	return response, err
}

func pausedError(host, reason string) error {
	return &Error{advice: fmt.Sprintf("%s was %v, because %s", host, ErrPaused, reason), cause: ErrPaused}
}

// enter returns a host's state, which is kept at least until leave is called.
// Once a minute it forgets the hosts that are no longer in use.
func (p *Polite) enter(name string) *hostState {
	p.mu.Lock()
	defer p.mu.Unlock()
	now := time.Now()
	if now.Sub(p.sweptAt) > time.Minute {
		p.sweptAt = now
		maps.DeleteFunc(p.hosts, func(_ string, h *hostState) bool {
			return h.users == 0 && now.After(h.pausedUntil) && now.Sub(h.usedAt) > 10*time.Minute
		})
	}
	h := p.hosts[name]
	if h == nil {
		h = &hostState{slots: semaphore.NewWeighted(p.manners.AtOnce), pace: rate.NewLimiter(rate.Inf, 0)}
		if p.manners.PerSecond > 0 {
			h.pace = rate.NewLimiter(rate.Limit(p.manners.PerSecond), p.manners.Burst)
		}
		p.hosts[name] = h
	}
	h.users++
	return h
}

func (p *Polite) leave(h *hostState) {
	p.mu.Lock()
	defer p.mu.Unlock()
	h.users--
	h.usedAt = time.Now()
}

// pauseReason says why a host is not to be asked now, or returns "" if it may be.
func (p *Polite) pauseReason(h *hostState) string {
	p.mu.Lock()
	defer p.mu.Unlock()
	if time.Now().Before(h.pausedUntil) {
		return h.pauseReason
	}
	return ""
}

// recordOutcome pauses a host that keeps timing out, or that asks for a pause.
func (p *Polite) recordOutcome(h *hostState, response *Response, err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		h.timeouts++
		if h.timeouts >= timeoutsToPause {
			h.pausedUntil = time.Now().Add(2 * p.client.options.Timeout)
			h.pauseReason = "it has just left several requests unanswered"
		}
	case err == nil:
		h.timeouts = 0
		until := time.Now().Add(response.RetryAfter())
		if until.After(h.pausedUntil) {
			h.pausedUntil = until
			h.pauseReason = "it asked for a pause until " + until.UTC().Format("15:04:05 UTC")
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
