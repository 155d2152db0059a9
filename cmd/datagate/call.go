package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/report"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/format/output"
)

// withGateway gives a command a client for the gateway that its flags or the settings name.
func withGateway(command *cobra.Command, run func(*cobra.Command, *remote.Client, []string) error) *cobra.Command {
	server := serverFlag(command)
	token := command.Flags().String("token", "", "a repository's or a reviewer's `token`, best given as DATAGATE_TOKEN (default: --admin-token)")
	return withSettings(command, func(command *cobra.Command, arguments []string, settings config.Settings) error {
		client, err := remote.New(cmp.Or(server(), settings.BaseURL, settings.LocalURL()), cmp.Or(*token, os.Getenv("DATAGATE_TOKEN"), settings.AdminToken))
		if err != nil {
			return err
		}
		defer client.Close()
		return gatewayError(run(command, client, arguments))
	}, "admin_token")
}

// adminCall returns a command that makes one API call, with the arguments that
// use names. The last may be [OPTIONAL], or repeat if it ends in "...".
func adminCall[T any](use, short string, asText func(io.Writer, T) error, call func(context.Context, *remote.Client, []string) (T, error)) *cobra.Command {
	most := strings.Count(use, " ")
	command := &cobra.Command{Use: use, Short: short, Args: cobra.RangeArgs(most-strings.Count(use, "["), most)}
	if strings.Contains(use, "...") {
		command.Args = cobra.MinimumNArgs(most - strings.Count(use, "["))
	}
	format := formatFlag(command)
	return withGateway(command, func(command *cobra.Command, client *remote.Client, arguments []string) error {
		answer, err := call(command.Context(), client, arguments)
		if err != nil {
			return err
		}
		return write(command, format, answer, asText)
	})
}

func write[T any](command *cobra.Command, format *choice, answer T, asText func(io.Writer, T) error) error {
	if format.value == jsonFormat {
		return output.JSON(command.OutOrStdout(), answer)
	}
	return asText(command.OutOrStdout(), answer)
}

func gatewayError(err error) error {
	problem, refused := errors.AsType[*api.Problem](err)
	switch _, unreachable := errors.AsType[*fetch.Error](err); {
	case unreachable || refused && problem.Status >= http.StatusInternalServerError:
		return &exitError{report.ExitUnavailable, err}
	case !refused:
		return err
	case problem.Status == http.StatusUnauthorized:
		return errNoToken
	}
	return &exitError{report.ExitWrong, err}
}

var errNoToken = errors.New("the gateway needs a token, and got none or a wrong one; give it as DATAGATE_TOKEN, or the admin's as DATAGATE_ADMIN_TOKEN")
