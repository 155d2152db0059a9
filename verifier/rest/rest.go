// Package rest is the source for a data center that speaks the gateway's own
// verify call, which another gateway does too.
package rest

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/verifier"
	"github.com/datagate/datagate/verifier/internal/panics"
)

type source struct {
	client *fetch.Client
	url    string
}

// New returns the source for the service at url.
//
// Deprecated: This is plumbing for datagate itself, and needs an internal type. Use
// [github.com/datagate/datagate/verifier/sources].
func New(client *fetch.Client, url string) verifier.Source { return source{client, url} }

type request struct {
	Identifiers []string `json:"identifiers"`
}

const responseForm = `{"results": [{"input", "status", "locations": [{"url"}]}]}`

// response has only the fields that a center must give, so that a mistake in
// any other cannot spoil the answer.
type response struct {
	Results []struct {
		Input     string `json:"input"`
		Status    string `json:"status"`
		Locations []struct {
			URL string `json:"url"`
		} `json:"locations"`
		Notes json.RawMessage `json:"notes"`
	} `json:"results"`
}

// Ask implements [verifier.Source].
func (s source) Ask(ctx context.Context, ids []identifier.ID) (_ []verifier.Reply, err error) {
	defer panics.Recover(&err)
	call := request{Identifiers: make([]string, len(ids))}
	for i, id := range ids {
		call.Identifiers[i] = id.String()
	}
	body, err := json.Marshal(call)
	if err != nil {
		return nil, err
	}
	header := http.Header{"Content-Type": {"application/json"}, "Accept": {"application/json"}}
	fetch.SetVia(ctx, header)
	answer, err := s.client.Do(ctx, fetch.Request{
		Method: http.MethodPost, URL: s.url, Header: header, Body: body, Repeatable: true,
	})
	if err != nil {
		return nil, err
	}
	if answer.Status != http.StatusOK {
		return nil, answer.StatusError()
	}
	return decode(answer.Body, answer.Charset())
}

// joinNotes returns "" for notes that are not a list of strings.
func joinNotes(raw json.RawMessage) string {
	var notes []string
	if err := json.Unmarshal(raw, &notes); err != nil {
		return ""
	}
	return strings.Join(notes, " ")
}

func decode(body []byte, charset string) ([]verifier.Reply, error) {
	text, err := textio.Decode(body, charset)
	if err != nil {
		return nil, errors.New("its answer is not JSON")
	}
	var parsed response
	if err := json.Unmarshal([]byte(text.Content), &parsed); err != nil || parsed.Results == nil {
		if strings.HasPrefix(strings.TrimSpace(text.Content), "<") {
			return nil, errors.New("it answered HTML or XML, not JSON; is the URL the REST service's?")
		}
		return nil, errors.New("its answer is not JSON of the form " + responseForm)
	}
	replies := make([]verifier.Reply, len(parsed.Results))
	for i, result := range parsed.Results {
		reply := verifier.Reply{Input: result.Input, Status: verifier.Status(strings.ToLower(result.Status))}
		for _, location := range result.Locations {
			reply.URLs = append(reply.URLs, location.URL)
		}
		if reply.Status != verifier.Known {
			reply.Note = joinNotes(result.Notes)
		}
		replies[i] = reply
	}
	return replies, nil
}
