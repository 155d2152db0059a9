package verifier

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/dgraph-io/ristretto/v2"

	"github.com/datagate/datagate/identifier"
)

const (
	cacheBytes = 96 << 20
	// A reading gets a millisecond more for each identifier.
	loadTimeout, saveTimeout = 5 * time.Second, 15 * time.Second
)

// entry is an identifier's place in memory.
//
// Ristretto admits values late and may drop them, so it cannot be what decides
// that a question is already on its way. While an entry is in use it is also
// pinned in Verifier.pinned, and there is never a second entry for its key.
type entry struct {
	id     identifier.ID
	record atomic.Pointer[record] // nil until loaded is closed
	loaded <-chan struct{}
	// epoch is the verifier's when the record was last read from the store.
	epoch atomic.Int64

	// Verifier.mu guards the rest.
	pins    int
	pending []*question
}

func newCache() (*ristretto.Cache[string, *entry], error) {
	cache, err := ristretto.NewCache(&ristretto.Config[string, *entry]{
		MaxCost: cacheBytes, NumCounters: cacheBytes / 100, BufferItems: 64,
	})
	if err != nil {
		return nil, fmt.Errorf("making the cache: %w", err)
	}
	return cache, nil
}

// pin gives each lookup its entry, with the record loaded. Each must be unpinned.
func (v *Verifier) pin(ctx context.Context, lookups []*lookup) []*entry {
	entries := make([]*entry, len(lookups))
	var unloaded []*entry
	loaded := make(chan struct{})
	v.mu.Lock()
	for i, l := range lookups {
		key := keyOf(l.id)
		e, found := v.pinned[key]
		if !found {
			if e, found = v.cache.Get(key); !found {
				e = &entry{id: l.id, loaded: loaded}
				unloaded = append(unloaded, e)
			}
			v.pinned[key] = e
		}
		e.pins++
		l.entry, entries[i] = e, e
	}
	v.mu.Unlock()

	v.load(ctx, unloaded)
	close(loaded)
	for _, e := range entries {
		<-e.loaded
	}
	v.reread(ctx, entries)
	return entries
}

// load reads records from the store. Other callers may be waiting for them, so
// it outlasts the caller that it runs for.
func (v *Verifier) load(ctx context.Context, entries []*entry) {
	if len(entries) == 0 {
		return
	}
	byKey, err := v.read(ctx, entries, loadTimeout)
	for _, e := range entries {
		r := &record{id: e.id, answers: byKey[keyOf(e.id)], unreadable: err != nil}
		if err != nil {
			e.epoch.Store(outdated)
			v.rereadFrom.Store(time.Now().Add(rereadPause).UnixNano())
			if last, found := v.options.Copy.Last(v.directory.Load().spell(e.id)); found {
				last.Key = keyOf(e.id)
				r.answers = []memory{{Answer: last, stored: true}}
			}
		}
		e.record.Store(r)
	}
}

func (v *Verifier) read(ctx context.Context, entries []*entry, timeout time.Duration) (map[string][]memory, error) {
	keys := make([]string, len(entries))
	for i, e := range entries {
		keys[i] = keyOf(e.id)
		e.epoch.Store(v.epoch.Load()) // first, so that news during the reading outdates it again
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), timeout+time.Duration(len(keys))*time.Millisecond)
	defer cancel()
	answers, err := v.options.Store.Answers(ctx, keys)
	if err != nil {
		v.complain(ctx, "reading answers failed", err)
	}
	byKey := map[string][]memory{}
	for _, answer := range answers {
		byKey[answer.Key] = append(byKey[answer.Key], memory{Answer: answer, stored: true})
	}
	return byKey, err
}

// complain keeps an outage of the store from writing a line for each request.
func (v *Verifier) complain(ctx context.Context, what string, err error) {
	v.complaints.Do(func() { v.options.Logger.ErrorContext(ctx, what, "error", err) })
}

// unpin hands entries over to the cache.
func (v *Verifier) unpin(entries []*entry) {
	for _, e := range entries {
		switch r := e.record.Load(); {
		case r.everHeld():
			v.cache.Set(keyOf(e.id), e, r.size())
		case !r.unreadable && v.options.NegativeTTL > 0:
			v.cache.SetWithTTL(keyOf(e.id), e, r.size(), v.options.NegativeTTL)
		}
	}
	v.cache.Wait()

	v.mu.Lock()
	defer v.mu.Unlock()
	for _, e := range entries {
		if e.pins--; e.pins == 0 {
			delete(v.pinned, keyOf(e.id))
		}
	}
}

// noStore stands in when nothing is to outlast the process.
type noStore struct{}

func (noStore) Answers(context.Context, []string) ([]Answer, error) { return nil, nil }
func (noStore) SaveAnswers(context.Context, []Answer) error         { return nil }
