package main

import (
	"cmp"
	"errors"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/internal/catalog/intake"
	"github.com/datagate/datagate/internal/cli/terminal"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/format/textio"
)

const (
	textFormat = "text"
	jsonFormat = "json"
)

const (
	sheetUsage  = "`name` or number of the sheet or table to read, in a file with several"
	dryRunUsage = "check and report everything, and store nothing"
	stateUsage  = "only those in this `state`: draft, published or withdrawn"
)

// choice is a flag that takes one of a few words.
type choice struct {
	value   string
	allowed []string
}

func (c *choice) String() string { return c.value }
func (c *choice) Type() string   { return "name" }

func (c *choice) Set(value string) error {
	if !slices.Contains(c.allowed, value) {
		return errors.New("it must be " + strings.Join(c.allowed, " or "))
	}
	c.value = value
	return nil
}

// formatFlag adds --format, which takes text, json or one of the others.
func formatFlag(command *cobra.Command, others ...string) *choice {
	format := &choice{value: textFormat, allowed: append([]string{textFormat, jsonFormat}, others...)}
	command.Flags().Var(format, "format", strings.Join(format.allowed, " or "))
	return format
}

// outputFlag adds --format, and returns a function that gives the output once the flags are parsed.
func outputFlag(command *cobra.Command) func() terminal.Output {
	format := formatFlag(command)
	return func() terminal.Output {
		return terminal.Output{Writer: command.OutOrStdout(), JSON: format.value == jsonFormat}
	}
}

// serverFlag adds --server, and returns a function that gives the gateway's URL, or "".
func serverFlag(command *cobra.Command) func() string {
	given := command.Flags().String("server", "", "`URL` of the gateway (or DATAGATE_SERVER)")
	return func() string { return cmp.Or(*given, os.Getenv("DATAGATE_SERVER")) }
}

// repositoryFlag adds --repository to a command that works on a single repository.
func repositoryFlag(command *cobra.Command) *string {
	return command.Flags().String("repository", "",
		"`id` of the repository (default: the only one that the token reaches)")
}

// tableFlags adds the flags that settle what a table leaves open.
func tableFlags(command *cobra.Command) *intake.Options {
	var options intake.Options
	flags := command.Flags()
	flags.StringVar(&options.Encoding, "encoding", "", "`name` of the text's encoding, if it is not Unicode")
	flags.StringVar(&options.Sheet, "sheet", "", sheetUsage)
	flags.Func("date-order", "`dmy` or mdy, for dates such as 02/09/2012", func(value string) error {
		order := choice{allowed: []string{string(textio.DayFirst), string(textio.MonthFirst)}}
		if err := order.Set(value); err != nil {
			return err
		}
		options.DateOrder = textio.DateOrder(value)
		return nil
	})
	return &options
}

// mappingFlags is tableFlags for a mapping of networks.
func mappingFlags(command *cobra.Command) func() fdsn.ReadOptions {
	options := tableFlags(command)
	return func() fdsn.ReadOptions {
		return fdsn.ReadOptions{Encoding: options.Encoding, DateOrder: options.DateOrder, Sheet: options.Sheet}
	}
}
