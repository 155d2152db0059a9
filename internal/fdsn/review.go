package fdsn

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/audit"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/profiles"
)

// MaxWaiting is the most submissions that wait for review.
const MaxWaiting = 500

// The actions in the audit trail.
const (
	ActionSubmitted = "network submitted"
	ActionReplaced  = "network submission replaced"
	ActionRemoved   = "network removed"
	ActionApproved  = "network approved"
	ActionRejected  = "network rejected"
	ActionImported  = "networks imported"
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

// propose returns what a submission makes of a network, and its record if its DOI is minted here.
func (r *Registry) propose(e Entry, s *Submission, mapping Mapping, f *record.Findings) (n Network, d record.Description, _ error) {
	old := *cmp.Or(e.InForce, &Network{})
	n = old.with(s.Network, s.Fields)
	if n.Code = s.Network.Code; s.Network.Year != 0 {
		n.Year = s.Network.Year
	}
	if n.Mint = n.Mint || old.Mint; !s.ReplaceDOI {
		n.DOI = cmp.Or(n.DOI, old.DOI)
	}
	if n.tidy(f); f.Problems != nil {
		return n, d, f.Err()
	}
	if twin, found := mapping.twin(n); found {
		return n, d, fmt.Errorf("%w: %s and %s are one name, and the mapping has the network as %[3]s", catalog.ErrConflict, n.ID(), twin.ID())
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
	case old.Mint && s.ReplaceDOI:
		return n, d, mintedForEver(old)
	case old.DOI != "" && !s.ReplaceDOI:
		return n, d, fmt.Errorf("%w: %s has the DOI %s already, and a network must not have a second", catalog.ErrConflict, e.ID, old.DOI)
	}
	if n.advise(mapping, f); n.Mint {
		d = n.describe(r.minter.Rules(record.Network), f)
	}
	return n, d, f.Err()
}

func mintedForEver(n Network) error {
	return fmt.Errorf("%w: the DOI %s of %s is minted here, and is for ever; withdraw its record instead", catalog.ErrConflict, n.DOI, n.ID())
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
	return c.tx.AddEvent(ctx, audit.Event{At: c.Now(), Actor: c.actor, Action: action, Subject: strings.TrimSuffix(name.Identifier(), "FDSN:"), Detail: detail})
}

// wantLiving refuses a change that no approval could publish.
func (c *change) wantLiving(ctx context.Context, n Network) error {
	if !n.Mint {
		return nil
	}
	found, err := c.Tx().Records(ctx, record.Key(n.DOI))
	if len(found) > 0 && found[0].State == record.Withdrawn {
		return fmt.Errorf("%w: the DOI %s of %s is withdrawn, and its record must be reinstated first", catalog.ErrConflict, n.DOI, n.ID())
	}
	return err
}

// Submit has a network, or a change to one, wait for review in place of any that waits. The reviewer is "" for anybody else.
func (r *Registry) Submit(ctx context.Context, s Submission, reviewer string) (submitted Case, _ error) {
	var f record.Findings
	if s.Network.identify(&f); s.ReplaceDOI && reviewer == "" {
		return submitted, fmt.Errorf("%w: only a reviewer can replace a network's DOI", catalog.ErrForbidden)
	}
	if err := cmp.Or(f.Err(), record.CheckText(&[]string{s.Contact, s.Comment})); err != nil {
		return submitted, err
	}
	err := r.update(ctx, cmp.Or(reviewer, audit.Anonymous), false, func(c *change) error {
		e, mapping := entryOf(c.entries, s.Network.ID()), inForce(c.entries)
		proposed, _, err := r.propose(e, &s, mapping, &f)
		if err != nil {
			return err
		}
		isSame, replaced := e.InForce != nil && differences(*e.InForce, proposed) == nil, e.Waiting
		switch {
		case replaced != nil && replaced.ReplaceDOI && reviewer == "":
			return fmt.Errorf("%w: a reviewer's correction of the DOI of %s waits; submit again when that is decided", catalog.ErrConflict, e.ID)
		case isSame && replaced == nil:
			submitted = r.caseOf(e, mapping)
			return nil
		case isSame:
			e.Waiting, e.Version = nil, e.Version+1
			submitted = r.caseOf(e, mapping)
			return cmp.Or(c.tx.PutNetwork(ctx, e), c.log(ctx, ActionReplaced, proposed.Name(), "by the values in force, so nothing waits"))
		case replaced == nil && countWaiting(c.entries) >= MaxWaiting && reviewer == "":
			return fmt.Errorf("%w: the limit is %d networks", profiles.ErrFull, MaxWaiting)
		}
		if err := c.wantLiving(ctx, proposed); err != nil {
			return err
		}
		action := ActionSubmitted
		if replaced != nil { // so that reviewers get one mail
			action = ActionReplaced
			f.Warnf("it replaces the submission that waited")
		}
		s.At, e.Waiting, e.Version = c.Now(), &s, e.Version+1
		submitted = r.caseOf(e, mapping)
		submitted.Warnings = f.Warnings
		return cmp.Or(c.log(ctx, action, proposed.Name(), proposed.DOI), c.tx.PutNetwork(ctx, e))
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
			return submittedAgain(e)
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

// Remove takes a network out of the mapping, with whatever waits for it. Its links then get a tombstone.
func (r *Registry) Remove(ctx context.Context, name string, review profiles.Review) (removed Case, _ error) {
	err := r.update(ctx, review.Reviewer, false, func(c *change) error {
		e, err := existing(c.entries, name)
		switch {
		case err != nil:
			return err
		case e.InForce == nil:
			return fmt.Errorf("%w: %s is not in the mapping; reject its submission instead", catalog.ErrConflict, e.ID)
		case e.InForce.Mint:
			return mintedForEver(*e.InForce)
		case review.Version != 0 && review.Version != e.Version:
			return submittedAgain(e)
		}
		e.InForce, e.Waiting, e.Removed = nil, nil, e.InForce
		removed = Case{ID: e.ID, State: Removed, Version: e.Version}
		c.ChangesAnswers()
		return cmp.Or(c.tx.PutNetwork(ctx, e), c.log(ctx, ActionRemoved, e.Removed.Name(), review.Reason))
	})
	return removed, err
}

func submittedAgain(e Entry) error {
	return fmt.Errorf("%w: %s was submitted again, and is at version %d; look at it again", catalog.ErrConflict, e.ID, e.Version)
}

// enact returns the entry with a submission in force, and does what follows from that.
func (r *Registry) enact(ctx context.Context, c *change, e Entry, s *Submission, f *record.Findings) (Entry, error) {
	n, description, err := r.propose(e, s, inForce(c.entries), f)
	if err != nil {
		return e, err
	}
	if e.enforce(n); n.Mint {
		if err := c.Publish(ctx, r.minter, description); err != nil {
			return e, err
		}
		err = cmp.Or(c.tx.WatchStations(ctx, e.ID, n.stationQuery()), c.Tx().Wake(ctx, StationsWork))
	}
	c.ChangesAnswers()
	return e, err
}
