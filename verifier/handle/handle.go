// Package handle is the source for DOIs. It asks the Handle System's REST API,
// as doi.org serves it.
package handle

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/verifier"
	"github.com/datagate/datagate/verifier/internal/panics"
)

// Steps is the value for [verifier.Provider.Steps]: one timeout for an alias, and one for the DOI that it
// stands for.
const Steps = 2

const (
	maxAliases = 4
	maxBytes   = 1 << 20

	// The Handle API's response codes.
	codeFound    = 1
	codeNotFound = 100
	codeNoValues = 200
)

var errRefusedName = errors.New("it refused the name with HTTP 400, without saying that there is none")

type source struct {
	client *fetch.Polite
	base   string
}

// New returns the source for the server whose API is at base + "/api/handles/".
//
// Deprecated: This is plumbing for datagate itself, and needs an internal type. Use
// [github.com/datagate/datagate/verifier/sources].
func New(client *fetch.Polite, base string) verifier.Source { return source{client, base} }

// Ask implements [verifier.Source].
func (s source) Ask(ctx context.Context, ids []identifier.ID) (_ []verifier.Reply, err error) {
	defer panics.Recover(&err)
	replies := make([]verifier.Reply, len(ids))
	for i, id := range ids {
		reply, err := s.follow(ctx, id)
		switch {
		case errors.Is(err, fetch.ErrPaused), errors.Is(err, errRefusedName):
			// The server is not failing, so this must not count towards opening its circuit breaker.
			reply = verifier.Reply{Status: verifier.Unavailable, Note: err.Error()}
		case err != nil:
			return nil, err
		}
		reply.Input = id.String()
		replies[i] = reply
	}
	return replies, nil
}

// follow looks a DOI up, through its aliases.
func (s source) follow(ctx context.Context, id identifier.ID) (verifier.Reply, error) {
	name := id.String()
	reply := verifier.Reply{DOI: name}
	for range maxAliases + 1 {
		r, err := s.get(ctx, name)
		switch {
		case err != nil:
			return reply, err
		case r.Code == codeNotFound:
			reply.Status = verifier.Unknown
			if reply.Note != "" { // it was reached through an alias
				reply.Note += ", which is not registered"
			}
			return reply, nil
		case r.Code != codeFound && r.Code != codeNoValues:
			// One prefix's own server may be down while all others work.
			note := fmt.Sprintf("it answered with the response code %d %.200s", r.Code, r.Message)
			return verifier.Reply{Status: verifier.Unavailable, Note: note}, nil
		}
		aliases := r.texts("HS_ALIAS")
		if len(aliases) == 0 {
			reply.Status = verifier.Known
			reply.URLs = r.urls(name)
			return reply, nil
		}
		name = aliases[0]
		if doi, err := identifier.Parse(name); err == nil && doi.Kind() == identifier.DOI { // it may be any handle
			name = doi.String()
			reply.DOI = name
		}
		reply.Note = "it is an alias of " + name
	}
	note := fmt.Sprintf("its aliases go on for more than %d steps", maxAliases)
	return verifier.Reply{Status: verifier.Unavailable, Note: note}, nil
}

func (s source) get(ctx context.Context, name string) (record, error) {
	// Asking for URL alone would make an alias look empty.
	address := s.base + "/api/handles/" + identifier.Escape(name) + "?type=URL&type=HS_ALIAS&type=10320/loc&type=10320/LOC"
	if verifier.IsRefresh(ctx) {
		address += "&auth=true" // ask the prefix's own server, and not the proxy's cache
	}
	response, err := s.client.Do(ctx, fetch.Request{
		URL: address, Header: http.Header{"Accept": {"application/json"}}, MaxBytes: maxBytes,
	})
	if err != nil {
		return record{}, err
	}
	var r record
	err = json.Unmarshal(response.Body, &r)
	isRecord := err == nil && r.Code != 0
	// A yes or a no is not believed from a server that says that it is overloaded or broken.
	isYesOrNo := r.Code == codeFound || r.Code == codeNoValues || r.Code == codeNotFound
	inTrouble := response.Status == http.StatusTooManyRequests || response.Status >= http.StatusInternalServerError
	doubtful := isYesOrNo && inTrouble
	switch {
	case isRecord && !doubtful:
		return r, nil
	case response.Status == http.StatusBadRequest:
		return r, errRefusedName
	case response.Status == http.StatusOK:
		return r, fmt.Errorf("%s answered something other than a handle record", response.URL.Host)
	}
	return r, response.StatusError()
}
