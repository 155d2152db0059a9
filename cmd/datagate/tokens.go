package main

import (
	"context"
	"errors"
	"net/http"
	"net/url"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/report"
	"github.com/datagate/datagate/internal/fetch"
)

func tokensCommand() *cobra.Command {
	var repository string
	var reviewer bool
	create := adminCall("create NAME", "Make a token, and print it this once", report.CreatedToken,
		func(ctx context.Context, c *remote.Client, arguments []string) (api.CreatedToken, error) {
			if reviewer == (repository != "") {
				return api.CreatedToken{}, errors.New("give either --repository or --reviewer")
			}
			return remote.Post[api.CreatedToken](ctx, c, "/tokens", api.NewToken{Name: arguments[0], Repository: repository})
		})
	create.Flags().StringVar(&repository, "repository", "", "`id` of the only repository that the token reaches")
	create.Flags().BoolVar(&reviewer, "reviewer", false, "make a reviewer's token, which can do all that the admin's can")
	list := func(ctx context.Context, c *remote.Client, _ []string) (api.Tokens, error) {
		return remote.Get[api.Tokens](ctx, c, "/tokens")
	}
	return group("tokens", "Create, list and revoke tokens", create,
		adminCall("list", "List the tokens", report.Tokens, list),
		adminCall("revoke NAME", "End a token at once", report.Done, func(ctx context.Context, c *remote.Client, arguments []string) (report.Message, error) {
			_, err := remote.Send[struct{}](ctx, c, fetch.Request{Method: http.MethodDelete, URL: "/tokens/" + url.PathEscape(arguments[0])})
			return report.Message{Text: "The token " + arguments[0] + " is revoked."}, err
		}))
}
