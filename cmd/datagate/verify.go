package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/cli/batch"
	"github.com/datagate/datagate/internal/cli/report"
	"github.com/datagate/datagate/internal/format/output"
	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/internal/manuscript/check"
	manuscript "github.com/datagate/datagate/internal/manuscript/report"
	"github.com/datagate/datagate/verifier"
)

const maxListSize = 256 << 20

const exitHelp = `Exit status: 0 if all is well; 1 if something is unknown, invalid, withdrawn, or
known with nowhere to go; 2 for wrong usage or unreadable input; 3 if nothing is
wrong but something was unavailable.`

// verifySettings are those that matter without a gateway.
var verifySettings = []string{"allow_networks", "upstream_timeout", "handle_url", "registry_url", "contact"}

func verifyCommand() *cobra.Command {
	const short = "Verify identifiers, given as arguments or one a line on standard input"
	command := &cobra.Command{
		Use: "verify [ID...]", Short: short, Long: short + ".\n\n" + exitHelp,
		Example: "  datagate verify --server https://gateway.example 'ADS/Sa.CXO#obs/00927'\n  datagate verify --format json < identifiers.txt",
	}
	format, verifying := formatFlag(command), verifyFlags(command)
	encoding := command.Flags().String("encoding", "", "`name` of standard input's encoding, if it is not Unicode")

	return withSettings(command, func(command *cobra.Command, inputs []string, settings config.Settings) (err error) {
		if len(inputs) == 0 || len(inputs) == 1 && inputs[0] == "-" {
			if inputs, err = readList(*encoding); err != nil {
				return fmt.Errorf("standard input: %w", err)
			}
		}
		results, err := verifying(settings)(inputs)
		switch {
		case err != nil:
		case format.value == jsonFormat:
			err = output.JSON(command.OutOrStdout(), api.VerifyResponse{Results: results})
		default:
			err = manuscript.Results(command.OutOrStdout(), results)
		}
		if err != nil {
			return err
		}
		return &exitError{code: report.ExitCode(results)}
	}, verifySettings...)
}

// verifyFlags adds the flags that say how to verify, and returns what then does so.
func verifyFlags(command *cobra.Command) func(config.Settings) check.Verify {
	var options batch.Options
	server := serverFlag(command)
	command.Flags().BoolVar(&options.Refresh, "refresh", false, "ask the sources again, whatever is cached")
	command.Flags().BoolVar(&options.Metadata, "metadata", false, "add each DOI's title, creators, year and type")
	command.Flags().StringArrayVar(&options.Profiles, "profile", nil, "profile `file` of a center to ask without a gateway; may be repeated")
	return func(settings config.Settings) check.Verify {
		return func(inputs []string) ([]verifier.Result, error) {
			bar := progress(len(inputs), "verifying")
			defer func() { _ = bar.Clear() }()
			options.Server, options.Settings, options.Progress = server(), settings, func() { _ = bar.Add(1) }
			return batch.Verify(command.Context(), inputs, options)
		}
	}
}

func readList(encoding string) ([]string, error) {
	none := errors.New("it has no identifiers; give them as arguments, or one a line")
	if term.IsTerminal(int(os.Stdin.Fd())) {
		return nil, none
	}
	data, err := textio.ReadAll(os.Stdin, maxListSize)
	if err != nil {
		return nil, err
	}
	text, err := textio.Decode(data, encoding)
	if err != nil {
		return nil, err
	}
	inputs, err := textio.List(text)
	if err == nil && len(inputs) == 0 {
		err = none
	}
	return inputs, err
}

// progress returns a bar that shows only on a terminal, and only for a long list.
func progress(total int, doing string) *progressbar.ProgressBar {
	if total < 20 || !term.IsTerminal(int(os.Stderr.Fd())) {
		return progressbar.DefaultSilent(int64(total))
	}
	return progressbar.Default(int64(total), doing)
}
