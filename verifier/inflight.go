package verifier

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"
	"time"

	"github.com/datagate/datagate/identifier"
)

// question is one identifier on its way to one source. Everybody who needs
// the reply meanwhile waits for the same question. It belongs to none of them,
// so none of them can cancel it.
type question struct {
	entry   *entry
	lane    *lane
	id      identifier.ID
	askedAt time.Time
	refresh bool
	// replaced means that a refresh has taken over those who waited.
	replaced atomic.Bool
	waiting  []*lookup // guarded by Verifier.mu
}

// ask sends the questions that the lookups need and that are not yet on their
// way. Each lookup goes to its caller's mailbox once it has nothing to wait for.
func (v *Verifier) ask(ctx context.Context, d *directory, lookups []*lookup) {
	now := time.Now()
	byLane := map[*lane][]*question{}

	v.mu.Lock()
	defer v.mu.Unlock()
	for _, l := range lookups {
		r := l.entry.record.Load()
		s := v.standing(d, r)
		for _, route := range d.route(l.id) {
			urgency := l.urgency(v.urgency(r, s, route.listing, now), r, route)
			if urgency == notNeeded {
				continue
			}
			q := l.entry.pendingOn(route.lane)
			// Only sources that are asked singly have caches of their own to bypass.
			if earlier := q; q == nil || l.refresh && !q.refresh && route.Steps > 0 {
				q = &question{entry: l.entry, lane: route.lane, id: spellFor(route, l.id, r), askedAt: now, refresh: l.refresh}
				if earlier != nil {
					earlier.replaced.Store(true)
					q.waiting, earlier.waiting = earlier.waiting, nil
				}
				l.entry.pins++
				l.entry.pending = append(l.entry.pending, q)
				byLane[q.lane] = append(byLane[q.lane], q)
			}
			// A reader does not wait again for a source that has had its grace.
			if urgency == beforeAnswering && (!l.eager || !s.located || now.Sub(q.askedAt) < grace) {
				q.waiting = append(q.waiting, l)
				l.awaited++
			}
		}
		l.cached = l.awaited == 0
		l.report(s)
	}
	for lane, questions := range byLane {
		v.work.Go(func() {
			ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
			defer cancel()
			defer context.AfterFunc(v.lifetime, cancel)()
			lane.run(ctx, questions, func(batch []*question, replies []Reply, err error) { v.settle(ctx, batch, replies, err) })
		})
	}
}

func (e *entry) pendingOn(l *lane) *question {
	for _, q := range e.pending {
		if q.lane == l && !q.replaced.Load() {
			return q
		}
	}
	return nil
}

// spellFor returns id in the letter case that a source is likeliest to accept.
// Otherwise one reader's odd spelling could draw a no from a careless source,
// and that no would count for every spelling.
func spellFor(route route, id identifier.ID, r *record) identifier.ID {
	if m := r.from(route.Name); m != nil && m.held() {
		if accepted, err := identifier.Parse(m.Identifier); err == nil {
			id = accepted
		}
	}
	return id.SpelledAs(route.claim)
}

// settle stores the replies to a batch, and only then lets anybody see them.
func (v *Verifier) settle(ctx context.Context, batch []*question, replies []Reply, callErr error) {
	if callErr != nil {
		replies = slices.Repeat([]Reply{{Status: Unavailable, Note: cleanNote(callErr.Error())}}, len(batch))
	}
	now := time.Now()
	updates := make([]memory, len(batch))
	var unsaved []Answer
	for i, q := range batch {
		if replies[i].Status != Unavailable && !q.superseded() {
			updates[i] = q.previous().updated(replies[i], q.lane.revision, now)
			unsaved = appendUnsaved(unsaved, q.entry.record.Load(), &updates[i])
		}
	}
	saveErr := v.save(ctx, unsaved)

	d := v.directory.Load()
	entries := make([]*entry, len(batch))
	v.mu.Lock()
	for i, q := range batch {
		update, reason := updates[i], replies[i].Note
		if update.stored && saveErr != nil {
			update, reason = memory{}, "the gateway could not store its answer"
		}
		if update.Status == "" {
			update = q.previous()
			update.failure = &failure{reached: callErr == nil, reason: cmp.Or(reason, "it cannot tell at present"), at: now, revision: q.lane.revision}
		}
		r := q.entry.record.Load()
		if !q.superseded() {
			changed := r.differs(&update)
			r = r.with(update)
			if q.entry.record.Store(r); changed {
				v.options.Copy.Changed(update.Key)
			}
		}
		q.entry.pending = slices.DeleteFunc(q.entry.pending, func(other *question) bool { return other == q })
		s := v.standing(d, r)
		for _, l := range q.waiting {
			l.awaited--
			l.report(s)
		}
		entries[i] = q.entry
	}
	v.mu.Unlock()
	v.unpin(entries)
}

// previous returns what the question's source said before.
func (q *question) previous() memory {
	if m := q.entry.record.Load().from(q.lane.name); m != nil {
		return *m
	}
	return memory{Answer: Answer{Key: keyOf(q.entry.id), Source: q.lane.name}}
}

// superseded reports whether a refresh, or a later revision of the source, has overtaken the question.
func (q *question) superseded() bool {
	m := q.entry.record.Load().from(q.lane.name)
	return q.replaced.Load() || m != nil && m.Revision > q.lane.revision
}

// appendUnsaved adds what must be stored for an update, and marks it as stored.
// Misses stay in memory. Once an identifier is known, the other sources' noes
// are stored too, so that they need not be asked again after a restart.
func appendUnsaved(unsaved []Answer, r *record, update *memory) []Answer {
	if !update.held() && !r.everHeld() {
		return unsaved
	}
	for _, other := range r.answers {
		if !other.stored && other.Status != "" && other.Source != update.Source {
			unsaved = append(unsaved, other.Answer)
		}
	}
	update.stored = true
	return append(unsaved, update.Answer)
}

func (v *Verifier) save(ctx context.Context, answers []Answer) error {
	if len(answers) == 0 {
		return nil
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), saveTimeout)
	defer cancel()
	err := v.options.Store.SaveAnswers(ctx, answers)
	if err != nil {
		v.complain(ctx, "storing answers failed", err)
	}
	return err
}
