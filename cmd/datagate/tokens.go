package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/cli/admin"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/terminal"
)

func tokensCommand() *cobra.Command {
	return group("tokens", "Create, list and revoke tokens",
		createTokenCommand(),
		apiCommand("list", "List the tokens", noArguments(admin.Tokens), admin.PrintTokens),
		apiCommand("revoke NAME", "End a token at once", oneArgument(admin.RevokeToken), terminal.PrintMessage),
	)
}

func createTokenCommand() *cobra.Command {
	var repository string
	var forReviewer bool
	create := func(ctx context.Context, c *remote.Client, name string) (api.CreatedToken, error) {
		forRepository := repository != ""
		if forReviewer == forRepository {
			return api.CreatedToken{}, errors.New("give either --repository or --reviewer")
		}
		return admin.CreateToken(ctx, c, name, repository)
	}
	command := apiCommand("create NAME", "Make a token, and print it this once",
		oneArgument(create), admin.PrintCreatedToken)
	flags := command.Flags()
	flags.StringVar(&repository, "repository", "", "`id` of the only repository that the token reaches")
	flags.BoolVar(&forReviewer, "reviewer", false, "make a reviewer's token, which can do all that the admin's can")
	return command
}
