package health

import (
	"sync"
	"time"
)

// Traffic sums up the calls to each source between two rounds. The zero value is ready.
type Traffic struct {
	mu      sync.Mutex
	sources map[string]calls
}

type calls struct {
	answered  int
	took      time.Duration // by the answered calls together
	lastError error
}

// Called records a call, as a [verifier.Observer] is told of it.
func (t *Traffic) Called(source string, took time.Duration, err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	c := t.sources[source]
	if err != nil {
		c.lastError = err
	} else {
		c.answered++
		c.took += took
	}
	if t.sources == nil {
		t.sources = map[string]calls{}
	}
	t.sources[source] = c
}

func (t *Traffic) take() map[string]calls {
	t.mu.Lock()
	defer t.mu.Unlock()
	taken := t.sources
	t.sources = nil
	return taken
}
