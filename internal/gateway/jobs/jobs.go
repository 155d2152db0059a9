// Package jobs runs the gateway's background work on River, which keeps its
// queue in the gateway's own database. There are three kinds of job: a run of a
// [Chore], the harvest of a center's profile, and a mail about an event.
package jobs

import (
	"context"
	"crypto/rand"
	"database/sql"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver"
	"github.com/riverqueue/river/rivertype"

	"github.com/datagate/datagate/internal/gateway/mailer"
	"github.com/datagate/datagate/profiles"
)

// Options say what the jobs work on.
type Options struct {
	Queue           riverdriver.Driver[*sql.Tx]
	Registry        *profiles.Registry
	HarvestInterval time.Duration
	Chores          []Chore
	// Alone calls run, unless another replica is running something under the same name.
	Alone func(ctx context.Context, name string, run func(context.Context) error) error
	// OnRun is told how each run of a chore ended.
	OnRun func(chore string, worked bool)
	// Mailer is nil without a mail server. Its letters link to BaseURL.
	Mailer    *mailer.Mailer
	Reviewers []string
	BaseURL   string
	Logger    *slog.Logger
}

// Runner works the queue.
type Runner struct {
	client  *river.Client[*sql.Tx]
	options Options
}

// New returns a runner that has not started.
func New(options Options) (*Runner, error) {
	workers := river.NewWorkers()
	options.Chores = append(slices.Clone(options.Chores), harvestChore(options))
	river.AddWorker(workers, &harvestWorker{options: options})
	river.AddWorker(workers, &mailWorker{options: options})
	river.AddWorker(workers, &choreWorker{options: options})
	var periodic []*river.PeriodicJob
	process := rand.Text()
	for _, c := range options.Chores {
		periodic = append(periodic, every(c.Every, choreArgs{Name: c.Name, Process: process}))
	}
	client, err := river.NewClient(options.Queue, &river.Config{
		Workers:      workers,
		Queues:       map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: 16}},
		PeriodicJobs: periodic,
		Logger:       slog.New(warningsOnly{options.Logger.Handler()}),
		PollOnly:     true,
		JobTimeout:   2 * time.Minute,
		// A harvest or a mail that a crash left running waits this long.
		RescueStuckJobsAfter:        3 * time.Minute,
		CompletedJobRetentionPeriod: time.Hour,
	})
	if err != nil {
		return nil, fmt.Errorf("preparing background work: %w", err)
	}
	return &Runner{client, options}, nil
}

// Start begins working the queue, until [Runner.Stop].
func (r *Runner) Start(ctx context.Context) error {
	for _, c := range r.options.Chores {
		if !c.Resumes {
			continue
		}
		if _, err := r.client.Insert(ctx, choreArgs{Name: c.Name}, &river.InsertOpts{MaxAttempts: 1}); err != nil {
			return err
		}
	}
	return r.client.Start(context.WithoutCancel(ctx))
}

// Stop cancels the running jobs and waits for them. Their work comes due again.
func (r *Runner) Stop(ctx context.Context) error { return r.client.StopAndCancel(ctx) }

// every schedules a job. Its first run is one interval after the start,
// because at the start the gateway is busy with readers who refill the cache.
func every(interval time.Duration, job river.JobArgs) *river.PeriodicJob {
	next := func() (river.JobArgs, *river.InsertOpts) { return job, oneAtATime() }
	return river.NewPeriodicJob(river.PeriodicInterval(interval), next, nil)
}

// oneAtATime is for work that the schedule will ask for again: it is neither
// queued twice nor retried.
func oneAtATime() *river.InsertOpts {
	unfinished := []rivertype.JobState{
		rivertype.JobStateAvailable, rivertype.JobStatePending, rivertype.JobStateRunning, rivertype.JobStateScheduled,
	}
	return &river.InsertOpts{MaxAttempts: 1, UniqueOpts: river.UniqueOpts{ByArgs: true, ByState: unfinished}}
}

// warningsOnly keeps River's routine reports out of the operator's log.
type warningsOnly struct{ slog.Handler }

func (w warningsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && w.Handler.Enabled(ctx, level)
}
