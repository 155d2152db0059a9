package deposit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"time"

	"golang.org/x/time/rate"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/deposit/dataciteapi"
	"github.com/datagate/datagate/internal/catalog/record"
)

// State is what a queue is doing.
type State string

// The states.
const (
	// Off means that there are no credentials.
	Off     State = "off"
	Idle    State = "idle"
	Running State = "running"
	Paused  State = "paused"
)

// Status is how a repository's deposits stand.
type Status struct {
	Repository string `json:"repository"`
	System     string `json:"system,omitempty"`
	// Test means that the system's DOIs never resolve at doi.org.
	Test  bool   `json:"test"`
	State State  `json:"state"`
	Note  string `json:"note,omitempty"`

	NotDeposited int `json:"not_deposited"`
	Queued       int `json:"queued"`
	Confirming   int `json:"confirming"`
	Deposited    int `json:"deposited"`
	Refused      int `json:"refused"`
	// SecondsLeft estimates the time for what is queued.
	SecondsLeft int `json:"seconds_left,omitempty"`
	// Problems has the first records whose last attempt failed.
	Problems []Row `json:"problems"`
}

const maxProblems = 200

// worker returns that of a repository in which the actor may act.
func (d *Depositor) worker(actor catalog.Actor, repository string) (*worker, error) {
	if _, err := d.Catalog.Kept(actor, repository); err != nil {
		return nil, err
	}
	if w := d.workers[repository]; w != nil {
		return w, nil
	}
	return nil, fmt.Errorf("%w: the repository %s is no longer in the gateway's settings",
		catalog.ErrConflict, repository)
}

// Status returns how a repository's deposits stand.
func (d *Depositor) Status(ctx context.Context, actor catalog.Actor, repository string) (Status, error) {
	w, err := d.worker(actor, repository)
	if err != nil {
		return Status{}, err
	}
	counts, countErr := d.Store.CountDeposits(ctx, w.Queue)
	problems, err := d.Store.TroubledDeposits(ctx, w.Queue, maxProblems)
	s := Status{
		Repository:   repository,
		System:       w.System,
		Test:         w.TestHandleURL != "",
		State:        Idle,
		NotDeposited: counts[""],
		Queued:       counts[record.Queued],
		Confirming:   counts[record.Confirming],
		Deposited:    counts[record.Deposited],
		Refused:      counts[record.Refused],
		Problems:     append([]Row{}, problems...), // never null in JSON
	}
	rest, restErr := d.Store.Rest(ctx, repository)
	switch {
	case w.lacking() != "":
		s.State = Off
		s.Note = "nothing is deposited without " + w.lacking()
	case rest.Reason != "":
		s.State = Paused
		s.Note = rest.Reason
	case s.Queued+s.Confirming > 0:
		s.State = Running
		s.SecondsLeft = w.secondsFor(s.Queued, rest)
	}
	return s, errors.Join(countErr, err, restErr)
}

// secondsFor estimates the time for some deposits, by the rate, or by the recent pace if that is slower.
func (w *worker) secondsFor(queued int, rest Rest) int {
	seconds := 0.0
	if w.limiter.Limit() != rate.Inf {
		seconds = (float64(queued) - w.limiter.Tokens()) / float64(w.limiter.Limit())
	}
	if pace := w.health.pace(); pace > 0 {
		seconds = max(seconds, float64(queued)/pace)
	}
	return int(math.Ceil(max(seconds, 0) + max(time.Until(rest.Until).Seconds(), 0)))
}

// Order says which records an operator wants deposited.
type Order struct {
	// Identifiers picks some. Without any it is those that the system has not had or has refused.
	Identifiers []string `json:"identifiers,omitempty"`
	// All picks those too that it has already.
	All bool `json:"all,omitempty"`
}

const maxOrdered = 1000

// named returns the records that an order names, which must all be the repository's.
func (d *Depositor) named(
	ctx context.Context, actor catalog.Actor, repository string, names []string,
) (views []record.View, _ error) {
	if len(names) > maxOrdered {
		return nil, record.Invalidf("the limit is %d identifiers; without any, the whole backlog is meant", maxOrdered)
	}
	for _, name := range names {
		v, err := d.Catalog.View(ctx, actor, name)
		switch {
		case err != nil:
			return nil, err
		case v.Repository != repository:
			return nil, record.Invalidf("%s is a record of the repository %s", v.Identifier, v.Repository)
		}
		views = append(views, v)
	}
	return views, nil
}

