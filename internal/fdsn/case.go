package fdsn

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/profiles"
)

// Removed is the state of a network that a reviewer has just taken out of the mapping.
const Removed profiles.State = "removed"

// Case is a network with what waits for its reviewer.
type Case struct {
	ID string `json:"id"`
	// State is that of its latest submission.
	State   profiles.State `json:"state"`
	Version int            `json:"version"`
	// Network is in force, and Proposed is what an approval would put there.
	Network  *Network     `json:"network,omitempty"`
	Proposed *Network     `json:"proposed,omitempty"`
	Changes  []Difference `json:"changes,omitempty"`
	Warnings []string     `json:"warnings,omitempty"`
	// Obstacle says why it can no longer be approved.
	Obstacle    string    `json:"obstacle,omitempty"`
	Contact     string    `json:"contact,omitempty"`
	Comment     string    `json:"comment,omitempty"`
	SubmittedAt time.Time `json:"submitted_at,omitzero"`
}

func (r *Registry) caseOf(e Entry, mapping Mapping) Case {
	c := Case{ID: e.ID, State: profiles.Approved, Version: e.Version, Network: e.InForce}
	if s := e.Waiting; s != nil {
		var f record.Findings
		proposed, _, err := r.propose(e, s, mapping, &f)
		c.State, c.Proposed, c.Changes, c.Warnings = profiles.Pending, &proposed, differences(*cmp.Or(e.InForce, &Network{}), proposed), f.Warnings
		if c.Contact, c.Comment, c.SubmittedAt = s.Contact, s.Comment, s.At; err != nil {
			c.Obstacle = err.Error()
		}
	}
	return c
}

// Cases returns every network that is in force or waits, by its id.
func (r *Registry) Cases(ctx context.Context) ([]Case, error) {
	entries, err := r.options.Store.Networks(ctx)
	entries = slices.DeleteFunc(entries, func(e Entry) bool { return e.InForce == nil && e.Waiting == nil })
	cases, mapping := make([]Case, len(entries)), inForce(entries)
	for i, e := range entries {
		cases[i] = r.caseOf(e, mapping)
	}
	slices.SortFunc(cases, func(a, b Case) int { return strings.Compare(a.ID, b.ID) })
	return cases, err
}

func countWaiting(entries []Entry) (count int) {
	for _, e := range entries {
		if e.Waiting != nil {
			count++
		}
	}
	return count
}

// Waiting counts the submissions that wait for review.
func (r *Registry) Waiting(ctx context.Context) (int, error) {
	entries, err := r.options.Store.Networks(ctx)
	return countWaiting(entries), err
}

// Case returns the one of a name.
func (r *Registry) Case(ctx context.Context, name string) (Case, error) {
	entries, err := r.options.Store.Networks(ctx)
	if err != nil {
		return Case{}, err
	}
	e, err := existing(entries, name)
	return r.caseOf(e, inForce(entries)), err
}

func entryOf(entries []Entry, id string) Entry {
	if i := slices.IndexFunc(entries, func(e Entry) bool { return e.ID == id }); i >= 0 {
		return entries[i]
	}
	return Entry{ID: id}
}

func existing(entries []Entry, text string) (Entry, error) {
	name, err := ParseName(text)
	e := entryOf(entries, name.ID())
	if err == nil && e.InForce == nil && e.Waiting == nil {
		err = fmt.Errorf("there is no network %s", name)
	}
	if err != nil {
		return e, fmt.Errorf("%w: %w", catalog.ErrNotFound, err)
	}
	return e, nil
}
