package catalog

import (
	"context"
	"fmt"
	"time"

	"github.com/datagate/datagate/internal/catalog/record"
)

// Session is one of the catalog's transactions, lent to a package that keeps
// something of its own in step with records.
type Session struct{ w *work }

// Within runs a transaction in a reviewer's name.
func (c *Catalog) Within(ctx context.Context, actor string, dryRun bool, run func(*Session) error) error {
	return c.transact(ctx, Actor{Name: actor}, dryRun, func(w *work) error { return run(&Session{w}) })
}

// Revision grows with each change that the verifier must hear of.
func (c *Catalog) Revision() int64 { return c.revision.Load() }

// Tx returns the store's transaction.
func (s *Session) Tx() Tx { return s.w.tx }

// Now returns the time of the transaction.
func (s *Session) Now() time.Time { return s.w.at }

// ChangesAnswers raises the revision when the transaction commits.
func (s *Session) ChangesAnswers() { s.w.changesAnswers = true }

// Publish makes a description a published record, or gives it to the record that has its DOI.
func (s *Session) Publish(ctx context.Context, repository *record.Repository, d record.Description) error {
	found, err := s.w.tx.Records(ctx, record.Key(d.Identifier))
	if err != nil {
		return err
	}
	change := step{
		action:   record.Created,
		findings: &record.Findings{},
		next:     &record.Record{Repository: repository.ID, Registration: record.Reserved, CreatedAt: s.w.at},
	}
	if found != nil {
		old := found[0]
		if old.Class != d.Class && old.State != record.Draft {
			return fmt.Errorf("%w: %s is published already, as a record of the class %s",
				ErrConflict, d.Identifier, old.Class)
		}
		if err := refuseIfWithdrawn(old); err != nil {
			return err
		}
		change = begin(old, record.Edited)
	}
	change.next.Description = d
	change.next.State = record.Published
	s.w.rules(change.next).Complete(&change.next.Description, "", s.w.at, change.findings)
	if !change.describesAnew() && change.old.State == record.Published {
		return nil
	}
	return s.w.take(ctx, change)
}