// Backfill queues records, lets a paused queue try again, and returns how many it queued.
func (d *Depositor) Backfill(ctx context.Context, actor catalog.Actor, repository string, order Order) (int64, error) {
	w, err := d.worker(actor, repository)
	if err != nil {
		return 0, err
	}
	if w.lacking() != "" {
		return 0, fmt.Errorf("%w: nothing is deposited without %s", catalog.ErrConflict, w.lacking())
	}
	views, err := d.named(ctx, actor, repository, order.Identifiers)
	if err != nil {
		return 0, err
	}
	var only []int64
	for _, v := range views {
		only = append(only, v.Number)
		if v.State == record.Draft && !v.IsAdopted() {
			return 0, fmt.Errorf("%w: %s is a draft; publishing it deposits it", catalog.ErrConflict, v.Identifier)
		}
	}
	if err := d.Store.EndPause(ctx, repository); err != nil {
		return 0, err
	}
	return d.Store.QueueBacklog(ctx, w.Queue, order.All, only)
}

// Planned is exactly what would be sent for a record.
type Planned struct {
	Identifier string            `json:"identifier"`
	Event      dataciteapi.Event `json:"event"`
	URL        string            `json:"url"`
	XML        string            `json:"xml"`
	// Problem says why it would not be sent.
	Problem string `json:"problem,omitempty"`
}

// Plan is a page of a dry run.
type Plan struct {
	System   string    `json:"system,omitempty"`
	Deposits []Planned `json:"deposits"`
	Cursor   string    `json:"cursor,omitempty"`
}

// Preview returns what [Depositor.Backfill] would send, a page at a time.
// It needs no credentials, and a draft can be named.
func (d *Depositor) Preview(
	ctx context.Context, actor catalog.Actor, repository string, order Order, after int64,
) (Plan, error) {
	const page = 100
	w, err := d.worker(actor, repository)
	if err != nil {
		return Plan{}, err
	}
	plan := Plan{System: w.System, Deposits: []Planned{}}
	if len(order.Identifiers) == 0 {
		backlog, err := d.Store.Backlog(ctx, w.Queue, order.All, after, page)
		if err != nil {
			return plan, err
		}
		for _, summary := range backlog {
			order.Identifiers = append(order.Identifiers, summary.Identifier)
		}
		if len(backlog) == page {
			plan.Cursor = strconv.FormatInt(backlog[page-1].Number, 10)
		}
	}
	views, err := d.named(ctx, actor, repository, order.Identifiers)
	for _, v := range views {
		deposit, problem := prepare(&v)
		planned := Planned{Identifier: v.Identifier, Event: deposit.Event, URL: deposit.URL, XML: string(deposit.XML)}
		// A record that was withdrawn before its first deposit is minted hidden.
		if planned.Event == dataciteapi.Hide && v.Registration == record.Reserved {
			planned.Event = dataciteapi.Register
		}
		if problem != nil {
			planned.Problem = problem.Error()
		}
		plan.Deposits = append(plan.Deposits, planned)
	}
	return plan, err
}

// Confirm counts a record as registered if doi.org has its DOI, whoever deposited it.
func (d *Depositor) Confirm(ctx context.Context, actor catalog.Actor, name string) (catalog.Changed, error) {
	v, err := d.Catalog.View(ctx, actor, name)
	if err != nil {
		return catalog.Changed{}, err
	}
	if _, err := d.worker(actor, v.Repository); err != nil {
		return catalog.Changed{}, err
	}
	if v.State == record.Draft {
		return catalog.Changed{}, fmt.Errorf("%w: %s is a draft", catalog.ErrConflict, v.Identifier)
	}
	if _, err := d.lookUp(ctx, v.Identifier, ""); err != nil {
		kind := ErrUnreachable
		if errors.Is(err, errNoHandle) {
			kind = catalog.ErrConflict
		}
		return catalog.Changed{}, fmt.Errorf("%w: %s: %w", kind, v.Identifier, err)
	}
	if err := d.Catalog.Register(ctx, v.Identifier, record.Registered); err != nil {
		return catalog.Changed{View: v}, err
	}
	v, err = d.Catalog.View(ctx, actor, name)
	return catalog.Changed{View: v}, err
}

// ErrUnreachable reports that doi.org or DataCite gave no answer.
var ErrUnreachable = errors.New("try again later")
