// Command datagate verifies and resolves the identifiers by which papers cite
// datasets. Run it with --help for its subcommands.
package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/cli/report"
	"github.com/datagate/datagate/internal/format/output"
	"github.com/datagate/datagate/internal/version"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	os.Exit(run(ctx))
}

func run(ctx context.Context) int {
	root := group("datagate", "Verify and resolve the identifiers by which papers cite datasets",
		serveCommand(), demoCommand(), checkCommand(), scanCommand(), verifyCommand(), centerCommand(), adminCommand(), recordsCommand(),
		networksCommand(), stationXMLCommand(), backupCommand(), restoreCommand(), exportCommand(), configCommand(), versionCommand(), manualCommand())
	root.SetOut(os.Stdout)
	root.Version, root.SilenceUsage, root.SilenceErrors = version.Version(), true, true
	root.SetFlagErrorFunc(func(command *cobra.Command, err error) error {
		return fmt.Errorf("%w; see `%s --help`", err, command.CommandPath())
	})
	err := root.ExecuteContext(ctx)
	if err == nil {
		return report.ExitOK
	}
	ended, hasCode := errors.AsType[*exitError](err)
	if !hasCode {
		ended = &exitError{report.ExitUsage, err}
	}
	if ended.cause != nil {
		for line := range strings.SplitSeq(ended.cause.Error(), "\n") {
			fmt.Fprintln(os.Stderr, "datagate:", output.Printable(line))
		}
	}
	return ended.code
}

// exitError ends the program with a code, and with a message if it has a cause.
type exitError struct {
	code  int
	cause error
}

func (e *exitError) Error() string { return fmt.Sprintf("exit %d: %v", e.code, e.cause) }

// group returns a command that only holds others. Cobra would answer a
// mistyped subcommand with its help and success.
func group(use, short string, commands ...*cobra.Command) *cobra.Command {
	command := &cobra.Command{
		Use: use, Short: short, Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	command.AddCommand(commands...)
	return command
}

// withSettings gives a command the settings, of which its help shows those named, or all.
func withSettings(command *cobra.Command, run func(*cobra.Command, []string, config.Settings) error, shown ...string) *cobra.Command {
	config.AddFlags(command.Flags(), shown...)
	command.RunE = func(command *cobra.Command, arguments []string) error {
		settings, err := config.Load(command.Flags(), os.Getenv)
		if err != nil {
			return err
		}
		return run(command, arguments, settings)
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
