// Package deposit sends records to DataCite, and confirms that their DOIs resolve.
//
// The catalog notes in a change's own transaction that a record must be sent.
// What is sent is always the newest version, by one worker for each repository,
// so a DOI's updates are serialised and merged, and a crash loses nothing.
//
// Each repository has a queue, in which a [Row] goes from queued through confirming to deposited, or
// is refused. After a failure the whole queue may rest for a while. A rest that an operator has to
// end, by mending the settings, is a pause. Adoption takes over DOIs that were minted elsewhere.
package deposit

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/time/rate"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/deposit/dataciteapi"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/verifier"
)

// Row is a record's place in a queue.
type Row struct {
	Number     int64  `json:"-"`
	Identifier string `json:"identifier"`
	record.Deposit
	// Wanted counts the record's changes.
	Wanted int64     `json:"-"`
	DueAt  time.Time `json:"due_at,omitzero"`
	// UnsureOf is the oldest change that was sent without an answer. It could
	// still arrive, and overwrite a newer one, until UnsureUntil.
	UnsureOf    int64     `json:"-"`
	UnsureUntil time.Time `json:"-"`
}

// Rest keeps a queue from sending. With a reason it is a pause, which is for the operator to mend.
type Rest struct {
	Until  time.Time
	Reason string
}

// Store keeps the queues.
type Store interface {
	// NextDeposits returns the rows that come due first, whether or not they are yet.
	NextDeposits(ctx context.Context, q Queue, limit int) ([]Row, error)
	// SaveDeposit stores a row's progress, unless the record has changed since
	// the row was read. What was sent, and when, is stored in any case.
	SaveDeposit(ctx context.Context, row Row) error
	TroubledDeposits(ctx context.Context, q Queue, limit int) ([]Row, error)
	// CountDeposits counts by step, and under "" the records that are in no queue of this system.
	CountDeposits(ctx context.Context, q Queue) (map[record.Step]int, error)
	// CountSent counts the records that a system has taken since a time.
	CountSent(ctx context.Context, system string, after time.Time) (int, error)
	// Rest returns the zero value for a queue that is not resting now.
	Rest(ctx context.Context, repository string) (Rest, error)
	// SaveRest never shortens a rest, and EndPause ends one that has a reason.
	SaveRest(ctx context.Context, repository string, rest Rest) error
	EndPause(ctx context.Context, repository string) error
	// Alone runs something unless another replica runs anything under the name.
	Alone(ctx context.Context, name string, run func(context.Context) error) error
	// Backlog returns the records that the system has not had or has refused, or all that are no drafts.
	Backlog(ctx context.Context, q Queue, all bool, after int64, limit int) ([]catalog.Summary, error)
	// QueueBacklog queues those, or only some records, and returns how many.
	QueueBacklog(ctx context.Context, q Queue, all bool, only []int64) (int64, error)
	// AdoptionCursor returns the page at which an adoption was cut off, or "".
	AdoptionCursor(ctx context.Context, q Queue) (string, error)
	SaveAdoptionCursor(ctx context.Context, q Queue, cursor string) error
}

// Options are what a depositor is made of.
type Options struct {
	Store    Store
	Catalog  *catalog.Catalog
	Accounts []Account
	// Client reaches DataCite within Timeout.
	Client  *fetch.Client
	Timeout time.Duration
	// Rate is the most deposits at one system in five minutes; 0 is no limit.
	Rate int
	// Verifier asks doi.org, and Handles returns the source for a test system's handle server.
	Verifier *verifier.Verifier
	Handles  func(url string) verifier.Source
	Logger   *slog.Logger
}

// Depositor works the queues.
type Depositor struct {
	Options
	workers map[string]*worker
}

// worker works one repository's queue.
type worker struct {
	*Depositor
	Account
	client dataciteapi.Client
	// limiter paces the deposits at the worker's system, and reads paces all other requests.
	limiter, reads *rate.Limiter
	running        sync.Mutex
	// nudge holds a signal if there is work that the current run may not have seen.
	nudge  chan struct{}
	health health
}

// Open returns a depositor, which does nothing until [Depositor.Run].
func Open(ctx context.Context, options Options) (*Depositor, error) {
	d := &Depositor{Options: options, workers: map[string]*worker{}}
	limiters := map[string]*rate.Limiter{}
	reads := newReadLimiter(options.Rate)
	for _, a := range options.Accounts {
		if err := options.Store.EndPause(ctx, a.Repository); err != nil { // the settings may have been mended
			return nil, err
		}
		if limiters[a.System] == nil { // DataCite counts by address, not by account
			// What was sent just before a restart counts against the burst.
			recent, err := options.Store.CountSent(ctx, a.System, time.Now().Add(-rateWindow))
			if err != nil {
				return nil, err
			}
			limiters[a.System] = newLimiter(options.Rate)
			limiters[a.System].AllowN(time.Now(), min(recent, limiters[a.System].Burst()))
		}
		d.workers[a.Repository] = &worker{
			Depositor: d, Account: a, limiter: limiters[a.System], reads: reads, nudge: make(chan struct{}, 1),
			client: dataciteapi.Client{Fetch: options.Client, URL: a.URL, User: a.User, Password: a.Password},
		}
	}
	return d, nil
}

