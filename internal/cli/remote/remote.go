// Package remote makes the calls of operators and reviewers to the API of a
// running gateway. The calls that anybody may make are in the public package client.
package remote

import (
	"context"
	"encoding/json"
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
)

const (
	maxAnswerBytes = 256 << 20
	jsonType       = "application/json"
)

// Client calls a gateway that its user has named.
type Client struct {
	baseURL string
	token   string
	fetcher *fetch.Client
}

// New returns a client for the gateway at baseURL. The token may be empty.
func New(baseURL, token string) (*Client, error) {
	if _, err := fetch.ParseURL(baseURL); err != nil {
		return nil, fmt.Errorf("%q is no gateway's URL: %w", baseURL, err)
	}
	fetcher := fetch.New(fetch.Options{
		Allow:     fetch.Everywhere(),
		Timeout:   10 * time.Minute,
		UserAgent: "datagate/" + version.Version(),
	})
	return &Client{baseURL: strings.TrimRight(baseURL, "/"), token: token, fetcher: fetcher}, nil
}

// Close releases the client's connections.
func (c *Client) Close() { c.fetcher.Close() }

// Get reads a route below /api/v1. A refusal is an [*api.Problem], and a gateway
// that could not be reached a [*fetch.Error].
func Get[Out any](ctx context.Context, c *Client, route string) (Out, error) {
	return Send[Out](ctx, c, fetch.Request{URL: route})
}

// Post is [Get] for a route that takes a body.
func Post[Out, In any](ctx context.Context, c *Client, route string, in In) (Out, error) {
	body, err := json.Marshal(in)
	if err != nil {
		var none Out
		return none, err
	}
	return Send[Out](ctx, c, fetch.Request{Method: http.MethodPost, URL: route, Body: body})
}

// Delete is [Get] for a deletion, which has no answer.
func Delete(ctx context.Context, c *Client, route string) error {
	_, err := Send[struct{}](ctx, c, fetch.Request{Method: http.MethodDelete, URL: route})
	return err
}

// Send is [Get] for any request. An answer without a body gives the zero value.
func Send[Out any](ctx context.Context, c *Client, request fetch.Request) (Out, error) {
	header := http.Header{"Accept": {jsonType}, "Content-Type": {jsonType}}
	maps.Copy(header, request.Header)
	if c.token != "" {
		header.Set("Authorization", "Bearer "+c.token)
	}
	request.Header = header
	request.URL = c.baseURL + "/api/v1" + request.URL

	var answer Out
	var refusal error
	_, err := c.fetcher.Stream(ctx, request, func(response *fetch.Response, body io.Reader) error {
		if response.Status == http.StatusNoContent {
			return nil
		}
		decoder := json.NewDecoder(io.LimitReader(body, maxAnswerBytes))
		isJSON := strings.HasPrefix(response.Header.Get("Content-Type"), jsonType)
		if response.Status < http.StatusMultipleChoices && isJSON {
			return decoder.Decode(&answer)
		}
		refusal = c.readProblem(response, decoder)
		return nil
	})
	if err != nil {
		return answer, err
	}
	return answer, refusal
}

func (c *Client) readProblem(response *fetch.Response, body *json.Decoder) *api.Problem {
	var problem api.Problem
	if err := body.Decode(&problem); err != nil || problem.Detail == "" {
		const advice = "%s answered HTTP %d, and not as a gateway does; is it the gateway's base URL?"
		problem.Detail = fmt.Sprintf(advice, c.baseURL, response.Status)
	}
	seconds, _ := strconv.Atoi(response.Header.Get("Retry-After")) // zero without the header
	problem.Status = response.Status
	problem.RetryAfter = time.Duration(seconds) * time.Second
	return &problem
}

// Admit registers a profile that is a file rather than a URL, and gives it the approval
// that it needs. A suspended center stays so, and denials that wait are left waiting.
func (c *Client) Admit(ctx context.Context, document []byte) (api.Center, error) {
	center, err := Send[api.Center](ctx, c, fetch.Request{
		Method: http.MethodPost,
		URL:    "/centers",
		Header: http.Header{"Content-Type": {"application/xml"}},
		Body:   document,
	})
	if err != nil {
		return center, err
	}
	moreThanClaimsWait := slices.ContainsFunc(center.Waiting, func(h profiles.Hold) bool { return h.Claim == "" })
	if center.State == profiles.Suspended || moreThanClaimsWait {
		return center, nil
	}
	decision := api.Decision{Reason: "added from a file", Version: center.Version}
	return Post[api.Center](ctx, c, "/centers/"+center.ID+"/approve", decision)
}
