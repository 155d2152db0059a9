package records

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/cli/remote"
)

func repositoryRoute(id string) string { return "/repositories/" + url.PathEscape(id) }

// listRepositories returns all of the gateway's, and fails unless the token reaches at least one.
func listRepositories(ctx context.Context, c *remote.Client) ([]api.Repository, error) {
	list, err := remote.Get[api.Repositories](ctx, c, "/repositories")
	switch {
	case err != nil:
		return nil, err
	case len(list.Repositories) == 0:
		return nil, errors.New("the gateway has no repository; add a [[repository]] to its settings file")
	case len(writable(list.Repositories)) == 0:
		return nil, remote.ErrNoToken
	default:
		return list.Repositories, nil
	}
}

// writable returns the ids of the repositories that the token reaches.
func writable(repositories []api.Repository) []string {
	var ids []string
	for _, repository := range repositories {
		if repository.Writable {
			ids = append(ids, repository.ID)
		}
	}
	return ids
}

// ChooseRepository returns the id that the user gave, or else that of the only repository that the token reaches.
func ChooseRepository(ctx context.Context, c *remote.Client, given string) (string, error) {
	if given != "" {
		return given, nil
	}
	repositories, err := listRepositories(ctx, c)
	if err != nil {
		return "", err
	}
	reached := writable(repositories)
	if len(reached) > 1 {
		return "", fmt.Errorf("choose a repository with --repository: %s", strings.Join(reached, ", "))
	}
	return reached[0], nil
}
