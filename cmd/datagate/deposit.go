package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/cli/records"
	"github.com/datagate/datagate/internal/cli/remote"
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
	givenRepository := repositoryFlag(command)
	out := outputFlag(command)
	flags := command.Flags()
	flags.BoolVar(&order.All, "all", false, "also those that DataCite has already, as after a change of base_url")
	dryRun := flags.Bool("dry-run", false, "list what would be sent, and send nothing")
	withXML := flags.Bool("xml", false, "with --dry-run, print each record's XML too")
	wait := flags.Bool("wait", false, "show the progress until the queue is empty")

	return withGateway(command, func(ctx context.Context, c *remote.Client, ids []string) error {
		repository, err := records.ChooseRepository(ctx, c, *givenRepository)
		if err != nil {
			return err
		}
		order.Identifiers = ids
		if *dryRun {
			return records.PreviewDeposit(ctx, c, out(), repository, order, *withXML)
		}
		return records.Deposit(ctx, c, out(), repository, order, *wait)
	})
}

func statusCommand() *cobra.Command {
	const short = "Show how deposits at DataCite stand, or one record's"
	command := &cobra.Command{
		Use: "status [ID]", Short: short, Args: cobra.MaximumNArgs(1),
		Long: short + ".\n\nExit status: 1 if a record was refused or a queue is paused.",
	}
	only := command.Flags().String("repository", "", "`id` of the repository (default: all that the token reaches)")
	wait := command.Flags().Bool("wait", false, "show the progress until the queues are empty")
	out := outputFlag(command)
	return withGateway(command, func(ctx context.Context, c *remote.Client, arguments []string) error {
		if len(arguments) == 1 {
			return records.RecordStatus(ctx, c, out(), arguments[0])
		}
		return records.QueueStatus(ctx, c, out(), *only, *wait)
	})
}
