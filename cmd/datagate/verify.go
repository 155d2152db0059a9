package main

import (
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/cli/exit"
	"github.com/datagate/datagate/internal/cli/verifying"
)

const exitHelp = `Exit status: 0 if all is well; 1 if something is unknown, invalid, withdrawn, or
known with nowhere to go; 2 for wrong usage or unreadable input; 3 if nothing is
wrong but something was unavailable.`

// verifySettings are those that matter without a gateway.
var verifySettings = []string{"allow_networks", "upstream_timeout", "handle_url", "registry_url", "contact"}

func verifyCommand() *cobra.Command {
	const short = "Verify identifiers, given as arguments or one a line on standard input"
	command := &cobra.Command{
		Use: "verify [ID...]", Short: short, Long: short + ".\n\n" + exitHelp,
		Example: "  datagate verify --server https://gateway.example 'ADS/Sa.CXO#obs/00927'\n" +
			"  datagate verify --format json < identifiers.txt",
	}
	out := outputFlag(command)
	options := verifyFlags(command)
	encoding := command.Flags().String("encoding", "", "`name` of standard input's encoding, if it is not Unicode")

	return withSettings(command, func(ctx context.Context, inputs []string, settings config.Settings) error {
		if len(inputs) == 0 || slices.Equal(inputs, []string{"-"}) {
			list, err := verifying.ReadList(os.Stdin, *encoding)
			if err != nil {
				return fmt.Errorf("standard input: %w", err)
			}
			inputs = list
		}
		results, err := verifying.Verify(ctx, inputs, options(settings))
		if err != nil {
			return err
		}
		if err := verifying.Print(out(), results); err != nil {
			return err
		}
		return exit.With(verifying.ExitCode(results))
	}, verifySettings...)
}

// verifyFlags adds the flags that say how to verify, and returns a function that joins them with the settings.
func verifyFlags(command *cobra.Command) func(config.Settings) verifying.Options {
	var options verifying.Options
	serverURL := serverFlag(command)
	flags := command.Flags()
	flags.BoolVar(&options.Refresh, "refresh", false, "ask the sources again, whatever is cached")
	flags.BoolVar(&options.Metadata, "metadata", false, "add each DOI's title, creators, year and type")
	flags.StringArrayVar(&options.Profiles, "profile", nil,
		"profile `file` of a center to ask without a gateway; may be repeated")
	return func(settings config.Settings) verifying.Options {
		options.Server = serverURL()
		options.Settings = settings
		return options
	}
}
