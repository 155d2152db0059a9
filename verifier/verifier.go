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
	cache     *ristretto.Cache[string, *cacheEntry]
	// generation grows when every cache entry has to be read from the store again.
	generation atomic.Int64
	// rereadFrom is the time, in Unix nanoseconds, before which no entry is read again.
	rereadFrom atomic.Int64
	// storeErrorLog limits how often a failure of the store is logged.
	storeErrorLog rate.Sometimes

	// lifetime ends the calls to sources that outlast their requests.
	lifetime context.Context
	stop     context.CancelFunc
	work     sync.WaitGroup

	mu sync.Mutex
	// pinned has the entries that are in use, by key: see cacheEntry.
	pinned map[string]*cacheEntry
}

// New returns a verifier without providers: see [Verifier.SetDirectory].
func New(options Options) (*Verifier, error) {
	options = options.withDefaults()
	cache, err := newCache()
	if err != nil {
		return nil, err
	}
	v := &Verifier{
		options:       options,
		cache:         cache,
		pinned:        map[string]*cacheEntry{},
		storeErrorLog: rate.Sometimes{Interval: time.Second},
	}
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

// beginWork registers work that Close must wait for. The caller ends it with v.work.Done.
func (v *Verifier) beginWork() error {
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
	//
	// Deprecated: This is plumbing for datagate itself, which uses it to end loops between gateways.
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
	job := verification{Verifier: v, request: request, emit: emit}
	return job.run(ctx)
}

// Locate verifies one input for a waiting reader. After the first yes it gives
// slower sources only a short grace; they complete the cache afterwards.
// Admit is as in [Request].
func (v *Verifier) Locate(ctx context.Context, input string, admit func(uncached int) error) (Result, error) {
	var located Result
	job := verification{
		Verifier: v,
		request:  Request{Inputs: []string{input}, Admit: admit},
		emit:     func(_ int, result Result) { located = result },
		eager:    true,
	}
	err := job.run(ctx)
	return located, err
}
