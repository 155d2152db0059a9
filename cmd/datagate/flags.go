package main

import (
	"cmp"
	"errors"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

const (
	textFormat = "text"
	jsonFormat = "json"
)

// choice is a flag that takes one of a few words.
type choice struct {
	value   string
	allowed []string
}

func (c *choice) String() string { return c.value }
func (c *choice) Type() string   { return "name" }

func (c *choice) Set(value string) error {
	if c.value = value; !slices.Contains(c.allowed, value) {
		return errors.New("it must be " + strings.Join(c.allowed, " or "))
	}
	return nil
}

func formatFlag(command *cobra.Command, others ...string) *choice {
	format := &choice{textFormat, append([]string{textFormat, jsonFormat}, others...)}
	command.Flags().Var(format, "format", strings.Join(format.allowed, " or "))
	return format
}

// serverFlag returns a function that gives the gateway's URL, or "".
func serverFlag(command *cobra.Command) func() string {
	given := command.Flags().String("server", "", "`URL` of the gateway (or DATAGATE_SERVER)")
	return func() string { return cmp.Or(*given, os.Getenv("DATAGATE_SERVER")) }
}
