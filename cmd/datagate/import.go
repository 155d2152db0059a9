package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/internal/cli/records"
	"github.com/datagate/datagate/internal/cli/remote"
)

func importCommand() *cobra.Command {
	const short = "Import records from JSON, JSON Lines, tables, DataCite XML and FITS files"
	command := &cobra.Command{
		Use: "import FILE...", Short: short, Args: cobra.MinimumNArgs(1),
		Long: short + `.

A table is CSV, TSV, xlsx, VOTable, ECSV or FITS.
A FILE may be gzipped, a folder, or - for standard input. Each record is stored whole
or refused by name, and importing the same again changes nothing.

Exit status: 0 if all is well; 1 if a record was refused; 2 if a file could not be
read to its end; 3 if the gateway could not be reached.`,
	}
	var options records.ImportOptions
	reading := tableFlags(command)
	repository := repositoryFlag(command)
	out := outputFlag(command)
	flags := command.Flags()
	flags.BoolVar(&options.Publish, "publish", false, "publish the records, and any that are drafts already")
	flags.BoolVar(&options.DryRun, "dry-run", false, dryRunUsage)
	flags.BoolVar(&options.Insist, "insist", false, "take a row even if its id or its URL is that of something else")
	flags.StringVar((*string)(&reading.Class), "class", "", "`class` of the records that name none")
	flags.StringVar(&reading.Identifier, "identifier", "",
		"`identifier` for the one record of one file, in place of its own")

	return withGateway(command, func(ctx context.Context, c *remote.Client, paths []string) error {
		options.Repository = *repository
		options.Reading = *reading
		return records.Import(ctx, c, out(), paths, options)
	})
}
