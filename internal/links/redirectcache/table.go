package redirectcache

import (
	"hash/maphash"
	"sync"
)

const (
	shards = 256
	// maxBytes holds about 1.2 million links of the usual length.
	maxBytes = 168 << 20
	// slotBytes is what a slot takes, with its place in the index.
	slotBytes = 68
)

// table maps links to redirects. It holds no pointer for each link, so that a million of them cost the
// garbage collector nothing.
type table struct {
	seed   maphash.Seed
	shards [shards]shard
}

type shard struct {
	mu sync.RWMutex
	// index has the positions in slots, by a part of the link's hash.
	index map[uint32]uint32
	slots []slot
	// text is only ever appended to or dropped whole, so it can be read after the lock is released.
	text []byte
}

// slot is one entry. Its link, target, counted identifier, center and DOI follow each other in the
// shard's text from start on, with these lengths.
type slot struct {
	validity validity
	start    uint32
	lengths  [5]uint16
}

// read returns the slot's redirect, unless the slot is empty or is for another link with the same hash.
func (s *slot) read(text []byte, link string) (r Redirect, found bool) {
	text = text[s.start:]
	linkLength := s.lengths[0]
	if linkLength == 0 || string(text[:linkLength]) != link {
		return r, false
	}
	// The four strings share one allocation.
	restLength := s.lengths[1] + s.lengths[2] + s.lengths[3] + s.lengths[4]
	rest := string(text[linkLength:][:restLength])
	next := func(length uint16) string {
		field := rest[:length]
		rest = rest[length:]
		return field
	}
	r.Target = next(s.lengths[1])
	r.CountedAs = next(s.lengths[2])
	r.center = next(s.lengths[3])
	r.doi = next(s.lengths[4])
	return r, true
}

func (t *table) shardOf(link string) (_ *shard, key uint32) {
	hash := maphash.String(t.seed, link)
	return &t.shards[hash%shards], uint32(hash >> 32)
}

func (t *table) get(link string) (r Redirect, v validity, found bool) {
	shard, key := t.shardOf(link)
	var s slot
	shard.mu.RLock()
	if position, found := shard.index[key]; found {
		s = shard.slots[position]
	}
	text := shard.text
	shard.mu.RUnlock()
	r, found = s.read(text, link)
	return r, s.validity, found
}

func (t *table) remove(link string) {
	shard, key := t.shardOf(link)
	shard.mu.Lock()
	defer shard.mu.Unlock()
	delete(shard.index, key)
}

// whenFull says what put does if the link's shard has no room.
type whenFull int

const (
	refuseIfFull whenFull = iota
	evictIfFull           // empties the whole shard
)

// put reports whether it has entered the link.
//
//nolint:gosec // the texts together are far below 64 KB, and a shard below 4 GB
func (t *table) put(link string, r Redirect, v validity, policy whenFull) bool {
	shard, key := t.shardOf(link)
	shard.mu.Lock()
	defer shard.mu.Unlock()
	if position, found := shard.index[key]; found {
		if kept, found := shard.slots[position].read(shard.text, link); found && kept == r {
			shard.slots[position].validity = v
			return true
		}
	}
	full := len(shard.text)+slotBytes*len(shard.slots) > maxBytes/shards
	if full && policy == refuseIfFull {
		return false
	}
	if full || shard.index == nil {
		shard.index = map[uint32]uint32{}
		shard.slots = nil
		shard.text = nil
	}
	s := slot{validity: v, start: uint32(len(shard.text))}
	for i, text := range [...]string{link, r.Target, r.CountedAs, r.center, r.doi} {
		s.lengths[i] = uint16(len(text))
		shard.text = append(shard.text, text...)
	}
	shard.index[key] = uint32(len(shard.slots))
	shard.slots = append(shard.slots, s)
	return true
}
