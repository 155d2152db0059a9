package fdsn

import (
	"cmp"
	"context"
	"fmt"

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
	return r.options.Catalog.Within(ctx, actor, dryRun, func(session *catalog.Session) error {
		tx := r.options.Store.In(session.Tx())
		entries, err := tx.Networks(ctx)
		if err != nil {
			return err
		}
		return run(&change{Session: session, tx: tx, entries: entries, actor: actor})
	})
}

// log adds an event to the audit trail. The subject is empty if it is about no single network.
func (c *change) log(ctx context.Context, action, subject, detail string) error {
	event := audit.Event{At: c.Now(), Actor: c.actor, Action: action, Subject: subject, Detail: detail}
	return c.tx.AddEvent(ctx, event)
}

// save stores an entry, and logs what happened to its network.
func (c *change) save(ctx context.Context, e Entry, action string, name Name, detail string) error {
	if err := c.tx.PutNetwork(ctx, e); err != nil {
		return err
	}
	return c.log(ctx, action, name.Identifier(), detail)
}

// checkNotWithdrawn refuses a change to a withdrawn DOI, because no approval could publish it.
func (c *change) checkNotWithdrawn(ctx context.Context, n Network) error {
	if !n.Mint {
		return nil
	}
	found, err := c.Tx().Records(ctx, record.Key(n.DOI))
	if len(found) > 0 && found[0].State == record.Withdrawn {
		return fmt.Errorf("%w: the DOI %s of %s is withdrawn, and its record must be reinstated first",
			catalog.ErrConflict, n.DOI, n.ID())
	}
	return err
}

// Submit queues a new network, or a change to one, for review. It replaces any submission that
// waits for the same network. The reviewer is who submits, and empty for anybody else.
func (r *Registry) Submit(ctx context.Context, s Submission, reviewer string) (submitted Case, _ error) {
	byStranger := reviewer == ""
	if s.ReplaceDOI && byStranger {
		return Case{}, fmt.Errorf("%w: only a reviewer can replace a network's DOI", catalog.ErrForbidden)
	}
	var f record.Findings
	s.Network.identify(&f)
	if err := f.Err(); err != nil {
		return Case{}, err
	}
	if err := record.CheckText(&[]string{s.Contact, s.Comment}); err != nil {
		return Case{}, err
	}
	err := r.update(ctx, cmp.Or(reviewer, audit.Anonymous), false, func(c *change) error {
		e := entryOf(c.entries, s.Network.ID())
		mapping := inForce(c.entries)
		proposed, _, err := r.propose(e, &s, mapping, &f)
		if err != nil {
			return err
		}
		changesNothing := e.InForce != nil && differences(*e.InForce, proposed) == nil
		replaces := e.Waiting != nil
		switch {
		case replaces && e.Waiting.ReplaceDOI && byStranger:
			return fmt.Errorf("%w: a reviewer's correction of the DOI of %s waits; submit again when that is decided",
				catalog.ErrConflict, e.ID)
		case changesNothing && !replaces:
			submitted = r.caseOf(e, mapping)
			return nil
		case changesNothing:
			e.Waiting = nil
			e.Version++
			submitted = r.caseOf(e, mapping)
			return c.save(ctx, e, ActionReplaced, proposed.Name(), "by the values in force, so nothing waits")
		case !replaces && byStranger && countWaiting(c.entries) >= MaxWaiting:
			return fmt.Errorf("%w: the limit is %d networks", profiles.ErrFull, MaxWaiting)
		}
		if err := c.checkNotWithdrawn(ctx, proposed); err != nil {
			return err
		}
		action := ActionSubmitted
		if replaces {
			// This action sends no mail, so reviewers get only one for a network.
			action = ActionReplaced
			f.Warnf("it replaces the submission that waited")
		}
		s.At = c.Now()
		e.Waiting = &s
		e.Version++
		submitted = r.caseOf(e, mapping)
		submitted.Warnings = f.Warnings
		return c.save(ctx, e, action, proposed.Name(), proposed.DOI)
	})
	return submitted, err
}

// Decide approves or rejects what waits for a network. An approval updates a minted DOI in the same transaction.
func (r *Registry) Decide(
	ctx context.Context, name string, approve bool, review profiles.Review,
) (decided Case, _ error) {
	err := r.update(ctx, review.Reviewer, false, func(c *change) error {
		e, err := existing(c.entries, name)
		decided = r.caseOf(e, nil)
		switch {
		case err != nil:
			return err
		case e.Waiting == nil && approve:
			return nil // It is approved already.
		case e.Waiting == nil:
			return fmt.Errorf("%w: nothing waits for %s", catalog.ErrConflict, e.ID)
		}
		if err := checkVersion(e, review); err != nil {
			return err
		}
		submission := e.Waiting
		e.Waiting = nil
		action, state := ActionRejected, profiles.Rejected
		if approve {
			action, state = ActionApproved, profiles.Approved
			if err := r.enact(ctx, c, &e, submission); err != nil {
				return err
			}
		}
		decided = Case{ID: e.ID, State: state, Version: e.Version, Network: e.InForce}
		return c.save(ctx, e, action, submission.Network.Name(), review.Reason)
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
		}
		if err := checkVersion(e, review); err != nil {
			return err
		}
		e.Removed = e.InForce
		e.InForce = nil
		e.Waiting = nil
		removed = Case{ID: e.ID, State: Removed, Version: e.Version}
		c.ChangesAnswers()
		return c.save(ctx, e, ActionRemoved, e.Removed.Name(), review.Reason)
	})
	return removed, err
}

// checkVersion refuses a decision if the network was submitted again after the reviewer saw it.
func checkVersion(e Entry, review profiles.Review) error {
	if review.Version == 0 || review.Version == e.Version {
		return nil
	}
	return fmt.Errorf("%w: %s was submitted again, and is at version %d; look at it again",
		catalog.ErrConflict, e.ID, e.Version)
}

// enact puts a submission in force. For a DOI that is minted here, it also publishes the record
// and queues a refresh of the stations.
func (r *Registry) enact(ctx context.Context, c *change, e *Entry, s *Submission) error {
	n, description, err := r.propose(*e, s, inForce(c.entries), &record.Findings{})
	if err != nil {
		return err
	}
	e.putInForce(n)
	c.ChangesAnswers()
	if !n.Mint {
		return nil
	}
	if err := c.Publish(ctx, r.minter, description); err != nil {
		return err
	}
	if err := c.tx.WatchStations(ctx, e.ID, n.stationQuery()); err != nil {
		return err
	}
	return c.Tx().Wake(ctx, StationsWork)
}
