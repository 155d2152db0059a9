package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/cli/records"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/terminal"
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
	path := flags.StringP("output", "o", "", "`file` to write, in place of standard output")
	state := flags.String("state", "", stateUsage)
	givenRepository := repositoryFlag(command)

	return withGateway(command, func(ctx context.Context, c *remote.Client, _ []string) error {
		asWorkbook := format.value == workbookFormat
		if !flags.Changed("format") {
			asWorkbook = strings.EqualFold(filepath.Ext(*path), ".xlsx")
		}
		if asWorkbook && *path == "" && terminal.Is(os.Stdout) {
			return errors.New("a workbook cannot be shown on a terminal; name a file with --output")
		}
		repository, err := records.ChooseRepository(ctx, c, *givenRepository)
		if err != nil {
			return err
		}
		exported, err := records.FetchExport(ctx, c, repository, record.State(*state))
		if err != nil {
			return err
		}
		exported.PrintNotes(command.ErrOrStderr())
		if *path == "" {
			return exported.Write(command.OutOrStdout(), asWorkbook)
		}
		file, err := os.Create(*path)
		if err != nil {
			return err
		}
		err = exported.Write(file, asWorkbook)
		return errors.Join(err, file.Close())
	})
}
