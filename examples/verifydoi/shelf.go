package main

import (
	"context"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/verifier"
)

// shelf is a source of our own. It has the URL of each dataset, by the part of its identifier after the "#".
type shelf map[string]string

// Ask says which of the identifiers the shelf holds. A source that cannot tell,
// as when its database is down, must return an error and never Unknown.
func (s shelf) Ask(_ context.Context, ids []identifier.ID) ([]verifier.Reply, error) {
	var replies []verifier.Reply
	for _, id := range ids {
		reply := verifier.Reply{Input: id.String(), Status: verifier.Unknown}
		if address, held := s[id.Local()]; held {
			reply.Status = verifier.Known
			reply.URLs = []string{address}
		}
		replies = append(replies, reply)
	}
	return replies, nil
}

// shelfProvider makes the shelf responsible for the identifiers that start with ADS/Shelf#.
func shelfProvider() verifier.Provider {
	facility, err := identifier.ParseScope("Shelf")
	if err != nil {
		panic(err) // the name is a constant
	}
	return verifier.Provider{
		Name:   "shelf",
		Claims: []identifier.Scope{facility},
		Source: shelf{"plate/1": "https://plates.example/1"},
	}
}
