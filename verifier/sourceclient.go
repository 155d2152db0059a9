package verifier

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sony/gobreaker/v2"
	"golang.org/x/sync/semaphore"

	"github.com/datagate/datagate/identifier"
)

const (
	// BatchSize is the most identifiers that a source is asked in one call.
	BatchSize = 200

	maxCalls       = 8      // at once, to one source
	maxQueued      = 10_000 // requests waiting for one source
	failuresToTrip = 5
)

var (
	errBusy     = errors.New("too many requests are waiting for it")
	errStopping = errors.New("the gateway is stopping")
)

// lane carries all calls to one source, so that its troubles stay its own.
type lane struct {
	name     string
	revision int64
	source   Source
	role     Role
	steps    int
	example  identifier.ID
	timeout  time.Duration
	observer Observer

	slots       *semaphore.Weighted
	breaker     *gobreaker.CircuitBreaker[[]Reply]
	queued      atomic.Int64
	lastSuccess atomic.Int64 // Unix nanoseconds
	exampleHeld atomic.Int64 // Unix nanoseconds
	lastError   atomic.Pointer[error]
}

func newLane(provider Provider, timeout time.Duration, observer Observer) *lane {
	return &lane{
		name: provider.Name, revision: provider.Revision, source: provider.Source, role: provider.Role, steps: provider.Steps, example: provider.Example,
		timeout: timeout, observer: observer,
		slots: semaphore.NewWeighted(maxCalls),
		breaker: gobreaker.NewCircuitBreaker[[]Reply](gobreaker.Settings{
			Timeout:     2 * timeout,
			ReadyToTrip: func(counts gobreaker.Counts) bool { return counts.ConsecutiveFailures >= failuresToTrip },
		}),
	}
}

// run asks all questions in batches, and passes each batch to settle exactly once.
//
// A hung source costs at most two timeouts, however many batches there are: one
// to wait for a slot while the source answers nobody, and one for the call.
// After the first call that times out, no further one is started.
func (l *lane) run(ctx context.Context, questions []*question, settle func([]*question, []Reply, error)) {
	waiting, giveUp := context.WithCancelCause(ctx)
	defer giveUp(nil)
	if l.queued.Add(1) > maxQueued {
		giveUp(errBusy)
	}
	defer l.queued.Add(-1)

	var calls sync.WaitGroup
	defer calls.Wait()
	started, asked, size := time.Now(), 0, BatchSize
	if l.steps > 0 {
		size = 1
	}
	for batch := range slices.Chunk(questions, size) {
		if err := l.acquire(waiting, started); err != nil {
			settle(questions[asked:], nil, err)
			return
		}
		asked += len(batch)
		probing := l.breaker.State() == gobreaker.StateHalfOpen
		calls.Go(func() {
			start := time.Now()
			replies, timedOut, err := l.call(ctx, batch)
			// One slow identifier among many single ones is not a hung source.
			if timedOut && (l.steps == 0 || l.lastSuccess.Load() < start.UnixNano()) {
				giveUp(err)
			}
			l.slots.Release(1)
			settle(batch, replies, err)
		})
		if probing { // the breaker admits one call, and would refuse the others
			calls.Wait()
		}
	}
}

// acquire waits for a slot as long as the source keeps answering somebody.
func (l *lane) acquire(ctx context.Context, started time.Time) error {
	if ctx.Err() == nil && l.slots.TryAcquire(1) {
		return nil
	}
	ctx, giveUp := context.WithCancelCause(ctx)
	defer giveUp(nil)
	go func() {
		for {
			progress := max(started.UnixNano(), l.lastSuccess.Load())
			patience := l.timeout - time.Since(time.Unix(0, progress))
			if patience <= 0 {
				giveUp(l.silence())
				return
			}
			select {
			case <-time.After(patience):
			case <-ctx.Done():
				return
			}
		}
	}()
	if l.slots.Acquire(ctx, 1) != nil {
		if cause := context.Cause(ctx); !errors.Is(cause, context.Canceled) {
			return cause
		}
		return errStopping
	}
	return nil
}

func (l *lane) silence() error { return fmt.Errorf("it gave no answer within %v", l.timeout) }

func (l *lane) call(ctx context.Context, batch []*question) (replies []Reply, timedOut bool, err error) {
	ids := make([]identifier.ID, len(batch))
	for i, q := range batch {
		ids[i] = q.id
	}
	ctx, cancel := context.WithTimeout(ctx, l.timeout*time.Duration(max(1, l.steps)))
	defer cancel()
	replies, err = l.breaker.Execute(func() ([]Reply, error) {
		start := time.Now()
		replies, err := l.askWithExample(ctx, ids)
		l.observer.Called(l.name, time.Since(start), cmp.Or(err, l.fruitless(replies)))
		if err != nil {
			l.lastError.Store(&err)
		}
		return replies, err
	})
	switch {
	case err == nil:
		l.lastSuccess.Store(time.Now().UnixNano())
		return replies, false, nil
	case errors.Is(err, gobreaker.ErrOpenState), errors.Is(err, gobreaker.ErrTooManyRequests):
		return nil, false, fmt.Errorf("it is being given a pause after repeated failures (%w)", *l.lastError.Load())
	case errors.Is(ctx.Err(), context.DeadlineExceeded), errors.Is(err, context.DeadlineExceeded):
		return nil, true, l.silence()
	case errors.Is(err, context.Canceled):
		return nil, false, errStopping
	}
	return nil, false, err
}

// fruitless returns an error for an answer without a single verdict. The
// breaker lets that pass, but it is an outage to whoever watches. A fallback is
// excused, since it speaks for other people's services.
func (l *lane) fruitless(replies []Reply) error {
	if l.role == Fallback || len(replies) == 0 || slices.ContainsFunc(replies, func(r Reply) bool { return r.Status != Unavailable }) {
		return nil
	}
	return errors.New(cmp.Or(replies[0].Note, "it cannot tell at present"))
}
