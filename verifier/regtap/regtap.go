// Package regtap is the source for ivo:// identifiers that no data center
// claims. It finds the resource in the Virtual Observatory's registry, and
// offers a dataset's identifier to that resource's services.
package regtap

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/singleflight"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/verifier"
)

// Steps is for [verifier.Provider]: the registry and the services, first the
// resource's own and then those that serve it.
const Steps = 4

const maxServices = 8

type source struct {
	client *fetch.Polite
	base   string

	lookups singleflight.Group
	mu      sync.Mutex
	recent  map[string]recentAnswer // by query
}

// New returns the source for the RegTAP service whose endpoint is base + "/sync".
func New(client *fetch.Polite, base string) verifier.Source {
	return &source{client: client, base: base, recent: map[string]recentAnswer{}}
}

// Ask fails only if the registry does. Trouble with one archive's service is
// that identifier's alone, and must not open the breaker for all.
func (s *source) Ask(ctx context.Context, ids []identifier.ID) ([]verifier.Reply, error) {
	replies := make([]verifier.Reply, len(ids))
	for i, id := range ids {
		r, err := s.resource(ctx, id.ScopeKeys()[0])
		switch {
		case errors.Is(err, fetch.ErrPaused):
			replies[i] = verifier.Reply{Status: verifier.Unavailable, Note: err.Error()}
		case err != nil:
			return nil, err
		case r == nil:
			replies[i] = verifier.Reply{Status: verifier.Unknown, Note: "no active resource is registered as " + id.ScopeKeys()[0]}
		case id.Local() == "":
			replies[i] = verifier.Reply{Status: verifier.Known, URLs: []string{r.page}}
		default:
			replies[i] = s.findDataset(ctx, id, r)
		}
		replies[i].Input = id.String()
	}
	return replies, nil
}

// search is the hunt for one dataset.
type search struct {
	id    identifier.ID
	tried []service
	// denied means that a service said no, and failure that one could not say.
	denied  bool
	failure error
}

func (s *source) findDataset(ctx context.Context, id identifier.ID, r *resource) verifier.Reply {
	hunt := &search{id: id}
	urls, found := s.offer(ctx, hunt, r.services)
	if !found {
		servers, err := s.servers(ctx, id.ScopeKeys()[0])
		hunt.failure = cmp.Or(hunt.failure, err)
		urls, found = s.offer(ctx, hunt, servers)
	}
	exists := fmt.Sprintf("the resource %.100q exists", r.title)
	if page, err := verifier.CleanLocation(r.page); err == nil {
		exists += ", and " + page + " is its page"
	}
	switch {
	case found:
		return verifier.Reply{Status: verifier.Known, URLs: urls}
	case hunt.failure != nil:
		return verifier.Reply{Status: verifier.Unavailable, Note: fmt.Sprintf("%s, but the dataset could not be confirmed: %v", exists, hunt.failure)}
	case hunt.denied:
		return verifier.Reply{Status: verifier.Unknown, Note: exists + ", but its services do not have this dataset"}
	}
	return verifier.Reply{Status: verifier.Unavailable, Note: exists + ", but it has no DataLink, ObsCore or SSAP service that could confirm the dataset"}
}

// offer asks services in turn until one has the dataset.
func (s *source) offer(ctx context.Context, hunt *search, services []service) (urls []string, found bool) {
	for _, service := range services {
		if slices.Contains(hunt.tried, service) {
			continue
		}
		if len(hunt.tried) == maxServices {
			hunt.failure = cmp.Or(hunt.failure, fmt.Errorf("only %d of its services were asked", maxServices))
			break
		}
		hunt.tried = append(hunt.tried, service)
		switch urls, err := s.askService(ctx, service, hunt.id); {
		case err == nil:
			return urls, true
		case errors.Is(err, errNotThere):
			hunt.denied = true
		default:
			hunt.failure = cmp.Or(hunt.failure, fmt.Errorf("the %s service failed: %w", service.protocol, err))
		}
	}
	return nil, false
}
