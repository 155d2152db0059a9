package fdsn

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/record"
	"github.com/datagate/datagate/profiles"
)

// MaxWaiting is the most submissions that wait for review.
const MaxWaiting = 500

// The actions in the audit trail.
const (
	ActionSubmitted = "network submitted"
	ActionApproved  = "network approved"
	ActionRejected  = "network rejected"
	ActionImported  = "networks imported"
)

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

// propose returns what a submission makes of a network, and its record if its DOI is minted here.
func (r *Registry) propose(e Entry, s *Submission, mapping Mapping, f *record.Findings) (n Network, d record.Description, _ error) {
	old := *cmp.Or(e.InForce, &Network{})
	n = old.with(s.Network, s.Fields)
	if n.Code = s.Network.Code; s.Network.Year != 0 {
		n.Year = s.Network.Year
	}
	n.Mint, n.DOI = n.Mint || old.Mint, cmp.Or(n.DOI, old.DOI)
	if n.tidy(f); f.Problems != nil {
		return n, d, f.Err()
	}
	if n.Mint && r.minter == nil {
		return n, d, record.Invalidf("mint: this gateway mints no DOIs for networks; give one that you minted yourself")
	}
	if n.Mint && !old.Mint {
		minted := r.minter.Rules(record.Network).DOI(n.ID())
		if old.DOI == "" && n.DOI != "" && record.Key(n.DOI) != record.Key(minted) {
			return n, d, record.Invalidf("give either a DOI that you minted yourself or a request to mint one, not both")
		}
		n.DOI = minted
	}
	switch {
	case record.Key(n.DOI) == record.Key(old.DOI):
		n.DOI = old.DOI
	case old.DOI != "" && (old.Mint || !s.ReplaceDOI):
		return n, d, fmt.Errorf("%w: %s has the DOI %s already, and a network must not have a second", catalog.ErrConflict, e.ID, old.DOI)
	}
	if n.advise(mapping, f); n.Mint {
		d = n.describe(r.minter.Rules(record.Network), f)
	}
	return n, d, f.Err()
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

// change is a transaction on the register, inside one of the catalog's.
type change struct {
	*catalog.Session
	tx      Tx
	entries []Entry
	actor   string
}

func (r *Registry) update(ctx context.Context, actor string, dryRun bool, run func(*change) error) error {
	return r.options.Catalog.Within(ctx, actor, dryRun, func(session *catalog.Session) (err error) {
		c := &change{Session: session, tx: r.options.Store.In(session.Tx()), actor: actor}
		if c.entries, err = c.tx.Networks(ctx); err != nil {
			return err
		}
		return run(c)
	})
}

func (c *change) log(ctx context.Context, action string, name Name, detail string) error {
	return c.tx.AddEvent(ctx, profiles.Event{At: c.Now(), Actor: c.actor, Action: action, Center: strings.TrimSuffix(name.Identifier(), "FDSN:"), Detail: detail})
}

// Submit has a network, or a change to one, wait for review. The reviewer is "" for anybody else.
func (r *Registry) Submit(ctx context.Context, s Submission, reviewer string) (submitted Case, _ error) {
	var f record.Findings
	if s.Network.identify(&f); s.ReplaceDOI && reviewer == "" {
		return submitted, fmt.Errorf("%w: only a reviewer can replace a network's DOI", catalog.ErrForbidden)
	}
	if err := cmp.Or(f.Err(), record.CheckText(&[]string{s.Contact, s.Comment})); err != nil {
		return submitted, err
	}
	err := r.update(ctx, cmp.Or(reviewer, "anonymous"), false, func(c *change) error {
		e, mapping := entryOf(c.entries, s.Network.ID()), inForce(c.entries)
		proposed, _, err := r.propose(e, &s, mapping, &f)
		if err != nil {
			return err
		}
		before := r.caseOf(e, mapping)
		switch waiting := countWaiting(c.entries); {
		case e.Waiting != nil && before.Proposed.DOI != "" && record.Key(before.Proposed.DOI) != record.Key(proposed.DOI) && reviewer == "":
			return fmt.Errorf("%w: a submission with the DOI %s waits for %s already, and a network must not have a second", catalog.ErrConflict, before.Proposed.DOI, e.ID)
		case e.InForce != nil && differences(*e.InForce, proposed) == nil:
			submitted = r.caseOf(Entry{ID: e.ID, InForce: e.InForce, Version: e.Version}, mapping)
			return nil
		case e.Waiting == nil && waiting >= MaxWaiting && reviewer == "":
			return fmt.Errorf("%w: the limit is %d networks", profiles.ErrFull, MaxWaiting)
		}
		isNew := e.Waiting == nil
		s.At, e.Waiting, e.Version = c.Now(), &s, e.Version+1
		submitted = r.caseOf(e, mapping)
		if submitted.Warnings = f.Warnings; isNew { // so that reviewers get one mail
			err = c.log(ctx, ActionSubmitted, proposed.Name(), proposed.DOI)
		}
		return cmp.Or(err, c.tx.PutNetwork(ctx, e))
	})
	return submitted, err
}

// Decide approves or rejects what waits for a network. An approval updates a minted DOI in the same transaction.
func (r *Registry) Decide(ctx context.Context, name string, approve bool, review profiles.Review) (decided Case, _ error) {
	err := r.update(ctx, review.Reviewer, false, func(c *change) error {
		e, err := existing(c.entries, name)
		switch decided = r.caseOf(e, nil); {
		case err != nil, e.Waiting == nil && approve:
			return err
		case e.Waiting == nil:
			return fmt.Errorf("%w: nothing waits for %s", catalog.ErrConflict, e.ID)
		case review.Version != 0 && review.Version != e.Version:
			return fmt.Errorf("%w: %s was submitted again, and is at version %d; look at it again", catalog.ErrConflict, e.ID, e.Version)
		}
		s, action, state := e.Waiting, ActionRejected, profiles.Rejected
		if e.Waiting = nil; approve {
			action, state = ActionApproved, profiles.Approved
			e, err = r.enact(ctx, c, e, s, &record.Findings{})
		}
		if err != nil {
			return err
		}
		decided = Case{ID: e.ID, State: state, Version: e.Version, Network: e.InForce}
		return cmp.Or(c.tx.PutNetwork(ctx, e), c.log(ctx, action, s.Network.Name(), review.Reason))
	})
	return decided, err
}

// enact returns the entry with a submission in force, and does what follows from that.
func (r *Registry) enact(ctx context.Context, c *change, e Entry, s *Submission, f *record.Findings) (Entry, error) {
	n, description, err := r.propose(e, s, inForce(c.entries), f)
	if err != nil {
		return e, err
	}
	if e.InForce = &n; n.Mint {
		if err := c.Publish(ctx, r.minter, description); err != nil {
			return e, err
		}
		err = cmp.Or(c.tx.WatchStations(ctx, e.ID, n.stationQuery()), c.Tx().Wake(ctx, StationsWork))
	}
	c.ChangesAnswers()
	return e, err
}
