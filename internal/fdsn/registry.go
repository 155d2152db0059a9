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

// Entry is a network's place in the register. InForce or Waiting may be nil. Its JSON is stored.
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

// current returns the network that is in force, or the zero value.
func (e Entry) current() Network {
	if e.InForce == nil {
		return Network{}
	}
	return *e.InForce
}

// putInForce makes n the entry's network, and remembers the DOI that this displaces.
func (e *Entry) putInForce(n Network) {
	former := slices.Clone(e.FormerDOIs)
	if old := cmp.Or(e.InForce, e.Removed); old != nil && old.DOI != "" {
		former = append(former, old.DOI)
	}
	e.InForce = &n
	e.Removed = nil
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
	// WatchStations sets the query for a network's stations, and makes it due now. The stations
	// that a different query found are forgotten. An empty query ends the watch.
	WatchStations(ctx context.Context, id, query string) error
	// AddEvent adds an event to the audit trail.
	AddEvent(ctx context.Context, e audit.Event) error
}

// Options configure a [Registry].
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
	cached   snapshot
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
			return nil, fmt.Errorf(
				"the repositories %s and %s both have the class network, and only one can mint networks' DOIs",
				minter.ID, repository.ID)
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

// snapshot is what readers need of the entries.
type snapshot struct {
	inForce, removed Mapping
	// formerDOIs are by the network's id.
	formerDOIs map[string][]string
}

// read returns the register from memory. It asks the store again when the catalog's revision has
// moved, because that counts the register's changes too.
func (r *Registry) read(ctx context.Context) (snapshot, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	revision := r.options.Catalog.Revision()
	if revision == r.revision {
		return r.cached, nil
	}
	entries, err := r.options.Store.Networks(ctx)
	if err != nil {
		return snapshot{}, err
	}
	var removed []Network
	formerDOIs := map[string][]string{}
	for _, e := range entries {
		formerDOIs[e.ID] = e.FormerDOIs
		if e.Removed != nil {
			removed = append(removed, *e.Removed)
		}
	}
	r.cached = snapshot{inForce: inForce(entries), removed: Sorted(removed), formerDOIs: formerDOIs}
	r.revision = revision
	return r.cached, nil
}

// Mapping returns the networks in force, which the caller must not change.
func (r *Registry) Mapping(ctx context.Context) (Mapping, error) {
	current, err := r.read(ctx)
	return current.inForce, err
}

// WasRemoved reports whether a reviewer has removed a network of that name.
func (r *Registry) WasRemoved(ctx context.Context, name Name) (bool, error) {
	current, err := r.read(ctx)
	return len(current.removed.Find(name)) > 0, err
}
