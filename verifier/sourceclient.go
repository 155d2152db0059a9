package verifier

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sony/gobreaker/v2"
	"golang.org/x/sync/semaphore"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/verifier/internal/panics"
)

const (
	// BatchSize is the most identifiers that a source is asked in one call.
	BatchSize = 200

	maxCalls       = 8      // at once, to one source
	maxQueued      = 10_000 // requests waiting for one source
	failuresToTrip = 5      // in a row, before the circuit breaker opens
)

var (
	errBusy     = errors.New("too many requests are waiting for it")
	errStopping = errors.New("the gateway is stopping")
)

// sourceClient makes all calls to one source. Each has its own limit on concurrent calls and its own
// circuit breaker, so that a source in trouble delays no other.
type sourceClient struct {
	name     string
	revision int64
	source   Source
	role     Role
	steps    int
	example  identifier.ID
	timeout  time.Duration
	observer Observer
	logger   *slog.Logger

	slots         *semaphore.Weighted
	breaker       *gobreaker.CircuitBreaker[[]Reply]
	queued        atomic.Int64
	lastSuccess   atomic.Int64 // Unix nanoseconds
	exampleHeldAt atomic.Int64 // Unix nanoseconds
	lastError     atomic.Pointer[error]
}

func newSourceClient(provider Provider, options Options) *sourceClient {
	return &sourceClient{
		name:     provider.Name,
		revision: provider.Revision,
		source:   provider.Source,
		role:     provider.Role,
		steps:    provider.Steps,
		example:  provider.Example,
		timeout:  options.Timeout,
		observer: options.Observer,
		logger:   options.Logger,
		slots:    semaphore.NewWeighted(maxCalls),
		breaker: gobreaker.NewCircuitBreaker[[]Reply](gobreaker.Settings{
			Timeout:     2 * options.Timeout,
			ReadyToTrip: func(counts gobreaker.Counts) bool { return counts.ConsecutiveFailures >= failuresToTrip },
		}),
	}
}

// takesBatches is false for a source that is asked about one identifier at a time.
func (c *sourceClient) takesBatches() bool { return c.steps == 0 }

// run asks about all flights in batches, and passes each batch to settle exactly once.
//
// A hung source costs at most two timeouts, however many batches there are: one
// to wait for a slot while the source answers nobody, and one for the call.
// After the first call that times out, no further one is started.
func (c *sourceClient) run(ctx context.Context, flights []*inflight, settle func([]*inflight, []Reply, error)) {
	waiting, giveUp := context.WithCancelCause(ctx)
	defer giveUp(nil)
	queued := c.queued.Add(1)
	defer c.queued.Add(-1)
	if queued > maxQueued {
		giveUp(errBusy)
	}

	var calls sync.WaitGroup
	defer calls.Wait()
	size := BatchSize
	if c.steps > 0 {
		size = 1
	}
	waitingSince := time.Now()
	sent := 0
	for batch := range slices.Chunk(flights, size) {
		if err := c.acquireSlot(waiting, waitingSince); err != nil {
			settle(flights[sent:], nil, err)
			return
		}
		sent += len(batch)
		isTrial := c.breaker.State() == gobreaker.StateHalfOpen
		calls.Go(func() {
			start := time.Now()
			replies, timedOut, err := c.call(ctx, batch)
			// One slow identifier among many single ones is not a hung source.
			othersAnswered := !c.takesBatches() && c.lastSuccess.Load() >= start.UnixNano()
			if timedOut && !othersAnswered {
				giveUp(err)
			}
			c.slots.Release(1)
			settle(batch, replies, err)
		})
		if isTrial { // a half-open breaker admits one call, and would refuse the others
			calls.Wait()
		}
	}
}

// acquireSlot waits for a slot as long as the source keeps answering somebody.
func (c *sourceClient) acquireSlot(ctx context.Context, waitingSince time.Time) error {
	if ctx.Err() == nil && c.slots.TryAcquire(1) {
		return nil
	}
	ctx, giveUp := context.WithCancelCause(ctx)
	defer giveUp(nil)
	go c.giveUpWhenSilent(ctx, waitingSince, giveUp)
	if err := c.slots.Acquire(ctx, 1); err == nil {
		return nil
	}
	if cause := context.Cause(ctx); !errors.Is(cause, context.Canceled) {
		return cause
	}
	return errStopping
}

