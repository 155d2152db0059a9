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
	return Chore{Name: "queue harvests", Every: min(options.HarvestInterval, time.Minute), Do: func(ctx context.Context) error {
		for _, id := range options.Registry.Due(options.HarvestInterval) {
			if _, err := river.ClientFromContext[*sql.Tx](ctx).Insert(ctx, harvest{Center: id}, oneAtATime()); err != nil {
				return err
			}
		}
		return nil
	}}
}

type harvest struct {
	Center string `json:"center"`
}

func (harvest) Kind() string { return "harvest" }

type harvestWorker struct {
	river.WorkerDefaults[harvest]
	options Options
}

func (w *harvestWorker) Work(ctx context.Context, job *river.Job[harvest]) error {
	center, err := w.options.Registry.Harvest(ctx, job.Args.Center, "")
	switch {
	case err != nil:
		return err
	case center.Harvest.Failure != nil:
		w.options.Logger.WarnContext(ctx, "profile unusable", "center", center.ID, "problem", center.Harvest.Failure[0].String())
	case center.NeedsReview():
		w.options.Logger.WarnContext(ctx, "center waits for review", "center", center.ID)
	}
	return nil
}
