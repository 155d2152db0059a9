package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/cli/manuscripts"
	"github.com/datagate/datagate/internal/cli/verifying"
	"github.com/datagate/datagate/verifier"
)

func checkCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "check FILE...", Args: cobra.MinimumNArgs(1),
		Short: "Find every identifier in a manuscript, verify them, and say what to fix",
		Long: "Find every identifier in a manuscript, verify them, and say what to fix and where.\n" +
			"Only the identifiers leave this computer.\n\n" + inputsHelp + "\n\n" + exitHelp,
		Example: "  datagate check --server https://gateway.example paper.tex\n" +
			"  datagate check --fix paper.tex | patch -p1",
	}
	var options manuscripts.CheckOptions
	flags := command.Flags()
	flags.StringVar(&options.Format, "format", "text",
		"`name` of the report's format: text, json, csv, junit, github or html")
	flags.BoolVar(&options.Fix, "fix", false,
		"print a patch that puts each link in and mends dead ones, instead of the report")
	flags.BoolVar(&options.Write, "write", false, "make the changes of --fix in the files themselves")
	flags.BoolVar(&options.AcceptSuggestions, "accept-suggestions", false,
		"with --fix or --write, also link a near miss to its suggestion")
	selectionFlags(command, &options.Selection)
	verifyOptions := verifyFlags(command)

	return withSettings(command, func(ctx context.Context, paths []string, settings config.Settings) error {
		verify := func(inputs []string) ([]verifier.Result, error) {
			return verifying.Verify(ctx, inputs, verifyOptions(settings))
		}
		return manuscripts.Check(ctx, command.OutOrStdout(), command.ErrOrStderr(), paths, verify, options)
	}, verifySettings...)
}
