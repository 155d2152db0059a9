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
)

type source struct {
	client *fetch.Client
	url    string
}

// New returns the source for the service at url.
func New(client *fetch.Client, url string) verifier.Source { return source{client, url} }

type request struct {
	Identifiers []string `json:"identifiers"`
}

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

func (s source) Ask(ctx context.Context, ids []identifier.ID) ([]verifier.Reply, error) {
	question := request{Identifiers: make([]string, len(ids))}
	for i, id := range ids {
		question.Identifiers[i] = id.String()
	}
	body, err := json.Marshal(question)
	if err != nil {
		return nil, err
	}
	header := http.Header{"Content-Type": {"application/json"}, "Accept": {"application/json"}}
	fetch.SetVia(ctx, header)
	answer, err := s.client.Do(ctx, fetch.Request{Method: http.MethodPost, URL: s.url, Header: header, Body: body, Repeatable: true})
	if err != nil {
		return nil, err
	}
	if answer.Status != http.StatusOK {
		return nil, answer.StatusError()
	}
	return decode(answer.Body, answer.Charset())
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
		return nil, errors.New(`its answer is not JSON of the form {"results": [{"input", "status", "locations": [{"url"}]}]}`)
	}
	replies := make([]verifier.Reply, len(parsed.Results))
	for i, result := range parsed.Results {
		reply := verifier.Reply{Input: result.Input, Status: verifier.Status(strings.ToLower(result.Status))}
		for _, location := range result.Locations {
			reply.URLs = append(reply.URLs, location.URL)
		}
		var notes []string
		if reply.Status != verifier.Known && json.Unmarshal(result.Notes, &notes) == nil {
			reply.Note = strings.Join(notes, " ")
		}
		replies[i] = reply
	}
	return replies, nil
}
