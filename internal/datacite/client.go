package datacite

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
	"github.com/datagate/datagate/internal/textio"
)

// Client deposits DOIs through DataCite's REST API.
type Client struct {
	Fetch *fetch.Client
	// Without a User, the Password is an API key.
	URL, User, Password string
}

// Event asks for a change of a DOI's state. DataCite ignores one that does not apply.
type Event string

// The events, and the states that they lead to.
const (
	Publish  Event = "publish"
	Register Event = "register"
	Hide     Event = "hide"

	Findable = "findable"
	// Hidden DOIs resolve, but their metadata is not public.
	Hidden = "registered"
	Draft  = "draft"
)

// Deposit is all that is sent for a DOI. Any other attribute would make
// DataCite rebuild the XML from its JSON view, which loses polygons and dates.
type Deposit struct {
	Event Event  `json:"event"`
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
	request.Data.Type, request.Data.Attributes = "dois", deposit
	body, err := json.Marshal(request)
	if err != nil {
		return "", err
	}
	credentials := "Bearer " + c.Password
	if c.User != "" {
		credentials = "Basic " + base64.StdEncoding.EncodeToString([]byte(c.User+":"+c.Password))
	}
	response, err := c.Fetch.Do(ctx, fetch.Request{
		Method: http.MethodPut, URL: c.URL + "/dois/" + identifier.Escape(doi), Body: body, MaxBytes: 64 << 20,
		Header: http.Header{"Content-Type": {"application/vnd.api+json"}, "Authorization": {credentials}},
	})
	if err != nil {
		return "", err
	}
	var answer struct {
		Data   struct{ Attributes struct{ State string } }
		Errors []struct{ Source, Title string }
	}
	_ = json.Unmarshal(response.Body, &answer) // a proxy's error page has neither
	if response.Status < http.StatusMultipleChoices && answer.Data.Attributes.State != "" {
		return answer.Data.Attributes.State, nil
	}
	var reasons []string
	for _, e := range answer.Errors {
		reasons = append(reasons, strings.TrimPrefix(e.Source+": "+e.Title, ": "))
	}
	reason := cmp.Or(strings.Join(slices.Compact(reasons), "; "), "its answer is not in the API's form")
	// Whatever answers may repeat the request.
	reason = strings.NewReplacer(credentials[strings.IndexByte(credentials, ' ')+1:], "(hidden)", c.Password, "(hidden)").Replace(reason)
	return "", &Refusal{response.Status, fmt.Sprintf("%.1000s", textio.OneLine(reason)), response.RetryAfter()}
}
