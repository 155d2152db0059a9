package resolver

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/verifier"
)

// State is whether a location works.
type State string

// The states. A location that was never probed has the empty one.
const (
	Up State = "up"
	// Down means that several probes in a row have failed.
	Down State = "down"
	// NotCheckable means that the site turns programs away, but may well serve readers.
	NotCheckable State = "not checkable"
)

// Condition is what probing a location has shown.
type Condition struct {
	State State
	// UpAt is when it was last seen up, and zero if never.
	UpAt time.Time
}

// Health knows which locations work. It only ever orders and chooses among a
// verdict's locations, and never changes the verdict.
type Health interface {
	// IsDown is asked for every link, and must answer from memory.
	IsDown(url string) bool
	// Conditions returns what is known of a result's locations, by URL.
	Conditions(ctx context.Context, result verifier.Result) map[string]Condition
}

// Entry is a line of a menu.
type Entry struct {
	verifier.Location
	Condition
}

// Archived returns the address of the location's latest copy in the Wayback
// Machine from when it worked, if there is one.
func (e Entry) Archived() string {
	if e.UpAt.IsZero() {
		return "https://web.archive.org/web/" + e.URL
	}
	return "https://web.archive.org/web/" + e.UpAt.UTC().Format("20060102150405") + "/" + e.URL
}

// working returns how many locations are not down, and the last of them.
func (r *Resolver) working(locations []verifier.Location) (count int, url string) {
	for _, location := range locations {
		if r.health == nil || !r.health.IsDown(location.URL) {
			count++
			url = location.URL
		}
	}
	return count, url
}

// menu returns a result's locations with those that work first.
func (r *Resolver) menu(ctx context.Context, result verifier.Result) []Entry {
	var conditions map[string]Condition
	if r.health != nil {
		conditions = r.health.Conditions(ctx, result)
	}
	entries := make([]Entry, len(result.Locations))
	for i, location := range result.Locations {
		entries[i] = Entry{location, conditions[location.URL]}
	}
	rank := func(e Entry) int {
		// A DOI's registered URL yields to a mirror only when it is down.
		isRegisteredURL := result.Kind == identifier.DOI && e.URL == result.Locations[0].URL
		switch {
		case e.State == Down:
			return 2
		case e.State == Up, isRegisteredURL:
			return 0
		}
		return 1
	}
	slices.SortStableFunc(entries, func(a, b Entry) int { return cmp.Compare(rank(a), rank(b)) })
	return entries
}
