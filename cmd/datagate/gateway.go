package main

import (
	"cmp"
	"context"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/terminal"
)

// withGateway gives a command a client for the gateway that its flags or the settings name.
func withGateway(
	command *cobra.Command, run func(ctx context.Context, c *remote.Client, arguments []string) error,
) *cobra.Command {
	serverURL := serverFlag(command)
	givenToken := command.Flags().String("token", "",
		"a repository's or a reviewer's `token`, best given as DATAGATE_TOKEN (default: --admin-token)")
	return withSettings(command, func(ctx context.Context, arguments []string, settings config.Settings) error {
		baseURL := cmp.Or(serverURL(), settings.BaseURL, settings.LocalURL())
		token := cmp.Or(*givenToken, os.Getenv("DATAGATE_TOKEN"), settings.AdminToken)
		c, err := remote.New(baseURL, token)
		if err != nil {
			return err
		}
		defer c.Close()
		return remote.WithExitCode(run(ctx, c, arguments))
	}, "admin_token")
}

// apiCall gets an answer from a gateway.
type apiCall[T any] = func(ctx context.Context, c *remote.Client, arguments []string) (T, error)

// apiCommand returns a command that makes a call and prints its answer. It takes the
// arguments that use names. The last may be [OPTIONAL], or repeat if it ends in "...".
func apiCommand[T any](use, short string, call apiCall[T], asText func(io.Writer, T) error) *cobra.Command {
	named := strings.Count(use, " ")
	required := named - strings.Count(use, "[")
	command := &cobra.Command{Use: use, Short: short, Args: cobra.RangeArgs(required, named)}
	if strings.Contains(use, "...") {
		command.Args = cobra.MinimumNArgs(required)
	}
	out := outputFlag(command)
	return withGateway(command, func(ctx context.Context, c *remote.Client, arguments []string) error {
		answer, err := call(ctx, c, arguments)
		if err != nil {
			return err
		}
		return terminal.Print(out(), answer, asText)
	})
}

// noArguments, oneArgument and twoArguments pass a command's arguments to a function as its parameters.

func noArguments[T any](call func(context.Context, *remote.Client) (T, error)) apiCall[T] {
	return func(ctx context.Context, c *remote.Client, _ []string) (T, error) { return call(ctx, c) }
}

func oneArgument[T any](call func(context.Context, *remote.Client, string) (T, error)) apiCall[T] {
	return func(ctx context.Context, c *remote.Client, arguments []string) (T, error) {
		return call(ctx, c, arguments[0])
	}
}

func twoArguments[T any](call func(context.Context, *remote.Client, string, string) (T, error)) apiCall[T] {
	return func(ctx context.Context, c *remote.Client, arguments []string) (T, error) {
		return call(ctx, c, arguments[0], arguments[1])
	}
}
