package jobs

import (
	"context"
	"database/sql"

	"github.com/riverqueue/river"

	"github.com/datagate/datagate/internal/audit"
	"github.com/datagate/datagate/internal/gateway/mailer"
)

// mailAttempts spreads over about eleven hours.
const mailAttempts = 12

type letter struct {
	Event       audit.Event `json:"event"`
	ToReviewers bool        `json:"to_reviewers"`
}

func (letter) Kind() string { return "mail" }

// Announce queues the mail about an event in the event's own transaction, so
// that each change is told once, whatever crashes. It is a [store.EventHook].
func (r *Runner) Announce(ctx context.Context, tx *sql.Tx, event audit.Event) error {
	maintainer, reviewers := mailer.Concerns(event)
	for toReviewers, concerned := range map[bool]bool{false: maintainer, true: reviewers} {
		if concerned && r.options.Mailer != nil {
			if _, err := r.client.InsertTx(ctx, tx, letter{event, toReviewers}, &river.InsertOpts{MaxAttempts: mailAttempts}); err != nil {
				return err
			}
		}
	}
	return nil
}

type mailWorker struct {
	river.WorkerDefaults[letter]
	options Options
}

func (w *mailWorker) Work(ctx context.Context, job *river.Job[letter]) error {
	event := job.Args.Event
	center, isCenter := w.options.Registry.Snapshot().Center(event.Subject)
	to, page := []string{center.Profile.Email}, "/centers/"+center.ID
	if job.Args.ToReviewers {
		to, page = w.options.Reviewers, mailer.ReviewPage(event.Subject)
	}
	if !isCenter && !job.Args.ToReviewers || len(to) == 0 || w.options.Mailer == nil {
		return nil
	}
	err := w.options.Mailer.Send(ctx, mailer.Compose(event, to, w.options.BaseURL+page))
	if err != nil {
		w.options.Logger.WarnContext(ctx, "mail could not be sent", "center", event.Subject, "attempt", job.Attempt, "error", err)
	}
	return err
}
