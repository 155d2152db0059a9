package redirectcache

import (
	"hash/maphash"
	"math"
	"strings"
	"sync/atomic"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/verifier"
)

// Moment is a reading of a counter that grows with every change that the verifier reports.
type Moment uint64

// validity says how long an entry may be used: until its identifier, its scope or its kind changes.
type validity struct {
	since Moment
	// buckets are those of the identifier, its scope and its kind in the change log.
	buckets [3]uint32
	// The sources were last asked at checkedAt, and should be again at renewAt, in Unix seconds.
	checkedAt, renewAt uint32
}

// changeLog has the moment at which each identifier, scope and kind last changed. They share buckets by
// their hash, so an entry can become invalid too early, but never too late.
type changeLog struct {
	seed maphash.Seed
	now  atomic.Uint64
	// everything is the moment of the last change that affected all entries.
	everything atomic.Uint64
	buckets    [1 << 18]atomic.Uint64
}

// bucketOf puts all ivo:// scopes in the bucket of their kind, since an identifier can be in many of them.
func (l *changeLog) bucketOf(key string) uint32 {
	if strings.HasPrefix(key, "ivo://") && !strings.ContainsAny(key, "?#") {
		key = string(identifier.IVO)
	}
	return uint32(maphash.String(l.seed, strings.ToLower(key)) % uint64(len(l.buckets)))
}

// affect reports whether a change has made an entry invalid.
func (l *changeLog) affect(v validity) bool {
	latest := l.everything.Load()
	for _, bucket := range v.buckets {
		latest = max(latest, l.buckets[bucket].Load())
	}
	return latest > uint64(v.since)
}

// Changed implements [verifier.Copy]. It invalidates the entries for the key of an identifier or a scope,
// or for a kind. The empty key invalidates all.
func (c *Cache) Changed(key string) {
	changedAt := &c.changes.everything
	if key != "" {
		changedAt = &c.changes.buckets[c.changes.bucketOf(key)]
	}
	moment := c.changes.now.Add(1)
	changedAt.Store(moment)
}

// Now returns the moment to pass to [Cache.Add]. Take it before asking for the result, so that a change
// in between invalidates the entry.
func (c *Cache) Now() Moment { return Moment(c.changes.now.Load()) }

// AllEndedSince reports whether all entries have been invalidated at once since a moment.
func (c *Cache) AllEndedSince(m Moment) bool { return uint64(m) < c.changes.everything.Load() }

func (c *Cache) validityOf(result *verifier.Result, since Moment) validity {
	id, _ := identifier.Parse(result.Identifier)
	renewAt := unixSeconds(result.CheckedAt.Add(c.options.TTL))
	sourceMayHaveFailed := result.Stale || len(result.Notes) > len(id.Notes())
	if sourceMayHaveFailed {
		renewAt = min(renewAt, unixSeconds(time.Now().Add(c.options.RetryAfter)))
	}
	return validity{
		since: since,
		buckets: [3]uint32{
			c.changes.bucketOf(id.Key()),
			c.changes.bucketOf(id.ScopeKeys()[0]),
			c.changes.bucketOf(string(id.Kind())),
		},
		checkedAt: unixSeconds(result.CheckedAt),
		renewAt:   renewAt,
	}
}

// unixSeconds clamps a time to what fits in an entry.
func unixSeconds(t time.Time) uint32 { return uint32(min(max(t.Unix(), 0), math.MaxUint32)) }
