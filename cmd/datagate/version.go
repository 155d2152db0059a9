package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"

	"github.com/datagate/datagate/internal/store"
	"github.com/datagate/datagate/internal/version"
)

func versionCommand() *cobra.Command {
	type versions struct {
		version.Info
		Format int64 `json:"database_format"`
	}
	command := &cobra.Command{Use: "version", Short: "Tell which build this is", Args: cobra.NoArgs}
	format := formatFlag(command)
	command.RunE = func(command *cobra.Command, _ []string) error {
		return write(command, format, versions{version.Read(), store.Format()}, func(w io.Writer, v versions) error {
			_, err := fmt.Fprintf(w, "datagate %s\ndatabase format %d\n", v.Info, v.Format)
			return err
		})
	}
	return command
}

// manualCommand is for packagers.
func manualCommand() *cobra.Command {
	return &cobra.Command{
		Use: "manual DIR", Short: "Write the man pages", Hidden: true, Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, arguments []string) error {
			command.Root().DisableAutoGenTag = true
			return doc.GenManTree(command.Root(), &doc.GenManHeader{Section: "1", Source: "datagate " + version.Version()}, arguments[0])
		},
	}
}
