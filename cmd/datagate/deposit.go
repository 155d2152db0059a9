package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"net/url"
	"os"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/cli/batch"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/report"
	"github.com/datagate/datagate/internal/format/output"
)

func depositCommand() *cobra.Command {
	const short = "Mint the DOIs of records that were published without credentials"
	command := &cobra.Command{
		Use: "deposit [ID...]", Short: short,
		Long: short + `.

Without an ID it queues each record that DataCite has not had or has refused. The
gateway works the queue, also after a restart. A DOI is for ever: look at --dry-run first.`,
	}
	var order deposit.Order
	flags, repository, format := command.Flags(), repositoryFlag(command), formatFlag(command)
	flags.BoolVar(&order.All, "all", false, "also those that DataCite has already, as after a change of base_url")
	dryRun := flags.Bool("dry-run", false, "list what would be sent, and send nothing")
	withXML := flags.Bool("xml", false, "with --dry-run, print each record's XML too")
	wait := flags.Bool("wait", false, "show the progress until the queue is empty")
	return withGateway(command, func(command *cobra.Command, client *remote.Client, arguments []string) error {
		ctx, out, asJSON := command.Context(), command.OutOrStdout(), format.value == jsonFormat
		route, err := repository(ctx, client)
		if order.Identifiers, route = arguments, route+"/deposits"; err != nil {
			return err
		}
		if *dryRun {
			return preview(ctx, client, route, order, out, asJSON, *withXML)
		}
		ordered, err := remote.Post[api.Ordered](ctx, client, route, order)
		if err != nil {
			return err
		}
		if !asJSON {
			fmt.Fprintf(out, "Records queued: %d. `records status` shows the progress.\n", ordered.Queued)
		}
		return showStatus(command, client, []string{route}, *wait, asJSON)
	})
}

func preview(ctx context.Context, client *remote.Client, route string, order deposit.Order, out io.Writer, asJSON, withXML bool) error {
	all, count := deposit.Plan{Deposits: []deposit.Planned{}}, 0
	var err error
	all.System, err = batch.PlanDeposits(ctx, client, route, order, func(planned deposit.Planned) {
		if count++; asJSON {
			all.Deposits = append(all.Deposits, planned)
		} else {
			report.Planned(out, planned, withXML)
		}
	})
	if err != nil {
		return err
	}
	if asJSON {
		return output.JSON(out, all)
	}
	_, err = fmt.Fprintf(out, "Records that would be sent to %s: %d. This was a dry run.\n", cmp.Or(all.System, "DataCite"), count)
	return err
}

func statusCommand() *cobra.Command {
	const short = "Show how deposits at DataCite stand, or one record's"
	command := &cobra.Command{
		Use: "status [ID]", Short: short, Args: cobra.MaximumNArgs(1),
		Long: short + ".\n\nExit status: 1 if a record was refused or a queue is paused.",
	}
	only := command.Flags().String("repository", "", "`id` of the repository (default: all that the token reaches)")
	wait, format := command.Flags().Bool("wait", false, "show the progress until the queues are empty"), formatFlag(command)
	return withGateway(command, func(command *cobra.Command, client *remote.Client, arguments []string) error {
		if len(arguments) == 1 {
			r, err := getRecord(command.Context(), client, arguments)
			if err != nil {
				return err
			}
			if err := write(command, format, r, report.Record); err != nil || r.Deposit == nil || r.Deposit.Step != record.Refused {
				return err
			}
			return &exitError{code: report.ExitWrong}
		}
		list, err := listRepositories(command.Context(), client)
		if err != nil {
			return err
		}
		routes := []string{"/repositories/" + url.PathEscape(*only) + "/deposits"}
		if *only == "" {
			routes = nil
			for _, id := range (&batch.Citer{Repositories: list}).Reached() {
				routes = append(routes, "/repositories/"+id+"/deposits")
			}
		}
		return showStatus(command, client, routes, *wait, format.value == jsonFormat)
	})
}

func showStatus(command *cobra.Command, client *remote.Client, routes []string, wait, asJSON bool) (err error) {
	var all report.Statuses
	for _, route := range routes {
		status, err := follow(command.Context(), client, route, wait)
		if err != nil {
			return err
		}
		all.Repositories = append(all.Repositories, status)
	}
	if asJSON {
		err = output.JSON(command.OutOrStdout(), all)
	} else {
		err = report.Deposits(command.OutOrStdout(), all)
	}
	return cmp.Or[error](err, &exitError{code: report.DepositsExitCode(all)})
}

// follow returns a queue's status, at once or when it has stopped running.
func follow(ctx context.Context, client *remote.Client, route string, wait bool) (deposit.Status, error) {
	if !wait {
		return remote.Get[deposit.Status](ctx, client, route)
	}
	bar := progressbar.NewOptions(1, progressbar.OptionSetWriter(os.Stderr), progressbar.OptionShowCount(), progressbar.OptionSetPredictTime(false),
		progressbar.OptionSetVisibility(term.IsTerminal(int(os.Stderr.Fd()))))
	defer func() { _ = bar.Clear() }()
	return batch.AwaitDeposits(ctx, client, route, func(s deposit.Status) {
		bar.ChangeMax(s.Queued + s.Confirming + s.Deposited + s.Refused)
		bar.Describe(report.TimeLeft(s.SecondsLeft))
		_ = bar.Set(s.Deposited + s.Refused)
	})
}
