// Package regtap is the source for ivo:// identifiers that no data center
// claims. It finds the resource in the Virtual Observatory's registry, and
// offers a dataset's identifier to that resource's services.
package regtap

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/singleflight"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/verifier"
	"github.com/datagate/datagate/verifier/internal/panics"
)

// Steps is the value for [verifier.Provider.Steps]. The registry and the services take a timeout each,
// first for the resource itself and then for the resources that serve it.
const Steps = 4

// maxServices bounds the services that are asked about one dataset.
const maxServices = 8

type source struct {
	client *fetch.Polite
	base   string

	lookups singleflight.Group
	mu      sync.Mutex
	recent  map[string]recentAnswer // by query
}

// New returns the source for the RegTAP service whose endpoint is base + "/sync".
//
// Deprecated: This is plumbing for datagate itself, and needs an internal type. Use
// [github.com/datagate/datagate/verifier/sources].
func New(client *fetch.Polite, base string) verifier.Source {
	return &source{client: client, base: base, recent: map[string]recentAnswer{}}
}

// Ask fails only if the registry does. Trouble with one archive's service is
// that identifier's alone, and must not open the breaker for all.
func (s *source) Ask(ctx context.Context, ids []identifier.ID) (_ []verifier.Reply, err error) {
	defer panics.Recover(&err)
	replies := make([]verifier.Reply, len(ids))
	for i, id := range ids {
		ivoid := id.ScopeKeys()[0]
		r, err := s.resource(ctx, ivoid)
		switch {
		case errors.Is(err, fetch.ErrPaused):
			replies[i] = verifier.Reply{Status: verifier.Unavailable, Note: err.Error()}
		case err != nil:
			return nil, err
		case r == nil:
			replies[i] = verifier.Reply{Status: verifier.Unknown, Note: "no active resource is registered as " + ivoid}
		case id.Local() == "":
			replies[i] = verifier.Reply{Status: verifier.Known, URLs: []string{r.page}}
		default:
			replies[i] = s.findDataset(ctx, id, r)
		}
		replies[i].Input = id.String()
	}
	return replies, nil
}

// datasetSearch is what the services have said so far about one dataset.
type datasetSearch struct {
	id    identifier.ID
	tried []service
	// denied means that a service said no.
	denied bool
	// failure is the first reason why a service could not say.
	failure error
}

func (d *datasetSearch) noteFailure(err error) {
	if d.failure == nil {
		d.failure = err
	}
}

// findDataset asks the resource's own services, and then those of the resources that serve it.
func (s *source) findDataset(ctx context.Context, id identifier.ID, r *resource) verifier.Reply {
	search := &datasetSearch{id: id}
	urls, found := s.askInTurn(ctx, search, r.services)
	if !found {
		servers, err := s.servers(ctx, id.ScopeKeys()[0])
		if err != nil {
			search.noteFailure(err)
		}
		urls, found = s.askInTurn(ctx, search, servers)
	}
	if found {
		return verifier.Reply{Status: verifier.Known, URLs: urls}
	}

	reply := verifier.Reply{Status: verifier.Unavailable, Note: fmt.Sprintf("the resource %.100q exists", r.title)}
	if page, err := verifier.CleanLocation(r.page); err == nil {
		reply.Note += ", and " + page + " is its page"
	}
	switch {
	case search.failure != nil:
		reply.Note += ", but the dataset could not be confirmed: " + search.failure.Error()
	case search.denied:
		reply.Status = verifier.Unknown
		reply.Note += ", but its services do not have this dataset"
	default:
		reply.Note += ", but it has no DataLink, ObsCore or SSAP service that could confirm the dataset"
	}
	return reply
}

// askInTurn asks services until one has the dataset.
func (s *source) askInTurn(ctx context.Context, search *datasetSearch, services []service) (urls []string, found bool) {
	for _, service := range services {
		if slices.Contains(search.tried, service) {
			continue
		}
		if len(search.tried) == maxServices {
			search.noteFailure(fmt.Errorf("only %d of its services were asked", maxServices))
			break
		}
		search.tried = append(search.tried, service)
		urls, err := s.askService(ctx, service, search.id)
		switch {
		case err == nil:
			return urls, true
		case errors.Is(err, errNotThere):
			search.denied = true
		default:
			search.noteFailure(fmt.Errorf("the %s service failed: %w", service.protocol, err))
		}
	}
	return nil, false
}
