package redirectcache

import (
	"hash/maphash"
	"strings"
	"sync/atomic"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/verifier"
)

// Moment is a time on the clock of changes.
type Moment uint64

// lease says what a shortcut rests on: it holds until one of those changes.
type lease struct {
	issued Moment
	// on has the places of its identifier, its scope and its kind.
	on [3]uint32
	// Its sources were last asked at checked, and should be again at due, in Unix seconds.
	checked, due uint32
}

// changes has the moment of each thing's last change. Things share their
// places, so a lease can end early, but never late.
type changes struct {
	seed       maphash.Seed
	clock, all atomic.Uint64
	places     [1 << 18]atomic.Uint64
}

// placeOf takes all ivo:// scopes for their kind, since an identifier can be in many.
func (c *changes) placeOf(thing string) uint32 {
	if strings.HasPrefix(thing, "ivo://") && !strings.ContainsAny(thing, "?#") {
		thing = string(identifier.IVO)
	}
	return uint32(maphash.String(c.seed, strings.ToLower(thing)) % uint64(len(c.places)))
}

// Changed implements [verifier.Copy], and ends the shortcuts that rest on something.
func (s *Cache) Changed(thing string) {
	place := &s.changes.all
	if thing != "" {
		place = &s.changes.places[s.changes.placeOf(thing)]
	}
	place.Store(s.changes.clock.Add(1))
}

// Now is to be taken before a result that is to become a shortcut.
func (s *Cache) Now() Moment { return Moment(s.changes.clock.Load()) }

// AllEndedSince reports whether every shortcut from before a moment has ended.
func (s *Cache) AllEndedSince(m Moment) bool { return uint64(m) < s.changes.all.Load() }

func (s *Cache) holds(l lease) bool {
	places := &s.changes.places
	return uint64(l.issued) >= max(s.changes.all.Load(), places[l.on[0]].Load(), places[l.on[1]].Load(), places[l.on[2]].Load())
}

func (s *Cache) leaseOn(result *verifier.Result, issued Moment) lease {
	id, _ := identifier.Parse(result.Identifier)
	due := result.CheckedAt.Add(s.options.TTL).Unix()
	if result.Stale || len(result.Notes) > len(id.Notes()) { // a source may have failed
		due = min(due, time.Now().Add(s.options.RetryAfter).Unix())
	}
	c := &s.changes
	return lease{issued, [3]uint32{c.placeOf(id.Key()), c.placeOf(id.ScopeKeys()[0]), c.placeOf(string(id.Kind()))}, seconds(result.CheckedAt.Unix()), seconds(due)}
}

func seconds(unix int64) uint32 { return uint32(min(max(unix, 0), 1<<32-1)) }
