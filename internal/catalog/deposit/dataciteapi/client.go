// Package dataciteapi is a client of DataCite's REST API: it reads, lists and deposits DOIs.
// The metadata that it carries is read and written by package datacite.
package dataciteapi

import (
	"cmp"
	"context"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/format/textio"
)

// Client reads and deposits DOIs through DataCite's REST API.
type Client struct {
	Fetch *fetch.Client
	// Without a User, the Password is an API key.
	URL, User, Password string
}

// Event asks for a change of a DOI's state. DataCite ignores one that does not apply.
type Event string

// The events.
const (
	Publish  Event = "publish"
	Register Event = "register"
	Hide     Event = "hide"
)

// Deposit is all that is sent for a DOI. Any other attribute would make
// DataCite rebuild the XML from its JSON view, which loses polygons and dates.
type Deposit struct {
	Event Event  `json:"event,omitempty"`
	URL   string `json:"url"`
	XML   []byte `json:"xml"`
}

// Refusal is an answer that is no success.
type Refusal struct {
	Status int
	Reason string
	// Wait is how long DataCite asks to be left alone.
	Wait time.Duration
}

func (r *Refusal) Error() string {
	return strings.TrimSuffix(fmt.Sprintf("DataCite answered HTTP %d: %s", r.Status, r.Reason), ": ")
}

// Put creates or updates a DOI, and returns the state that DataCite says it has.
func (c Client) Put(ctx context.Context, doi string, deposit Deposit) (state string, _ error) {
	var request struct {
		Data struct {
			Type       string  `json:"type"`
			Attributes Deposit `json:"attributes"`
		} `json:"data"`
	}
	request.Data.Type = "dois"
	request.Data.Attributes = deposit
	body, err := json.Marshal(request)
	if err != nil {
		return "", err
	}
	address := c.URL + "/dois/" + identifier.Escape(doi)
	response, err := c.send(ctx, fetch.Request{Method: http.MethodPut, URL: address, Body: body})
	if err != nil {
		return "", err
	}
	state = readAnswer(response).Data.Attributes.State
	if response.Status < http.StatusMultipleChoices && state != "" {
		return state, nil
	}
	return "", c.refusal(response)
}

// The sizes that an answer about one DOI, and a page of them, may have.
const (
	maxAnswer = 64 << 20
	maxPage   = 256 << 20
)

// authorization returns the scheme and the secret of the Authorization header.
func (c Client) authorization() (scheme, secret string) {
	if c.User == "" {
		return "Bearer", c.Password
	}
	return "Basic", base64.StdEncoding.EncodeToString([]byte(c.User + ":" + c.Password))
}

func (c Client) send(ctx context.Context, request fetch.Request) (*fetch.Response, error) {
	const mediaType = "application/vnd.api+json"
	scheme, secret := c.authorization()
	request.Header = http.Header{"Authorization": {scheme + " " + secret}}
	if request.Body != nil {
		request.Header.Set("Content-Type", mediaType)
	} else {
		request.Header.Set("Accept", mediaType)
	}
	request.MaxBytes = cmp.Or(request.MaxBytes, maxAnswer)
	return c.Fetch.Do(ctx, request)
}

// answer is what DataCite says of one DOI, or of a request that it refuses.
type answer struct {
	Data   struct{ Attributes struct{ State, URL string } }
	Errors []struct{ Source, Title string }
}

func readAnswer(response *fetch.Response) (a answer) {
	_ = json.Unmarshal(response.Body, &a) // a proxy's error page has neither part
	return a
}

func (c Client) refusal(response *fetch.Response) *Refusal {
	var reasons []string
	for _, e := range readAnswer(response).Errors {
		reasons = append(reasons, strings.TrimPrefix(e.Source+": "+e.Title, ": "))
	}
	reason := cmp.Or(strings.Join(slices.Compact(reasons), "; "), "its answer is not in the API's form")
	// The server may have echoed the request, and the reason is stored and shown.
	_, secret := c.authorization()
	reason = strings.NewReplacer(secret, "(hidden)", c.Password, "(hidden)").Replace(reason)
	return &Refusal{response.Status, fmt.Sprintf("%.1000s", textio.OneLine(reason)), response.RetryAfter()}
}
