package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/intake"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/cli/batch"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/report"
	"github.com/datagate/datagate/internal/format/textio"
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
	flags, options := command.Flags(), textFlags(command)
	repository, format := repositoryFlag(command), formatFlag(command)
	publish := flags.Bool("publish", false, "publish the records, and any that are drafts already")
	dryRun := flags.Bool("dry-run", false, "check and report everything, and store nothing")
	insist := flags.Bool("insist", false, "take a row even if its id or its URL is that of something else")
	flags.StringVar((*string)(&options.Class), "class", "", "`class` of the records that name none")
	flags.StringVar(&options.Identifier, "identifier", "", "`identifier` for the one record of one file, in place of its own")

	return withGateway(command, func(command *cobra.Command, client *remote.Client, arguments []string) error {
		ctx := command.Context()
		files, size, err := batch.Files(arguments)
		if err == nil && options.Identifier != "" && len(files) > 1 {
			err = errors.New("--identifier is for a single file")
		}
		if err != nil {
			return err
		}
		route, err := repository(ctx, client)
		if err != nil {
			return err
		}
		route += fmt.Sprintf("/imports?publish=%t&dry_run=%t", *publish, *dryRun)
		if *insist {
			route += "&insist=true"
		}
		bar := progressbar.DefaultBytesSilent(size)
		if term.IsTerminal(int(os.Stderr.Fd())) {
			bar = progressbar.DefaultBytes(size, "importing")
		}
		log := report.NewImportLog(command.OutOrStdout(), *dryRun, format.value == jsonFormat, func() { _ = bar.Clear() })
		err = batch.Import(ctx, files, *options, log, func(done int64) { _ = bar.Set64(done) }, func(submissions []record.Submission) ([]catalog.Outcome, error) {
			answer, err := remote.Post[api.ImportReport](ctx, client, route, api.Batch{Submissions: submissions})
			return answer.Results, err
		})
		return finish(log, err)
	})
}

const sheetUsage = "`name` or number of the sheet or table to read, in a file with several"

// textFlags adds those that settle what a table leaves open.
func textFlags(command *cobra.Command) *intake.Options {
	var options intake.Options
	command.Flags().StringVar(&options.Encoding, "encoding", "", "`name` of the text's encoding, if it is not Unicode")
	command.Flags().StringVar(&options.Sheet, "sheet", "", sheetUsage)
	command.Flags().Func("date-order", "`dmy` or mdy, for dates such as 02/09/2012", func(value string) error {
		options.DateOrder = textio.DateOrder(value)
		return (&choice{allowed: []string{string(textio.DayFirst), string(textio.MonthFirst)}}).Set(value)
	})
	return &options
}

func finish(log *report.ImportLog, err error) error {
	if code := log.Finish(err); err == nil && code != report.ExitOK {
		return &exitError{code: code}
	}
	return err
}

// openInput takes "-" for standard input.
func openInput(name string) (*os.File, error) {
	if name == "-" {
		return os.Stdin, nil
	}
	return os.Open(name)
}