// rateWindow is the time over which DataCite counts requests.
const rateWindow = 5 * time.Minute

// newLimiter allows a fifth at once and the rest evenly, so that no five minutes have more than the rate.
func newLimiter(perWindow int) *rate.Limiter {
	if perWindow == 0 {
		return rate.NewLimiter(rate.Inf, 0)
	}
	burst := max(1, perWindow/5)
	return rate.NewLimiter(rate.Limit(float64(max(1, perWindow-burst))/rateWindow.Seconds()), burst)
}

const (
	// runTime is how long a run takes up new work, which keeps it within a job's time.
	runTime = 45 * time.Second
	// atOnce is how many deposits of a healthy queue are on their way at a time.
	atOnce = 4
)

// Run works every queue for a while, and reports whether more is due soon. A run
// that meets another hands its work over.
func (d *Depositor) Run(ctx context.Context) (more bool, err error) {
	var mu sync.Mutex
	var workers sync.WaitGroup
	for _, w := range d.workers {
		if w.lacking() != "" {
			continue
		}
		workers.Go(func() {
			hasMore, failure := w.run(ctx)
			mu.Lock()
			defer mu.Unlock()
			more = more || hasMore
			err = errors.Join(err, failure)
		})
	}
	workers.Wait()
	return more && err == nil, err
}

// Nudge tells a run that is under way of new work.
func (d *Depositor) Nudge() {
	for _, w := range d.workers {
		w.signal()
	}
}

func (w *worker) signal() {
	select {
	case w.nudge <- struct{}{}:
	default:
	}
}

// run drains the queue, unless this process or another replica is doing so already.
func (w *worker) run(ctx context.Context) (more bool, _ error) {
	w.signal() // so that a run which is under way takes our work over
	if !w.running.TryLock() {
		return false, nil
	}
	ran := false
	err := w.Store.Alone(ctx, "deposit "+w.Repository, func(ctx context.Context) (err error) {
		ran = true
		more, err = w.drain(ctx, time.Now().Add(runTime))
		return err
	})
	w.running.Unlock()
	missedSignal := ran && len(w.nudge) > 0
	return more || missedSignal, err
}

// drain works the queue until nothing is due soon, or until the end. It reports whether the end came first.
func (w *worker) drain(ctx context.Context, end time.Time) (more bool, _ error) {
	for time.Now().Before(end) {
		select {
		case <-w.nudge:
		default:
		}
		rows, err := w.Store.NextDeposits(ctx, w.Queue, w.health.width())
		if err != nil || len(rows) == 0 {
			return false, err
		}
		wait, err := w.untilAllowed(ctx, len(rows))
		if err != nil {
			return false, err
		}
		wait = max(wait, time.Until(rows[0].DueAt))
		switch {
		case wait > 2*runTime: // it is left to the next scheduled run
			return false, nil
		case wait > 0:
			select {
			case <-time.After(min(wait, time.Until(end))):
			case <-w.nudge:
			case <-ctx.Done():
				return false, ctx.Err()
			}
			continue
		}
		if err := w.advanceDue(ctx, rows); err != nil {
			return false, err
		}
	}
	return true, nil
}

// advanceDue advances at once those of the rows that are due, and that the rate allows.
func (w *worker) advanceDue(ctx context.Context, rows []Row) error {
	var steps errgroup.Group
	for _, row := range rows {
		if row.DueAt.After(time.Now()) {
			continue
		}
		// A confirmation sends nothing to DataCite, so it does not count against the rate.
		if row.Step != record.Confirming && !w.limiter.Allow() {
			continue
		}
		steps.Go(func() error { return w.advance(ctx, row) })
	}
	return steps.Wait()
}

// untilAllowed returns how long a rest or the rate keeps some deposits waiting.
func (w *worker) untilAllowed(ctx context.Context, count int) (time.Duration, error) {
	rest, err := w.Store.Rest(ctx, w.Repository)
	if err != nil || w.Rate == 0 || !rest.Until.IsZero() {
		return max(0, time.Until(rest.Until)), err
	}
	wait := w.untilPaced()
	// The limiter paces this process, and the count holds all replicas to the rate.
	sent, err := w.Store.CountSent(ctx, w.System, time.Now().Add(-rateWindow))
	if sent+min(count, w.limiter.Burst()) > w.Rate {
		wait = max(wait, time.Second)
	}
	return wait, err
}

// untilPaced returns how long it is until the limiter allows a deposit. That is negative if it does already.
func (w *worker) untilPaced() time.Duration {
	return time.Duration((1 - w.limiter.Tokens()) / float64(w.limiter.Limit()) * float64(time.Second))
}
