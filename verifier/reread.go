package verifier

import (
	"context"
	"time"
)

const (
	// rereadTimeout is the longest that a cached answer waits for the store.
	rereadTimeout = time.Second
	// rereadPause is how long cached answers do without the store after it has failed.
	rereadPause = time.Second

	// outdated is a generation that the verifier never has, so an entry with it is read again.
	outdated = -1
)

// Outdate says that another process has stored answers about the identifiers
// with these keys. They are read again when they are next needed. While the store
// fails, what is cached goes on being used.
//
// Deprecated: This is plumbing for datagate itself, whose replicas share a store.
func (v *Verifier) Outdate(keys []string) {
	v.mu.Lock()
	defer v.mu.Unlock()
	for _, key := range keys {
		if entry, found := v.findEntry(key); found {
			entry.generation.Store(outdated)
		}
		v.options.Copy.Changed(key)
	}
}

// OutdateAll is [Verifier.Outdate] for every identifier.
//
// Deprecated: This is plumbing for datagate itself, whose replicas share a store.
func (v *Verifier) OutdateAll() {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.generation.Add(1)
	v.options.Copy.Changed("")
}

func (v *Verifier) needsRereading(entry *cacheEntry) bool {
	isOutdated := entry.generation.Load() != v.generation.Load()
	return isOutdated && time.Now().UnixNano() >= v.rereadFrom.Load()
}

// rereadLater is for an entry that the store failed to give.
func (v *Verifier) rereadLater(entry *cacheEntry) {
	entry.generation.Store(outdated)
	v.rereadFrom.Store(time.Now().Add(rereadPause).UnixNano())
}

// reread brings loaded entries up to date with the store.
func (v *Verifier) reread(ctx context.Context, entries []*cacheEntry) {
	var due []*cacheEntry
	for _, entry := range entries {
		if v.needsRereading(entry) {
			due = append(due, entry)
		}
	}
	if len(due) == 0 {
		return
	}
	byKey, err := v.readStore(ctx, due, rereadTimeout)
	v.mu.Lock()
	defer v.mu.Unlock()
	for _, entry := range due {
		old := entry.answers.Load()
		set := &answerSet{id: old.id, answers: old.answers, unreadable: old.unreadable && err != nil}
		for _, stored := range byKey[keyOf(entry.id)] {
			if isNewer(stored, set.from(stored.Source)) {
				set = set.with(stored)
				entry.answers.Store(set)
				v.options.Copy.Changed(stored.Key) // the old answers may have been used meanwhile
			}
		}
		entry.answers.Store(set)
		if err != nil {
			v.rereadLater(entry)
		}
	}
}

// isNewer reports whether a stored answer should replace the cached one, which may be nil. It compares
// microseconds, because a store may round.
func isNewer(stored cachedAnswer, cached *cachedAnswer) bool {
	if cached == nil {
		return true
	}
	checkedLater := stored.CheckedAt.UnixMicro() > cached.CheckedAt.UnixMicro()
	heldLater := stored.HeldAt.UnixMicro() > cached.HeldAt.UnixMicro()
	return checkedLater || heldLater
}
