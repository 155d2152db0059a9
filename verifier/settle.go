package verifier

import (
	"cmp"
	"context"
	"slices"
	"time"
)

const saveTimeout = 15 * time.Second

// settle stores the replies to a batch, and only then lets anybody see them.
func (v *Verifier) settle(ctx context.Context, batch []*inflight, replies []Reply, callErr error) {
	if callErr != nil {
		replies = slices.Repeat([]Reply{{Status: Unavailable, Note: cleanNote(callErr.Error())}}, len(batch))
	}
	now := time.Now()
	updates := make([]cachedAnswer, len(batch)) // left zero where a reply says nothing
	var unsaved []Answer
	for i, flight := range batch {
		if replies[i].Status == Unavailable || flight.superseded() {
			continue
		}
		updates[i] = flight.previousAnswer().updated(replies[i], flight.client.revision, now)
		if answers := answersToSave(flight.entry.answers.Load(), updates[i]); len(answers) > 0 {
			unsaved = append(unsaved, answers...)
			updates[i].stored = true
		}
	}
	saveErr := v.save(ctx, unsaved)

	d := v.directory.Load()
	entries := make([]*cacheEntry, len(batch))
	v.mu.Lock()
	for i, flight := range batch {
		update := updates[i]
		reason := cmp.Or(replies[i].Note, noReasonGiven)
		notSaved := update.stored && saveErr != nil
		if notSaved {
			reason = "the gateway could not store its answer"
		}
		if notSaved || update.Status == "" {
			update = flight.previousAnswer()
			update.failure = &failure{reached: callErr == nil, reason: reason, at: now, revision: flight.client.revision}
		}
		v.publish(d, flight, update)
		entries[i] = flight.entry
	}
	v.mu.Unlock()
	v.unpin(entries)
}

// publish ends an inflight: it puts the update in the cache entry, and tells the lookups that wait.
// The caller holds v.mu.
func (v *Verifier) publish(d *directory, flight *inflight, update cachedAnswer) {
	entry := flight.entry
	set := entry.answers.Load()
	if !flight.superseded() {
		changed := set.mayChangeLink(&update)
		set = set.with(update)
		entry.answers.Store(set)
		if changed {
			v.options.Copy.Changed(update.Key)
		}
	}
	entry.inflights = slices.DeleteFunc(entry.inflights, func(other *inflight) bool { return other == flight })
	evidence := v.weigh(d, set)
	for _, l := range flight.waiting {
		l.awaited--
		l.report(evidence)
	}
}

// answersToSave returns what must be stored for an update. Misses are only cached. Once an identifier
// is known, the other sources' noes are stored too, so that they need not be asked again after a restart.
func answersToSave(set *answerSet, update cachedAnswer) []Answer {
	if !update.everHeld() && !set.everHeld() {
		return nil
	}
	var answers []Answer
	for _, other := range set.answers {
		if !other.stored && other.Status != "" && other.Source != update.Source {
			answers = append(answers, other.Answer)
		}
	}
	return append(answers, update.Answer)
}

func (v *Verifier) save(ctx context.Context, answers []Answer) error {
	if len(answers) == 0 {
		return nil
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), saveTimeout)
	defer cancel()
	err := v.options.Store.SaveAnswers(ctx, answers)
	if err != nil {
		v.logStoreError(ctx, "storing answers failed", err)
	}
	return err
}
