package deposit

import (
	"math/rand/v2"
	"sync"
	"time"
)

const (
	// pauseTime is how long bad credentials are left untried, so as not to lock the account.
	pauseTime = 30 * time.Minute
	// failuresToRest is how many failures in a row are taken for an outage.
	failuresToRest = 5
	// forbiddenToPause is how many answers of 403 are taken for a wrong prefix.
	forbiddenToPause = 3
	// maxRecent is how many deposits the pace is measured over.
	maxRecent = 100
)

// health is how a queue has been doing since the gateway started.
type health struct {
	mu sync.Mutex
	// proven means that a deposit has worked, and that nothing has gone badly wrong since.
	proven bool
	// failures and forbidden count since the last deposit that worked.
	failures, forbidden int
	// recent has the times of the last deposits.
	recent []time.Time
}

// backoff doubles from a second, with some spread, up to a limit.
func backoff(attempts int, limit time.Duration) time.Duration {
	wait := min(time.Second<<min(max(attempts-1, 0), 20), limit)
	return wait*3/4 + rand.N(wait/4) //nolint:gosec // no secret
}

// width returns how many deposits may be on their way: one, until one has worked.
func (h *health) width() int {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.proven {
		return atOnce
	}
	return 1
}

// worked notes a deposit that DataCite has taken.
func (h *health) worked() {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.proven = true
	h.failures, h.forbidden = 0, 0
	h.recent = append(h.recent, time.Now())
	if len(h.recent) > maxRecent {
		h.recent = h.recent[1:]
	}
}

// failed counts a failure, and returns how long the whole queue rests:
// as long as DataCite asks, and longer in an outage.
func (h *health) failed(asked time.Duration) time.Duration {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.failures++
	if h.failures < failuresToRest {
		return asked
	}
	h.proven = false
	return max(asked, backoff(h.failures-failuresToRest+1, rateWindow))
}

// keepsForbidding counts a 403, and reports whether the queue should pause. A single 403 means
// somebody else's DOI, but several before any success mean that the account is the wrong one.
func (h *health) keepsForbidding() bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.forbidden++
	return h.recent == nil && h.forbidden%forbiddenToPause == 0
}

// doubt makes the queue send one deposit at a time again, until one has worked.
func (h *health) doubt() {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.proven = false
}

// pace returns the recent deposits a second, or zero.
func (h *health) pace() float64 {
	h.mu.Lock()
	defer h.mu.Unlock()
	if len(h.recent) < 10 || time.Since(h.recent[0]) >= 2*rateWindow {
		return 0
	}
	return float64(len(h.recent)) / time.Since(h.recent[0]).Seconds()
}
