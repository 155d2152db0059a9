package jobs

import (
	"context"
	"database/sql"

	"github.com/riverqueue/river"
)

// scheduleHarvests queues a harvest for each center that is due. What is due
// follows from stored times, so restarts neither skip nor repeat harvests.
type scheduleHarvests struct{}

func (scheduleHarvests) Kind() string { return "schedule_harvests" }

type scheduleWorker struct {
	river.WorkerDefaults[scheduleHarvests]
	options Options
}

func (w *scheduleWorker) Work(ctx context.Context, _ *river.Job[scheduleHarvests]) error {
	for _, id := range w.options.Registry.Due(w.options.HarvestInterval) {
		if _, err := river.ClientFromContext[*sql.Tx](ctx).Insert(ctx, harvest{Center: id}, oneAtATime()); err != nil {
			return err
		}
	}
	return nil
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
