package catalog

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
)

// Publish makes a draft public. Its aliases resolve from then on. A collection
// stays a draft, with a warning, while its article's DOI cannot be verified.
func (c *Catalog) Publish(ctx context.Context, actor Actor, target Target) (Changed, error) {
	return c.change(ctx, actor, target, func(w *work, r *record.Record) (step, error) {
		isPublic := r.State == record.Published && !r.IsKeptUnlisted()
		if isPublic || r.State == record.Withdrawn {
			return step{}, refuseIfWithdrawn(r)
		}
		s := begin(r, record.WasPublished)
		s.next.State = record.Published
		if r.IsAdopted() {
			s.next.Adoption.State = datacite.Findable
		}
		if err := w.checkOwnArticle(ctx, s, target.InPress); err != nil || s.next.State == record.Draft {
			return step{findings: s.findings}, err
		}
		w.rules(r).Complete(&s.next.Description, "", w.at, s.findings)
		return s, nil
	})
}

func requirePublished(r *record.Record) error {
	if r.State == record.Draft {
		return fmt.Errorf("%w: %s is a draft, which can simply be edited or deleted", ErrConflict, r.Identifier)
	}
	return refuseIfWithdrawn(r)
}

// Release makes a record's data public today.
func (c *Catalog) Release(ctx context.Context, actor Actor, target Target) (Changed, error) {
	return c.change(ctx, actor, target, func(w *work, r *record.Record) (step, error) {
		if r.AccessAt(w.at) == record.Public && r.Workings.ReleaseAt.IsZero() {
			return step{}, refuseIfWithdrawn(r)
		}
		s := begin(r, record.MadePublic)
		s.unchecked = true
		if r.AccessAt(w.at) != record.Public {
			s.next.SetDate(datacite.Date{Text: record.Day(w.at), Type: "Available"})
			s.next.FollowAvailable(&r.Description)
		}
		w.rules(r).SettleRights(&s.next.Description, w.at)
		return s, refuseIfWithdrawn(r)
	})
}

