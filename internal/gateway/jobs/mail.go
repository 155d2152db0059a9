package jobs

import (
	"context"
	"database/sql"

	"github.com/riverqueue/river"

	"github.com/datagate/datagate/internal/audit"
	"github.com/datagate/datagate/internal/gateway/mailer"
)

// mailAttempts is how often a mail is tried. River spreads that many attempts over about eleven hours.
const mailAttempts = 12

// mailArgs is a queued mail about an event, either to the reviewers or to the center's maintainer.
type mailArgs struct {
	Event       audit.Event `json:"event"`
	ToReviewers bool        `json:"to_reviewers"`
}

func (mailArgs) Kind() string { return "mail" }

// Announce queues the mail about an event in the event's own transaction, so
// that each change is told once, whatever crashes. It is a [store.EventHook].
func (r *Runner) Announce(ctx context.Context, tx *sql.Tx, event audit.Event) error {
	if r.options.Mailer == nil {
		return nil
	}
	var mails []mailArgs
	maintainer, reviewers := mailer.Concerns(event)
	if maintainer {
		mails = append(mails, mailArgs{Event: event})
	}
	if reviewers {
		mails = append(mails, mailArgs{Event: event, ToReviewers: true})
	}
	for _, mail := range mails {
		if _, err := r.client.InsertTx(ctx, tx, mail, &river.InsertOpts{MaxAttempts: mailAttempts}); err != nil {
			return err
		}
	}
	return nil
}

type mailWorker struct {
	river.WorkerDefaults[mailArgs]
	options Options
}

func (w *mailWorker) Work(ctx context.Context, job *river.Job[mailArgs]) error {
	event := job.Args.Event
	to, page := w.address(job.Args)
	if len(to) == 0 || w.options.Mailer == nil {
		return nil
	}
	err := w.options.Mailer.Send(ctx, mailer.Compose(event, to, w.options.BaseURL+page))
	if err != nil {
		w.options.Logger.WarnContext(ctx, "mail could not be sent",
			"center", event.Subject, "attempt", job.Attempt, "error", err)
	}
	return err
}

// address returns a mail's recipients, if it has any, and the path of the page that tells them more.
func (w *mailWorker) address(mail mailArgs) (to []string, page string) {
	if mail.ToReviewers {
		return w.options.Reviewers, mailer.ReviewPage(mail.Event.Subject)
	}
	center, found := w.options.Registry.Snapshot().Center(mail.Event.Subject)
	if !found {
		return nil, ""
	}
	return []string{center.Profile.Email}, "/centers/" + center.ID
}
