// Package admin makes a reviewer's calls about data centers, facilities, tokens
// and the audit trail, and prints their answers.
package admin

import (
	"context"
	"net/url"
	"strconv"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/cli/terminal"
	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/profiles"
)

func centerRoute(id string) string { return "/centers/" + url.PathEscape(id) }

// Centers lists the data centers.
func Centers(ctx context.Context, c *remote.Client) (api.Centers, error) {
	return remote.Get[api.Centers](ctx, c, "/centers")
}

// Center returns one center, with what waits for review.
func Center(ctx context.Context, c *remote.Client, id string) (api.Center, error) {
	return remote.Get[api.Center](ctx, c, centerRoute(id))
}

// Register submits a center for review.
func Register(ctx context.Context, c *remote.Client, profileURL string) (api.Center, error) {
	return remote.Post[api.Center](ctx, c, "/centers", api.Registration{ProfileURL: profileURL})
}

// Add registers and approves the profile in a local file, or updates it.
func Add(ctx context.Context, c *remote.Client, path string) (api.Center, error) {
	document, err := textio.ReadFile(path, profiles.MaxSize)
	if err != nil {
		return api.Center{}, err
	}
	return c.Admit(ctx, document)
}

// Decide takes the action approve, reject or suspend on a center.
func Decide(ctx context.Context, c *remote.Client, id, action string, decision api.Decision) (api.Center, error) {
	return remote.Post[api.Center](ctx, c, centerRoute(id)+"/"+action, decision)
}

// Harvest has the gateway fetch a center's profile now.
func Harvest(ctx context.Context, c *remote.Client, id string) (api.Center, error) {
	return remote.Post[api.Center](ctx, c, centerRoute(id)+"/harvest", api.Decision{})
}

// Move gives a center a new profile URL.
func Move(ctx context.Context, c *remote.Client, id, profileURL string) (api.Center, error) {
	return remote.Post[api.Center](ctx, c, centerRoute(id)+"/move", api.Registration{ProfileURL: profileURL})
}

// Versions lists the versions of a center's profile.
func Versions(ctx context.Context, c *remote.Client, id string) (api.Versions, error) {
	return remote.Get[api.Versions](ctx, c, centerRoute(id)+"/versions")
}

// Facilities returns the facility table.
func Facilities(ctx context.Context, c *remote.Client) (api.Facilities, error) {
	return remote.Get[api.Facilities](ctx, c, "/facilities")
}

// SetFacility adds a facility to the table or describes it, and returns the table.
func SetFacility(ctx context.Context, c *remote.Client, name, description string) (api.Facilities, error) {
	return remote.Post[api.Facilities](ctx, c, "/facilities", api.NewFacility{ID: name, Description: description})
}

// Audit returns a page of the audit trail. An empty center means all, and a zero before the newest events.
func Audit(ctx context.Context, c *remote.Client, center string, before int64) (api.Audit, error) {
	query := url.Values{"center": {center}, "before": {strconv.FormatInt(before, 10)}}
	return remote.Get[api.Audit](ctx, c, "/audit?"+query.Encode())
}

// Tokens lists the tokens.
func Tokens(ctx context.Context, c *remote.Client) (api.Tokens, error) {
	return remote.Get[api.Tokens](ctx, c, "/tokens")
}

// CreateToken makes a token for a repository, or a reviewer's if that is empty.
func CreateToken(ctx context.Context, c *remote.Client, name, repository string) (api.CreatedToken, error) {
	return remote.Post[api.CreatedToken](ctx, c, "/tokens", api.NewToken{Name: name, Repository: repository})
}

// RevokeToken ends a token at once.
func RevokeToken(ctx context.Context, c *remote.Client, name string) (terminal.Message, error) {
	if err := remote.Delete(ctx, c, "/tokens/"+url.PathEscape(name)); err != nil {
		return terminal.Message{}, err
	}
	return terminal.Message{Text: "The token " + name + " is revoked."}, nil
}
