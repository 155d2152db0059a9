package fdsn

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/record"
	"github.com/datagate/datagate/profiles"
)

// Entry is a network's place in the register. Either half may be missing. Its JSON is stored.
type Entry struct {
	ID      string      `json:"id"`
	InForce *Network    `json:"in_force,omitempty"`
	Waiting *Submission `json:"waiting,omitempty"`
	// Version counts the submissions.
	Version int `json:"version"`
}

// Submission is a new network, or a change to one.
type Submission struct {
	Network Network `json:"network"`
	// Fields are those that it sets, perhaps to nothing. The others stay as they are.
	Fields []string `json:"fields"`
	// Contact and Comment are for the reviewer alone.
	Contact string `json:"contact,omitempty"`
	Comment string `json:"comment,omitempty"`
	// ReplaceDOI is a reviewer's correction of a wrong DOI.
	ReplaceDOI bool      `json:"replace_doi,omitempty"`
	At         time.Time `json:"at"`
}

// Store keeps the register.
type Store interface {
	Networks(ctx context.Context) ([]Entry, error)
	// In returns the store inside one of the catalog's transactions.
	In(tx catalog.Tx) Tx

	// Stations returns the zero value for a network that has no service.
	Stations(ctx context.Context, id string) (Stations, error)
	StationsDue(ctx context.Context, now time.Time, limit int) ([]string, error)
	// SaveStations does nothing if the network's query has changed meanwhile.
	SaveStations(ctx context.Context, id string, s Stations) error
}

// Tx changes the register.
type Tx interface {
	Networks(ctx context.Context) ([]Entry, error)
	// PutNetwork removes an entry that has neither half.
	PutNetwork(ctx context.Context, e Entry) error
	// WatchStations makes a query due, forgets what another one found, and with "" ends the watch.
	WatchStations(ctx context.Context, id, query string) error
	// AddEvent enters the audit trail that data centers have too.
	AddEvent(ctx context.Context, e profiles.Event) error
}

// Options are what a registry is made of.
type Options struct {
	Store   Store
	Catalog *catalog.Catalog
	// Sites fetches lists of stations.
	Sites *fetch.Polite
}

// Registry keeps the networks. It is safe for concurrent use.
type Registry struct {
	options Options
	// minter is the repository that mints networks' DOIs, or nil.
	minter *record.Repository

	mu       sync.Mutex
	mapping  Mapping
	revision int64

	refreshing sync.Mutex
}

// New returns a registry.
func New(options Options) (*Registry, error) {
	minter, err := Minter(options.Catalog.Repositories())
	return &Registry{options: options, minter: minter, revision: -1}, err
}

// Minter returns the repository that has rules for networks, or nil.
func Minter(repositories []*record.Repository) (minter *record.Repository, _ error) {
	for _, repository := range repositories {
		if !repository.MintsNetworks || repository.Retired {
			continue
		}
		if minter != nil {
			return nil, fmt.Errorf("the repositories %s and %s both have the class network, and only one can mint networks' DOIs", minter.ID, repository.ID)
		}
		minter = repository
	}
	return minter, nil
}

// Mints reports whether DOIs can be minted here.
func (r *Registry) Mints() bool { return r.minter != nil }

func inForce(entries []Entry) Mapping {
	var networks []Network
	for _, e := range entries {
		if e.InForce != nil {
			networks = append(networks, *e.InForce)
		}
	}
	return Sorted(networks)
}

// Mapping returns the networks in force, which the caller must not change. It
// is read again when the catalog's revision, which counts its changes too, has moved.
func (r *Registry) Mapping(ctx context.Context) (Mapping, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if revision := r.options.Catalog.Revision(); revision != r.revision {
		entries, err := r.options.Store.Networks(ctx)
		if err != nil {
			return nil, err
		}
		r.mapping, r.revision = inForce(entries), revision
	}
	return r.mapping, nil
}
