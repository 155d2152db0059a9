package main

import (
	"os"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/cli/batch"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/report"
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
	flags, repository, format := command.Flags(), repositoryFlag(command), formatFlag(command)
	dryRun := flags.Bool("dry-run", false, "report what would be adopted, and store nothing")
	flags.BoolVar(&order.Restart, "restart", false, "start at the first DOI, and not where an earlier run stopped")
	flags.BoolVar(&order.LandingPages, "landing-pages", false, "make the findable DOIs lead to their landing pages here")
	flags.BoolVar(&order.Insist, "insist", false, "take DataCite's version, even over another record or a change here")

	return withGateway(command, func(command *cobra.Command, client *remote.Client, arguments []string) error {
		route, err := repository(command.Context(), client)
		if err != nil {
			return err
		}
		order.Identifiers = arguments
		bar := progressbar.NewOptions(-1, progressbar.OptionSetWriter(os.Stderr), progressbar.OptionShowCount(),
			progressbar.OptionSetDescription("adopting"), progressbar.OptionSetVisibility(term.IsTerminal(int(os.Stderr.Fd()))))
		log := report.NewImportLog(command.OutOrStdout(), *dryRun, format.value == jsonFormat, func() { _ = bar.Clear() })
		done := 0
		err = batch.Adopt(command.Context(), client, route, order, *dryRun, func(page deposit.Adopted) {
			if page.Resumed {
				log.Warning("the adoption", "which was cut off, goes on where it stopped; --restart starts at the first DOI")
			}
			for _, outcome := range page.Results {
				log.Outcome(outcome)
			}
			done += len(page.Results)
			bar.ChangeMax(max(page.Total, done, 1))
			_ = bar.Set(done)
		})
		return finish(log, err)
	})
}
