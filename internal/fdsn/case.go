package fdsn

import (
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
	if e.Waiting == nil {
		return c
	}
	var f record.Findings
	proposed, _, err := r.propose(e, e.Waiting, mapping, &f)
	if err != nil {
		c.Obstacle = err.Error()
	}
	c.State = profiles.Pending
	c.Proposed = &proposed
	c.Changes = differences(e.current(), proposed)
	c.Warnings = f.Warnings
	c.Contact = e.Waiting.Contact
	c.Comment = e.Waiting.Comment
	c.SubmittedAt = e.Waiting.At
	return c
}

// Cases returns every network that is in force or waits, by its id.
func (r *Registry) Cases(ctx context.Context) ([]Case, error) {
	entries, err := r.options.Store.Networks(ctx)
	entries = slices.DeleteFunc(entries, func(e Entry) bool { return e.InForce == nil && e.Waiting == nil })
	mapping := inForce(entries)
	cases := make([]Case, len(entries))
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

// Case returns the case of the network with this name.
func (r *Registry) Case(ctx context.Context, name string) (Case, error) {
	entries, err := r.options.Store.Networks(ctx)
	if err != nil {
		return Case{}, err
	}
	e, err := existing(entries, name)
	return r.caseOf(e, inForce(entries)), err
}

// entryOf returns the entry with an id, or a new one.
func entryOf(entries []Entry, id string) Entry {
	if i := slices.IndexFunc(entries, func(e Entry) bool { return e.ID == id }); i >= 0 {
		return entries[i]
	}
	return Entry{ID: id}
}

// existing returns the entry of a network that is in force or waits.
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
