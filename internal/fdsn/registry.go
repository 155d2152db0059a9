package fdsn

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/datagate/datagate/internal/audit"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/fetch"
)

// Entry is a network's place in the register. Either half may be missing. Its JSON is stored.
type Entry struct {
	ID      string      `json:"id"`
	InForce *Network    `json:"in_force,omitempty"`
	Waiting *Submission `json:"waiting,omitempty"`
	// Version counts the submissions.
	Version int `json:"version"`
	// Removed is what a reviewer took out of force, so that its links get a tombstone.
	Removed *Network `json:"removed,omitempty"`
	// FormerDOIs are those that it had, and that must no longer be cited for it.
	FormerDOIs []string `json:"former_dois,omitempty"`
}

// IsEmpty reports whether there is nothing to keep.
func (e Entry) IsEmpty() bool { return e.InForce == nil && e.Waiting == nil && e.Removed == nil }

// enforce puts a network in force, and remembers the DOI that this displaces.
func (e *Entry) enforce(n Network) {
	former := slices.Clone(e.FormerDOIs)
	if old := cmp.Or(e.InForce, e.Removed); old != nil && old.DOI != "" {
		former = append(former, old.DOI)
	}
	e.InForce, e.Removed = &n, nil
	e.FormerDOIs = slices.DeleteFunc(former, func(doi string) bool { return record.Key(doi) == record.Key(n.DOI) })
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
	// PutNetwork removes an entry that is empty.
	PutNetwork(ctx context.Context, e Entry) error
	// WatchStations makes a query due, forgets what another one found, and with "" ends the watch.
	WatchStations(ctx context.Context, id, query string) error
	// AddEvent enters the audit trail that data centers have too.
	AddEvent(ctx context.Context, e audit.Event) error
}

// Options are what a registry is made of.
type Options struct {
	Store   Store
	Catalog *catalog.Catalog
	// Sites fetches lists of stations.
	Sites *fetch.Polite
	// Logger is told why a list of stations could not be had. It may be nil.
	Logger *slog.Logger
}

// Registry keeps the networks. It is safe for concurrent use.
type Registry struct {
	options Options
	// minter is the repository that mints networks' DOIs, or nil.
	minter *record.Repository

	mu       sync.Mutex
	register register
	revision int64

	refreshing sync.Mutex
}

// New returns a registry.
func New(options Options) (*Registry, error) {
	options.Logger = cmp.Or(options.Logger, slog.New(slog.DiscardHandler))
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

// register is what readers need of the entries.
type register struct {
	inForce, removed Mapping
	// formerDOIs are by the network's id.
	formerDOIs map[string][]string
}

// read asks the store again when the catalog's revision, which counts the register's changes too, has moved.
func (r *Registry) read(ctx context.Context) (register, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if revision := r.options.Catalog.Revision(); revision != r.revision {
		entries, err := r.options.Store.Networks(ctx)
		if err != nil {
			return register{}, err
		}
		var removed []Network
		former := map[string][]string{}
		for _, e := range entries {
			if former[e.ID] = e.FormerDOIs; e.Removed != nil {
				removed = append(removed, *e.Removed)
			}
		}
		r.register, r.revision = register{inForce(entries), Sorted(removed), former}, revision
	}
	return r.register, nil
}

// Mapping returns the networks in force, which the caller must not change.
func (r *Registry) Mapping(ctx context.Context) (Mapping, error) {
	register, err := r.read(ctx)
	return register.inForce, err
}

// WasRemoved reports whether a reviewer has removed a network of that name.
func (r *Registry) WasRemoved(ctx context.Context, name Name) (bool, error) {
	register, err := r.read(ctx)
	return len(register.removed.Find(name)) > 0, err
}
