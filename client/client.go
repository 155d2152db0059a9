// Package client verifies, resolves and checks through a datagate gateway.
//
// A verdict is never an error: an identifier that is unknown, or whose data
// center is down, has a [verifier.Result] that says so. An error is either a
// [*Problem], when the server refused the request, or else means that no whole
// answer arrived.
//
// To verify without a gateway, see the package verifier/sources.
package client

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/version"
)

const (
	defaultTimeout = 10 * time.Minute
	maxAnswerBytes = 256 << 20
	jsonType       = "application/json"
)

// Options configure a [Client]. The zero value suits a public gateway.
type Options struct {
	// Token, if set, is sent as a bearer token. It does not follow a redirect to another host.
	Token string
	// Timeout bounds one request, with the reading of its answer; 10 minutes if zero.
	Timeout time.Duration
}

// Client calls one gateway. It is safe for concurrent use.
//
// It connects directly, and ignores the proxy variables of the environment.
type Client struct {
	baseURL string
	token   string
	fetcher *fetch.Client
}

// New returns a client for the gateway at baseURL, such as "https://gateway.example".
// The gateway may be on a private network.
func New(baseURL string, options Options) (*Client, error) {
	if _, err := fetch.ParseURL(baseURL); err != nil {
		return nil, fmt.Errorf("%q is no gateway's URL: %w", baseURL, err)
	}
	fetcher := fetch.New(fetch.Options{
		Allow:     fetch.Everywhere(),
		Timeout:   cmp.Or(options.Timeout, defaultTimeout),
		UserAgent: "datagate/" + version.Version(),
	})
	return &Client{baseURL: strings.TrimRight(baseURL, "/"), token: options.Token, fetcher: fetcher}, nil
}

// Close releases the client's idle connections.
func (c *Client) Close() { c.fetcher.Close() }

// Problem is a server's refusal of a request, read from its RFC 9457 problem document.
type Problem struct {
	// Status is the HTTP status, such as 429 for too many requests.
	Status int `json:"status"`
	// Detail says what is wrong, in words for a person.
	Detail string `json:"detail"`
	// RetryAfter is how long the server asks to be left alone, or zero.
	RetryAfter time.Duration `json:"-"`
}

// Error returns the problem's detail.
func (p *Problem) Error() string { return p.Detail }

// send makes a request whose URL is a path below the gateway's, and lets read handle the answer.
// If read returns a [*Problem], so does send. Any other error is worded as advice.
func (c *Client) send(
	ctx context.Context, request fetch.Request, read func(*fetch.Response, *json.Decoder) error,
) error {
	request.URL = c.baseURL + request.URL
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	_, err := c.fetcher.Stream(ctx, request, func(response *fetch.Response, body io.Reader) error {
		return read(response, json.NewDecoder(io.LimitReader(body, maxAnswerBytes)))
	})
	if problem, refused := errors.AsType[*Problem](err); refused {
		return problem
	}
	return err
}

func hasType(response *fetch.Response, mediaType string) bool {
	return strings.HasPrefix(response.Header.Get("Content-Type"), mediaType)
}

func succeededWith(response *fetch.Response, mediaType string) bool {
	return response.Status < http.StatusMultipleChoices && hasType(response, mediaType)
}

// readProblem reads an answer that is not the one that was asked for.
func (c *Client) readProblem(response *fetch.Response, body *json.Decoder) *Problem {
	var document Problem
	err := body.Decode(&document)
	problem := c.notAGateway(response)
	if err == nil && document.Detail != "" {
		problem.Detail = document.Detail
	}
	return problem
}

// notAGateway is the problem with an answer that no gateway would give.
func (c *Client) notAGateway(response *fetch.Response) *Problem {
	const advice = "%s answered HTTP %d, and not as a gateway does; is it the gateway's base URL?"
	seconds, _ := strconv.Atoi(response.Header.Get("Retry-After")) // zero without the header
	return &Problem{
		Status:     response.Status,
		Detail:     fmt.Sprintf(advice, c.baseURL, response.Status),
		RetryAfter: time.Duration(seconds) * time.Second,
	}
}
