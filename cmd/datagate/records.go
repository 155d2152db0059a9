package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/cli/records"
	"github.com/datagate/datagate/internal/cli/remote"
)

func recordsCommand() *cobra.Command {
	command := group("records", "Keep a repository's records on a running gateway",
		importCommand(), listCommand(), citeCommand(), bibliographyCommand(),
		depositCommand(), statusCommand(), adoptCommand(), exportRecordsCommand())
	command.AddCommand(oneRecordCommands()...)
	command.Long = command.Short + `.

The gateway is --server, or else the one that the settings describe.
The token is best given as DATAGATE_TOKEN. ID is a record's DOI, any alias, or the archive's own id.`
	return command
}

func listCommand() *cobra.Command {
	var givenRepository, state *string
	list := func(ctx context.Context, c *remote.Client) (api.Records, error) {
		repository, err := records.ChooseRepository(ctx, c, *givenRepository)
		if err != nil {
			return api.Records{}, err
		}
		return records.List(ctx, c, repository, record.State(*state))
	}
	command := apiCommand("list", "List a repository's records, oldest first", noArguments(list), records.PrintList)
	givenRepository = repositoryFlag(command)
	state = command.Flags().String("state", "", stateUsage)
	return command
}
