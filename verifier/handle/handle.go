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
)

// Steps is for [verifier.Provider]: an alias, and what it stands for.
const Steps = 2

const (
	maxAliases = 4
	maxBytes   = 1 << 20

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
func New(client *fetch.Polite, base string) verifier.Source { return source{client, base} }

func (s source) Ask(ctx context.Context, ids []identifier.ID) ([]verifier.Reply, error) {
	replies := make([]verifier.Reply, len(ids))
	for i, id := range ids {
		reply, err := s.follow(ctx, id)
		if errors.Is(err, fetch.ErrPaused) || errors.Is(err, errRefusedName) { // the server is not failing, so its breaker stays closed
			reply, err = verifier.Reply{Status: verifier.Unavailable, Note: err.Error()}, nil
		}
		if err != nil {
			return nil, err
		}
		reply.Input = id.String()
		replies[i] = reply
	}
	return replies, nil
}

// follow looks a DOI up, through its aliases.
func (s source) follow(ctx context.Context, id identifier.ID) (verifier.Reply, error) {
	name, reply := id.String(), verifier.Reply{DOI: id.String()}
	for range maxAliases + 1 {
		r, err := s.get(ctx, name)
		switch {
		case err != nil:
			return reply, err
		case r.Code == codeNotFound:
			if reply.Status = verifier.Unknown; reply.Note != "" {
				reply.Note += ", which is not registered"
			}
			return reply, nil
		case r.Code != codeFound && r.Code != codeNoValues:
			// One prefix's own server may be down while all others work.
			return verifier.Reply{Status: verifier.Unavailable, Note: fmt.Sprintf("it answered with the response code %d %.200s", r.Code, r.Message)}, nil
		}
		aliases := r.strings("HS_ALIAS")
		if len(aliases) == 0 {
			reply.Status, reply.URLs = verifier.Known, r.urls(name)
			return reply, nil
		}
		name = aliases[0]
		if doi, err := identifier.Parse(name); err == nil && doi.Kind() == identifier.DOI { // it may be any handle
			name, reply.DOI = doi.String(), doi.String()
		}
		reply.Note = "it is an alias of " + name
	}
	return verifier.Reply{Status: verifier.Unavailable, Note: fmt.Sprintf("its aliases go on for more than %d steps", maxAliases)}, nil
}

func (s source) get(ctx context.Context, name string) (record, error) {
	// Asking for URL alone would make an alias look empty.
	address := s.base + "/api/handles/" + identifier.Escape(name) + "?type=URL&type=HS_ALIAS&type=10320/loc&type=10320/LOC"
	if verifier.IsRefresh(ctx) {
		address += "&auth=true"
	}
	response, err := s.client.Do(ctx, fetch.Request{URL: address, Header: http.Header{"Accept": {"application/json"}}, MaxBytes: maxBytes})
	if err != nil {
		return record{}, err
	}
	var r record
	parsed := json.Unmarshal(response.Body, &r) == nil && r.Code != 0
	verdict := r.Code == codeFound || r.Code == codeNoValues || r.Code == codeNotFound
	refused := response.Status == http.StatusTooManyRequests || response.Status >= http.StatusInternalServerError
	switch {
	case parsed && (!verdict || !refused):
		return r, nil
	case response.Status == http.StatusBadRequest:
		return r, errRefusedName
	case response.Status == http.StatusOK:
		return r, fmt.Errorf("%s answered something other than a handle record", response.URL.Host)
	}
	return r, response.StatusError()
}
