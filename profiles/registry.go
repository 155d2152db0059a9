package profiles

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/datagate/datagate/internal/fetch"
)

// Errors that callers can tell apart. Each comes wrapped, with the details.
//
// Deprecated: This is plumbing for datagate itself. Other programs should call a gateway's HTTP API.
var (
	ErrNotFound = errors.New("no such data center")
	ErrConflict = errors.New("not possible at present")
	ErrFull     = errors.New("too many registrations wait for review")
	ErrInvalid  = errors.New("not acceptable")
)

// Options configure a [Registry].
//
// Deprecated: This is plumbing for datagate itself. Other programs should call a gateway's HTTP API.
type Options struct {
	Store  Store
	Client *fetch.Client
	// Reserved are the ids that no center may take.
	Reserved []string
	// Residents hold their claims against centers, as another center would.
	Residents []Resident
	// Inspect, if set, tries out a new profile.
	Inspect func(context.Context, Profile) []Finding
	// OnChange is called with the register at the start and after each change,
	// before that change is acknowledged.
	OnChange func(Snapshot)
	// Now is the clock; [time.Now] if nil.
	Now func() time.Time
}

// Registry registers, reviews and harvests data centers. It is safe for concurrent use.
//
// Deprecated: This is plumbing for datagate itself. Other programs should call a gateway's HTTP API.
type Registry struct {
	options  Options
	updating sync.Mutex // keeps snapshots in the order of their commits
	snapshot atomic.Pointer[Snapshot]
}

// Open loads the register.
//
// Deprecated: This is plumbing for datagate itself. Other programs should call a gateway's HTTP API.
func Open(ctx context.Context, options Options) (*Registry, error) {
	if options.Now == nil {
		options.Now = time.Now
	}
	r := &Registry{options: options}
	if err := r.Reload(ctx); err != nil {
		return nil, fmt.Errorf("loading the data centers: %w", err)
	}
	return r, nil
}

// Reload reads the register again, after another process has changed it.
func (r *Registry) Reload(ctx context.Context) error {
	return r.update(ctx, func(Snapshot) (Change, error) { return Change{}, nil })
}

// Snapshot returns the register as it is now.
func (r *Registry) Snapshot() Snapshot { return *r.snapshot.Load() }

// now is as precise as the store, so that a time reads back unchanged.
func (r *Registry) now() time.Time { return r.options.Now().UTC().Truncate(time.Microsecond) }

func (r *Registry) update(ctx context.Context, decide func(Snapshot) (Change, error)) error {
	// If the caller cancelled during the commit, the snapshot could miss a change that was stored.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 30*time.Second)
	defer cancel()
	r.updating.Lock()
	defer r.updating.Unlock()
	var next Snapshot
	err := r.options.Store.UpdateRegister(ctx, func(current Snapshot) (Change, error) {
		current = current.withResidents(r.options.Residents)
		change, err := decide(current)
		for i := range change.Events {
			change.Events[i].At = r.now()
		}
		next = current.with(change)
		return change, err
	})
	if err != nil {
		return err
	}
	r.snapshot.Store(&next)
	if r.options.OnChange != nil {
		r.options.OnChange(next)
	}
	return nil
}

// edit is a change to one center that is not stored yet.
type edit struct {
	Change
	register Snapshot
	actor    string
}

func (e *edit) log(action, detail string) {
	e.Events = append(e.Events, Event{Actor: e.actor, Action: action, Center: e.Center.ID, Detail: detail})
}

// updateCenter lets apply change a center that exists, and returns it as stored.
func (r *Registry) updateCenter(ctx context.Context, id, actor string, apply func(*edit) error) (Center, error) {
	var center Center
	err := r.update(ctx, func(s Snapshot) (Change, error) {
		var found bool
		center, found = s.Center(id)
		if !found {
			return Change{}, notFound(id)
		}
		e := &edit{Change: Change{Center: &center}, register: s, actor: actor}
		err := apply(e)
		return e.Change, err
	})
	return center, err
}

func notFound(id string) error { return fmt.Errorf("%w: %.64q", ErrNotFound, id) }
