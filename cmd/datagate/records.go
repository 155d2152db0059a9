package main

import "github.com/spf13/cobra"

func recordsCommand() *cobra.Command {
	command := group("records", "Keep a repository's records on a running gateway",
		importCommand(), listCommand(), citeCommand(), bibliographyCommand(), depositCommand(), statusCommand())
	command.AddCommand(adoptCommand(), exportRecordsCommand())
	command.AddCommand(oneRecordCommands()...)
	command.Long = command.Short + ".\n\nThe gateway is --server, or else the one that the settings describe.\n" +
		"The token is best given as DATAGATE_TOKEN. ID is a record's DOI, any alias, or the archive's own id."
	return command
}
