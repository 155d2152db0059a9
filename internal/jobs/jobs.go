// Package jobs runs the gateway's background work on River, which keeps its
// queue in the gateway's own database.
package jobs

import (
	"context"
	"database/sql"
	"fmt"
	"log/slog"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver"
	"github.com/riverqueue/river/rivertype"

	"github.com/datagate/datagate/profiles"
)

// Options say what the jobs work on.
type Options struct {
	Queue           riverdriver.Driver[*sql.Tx]
	Registry        *profiles.Registry
	HarvestInterval time.Duration
	Logger          *slog.Logger
}

// Runner works the queue.
type Runner struct{ client *river.Client[*sql.Tx] }

// Start begins working the queue, until [Runner.Stop].
func Start(ctx context.Context, options Options) (*Runner, error) {
	workers := river.NewWorkers()
	river.AddWorker(workers, &scheduleWorker{options: options})
	river.AddWorker(workers, &harvestWorker{options: options})
	client, err := river.NewClient(options.Queue, &river.Config{
		Workers:      workers,
		Queues:       map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: 8}},
		PeriodicJobs: []*river.PeriodicJob{every(min(options.HarvestInterval, time.Minute), scheduleHarvests{})},
		Logger:       slog.New(warningsOnly{options.Logger.Handler()}),
		PollOnly:     true,
		JobTimeout:   2 * time.Minute,
		// A job that a crash left running blocks its successor until it is rescued.
		RescueStuckJobsAfter:        3 * time.Minute,
		CompletedJobRetentionPeriod: time.Hour,
	})
	if err == nil {
		err = client.Start(context.WithoutCancel(ctx))
	}
	if err != nil {
		return nil, fmt.Errorf("starting background work: %w", err)
	}
	return &Runner{client}, nil
}

// Stop cancels the running jobs and waits for them. Their work comes due again.
func (r *Runner) Stop(ctx context.Context) error { return r.client.StopAndCancel(ctx) }

func every(interval time.Duration, job river.JobArgs) *river.PeriodicJob {
	return river.NewPeriodicJob(river.PeriodicInterval(interval),
		func() (river.JobArgs, *river.InsertOpts) { return job, oneAtATime() },
		&river.PeriodicJobOpts{RunOnStart: true})
}

// oneAtATime is for work that the schedule will ask for again: it is neither
// queued twice nor retried.
func oneAtATime() *river.InsertOpts {
	return &river.InsertOpts{MaxAttempts: 1, UniqueOpts: river.UniqueOpts{ByArgs: true, ByState: []rivertype.JobState{
		rivertype.JobStateAvailable, rivertype.JobStatePending, rivertype.JobStateRunning, rivertype.JobStateScheduled,
	}}}
}

// warningsOnly keeps River's routine reports out of the operator's log.
type warningsOnly struct{ slog.Handler }

func (w warningsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && w.Handler.Enabled(ctx, level)
}
