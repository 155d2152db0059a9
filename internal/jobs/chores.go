package jobs

import (
	"context"
	"log/slog"
	"time"

	"github.com/riverqueue/river"
)

// Chore is work that is done over and over, one run at a time.
type Chore struct {
	// Name is stored with queued runs.
	Name  string
	Every time.Duration
	Do    func(context.Context) error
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
	chores []Chore
	logger *slog.Logger
}

func (w *choreWorker) Work(ctx context.Context, job *river.Job[chore]) error {
	for _, c := range w.chores {
		if c.Name != job.Args.Name {
			continue
		}
		if err := c.Do(ctx); err != nil && ctx.Err() == nil {
			w.logger.ErrorContext(ctx, "background work failed", "chore", c.Name, "error", err)
			return err
		}
	}
	return nil
}
