package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"

	"github.com/datagate/datagate/internal/cli/terminal"
	"github.com/datagate/datagate/internal/store"
	"github.com/datagate/datagate/internal/version"
)

// build is the answer of the command version.
type build struct {
	version.Info
	DatabaseFormat int64 `json:"database_format"`
}

func printBuild(w io.Writer, b build) error {
	_, err := fmt.Fprintf(w, "datagate %s\ndatabase format %d\n", b.Info, b.DatabaseFormat)
	return err
}

func versionCommand() *cobra.Command {
	command := &cobra.Command{Use: "version", Short: "Tell which build this is", Args: cobra.NoArgs}
	out := outputFlag(command)
	command.RunE = func(*cobra.Command, []string) error {
		return terminal.Print(out(), build{Info: version.Read(), DatabaseFormat: store.Format()}, printBuild)
	}
	return command
}

// manualCommand is for packagers.
func manualCommand() *cobra.Command {
	return &cobra.Command{
		Use: "manual DIR", Short: "Write the man pages", Hidden: true, Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, arguments []string) error {
			root := command.Root()
			root.DisableAutoGenTag = true
			header := &doc.GenManHeader{Section: "1", Source: "datagate " + version.Version()}
			return doc.GenManTree(root, header, arguments[0])
		},
	}
}
