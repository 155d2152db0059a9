package catalog

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog/record"
)

// work is one transaction of one actor.
type work struct {
	*Catalog
	tx    Tx
	actor Actor
	at    time.Time
	// changesAnswers means that the verifier must ask the catalog again.
	changesAnswers bool
	// deposits means that something was queued for DataCite.
	deposits bool
	// adopting means that the steps only take over what DataCite has already.
	adopting bool
	*outsideAnswers
}

// outsideAnswers are what other services have said for a transaction, which outlast its runs.
type outsideAnswers struct {
	verdicts articleVerdicts
	numbers  takenNumbers
}

var errDryRun = errors.New("this was a dry run")

// transact commits what run did, unless that is a dry run or returns an error.
// If run needs an answer from outside, it is run again with that.
func (c *Catalog) transact(ctx context.Context, actor Actor, dryRun bool, run func(*work) error) error {
	var answers outsideAnswers
	for {
		err := c.transactOnce(ctx, actor, dryRun, &answers, run)
		if !errors.Is(err, errAnswerWanted) {
			return err
		}
		if err := c.verifyWanted(ctx, &answers.verdicts); err != nil {
			return err
		}
		if err := c.askForNumbers(ctx, &answers.numbers); err != nil {
			return err
		}
	}
}

func (c *Catalog) transactOnce(
	ctx context.Context, actor Actor, dryRun bool, answers *outsideAnswers, run func(*work) error,
) error {
	var revision int64
	err := c.options.Store.Update(ctx, func(tx Tx) (err error) {
		w := &work{Catalog: c, tx: tx, actor: actor, at: c.now(), outsideAnswers: answers}
		if err := run(w); err != nil {
			return err
		}
		if answers.verdicts.wanted != nil || answers.numbers.wanted != nil {
			return errAnswerWanted
		}
		if dryRun {
			return errDryRun
		}
		if w.deposits {
			if err := tx.Wake(ctx, DepositWork); err != nil {
				return err
			}
		}
		if w.changesAnswers {
			revision, err = tx.Count(ctx, RevisionCounter, 1)
		}
		return err
	})
	if errors.Is(err, errDryRun) {
		return nil
	}
	if err == nil {
		c.announce(revision)
	}
	return err
}

// step is one change of one record.
type step struct {
	// old is nil for a new record.
	old, next *record.Record
	action    record.Action
	detail    string
	// unchecked steps are taken whatever the rules now say of the record.
	unchecked bool
	findings  *record.Findings
	// article is set for a new collection.
	article int64
}

// describesAnew reports whether the step makes a record, or changes its description.
func (s step) describesAnew() bool { return s.old == nil || !s.old.Equal(&s.next.Description) }

// begin returns a step that starts from a copy of a record.
func begin(old *record.Record, action record.Action) step {
	next := *old
	next.Description = old.Clone()
	return step{old: old, next: &next, action: action, findings: &record.Findings{}}
}

// take stores a step whole, or nothing of it.
func (w *work) take(ctx context.Context, s step) error {
	if err := w.prepare(s); err != nil {
		return err
	}
	edges := w.edges(s.next)
	related := s.old != nil || len(edges) > 0
	if !related {
		var err error
		related, err = w.tx.IsTarget(ctx, s.next.Keys())
		if err != nil {
			return err
		}
	}
	if related {
		return w.tx.Attempt(ctx, func() error { return w.takeRelated(ctx, s, edges) })
	}
	// Most of an import comes this way, which needs nothing to be undone.
	if err := w.check(s, record.NewView(*s.next, w.options.BaseURL, w.at)); err != nil {
		return err
	}
	return w.write(ctx, s)
}

// prepare sets what follows from a record's description and state.
func (w *work) prepare(s step) error {
	r := s.next
	if !s.unchecked && r.Size() > record.MaxSize {
		s.findings.Problemf("it is larger than the limit of %d MiB", record.MaxSize>>20)
	}
	if len(r.Aliases) > record.MaxAliases {
		s.findings.Problemf("it would have more aliases than the limit of %d", record.MaxAliases)
	}
	if s.describesAnew() || s.old.State != r.State || s.old.Reason != r.Reason || s.old.Adoption != r.Adoption {
		r.Revision++
		r.UpdatedAt = w.at
	}
	if r.State == record.Published && r.PublishedAt.IsZero() {
		r.PublishedAt = w.at
	}
	r.Workings.ReleaseAt = time.Time{}
	available, dated := r.Span("Available")
	if dated && available.Start.After(w.at) && r.State != record.Withdrawn {
		r.Workings.ReleaseAt = available.Start
	}
	w.grade(s)
	return s.findings.Err()
}

// check applies the repository's rules to a step, unless that is unchecked.
func (w *work) check(s step, v record.View) error {
	if s.unchecked {
		return s.findings.Err()
	}
	v.Workings = s.next.Workings
	if s.next.IsAdopted() && s.action == record.Cited && s.old.State == record.Published {
		// The collection is public as it is, and citing can supply nothing that the rules miss in it.
		return s.findings.Err()
	}
	w.rules(s.next).Check(&v, s.findings)
	if !v.Class.IsManaged() && s.describesAnew() {
		warnOfUncounted(&v, s.findings)
	}
	return s.findings.Err()
}

func (c *Catalog) rules(r *record.Record) *record.Rules {
	repository, _ := c.Repository(r.Repository) // every stored record's is there
	return repository.Rules(r.Class)
}

