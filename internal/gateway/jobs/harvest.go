package jobs

import (
	"context"
	"database/sql"
	"time"

	"github.com/riverqueue/river"
)

// harvestChore queues a harvest for each center that is due. What is due
// follows from stored times, so restarts neither skip nor repeat harvests.
func harvestChore(options Options) Chore {
	queueDue := func(ctx context.Context) error {
		for _, id := range options.Registry.Due(options.HarvestInterval) {
			client := river.ClientFromContext[*sql.Tx](ctx)
			if _, err := client.Insert(ctx, harvestArgs{Center: id}, oneAtATime()); err != nil {
				return err
			}
		}
		return nil
	}
	return Chore{Name: "queue harvests", Every: min(options.HarvestInterval, time.Minute), Do: queueDue}
}

// harvestArgs is a queued harvest of one center's profile.
type harvestArgs struct {
	Center string `json:"center"`
}

func (harvestArgs) Kind() string { return "harvest" }

type harvestWorker struct {
	river.WorkerDefaults[harvestArgs]
	options Options
}

func (w *harvestWorker) Work(ctx context.Context, job *river.Job[harvestArgs]) error {
	center, err := w.options.Registry.Harvest(ctx, job.Args.Center, "")
	switch {
	case err != nil:
		return err
	case center.Harvest.Failure != nil:
		problem := center.Harvest.Failure[0].String()
		w.options.Logger.WarnContext(ctx, "profile unusable", "center", center.ID, "problem", problem)
	case center.NeedsReview():
		w.options.Logger.WarnContext(ctx, "center waits for review", "center", center.ID)
	}
	return nil
}
