package verifier

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/datagate/datagate/identifier"
)

// inflight is one identifier on its way to one source. Every lookup that needs the reply meanwhile
// waits for the same inflight. It belongs to none of their requests, so none of them can cancel it.
type inflight struct {
	entry   *cacheEntry
	client  *sourceClient
	id      identifier.ID
	askedAt time.Time
	refresh bool
	// replaced means that a refresh has taken over the lookups that waited.
	replaced atomic.Bool
	waiting  []*lookup // guarded by Verifier.mu
}

// ask starts the calls that the lookups need and that are not yet under way. Each lookup is posted to
// its mailbox once it has nothing to wait for.
func (v *Verifier) ask(ctx context.Context, d *directory, lookups []*lookup) {
	now := time.Now()
	unsent := map[*sourceClient][]*inflight{}

	v.mu.Lock()
	defer v.mu.Unlock()
	for _, l := range lookups {
		set := l.entry.answers.Load()
		evidence := v.weigh(d, set)
		for _, route := range d.route(l.id) {
			usual := v.urgency(set, evidence, route.listedProvider, now)
			urgency := l.urgency(usual, set, route)
			if urgency == notNeeded {
				continue
			}
			flight, isNew := l.inflightFor(route, set, now)
			if isNew {
				unsent[route.client] = append(unsent[route.client], flight)
			}
			// A reader who has a location does not wait again for a source that has had its grace.
			graceUsed := l.eager && evidence.located && now.Sub(flight.askedAt) >= grace
			if urgency == beforeAnswering && !graceUsed {
				flight.waiting = append(flight.waiting, l)
				l.awaited++
			}
		}
		l.cached = l.awaited == 0
		l.report(evidence)
	}
	for client, flights := range unsent {
		v.work.Go(func() { v.send(ctx, client, flights) })
	}
}

// inflightFor returns the inflight that will bring a source's reply, and makes one if there is none.
// The caller holds Verifier.mu, and must send a new one.
func (l *lookup) inflightFor(route route, set *answerSet, now time.Time) (flight *inflight, isNew bool) {
	earlier := l.entry.inflightTo(route.client)
	if earlier != nil {
		// Only sources that are asked singly have caches of their own, which a refresh must bypass.
		mustBypassCache := l.refresh && !earlier.refresh && route.Steps > 0
		if !mustBypassCache {
			return earlier, false
		}
	}
	flight = &inflight{
		entry:   l.entry,
		client:  route.client,
		id:      spellFor(route, l.id, set),
		askedAt: now,
		refresh: l.refresh,
	}
	if earlier != nil {
		earlier.replaced.Store(true)
		flight.waiting = earlier.waiting
		earlier.waiting = nil
	}
	l.entry.pins++
	l.entry.inflights = append(l.entry.inflights, flight)
	return flight, true
}

func (e *cacheEntry) inflightTo(client *sourceClient) *inflight {
	for _, flight := range e.inflights {
		if flight.client == client && !flight.replaced.Load() {
			return flight
		}
	}
	return nil
}

// send asks one source. It keeps the values of the request's context, but ends only with the verifier.
func (v *Verifier) send(ctx context.Context, client *sourceClient, flights []*inflight) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	unregister := context.AfterFunc(v.lifetime, cancel)
	defer unregister()
	client.run(ctx, flights, func(batch []*inflight, replies []Reply, err error) {
		v.settle(ctx, batch, replies, err)
	})
}

// spellFor returns id in the letter case that a source is likeliest to accept.
// Otherwise one reader's odd spelling could draw a no from a careless source,
// and that no would count for every spelling.
func spellFor(route route, id identifier.ID, set *answerSet) identifier.ID {
	if answer := set.from(route.Name); answer != nil && answer.everHeld() {
		if accepted, err := identifier.Parse(answer.Identifier); err == nil {
			id = accepted
		}
	}
	return id.SpelledAs(route.claim)
}

// previousAnswer returns what the source said before, which may be nothing.
func (f *inflight) previousAnswer() cachedAnswer {
	if answer := f.entry.answers.Load().from(f.client.name); answer != nil {
		return *answer
	}
	return cachedAnswer{Answer: Answer{Key: keyOf(f.entry.id), Source: f.client.name}}
}

// superseded reports whether a refresh, or a later revision of the source, makes the reply obsolete.
func (f *inflight) superseded() bool {
	if f.replaced.Load() {
		return true
	}
	answer := f.entry.answers.Load().from(f.client.name)
	return answer != nil && answer.Revision > f.client.revision
}
