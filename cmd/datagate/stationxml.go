package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/internal/cli/networks"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/terminal"
	"github.com/datagate/datagate/internal/fdsn"
)

func stationXMLCommand() *cobra.Command {
	return group("stationxml", "Add networks' DOIs to StationXML", annotateCommand())
}

func annotateCommand() *cobra.Command {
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
	mappingFile := command.Flags().String("mapping", "",
		"`file` with a mapping, in any form that \"networks import\" reads, in place of a gateway")
	reading := mappingFlags(command)

	return withGateway(command, func(ctx context.Context, c *remote.Client, arguments []string) error {
		input, release, err := terminal.Open(arguments[0])
		if err != nil {
			return err
		}
		defer release()
		var mapping fdsn.Mapping
		if *mappingFile == "" {
			mapping, err = networks.GatewayMapping(ctx, c)
		} else {
			mapping, err = networks.FileMapping(command.ErrOrStderr(), *mappingFile, reading())
		}
		if err != nil {
			return err
		}
		return networks.Annotate(command.OutOrStdout(), command.ErrOrStderr(), arguments[0], input, mapping)
	})
}
