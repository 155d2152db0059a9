package main

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/cli/batch"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/format/table"
)

const workbookFormat = "xlsx"

func exportRecordsCommand() *cobra.Command {
	const short = "Write a repository's records as a table that can be edited and imported again"
	command := &cobra.Command{
		Use: "export", Short: short, Args: cobra.NoArgs,
		Long: short + ".\n\nWithout any records, the table is the template for an import.",
		Example: "  datagate records export > records.csv\n" +
			"  datagate records export --format xlsx --output records.xlsx",
	}
	format := &choice{value: "csv", allowed: []string{"csv", workbookFormat}}
	flags := command.Flags()
	flags.Var(format, "format", "`csv` or xlsx; an --output that ends in .xlsx implies that")
	output := flags.StringP("output", "o", "", "`file` to write, in place of standard output")
	state := flags.String("state", "", "only those in this `state`: draft, published or withdrawn")
	repository := repositoryFlag(command)

	return withGateway(command, func(command *cobra.Command, client *remote.Client, _ []string) error {
		if !flags.Changed("format") && strings.EqualFold(filepath.Ext(*output), ".xlsx") {
			format.value = workbookFormat
		}
		if format.value == workbookFormat && *output == "" && term.IsTerminal(int(os.Stdout.Fd())) {
			return errors.New("a workbook cannot be shown on a terminal; name a file with --output")
		}
		route, err := repository(command.Context(), client)
		if err != nil {
			return err
		}
		bar := progress(-1, "exporting")
		export, err := batch.ExportRecords(command.Context(), client, route, record.State(*state),
			func(done int) { _ = bar.Add(done) })
		_ = bar.Clear()
		if err != nil {
			return err
		}
		noteWhatTheTableLacks(command, export)
		if *output == "" {
			return writeTable(command.OutOrStdout(), format.value, export.Rows)
		}
		file, err := os.Create(*output)
		if err != nil {
			return err
		}
		err = writeTable(file, format.value, export.Rows)
		return errors.Join(err, file.Close())
	})
}

func writeTable(w io.Writer, format string, rows [][]string) error {
	if format == workbookFormat {
		return table.WriteWorkbook(w, "Records", rows)
	}
	return table.WriteCSV(w, rows)
}

func noteWhatTheTableLacks(command *cobra.Command, export batch.Export) {
	if export.Networks > 0 {
		command.PrintErrf("note: the records of networks are left out (%d), since they are made from the mapping\n",
			export.Networks)
	}
	if len(export.States) > 1 {
		command.PrintErrf("note: the table does not say which records are published (%d), drafts (%d) "+
			"or withdrawn (%d); before an import with --publish, choose them with --state\n",
			export.States[record.Published], export.States[record.Draft], export.States[record.Withdrawn])
	}
}
