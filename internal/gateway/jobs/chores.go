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
	// Name is stored with queued runs.
	Name  string
	Every time.Duration
	Do    func(context.Context) error
	// Resumes means that it also runs at the start, to take up what a crash left.
	Resumes bool
}

type chore struct {
	Name string `json:"name"`
	// Process is the one that queued the run. A run that a crash left behind
	// would otherwise block its successors until River rescues it.
	Process string `json:"process"`
}

func (chore) Kind() string { return "chore" }

type choreWorker struct {
	river.WorkerDefaults[chore]
	options Options
}

// ErrUnfinished is what a chore returns to be run again at once.
var ErrUnfinished = errors.New("there is more to do")

func (w *choreWorker) Work(ctx context.Context, job *river.Job[chore]) error {
	for _, c := range w.options.Chores {
		if c.Name != job.Args.Name {
			continue
		}
		do := c.Do
		if job.Args.Process != "" {
			do = func(ctx context.Context) error { return w.options.Alone(ctx, c.Name, c.Do) }
		}
		err := do(ctx)
		w.options.OnRun(c.Name, err == nil || errors.Is(err, ErrUnfinished))
		switch {
		case errors.Is(err, ErrUnfinished):
			return river.JobSnooze(0)
		case err != nil && ctx.Err() == nil:
			w.options.Logger.ErrorContext(ctx, "background work failed", "chore", c.Name, "error", err)
			return err
		}
	}
	return nil
}

// Wake queues a run of a chore in the transaction of its cause. It is a
// [store.WakeHook]. Such a run can meet another, so the chore must be ready for that.
func (r *Runner) Wake(ctx context.Context, tx *sql.Tx, name string) error {
	_, err := r.client.InsertTx(ctx, tx, chore{Name: name}, &river.InsertOpts{MaxAttempts: 1})
	return err
}
