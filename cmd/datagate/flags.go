package main

import (
	"cmp"
	"errors"
	"os"

	"github.com/spf13/cobra"
)

// format is the value of --format.
type format string

const (
	textFormat format = "text"
	jsonFormat format = "json"
)

func (f *format) String() string { return string(*f) }
func (f *format) Type() string   { return "format" }

func (f *format) Set(value string) error {
	if *f = format(value); *f != textFormat && *f != jsonFormat {
		return errors.New("it must be text or json")
	}
	return nil
}

func formatFlag(command *cobra.Command) *format {
	chosen := textFormat
	command.Flags().Var(&chosen, "format", "text or json")
	return &chosen
}

// serverFlag returns a function that gives the gateway's URL, or "".
func serverFlag(command *cobra.Command) func() string {
	given := command.Flags().String("server", "", "`URL` of the gateway (or DATAGATE_SERVER)")
	return func() string { return cmp.Or(*given, os.Getenv("DATAGATE_SERVER")) }
}
