// Command datagate verifies and resolves the identifiers by which papers cite
// datasets. Run it with --help for its subcommands.
//
// This package has the flags and the wiring, in one file for each subcommand.
// What the commands do, and how they print, is in the packages under internal/cli.
package main

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/cli/exit"
	"github.com/datagate/datagate/internal/version"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	root := rootCommand()
	root.SetOut(os.Stdout)
	err := root.ExecuteContext(ctx)
	os.Exit(exit.Report(os.Stderr, err))
}

func rootCommand() *cobra.Command {
	root := group("datagate", "Verify and resolve the identifiers by which papers cite datasets",
		serveCommand(), demoCommand(), checkCommand(), scanCommand(), verifyCommand(), centerCommand(),
		adminCommand(), recordsCommand(), networksCommand(), stationXMLCommand(), backupCommand(),
		restoreCommand(), exportCommand(), configCommand(), versionCommand(), manualCommand())
	root.Version = version.Version()
	root.SilenceUsage = true
	root.SilenceErrors = true
	root.SetFlagErrorFunc(func(command *cobra.Command, err error) error {
		return fmt.Errorf("%w; see `%s --help`", err, command.CommandPath())
	})
	return root
}

// group returns a command that only holds others. It refuses arguments, since
// cobra would otherwise answer a mistyped subcommand with its help and success.
func group(use, short string, commands ...*cobra.Command) *cobra.Command {
	command := &cobra.Command{
		Use: use, Short: short, Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	command.AddCommand(commands...)
	return command
}

// withSettings has a command load the settings before it runs. Its help shows those named, or else all.
func withSettings(
	command *cobra.Command, run func(ctx context.Context, arguments []string, settings config.Settings) error,
	shown ...string,
) *cobra.Command {
	config.AddFlags(command.Flags(), shown...)
	command.RunE = func(command *cobra.Command, arguments []string) error {
		settings, err := config.Load(command.Flags(), os.Getenv)
		if err != nil {
			return err
		}
		return run(command.Context(), arguments, settings)
	}
	return command
}

func newLogger(settings config.Settings) *slog.Logger {
	options := &slog.HandlerOptions{Level: settings.LogLevel}
	if settings.LogFormat == "json" {
		return slog.New(slog.NewJSONHandler(os.Stderr, options))
	}
	return slog.New(slog.NewTextHandler(os.Stderr, options))
}
