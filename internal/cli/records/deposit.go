package records

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/cli/exit"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/terminal"
	"github.com/datagate/datagate/internal/format/output"
)

// The pause between two looks at a running queue doubles from the first to the longest.
const (
	firstPoll   = 100 * time.Millisecond
	longestPoll = 2 * time.Second
)

func depositsRoute(repository string) string { return repositoryRoute(repository) + "/deposits" }

// Deposit queues records for DataCite, and prints how the queue stands: at once,
// or with wait when it has stopped running. The error carries the exit code.
func Deposit(
	ctx context.Context, c *remote.Client, out terminal.Output, repository string, order deposit.Order, wait bool,
) error {
	ordered, err := remote.Post[api.Ordered](ctx, c, depositsRoute(repository), order)
	if err != nil {
		return err
	}
	if !out.JSON {
		fmt.Fprintf(out, "Records queued: %d. `records status` shows the progress.\n", ordered.Queued)
	}
	return showQueues(ctx, c, out, []string{repository}, wait)
}

// PreviewDeposit prints each record that an order would queue.
func PreviewDeposit(
	ctx context.Context, c *remote.Client, out terminal.Output, repository string, order deposit.Order, withXML bool,
) error {
	// Text is printed page by page, and only JSON has to be kept until the end.
	all := deposit.Plan{Deposits: []deposit.Planned{}}
	count := 0
	cursor := ""
	for {
		page, err := remote.Post[deposit.Plan](ctx, c, depositsRoute(repository)+"?dry_run=true&cursor="+cursor, order)
		if err != nil {
			return err
		}
		all.System = page.System
		count += len(page.Deposits)
		for _, planned := range page.Deposits {
			if out.JSON {
				all.Deposits = append(all.Deposits, planned)
			} else {
				printPlanned(out, planned, withXML)
			}
		}
		if page.Cursor == "" {
			break
		}
		cursor = page.Cursor
	}
	if out.JSON {
		return output.JSON(out, all)
	}
	system := cmp.Or(all.System, "DataCite")
	_, err := fmt.Fprintf(out, "Records that would be sent to %s: %d. This was a dry run.\n", system, count)
	return err
}

// RecordStatus prints a record with its deposit. The error carries the exit code.
func RecordStatus(ctx context.Context, c *remote.Client, out terminal.Output, name string) error {
	found, err := Get(ctx, c, name)
	if err != nil {
		return err
	}
	if err := terminal.Print(out, found, Print); err != nil {
		return err
	}
	if found.Deposit != nil && found.Deposit.Step == record.Refused {
		return exit.With(exit.Wrong)
	}
	return nil
}

// QueueStatus prints how the deposits of one repository stand, or if only is
// empty of all that the token reaches. The error carries the exit code.
func QueueStatus(ctx context.Context, c *remote.Client, out terminal.Output, only string, wait bool) error {
	repositories, err := listRepositories(ctx, c)
	if err != nil {
		return err
	}
	if only != "" {
		return showQueues(ctx, c, out, []string{only}, wait)
	}
	return showQueues(ctx, c, out, writable(repositories), wait)
}

// statuses are those of several repositories' deposits.
type statuses struct {
	Repositories []deposit.Status `json:"repositories"`
}

func showQueues(ctx context.Context, c *remote.Client, out terminal.Output, repositories []string, wait bool) error {
	read := readQueue
	if wait {
		read = awaitQueue
	}
	var all statuses
	code := exit.OK
	for _, repository := range repositories {
		status, err := read(ctx, c, repository)
		if err != nil {
			return err
		}
		all.Repositories = append(all.Repositories, status)
		if status.Refused > 0 || status.State == deposit.Paused {
			code = exit.Wrong
		}
	}
	if err := terminal.Print(out, all, printStatuses); err != nil {
		return err
	}
	return exit.With(code)
}

func readQueue(ctx context.Context, c *remote.Client, repository string) (deposit.Status, error) {
	return remote.Get[deposit.Status](ctx, c, depositsRoute(repository))
}

// awaitQueue shows a queue's progress, and returns its status once it has stopped running.
func awaitQueue(ctx context.Context, c *remote.Client, repository string) (deposit.Status, error) {
	progress := terminal.QueueProgress()
	defer progress.Clear()
	for pause := firstPoll; ; pause = min(2*pause, longestPoll) {
		status, err := readQueue(ctx, c, repository)
		if err != nil || status.State != deposit.Running {
			return status, err
		}
		done := status.Deposited + status.Refused
		progress.SetTotal(status.Queued + status.Confirming + done)
		progress.Describe(timeLeft(status.SecondsLeft))
		progress.Set(int64(done))
		if err := sleep(ctx, pause); err != nil {
			return status, err
		}
	}
}

func sleep(ctx context.Context, pause time.Duration) error {
	select {
	case <-time.After(pause):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
