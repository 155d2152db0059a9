// Package verifier decides whether identifiers are known, and where their
// datasets are. It routes each identifier to the sources that claim it, asks
// those all at once, merges their replies and remembers them.
//
// Two rules outrank all others: an outage is never reported or cached as
// [Unknown], and a link that once resolved keeps resolving.
package verifier

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dgraph-io/ristretto/v2"
	"golang.org/x/time/rate"
)

// MaxBatch is the most identifiers in one request.
const MaxBatch = 10_000

// ErrTooMany reports a request with more than [MaxBatch] identifiers.
var ErrTooMany = fmt.Errorf("one request can hold at most %d identifiers", MaxBatch)

// Verifier verifies identifiers. It is safe for concurrent use.
type Verifier struct {
	options   Options
	directory atomic.Pointer[directory]
	cache     *ristretto.Cache[string, *entry]
	// epoch outdates every entry when it grows. Before rereadFrom, in Unix nanoseconds, none is read again.
	epoch, rereadFrom atomic.Int64
	complaints        rate.Sometimes

	// lifetime ends the questions that outlast their callers.
	lifetime context.Context
	stop     context.CancelFunc
	work     sync.WaitGroup

	mu     sync.Mutex
	pinned map[string]*entry
}

// New returns a verifier without providers: see [Verifier.SetDirectory].
func New(options Options) (*Verifier, error) {
	options = options.withDefaults()
	cache, err := newCache()
	if err != nil {
		return nil, err
	}
	v := &Verifier{options: options, cache: cache, pinned: map[string]*entry{}, complaints: rate.Sometimes{Interval: time.Second}}
	v.lifetime, v.stop = context.WithCancel(context.Background())
	v.directory.Store(&directory{})
	return v, nil
}

// Close ends the calls to sources that are under way, and waits until the
// replies that have arrived are stored.
func (v *Verifier) Close() {
	v.mu.Lock()
	v.stop()
	v.mu.Unlock()
	v.work.Wait()
	v.cache.Close()
}

// enter registers work that Close must wait for.
func (v *Verifier) enter() error {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.lifetime.Err() != nil {
		return errStopping
	}
	v.work.Add(1)
	return nil
}

// Request is a batch to verify.
type Request struct {
	Inputs []string
	// Refresh asks the sources again, whatever is cached.
	Refresh bool
	// Via names the gateways that the request has come through.
	Via []string
	// Admit, if set, is told how many identifiers are about to cause upstream
	// work. Its error ends the request before any result.
	Admit func(uncached int) error
	// Idle, if set, is called before each wait, which is when to flush results.
	Idle func()
}

// Verify returns one result for each input, in their order.
func (v *Verifier) Verify(ctx context.Context, request Request) ([]Result, error) {
	results := make([]Result, min(len(request.Inputs), MaxBatch))
	if err := v.Stream(ctx, request, func(i int, result Result) { results[i] = result }); err != nil {
		return nil, err
	}
	return results, nil
}

// Stream passes each result to emit as soon as it is settled, with its input's
// index, on the caller's goroutine.
func (v *Verifier) Stream(ctx context.Context, request Request, emit func(index int, result Result)) error {
	if len(request.Inputs) > MaxBatch {
		return ErrTooMany
	}
	c := call{Verifier: v, request: request, emit: emit}
	return c.run(ctx)
}

// Locate verifies one input for a waiting reader. After the first yes it gives
// slower sources only a short grace; they complete the cache afterwards.
// Admit is as in [Request].
func (v *Verifier) Locate(ctx context.Context, input string, admit func(uncached int) error) (Result, error) {
	var located Result
	c := call{Verifier: v, reader: true, request: Request{Inputs: []string{input}, Admit: admit}}
	c.emit = func(_ int, result Result) { located = result }
	err := c.run(ctx)
	return located, err
}
