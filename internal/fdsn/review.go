package fdsn

import (
	"cmp"
	"context"
	"fmt"
	"strings"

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