// ReleaseDue makes the records public whose Available date has passed.
func (c *Catalog) ReleaseDue(ctx context.Context) error {
	for {
		due, err := c.options.Store.Due(ctx, Release, c.now(), MaxBatch)
		if err != nil || len(due) == 0 {
			return err
		}
		err = c.transact(ctx, gatewayActor, false, func(w *work) error {
			for _, doi := range due {
				if err := w.releaseIfDue(ctx, doi); err != nil && !errors.Is(err, ErrNotFound) {
					return err
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
}

func (w *work) releaseIfDue(ctx context.Context, doi string) error {
	r, err := w.findWritable(ctx, Target{Name: doi})
	if err != nil || r.Workings.ReleaseAt.IsZero() || r.Workings.ReleaseAt.After(w.at) { // edited meanwhile
		return err
	}
	s := begin(r, record.MadePublic)
	s.unchecked = true
	s.detail = "its Available date has passed"
	w.rules(r).SettleRights(&s.next.Description, w.at)
	return w.take(ctx, s)
}

// Aggregate adds records to those that an aggregate is derived from.
func (c *Catalog) Aggregate(ctx context.Context, actor Actor, target Target, sources []string) (Changed, error) {
	return c.change(ctx, actor, target, func(w *work, r *record.Record) (step, error) {
		s := begin(r, record.Aggregated)
		if r.Class != record.Aggregate && r.Class != record.Catalog {
			return s, fmt.Errorf("%w: %s is of the class %s, and only an aggregate or a catalog has sources",
				ErrConflict, r.Identifier, r.Class)
		}
		if len(sources) == 0 || len(sources) > record.MaxEdges {
			return s, record.Invalidf("give from 1 to %d sources", record.MaxEdges)
		}
		edges, err := w.tx.Edges(ctx, r.Number)
		if err != nil {
			return s, err
		}
		if err := refuseIfWithdrawn(r); err != nil {
			return s, err
		}
		has := map[int64]bool{}
		for _, edge := range edges {
			if edge.Type == record.DerivedFrom {
				has[edge.Number] = true
			}
		}
		isPrimary := func(r record.Relationship) bool { return r.Type == record.Primary }
		s.next.Relationships = slices.DeleteFunc(s.next.Relationships, isPrimary)
		var added []string
		for _, name := range sources {
			source, err := w.source(ctx, r.Repository, &r.Description, name)
			switch {
			case errors.Is(err, ErrNotFound):
				s.findings.Problemf("no record has the identifier %.200s", name)
			case err != nil:
				return s, err
			case !has[source.Number]:
				has[source.Number] = true
				added = append(added, source.Identifier)
				s.next.Relationships = append(s.next.Relationships,
					record.Relationship{Type: record.DerivedFrom, Identifier: source.Identifier})
			}
		}
		if added == nil {
			return step{}, s.findings.Err()
		}
		s.detail = fmt.Sprintf("sources added: %d; %s", len(added), listSome(added))
		s.next.Tidy(s.findings)
		return s, nil
	})
}

const maxReason = 2000

// Withdraw leaves a published record's tombstone, which shows the reason. A second call can change that.
func (c *Catalog) Withdraw(ctx context.Context, actor Actor, target Target, reason string) (Changed, error) {
	return c.change(ctx, actor, target, func(w *work, r *record.Record) (step, error) {
		reason = strings.TrimSpace(reason)
		if len(reason) > maxReason {
			return step{}, record.Invalidf("the reason is longer than the limit of %d bytes", maxReason)
		}
		s := w.withdrawal(r, reason)
		if reason == "" && r.Reason == "" {
			s.findings.Warnf("no reason was given, so its tombstone cannot tell readers why; " +
				"withdraw it again with --reason to add one")
		}
		if r.State != record.Withdrawn {
			if err := requirePublished(r); err != nil {
				return s, err
			}
			return s, record.CheckText(&reason)
		}
		// It is withdrawn already, so only its reason can change.
		s.action = record.Edited
		s.next.WithdrawnAt = r.WithdrawnAt
		if reason == "" || reason == r.Reason {
			s.next = nil
		}
		return s, record.CheckText(&reason)
	})
}

func (w *work) withdrawal(r *record.Record, reason string) step {
	s := begin(r, record.WasWithdrawn)
	s.unchecked = true
	s.detail = reason
	s.next.State = record.Withdrawn
	s.next.WithdrawnAt = w.at
	s.next.Reason = reason
	return s
}

// Reinstate undoes a withdrawal.
func (c *Catalog) Reinstate(ctx context.Context, actor Actor, target Target) (Changed, error) {
	return c.change(ctx, actor, target, func(w *work, r *record.Record) (step, error) {
		if r.State != record.Withdrawn {
			return step{}, requirePublished(r)
		}
		if r.Class == record.Collection {
			papers, err := w.tx.Papers(ctx, r.Number)
			if err != nil {
				return step{}, err
			}
			if papers == nil {
				return step{}, fmt.Errorf("%w: %s was merged into another collection of its paper",
					ErrConflict, r.Identifier)
			}
		}
		s := begin(r, record.WasPublished)
		s.unchecked = true
		s.detail = "reinstated"
		s.next.State = record.Published
		s.next.WithdrawnAt = time.Time{}
		s.next.Reason = ""
		w.rules(r).SettleRights(&s.next.Description, w.at)
		return s, nil
	})
}

// Delete removes a draft, and frees its DOI.
func (c *Catalog) Delete(ctx context.Context, actor Actor, target Target) error {
	return c.transact(ctx, actor, false, func(w *work) error {
		r, err := w.findWritable(ctx, target)
		if err != nil {
			return err
		}
		if r.State != record.Draft {
			return fmt.Errorf("%w: %s has been published, so it can be withdrawn but never deleted",
				ErrConflict, r.Identifier)
		}
		return w.tx.Delete(ctx, r.Number)
	})
}

// Register notes that a record's DOI has been seen to resolve, at doi.org or in a test system.
func (c *Catalog) Register(ctx context.Context, doi string, registration record.Registration) error {
	return c.transact(ctx, gatewayActor, false, func(w *work) error {
		r, err := w.findWritable(ctx, Target{Name: doi})
		if err != nil || r.Registration == registration || r.Registration == record.Registered {
			return err
		}
		s := begin(r, record.WasRegistered)
		s.next.Registration = registration
		if registration == record.Test {
			s.detail = "in the test system"
		}
		return w.write(ctx, s)
	})
}
