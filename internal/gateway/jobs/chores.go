package jobs

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/riverqueue/river"
)

// Chore is work that is done over and over. One replica schedules it, and those runs never overlap.
type Chore struct {
	// Name is stored with queued runs, so it must not change.
	Name  string
	Every time.Duration
	Do    func(context.Context) error
	// Resumes means that it also runs at the start, to take up what a crash left.
	Resumes bool
}

// choreArgs is a queued run of a chore.
type choreArgs struct {
	Name string `json:"name"`
	// Process identifies the process that scheduled the run, and is empty for a run outside the schedule.
	// Without it, a run that a crash left behind would block its successors until River rescues it.
	Process string `json:"process"`
}

func (choreArgs) Kind() string { return "chore" }

type choreWorker struct {
	river.WorkerDefaults[choreArgs]
	options Options
}

// ErrUnfinished is what a chore returns to be run again at once.
var ErrUnfinished = errors.New("there is more to do")

func (w *choreWorker) Work(ctx context.Context, job *river.Job[choreArgs]) error {
	for _, chore := range w.options.Chores {
		if chore.Name == job.Args.Name {
			scheduled := job.Args.Process != ""
			return w.run(ctx, chore, scheduled)
		}
	}
	return nil // The chore was queued under other settings, or by another release.
}

// run does a chore once, and returns the outcome in River's terms.
func (w *choreWorker) run(ctx context.Context, chore Chore, scheduled bool) error {
	var err error
	if scheduled {
		err = w.options.Alone(ctx, chore.Name, chore.Do)
	} else {
		err = chore.Do(ctx)
	}
	unfinished := errors.Is(err, ErrUnfinished)
	w.options.OnRun(chore.Name, err == nil || unfinished)
	if unfinished {
		return river.JobSnooze(0)
	}
	if err != nil && ctx.Err() == nil {
		w.options.Logger.ErrorContext(ctx, "background work failed", "chore", chore.Name, "error", err)
		return err
	}
	return nil // A run that was cut short has not failed, and its work comes due again.
}

// Wake queues a run of a chore in the transaction of its cause. It is a
// [store.WakeHook]. Such a run can overlap another, so the chore must be ready for that.
func (r *Runner) Wake(ctx context.Context, tx *sql.Tx, name string) error {
	_, err := r.client.InsertTx(ctx, tx, choreArgs{Name: name}, &river.InsertOpts{MaxAttempts: 1})
	return err
}
