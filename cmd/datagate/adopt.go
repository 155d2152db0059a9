package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/cli/records"
	"github.com/datagate/datagate/internal/cli/remote"
)

func adoptCommand() *cobra.Command {
	const short = "Take over the DOIs that a repository has at DataCite"
	command := &cobra.Command{
		Use: "adopt [DOI...]", Short: short,
		Long: short + `.

Without a DOI it takes all that the repository's account has under its prefix. Each keeps
its metadata, its state and its URL, and nothing is sent to DataCite until a record changes.
If it is cut off, run it again, and it goes on where it stopped.

Exit status: 0 if all is well; 1 if a DOI was refused; 3 if DataCite or the gateway could
not be reached.`,
	}
	var order deposit.AdoptionOrder
	givenRepository := repositoryFlag(command)
	out := outputFlag(command)
	flags := command.Flags()
	dryRun := flags.Bool("dry-run", false, "report what would be adopted, and store nothing")
	flags.BoolVar(&order.Restart, "restart", false, "start at the first DOI, and not where an earlier run stopped")
	flags.BoolVar(&order.LandingPages, "landing-pages", false, "make the findable DOIs lead to their landing pages here")
	flags.BoolVar(&order.Insist, "insist", false, "take DataCite's version, even over another record or a change here")

	return withGateway(command, func(ctx context.Context, c *remote.Client, dois []string) error {
		repository, err := records.ChooseRepository(ctx, c, *givenRepository)
		if err != nil {
			return err
		}
		order.Identifiers = dois
		return records.Adopt(ctx, c, out(), repository, order, *dryRun)
	})
}
