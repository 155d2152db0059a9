package verifier

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/dgraph-io/ristretto/v2"

	"github.com/datagate/datagate/identifier"
)

const (
	cacheBytes = 96 << 20
	// loadTimeout bounds a read from the store, which gets a millisecond more for each identifier.
	loadTimeout = 5 * time.Second
)

// cacheEntry is an identifier's place in the answer cache.
//
// Ristretto admits values late and may drop them, so it cannot be what decides whether a source is
// already being asked. While an entry is in use it is also pinned in Verifier.pinned, and there is
// never a second entry for its key.
type cacheEntry struct {
	id      identifier.ID
	answers atomic.Pointer[answerSet] // nil until loaded is closed
	loaded  <-chan struct{}
	// generation is what the verifier's was when the answers were last read from the store.
	generation atomic.Int64

	// Verifier.mu guards the rest.
	pins      int
	inflights []*inflight
}

func newCache() (*ristretto.Cache[string, *cacheEntry], error) {
	cache, err := ristretto.NewCache(&ristretto.Config[string, *cacheEntry]{
		MaxCost: cacheBytes, NumCounters: cacheBytes / 100, BufferItems: 64,
	})
	if err != nil {
		return nil, fmt.Errorf("making the cache: %w", err)
	}
	return cache, nil
}

// findEntry returns the entry for a key, whether it is pinned or only cached. The caller holds v.mu.
func (v *Verifier) findEntry(key string) (*cacheEntry, bool) {
	if entry, found := v.pinned[key]; found {
		return entry, true
	}
	return v.cache.Get(key)
}

// pin gives each lookup its entry, with the answers loaded. The caller must unpin the entries.
func (v *Verifier) pin(ctx context.Context, lookups []*lookup) []*cacheEntry {
	entries := make([]*cacheEntry, len(lookups))
	var unloaded []*cacheEntry
	loaded := make(chan struct{})
	v.mu.Lock()
	for i, l := range lookups {
		key := keyOf(l.id)
		entry, found := v.findEntry(key)
		if !found {
			entry = &cacheEntry{id: l.id, loaded: loaded}
			unloaded = append(unloaded, entry)
		}
		v.pinned[key] = entry
		entry.pins++
		l.entry = entry
		entries[i] = entry
	}
	v.mu.Unlock()

	v.load(ctx, unloaded)
	close(loaded)
	for _, entry := range entries {
		<-entry.loaded // another request may still be loading it
	}
	v.reread(ctx, entries)
	return entries
}

// unpin hands entries over to the cache.
func (v *Verifier) unpin(entries []*cacheEntry) {
	misses := v.putInCache(entries)
	// A yes may have arrived while an entry was being cached as a miss. It must not expire as one,
	// because without a store the cache is all that keeps its link resolving.
	nowHeld := slices.DeleteFunc(misses, func(entry *cacheEntry) bool { return !entry.answers.Load().everHeld() })
	if len(nowHeld) > 0 {
		v.putInCache(nowHeld)
	}

	v.mu.Lock()
	defer v.mu.Unlock()
	for _, entry := range entries {
		entry.pins--
		if entry.pins == 0 {
			delete(v.pinned, keyOf(entry.id))
		}
	}
}

// putInCache returns the entries that it has cached as misses, which expire.
func (v *Verifier) putInCache(entries []*cacheEntry) (misses []*cacheEntry) {
	for _, entry := range entries {
		set := entry.answers.Load()
		switch {
		case set.everHeld():
			v.cache.Set(keyOf(entry.id), entry, set.size())
		case !set.unreadable && v.options.NegativeTTL > 0:
			v.cache.SetWithTTL(keyOf(entry.id), entry, set.size(), v.options.NegativeTTL)
			misses = append(misses, entry)
		}
	}
	v.cache.Wait()
	return misses
}

// load fills new entries from the store. If that fails, an answer from [Options.Copy] stands in.
func (v *Verifier) load(ctx context.Context, entries []*cacheEntry) {
	if len(entries) == 0 {
		return
	}
	byKey, err := v.readStore(ctx, entries, loadTimeout)
	for _, entry := range entries {
		set := &answerSet{id: entry.id, answers: byKey[keyOf(entry.id)], unreadable: err != nil}
		if err != nil {
			v.rereadLater(entry)
			if last, found := v.options.Copy.Last(v.directory.Load().spell(entry.id)); found {
				last.Key = keyOf(entry.id)
				set.answers = []cachedAnswer{{Answer: last, stored: true}}
			}
		}
		entry.answers.Store(set)
	}
}

// readStore returns the entries' stored answers by key. Other requests may be waiting for them, so it
// goes on even if ctx is cancelled.
func (v *Verifier) readStore(
	ctx context.Context, entries []*cacheEntry, timeout time.Duration,
) (map[string][]cachedAnswer, error) {
	keys := make([]string, len(entries))
	for i, entry := range entries {
		keys[i] = keyOf(entry.id)
		// This comes before the read, so that a change during the read outdates the entry again.
		entry.generation.Store(v.generation.Load())
	}
	timeout += time.Duration(len(keys)) * time.Millisecond
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), timeout)
	defer cancel()
	answers, err := v.options.Store.Answers(ctx, keys)
	if err != nil {
		v.logStoreError(ctx, "reading answers failed", err)
	}
	byKey := map[string][]cachedAnswer{}
	for _, answer := range answers {
		byKey[answer.Key] = append(byKey[answer.Key], cachedAnswer{Answer: answer, stored: true})
	}
	return byKey, err
}

// logStoreError logs at most once a second, or an outage of the store would write a line for each request.
func (v *Verifier) logStoreError(ctx context.Context, message string, err error) {
	v.storeErrorLog.Do(func() { v.options.Logger.ErrorContext(ctx, message, "error", err) })
}
