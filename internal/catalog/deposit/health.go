package deposit

import (
	"math/rand/v2"
	"sync"
	"time"
)

const (
	// pauseTime is how long bad credentials are left untried, so as not to lock the account.
	pauseTime = 30 * time.Minute
	// failuresToRest in a row are an outage, and forbiddenToPause a wrong prefix.
	failuresToRest, forbiddenToPause = 5, 3
)

// health is how a queue has been doing since the gateway started.
type health struct {
	mu                  sync.Mutex
	proven              bool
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

func (h *health) worked() {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.proven, h.failures, h.forbidden = true, 0, 0
	h.recent = append(h.recent[max(0, len(h.recent)-99):], time.Now())
}

// failed returns how long the whole queue rests: as long as DataCite asks, and longer in an outage.
func (h *health) failed(asked time.Duration) time.Duration {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.failures++; h.failures >= failuresToRest {
		h.proven, asked = false, max(asked, backoff(h.failures-failuresToRest+1, rateWindow))
	}
	return asked
}

// keepsForbidding counts a 403. One is somebody else's DOI, and several before any success a wrong account.
func (h *health) keepsForbidding() bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.forbidden++
	return h.recent == nil && h.forbidden%forbiddenToPause == 0
}

// doubt has the next deposit go alone.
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