// giveUpWhenSilent calls giveUp once the source has answered nobody for a whole timeout.
func (c *sourceClient) giveUpWhenSilent(ctx context.Context, waitingSince time.Time, giveUp func(error)) {
	for {
		silentSince := time.Unix(0, max(waitingSince.UnixNano(), c.lastSuccess.Load()))
		remaining := c.timeout - time.Since(silentSince)
		if remaining <= 0 {
			giveUp(c.timeoutError())
			return
		}
		select {
		case <-time.After(remaining):
		case <-ctx.Done():
			return
		}
	}
}

func (c *sourceClient) timeoutError() error {
	return fmt.Errorf("it gave no answer within %v", c.timeout)
}

// call asks about one batch, through the circuit breaker and within the timeout.
func (c *sourceClient) call(ctx context.Context, batch []*inflight) (replies []Reply, timedOut bool, err error) {
	ids := make([]identifier.ID, len(batch))
	for i, flight := range batch {
		ids[i] = flight.id
	}
	ctx, cancel := context.WithTimeout(ctx, c.timeout*time.Duration(max(1, c.steps)))
	defer cancel()
	replies, err = c.breaker.Execute(func() ([]Reply, error) { return c.askAndObserve(ctx, ids) })
	switch {
	case err == nil:
		c.lastSuccess.Store(time.Now().UnixNano())
		return replies, false, nil
	case errors.Is(err, gobreaker.ErrOpenState), errors.Is(err, gobreaker.ErrTooManyRequests):
		return nil, false, fmt.Errorf("it is being given a pause after repeated failures (%w)", *c.lastError.Load())
	case errors.Is(ctx.Err(), context.DeadlineExceeded), errors.Is(err, context.DeadlineExceeded):
		return nil, true, c.timeoutError()
	case errors.Is(err, context.Canceled):
		return nil, false, errStopping
	}
	return nil, false, err
}

func (c *sourceClient) askAndObserve(ctx context.Context, ids []identifier.ID) ([]Reply, error) {
	start := time.Now()
	replies, err := c.askWithExample(ctx, ids)
	if err != nil {
		c.observer.Called(c.name, time.Since(start), err)
		c.lastError.Store(&err)
		return nil, err
	}
	c.observer.Called(c.name, time.Since(start), c.errorIfAllUnavailable(replies))
	return replies, nil
}

// errorIfAllUnavailable returns an error for a call that brought neither a yes nor a no. The breaker
// lets that pass, but to the observer it is an outage. A fallback is excused, since it speaks for
// other people's services.
func (c *sourceClient) errorIfAllUnavailable(replies []Reply) error {
	anyVerdict := slices.ContainsFunc(replies, func(r Reply) bool { return r.Status != Unavailable })
	if anyVerdict || len(replies) == 0 || c.role == Fallback {
		return nil
	}
	return errors.New(cmp.Or(replies[0].Note, noReasonGiven))
}

// ask returns one reply for each of ids, in their order.
func (c *sourceClient) ask(ctx context.Context, ids []identifier.ID) ([]Reply, error) {
	replies, err := askSafely(ctx, c.source, ids)
	if panicked, ok := errors.AsType[*panics.Error](err); ok {
		c.logger.ErrorContext(ctx, "a source panicked", "source", c.name, "panic", panicked.Value, "stack", panicked.Stack)
	}
	if err != nil {
		return nil, err
	}
	return Match(ids, replies), nil
}

// askSafely is the one place where the verifier runs a source's code. A panic there becomes an error.
func askSafely(ctx context.Context, source Source, ids []identifier.ID) (replies []Reply, err error) {
	defer panics.Recover(&err)
	replies, err = source.Ask(ctx, ids)
	if err != nil {
		// The error's methods are the source's code too, and panic if it is a nil pointer. Let that
		// happen here, and not later when the note is written.
		_ = err.Error()
	}
	return replies, err
}
