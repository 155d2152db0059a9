package verifier

import (
	"context"
	"time"
)

const (
	// rereadTimeout is the longest that a cached answer waits for the store.
	// After a failure, cached answers do without it for rereadPause.
	rereadTimeout, rereadPause = time.Second, time.Second

	outdated = -1
)

// Outdate says that another process has stored answers about the identifiers
// with these keys. They are read again when they are next needed. While the store
// fails, what is in memory goes on being used.
func (v *Verifier) Outdate(keys []string) {
	v.mu.Lock()
	defer v.mu.Unlock()
	for _, key := range keys {
		e, found := v.pinned[key]
		if !found {
			e, found = v.cache.Get(key)
		}
		if found {
			e.epoch.Store(outdated)
		}
		v.options.Copy.Changed(key)
	}
}

// OutdateAll is [Verifier.Outdate] for every identifier.
func (v *Verifier) OutdateAll() {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.epoch.Add(1)
	v.options.Copy.Changed("")
}

func (v *Verifier) needsRereading(e *entry) bool {
	return e.epoch.Load() != v.epoch.Load() && time.Now().UnixNano() >= v.rereadFrom.Load()
}

// reread brings loaded entries up to date with the store.
func (v *Verifier) reread(ctx context.Context, entries []*entry) {
	var due []*entry
	for _, e := range entries {
		if v.needsRereading(e) {
			due = append(due, e)
		}
	}
	if due == nil {
		return
	}
	byKey, err := v.read(ctx, due, rereadTimeout)
	v.mu.Lock()
	defer v.mu.Unlock()
	for _, e := range due {
		r := e.record.Load()
		r = &record{id: r.id, answers: r.answers, unreadable: r.unreadable && err != nil}
		for _, stored := range byKey[keyOf(e.id)] {
			if own := r.from(stored.Source); own == nil || isNewer(stored.CheckedAt, own.CheckedAt) || isNewer(stored.HeldAt, own.HeldAt) {
				r = r.with(stored)
				e.record.Store(r)
				v.options.Copy.Changed(stored.Key) // the old record may have been used meanwhile
			}
		}
		if e.record.Store(r); err != nil {
			e.epoch.Store(outdated)
			v.rereadFrom.Store(time.Now().Add(rereadPause).UnixNano())
		}
	}
}

// isNewer allows for a store that rounds.
func isNewer(stored, own time.Time) bool { return stored.UnixMicro() > own.UnixMicro() }
