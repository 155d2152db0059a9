package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/cli/batch"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/report"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/fdsn/stationxml"
	"github.com/datagate/datagate/internal/format/output"
	"github.com/datagate/datagate/internal/format/textio"
)

func stationXMLCommand() *cobra.Command {
	const short = "Write a StationXML file with its networks' DOIs to standard output"
	command := &cobra.Command{
		Use: "annotate FILE", Short: short, Args: cobra.ExactArgs(1),
		Long: short + `.

The DOIs are the gateway's, or those of --mapping. The file never leaves this computer.
What became of each network goes to standard error.

Exit status: 1 if the file has a conflicting DOI, which is left as it is; 2 if it cannot
be read, and then nothing is written; 3 if the gateway could not be reached.`,
		Example: "  datagate stationxml annotate --server https://gateway.example inventory.xml > with-dois.xml",
	}
	mappingFile := command.Flags().String("mapping", "", "`file` with a mapping, in any form that \"networks import\" reads, in place of a gateway")
	options := textFlags(command)
	return group("stationxml", "Add networks' DOIs to StationXML", withGateway(command, func(command *cobra.Command, client *remote.Client, arguments []string) error {
		input, err := openInput(arguments[0])
		if err != nil {
			return err
		}
		defer input.Close()
		var mapping fdsn.Mapping
		if *mappingFile == "" {
			list, err := remote.Get[api.Networks](command.Context(), client, "/networks")
			if mapping = list.Mapping(); err != nil {
				return fmt.Errorf("the DOIs come from a gateway (--server) or a file (--mapping): %w", err)
			}
		} else {
			rows, err := batch.ReadMapping(*mappingFile, *options)
			if err == nil {
				mapping, err = fdsn.MappingOf(rows, func(problem string) { command.PrintErrln(output.Printable(*mappingFile + ", " + problem)) })
			}
			if err != nil {
				return fmt.Errorf("%s: %w", *mappingFile, err)
			}
		}
		file, release, err := textio.Rewindable(input)
		if err != nil {
			return err
		}
		defer release()
		done, err := stationxml.Annotate(file, mapping.LookUp, func(stationxml.Report) io.Writer { return command.OutOrStdout() })
		if err != nil {
			return fmt.Errorf("%s: %w", arguments[0], err)
		}
		return &exitError{code: report.Annotations(command.ErrOrStderr(), arguments[0], done)}
	}))
}
