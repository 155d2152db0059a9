// Package remote makes the calls of operators and reviewers to the API of a running gateway.
package remote

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/version"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/verifier"
)

const maxAnswer = 256 << 20

// Client calls a gateway that its user has named.
type Client struct {
	base, token string
	fetch       *fetch.Client
}

// New returns a client for the gateway at base. The token may be empty.
func New(base, token string) (*Client, error) {
	if _, err := fetch.ParseURL(base); err != nil {
		return nil, fmt.Errorf("%q is no gateway's URL: %w", base, err)
	}
	return &Client{base: strings.TrimRight(base, "/"), token: token, fetch: fetch.New(fetch.Options{
		Allow: fetch.Everywhere(), Timeout: 10 * time.Minute, UserAgent: "datagate/" + version.Version(),
	})}, nil
}

// Close releases the client's connections.
func (c *Client) Close() { c.fetch.Close() }

// Get reads a route below /api/v1. A refusal is a [*api.Problem], and a gateway
// that could not be reached a [*fetch.Error].
func Get[Out any](ctx context.Context, c *Client, route string) (Out, error) {
	return Send[Out](ctx, c, fetch.Request{URL: route})
}

// Post is [Get] for a route that takes a body.
func Post[Out, In any](ctx context.Context, c *Client, route string, in In) (out Out, err error) {
	body, err := json.Marshal(in)
	if err != nil {
		return out, err
	}
	return Send[Out](ctx, c, fetch.Request{Method: http.MethodPost, URL: route, Body: body})
}

// Send is [Get] for any request. An answer without a body gives the zero value.
func Send[Out any](ctx context.Context, c *Client, request fetch.Request) (out Out, err error) {
	err = c.exchange(ctx, request, "application/json", func(d *json.Decoder) error { return d.Decode(&out) })
	return out, err
}

// AddProfile registers a profile that is a file rather than a URL.
func (c *Client) AddProfile(ctx context.Context, document []byte) (api.Center, error) {
	return Send[api.Center](ctx, c, fetch.Request{Method: http.MethodPost, URL: "/centers", Body: document, Header: http.Header{"Content-Type": {"application/xml"}}})
}

// Admit is [Client.AddProfile] with the approval that it needs. A suspended
// center stays so, and denials that wait are left waiting.
func (c *Client) Admit(ctx context.Context, document []byte) (api.Center, error) {
	center, err := c.AddProfile(ctx, document)
	onlyClaims := !slices.ContainsFunc(center.Waiting, func(h profiles.Hold) bool { return h.Claim == "" })
	if err != nil || center.State == profiles.Suspended || !onlyClaims {
		return center, err
	}
	return Post[api.Center](ctx, c, "/centers/"+center.ID+"/approve", api.Decision{Reason: "added from a file", Version: center.Version})
}

// Verify passes each result to emit as the gateway settles it.
func (c *Client) Verify(ctx context.Context, request api.VerifyRequest, emit func(index int, result verifier.Result)) error {
	body, err := json.Marshal(request)
	if err != nil {
		return err
	}
	call := fetch.Request{Method: http.MethodPost, URL: "/verify", Body: body, Repeatable: true}
	return c.exchange(ctx, call, api.NDJSON, func(d *json.Decoder) error {
		for range request.Identifiers {
			var line api.StreamedResult
			if err := d.Decode(&line); err != nil {
				return err
			}
			if line.Index < 0 || line.Index >= len(request.Identifiers) || line.Status == "" {
				return errors.New("it is not a gateway's answer")
			}
			emit(line.Index, line.Result)
		}
		return nil
	})
}

func (c *Client) exchange(ctx context.Context, request fetch.Request, accept string, decode func(*json.Decoder) error) error {
	request.URL = c.base + "/api/v1" + request.URL
	given := request.Header
	request.Header = http.Header{"Accept": {accept}, "Content-Type": {"application/json"}}
	maps.Copy(request.Header, given)
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	var refusal error
	_, err := c.fetch.Stream(ctx, request, func(response *fetch.Response, body io.Reader) error {
		if response.Status == http.StatusNoContent {
			return nil
		}
		decoder := json.NewDecoder(io.LimitReader(body, maxAnswer))
		if response.Status < http.StatusMultipleChoices && strings.HasPrefix(response.Header.Get("Content-Type"), accept) {
			return decode(decoder)
		}
		var problem api.Problem
		if decoder.Decode(&problem) != nil || problem.Detail == "" {
			problem.Detail = fmt.Sprintf("%s answered HTTP %d, and not as a gateway does; is it the gateway's base URL?", c.base, response.Status)
		}
		seconds, _ := strconv.Atoi(response.Header.Get("Retry-After"))
		problem.Status, problem.RetryAfter = response.Status, time.Duration(seconds)*time.Second
		refusal = &problem
		return nil
	})
	if err != nil {
		return err
	}
	return refusal
}