// edges returns what a record states, with aliases as their repositories write them.
func (w *work) edges(r *record.Record) []record.Edge {
	edges := r.Edges()
	for i, edge := range edges {
		if id, err := identifier.Parse(edge.Identifier); err == nil {
			edges[i].Key = w.standard(id).Key()
		}
	}
	return edges
}

// changesVerdicts reports whether a step changes what the verifier is told of its record.
func (s step) changesVerdicts() bool {
	old, next := s.old, s.next
	if next.State == record.Draft {
		return false
	}
	return old == nil ||
		old.State != next.State ||
		old.Registration != next.Registration ||
		old.EntryURL != next.EntryURL ||
		old.Adoption.URL != next.Adoption.URL ||
		!slices.Equal(old.Aliases, next.Aliases)
}

// write stores a step's record, queues its deposit and enters the step in its history. It checks nothing.
func (w *work) write(ctx context.Context, s step) error {
	old, next := s.old, s.next
	if s.changesVerdicts() {
		w.changesAnswers = true
	}
	if err := w.tx.Put(ctx, next); err != nil {
		return err
	}
	if s.article != 0 {
		if err := w.tx.SetArticle(ctx, next.Number, s.article); err != nil {
			return err
		}
	}
	if err := w.queue(ctx, s); err != nil {
		return err
	}
	var entries []record.Entry
	if s.action != "" {
		entries = append(entries, record.Entry{Action: s.action, Detail: s.detail})
		if old != nil && s.describesAnew() {
			entries[0].Before = &old.Description
			if s.detail == "" {
				entries[0].Detail = describeChanges(&old.Description, &next.Description)
			}
		}
	}
	becomesPublic := next.State == record.Published && (old == nil || old.State == record.Draft)
	if becomesPublic && s.action != record.WasPublished {
		entries = append(entries, record.Entry{Action: record.WasPublished})
	}
	for _, entry := range entries {
		entry.Version = next.Version
		if err := w.note(ctx, next.Number, entry); err != nil {
			return err
		}
	}
	return nil
}

// queue has a step deposited. Only publishing mints a DOI, so a record that was
// published without credentials waits for the operator, whatever happens to it.
func (w *work) queue(ctx context.Context, s step) error {
	system := w.options.Systems[s.next.Repository]
	isFirst := s.old == nil || s.old.State == record.Draft
	switch {
	case s.action == record.Adopted:
		return nil
	case s.next.IsAdopted() && s.next.Revision == s.old.Revision:
		return nil
	case s.next.IsAdopted(): // even its draft has a DOI to keep up to date
		return w.redeposit(ctx, s.next.Number)
	case s.next.State == record.Draft, isFirst && system == "":
		return nil
	case isFirst:
		w.deposits = true
		return w.tx.QueueDeposit(ctx, s.next.Number, s.next.Repository, system)
	case s.next.Revision != s.old.Revision:
		return w.redeposit(ctx, s.next.Number)
	}
	return nil
}

// redeposit queues a record again. Only a change by its archive causes the first deposit of an adopted DOI.
func (w *work) redeposit(ctx context.Context, number int64) error {
	isAsked := !w.adopting && w.actor != gatewayActor
	queued, err := w.tx.Redeposit(ctx, number, isAsked)
	w.deposits = w.deposits || queued
	return err
}

// note adds an entry to a record's history.
func (w *work) note(ctx context.Context, number int64, entry record.Entry) error {
	entry.At = w.at
	entry.Actor = w.actor.Name
	return w.tx.AddEntry(ctx, number, entry)
}

// Target names the record to be changed.
type Target struct {
	Name string
	// Revision, unless zero, is the one that the record must still have.
	Revision int64
	// InPress lets a collection be published though its article's DOI is not registered yet.
	InPress bool
}

func (t Target) matches(r *record.Record) error {
	if t.Revision != 0 && r == nil {
		return fmt.Errorf("%w: it does not exist", ErrStale)
	}
	if t.Revision != 0 && t.Revision != r.Revision {
		return fmt.Errorf("%w: %s is at revision %d, not %d; read it again",
			ErrStale, r.Identifier, r.Revision, t.Revision)
	}
	return nil
}

// Changed is a record after a change.
type Changed struct {
	record.View
	Warnings []string `json:"warnings,omitempty"`
	// Unreachable means that a validation found the data's URL down. A level that was reached stays.
	Unreachable bool `json:"unreachable,omitempty"`
}

// change runs a transaction on one record. A step without a next record changes nothing.
func (c *Catalog) change(
	ctx context.Context, actor Actor, target Target, plan func(*work, *record.Record) (step, error),
) (changed Changed, err error) {
	err = c.transact(ctx, actor, false, func(w *work) error {
		r, err := w.findWritable(ctx, target)
		if err != nil {
			return err
		}
		s, err := plan(w, r)
		if err != nil {
			return err
		}
		if s.next != nil {
			if err := w.take(ctx, s); err != nil {
				return err
			}
			r = s.next
		}
		if s.findings != nil {
			changed.Warnings = s.findings.Warnings
		}
		changed.View, err = c.view(ctx, w.tx, r, true)
		return err
	})
	return changed, err
}

// findWritable returns a record that the actor may change.
func (w *work) findWritable(ctx context.Context, target Target) (*record.Record, error) {
	r, err := w.find(ctx, w.tx, w.actor, target.Name)
	if err != nil {
		return nil, err
	}
	if _, err := w.writable(w.actor, r.Repository); err != nil {
		return nil, err
	}
	return r, target.matches(r)
}
