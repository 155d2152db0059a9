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

// table holds no pointer for each link, so that a million of them cost the collector nothing.
type table struct {
	seed   maphash.Seed
	shards [shards]shard
}

type shard struct {
	mu sync.RWMutex
	// index has the places in slots, by a part of the link's hash.
	index map[uint32]uint32
	slots []slot
	// text is only ever added to, or given up whole, so a reader can keep a part of it.
	text []byte
}

// slot says where a link and the texts of its redirect follow each other.
type slot struct {
	lease   lease
	start   uint32
	lengths [5]uint16
}

// read returns what is in the slot, if it is the link's.
func (s *slot) read(text []byte, link string) (r Redirect, found bool) {
	n := &s.lengths
	if text = text[s.start:]; n[0] == 0 || string(text[:n[0]]) != link {
		return r, false
	}
	rest := string(text[n[0]:][:n[1]+n[2]+n[3]+n[4]])
	r.Target, rest = rest[:n[1]], rest[n[1]:]
	r.CountedAs, rest = rest[:n[2]], rest[n[2]:]
	r.center, r.doi = rest[:n[3]], rest[n[3]:]
	return r, true
}

func (t *table) shardOf(link string) (_ *shard, key uint32) {
	hash := maphash.String(t.seed, link)
	return &t.shards[hash%shards], uint32(hash >> 32)
}

func (t *table) get(link string) (r Redirect, l lease, found bool) {
	shard, key := t.shardOf(link)
	var s slot
	shard.mu.RLock()
	if place, found := shard.index[key]; found {
		s = shard.slots[place]
	}
	text := shard.text
	shard.mu.RUnlock()
	r, found = s.read(text, link)
	return r, s.lease, found
}

func (t *table) remove(link string) {
	shard, key := t.shardOf(link)
	shard.mu.Lock()
	defer shard.mu.Unlock()
	delete(shard.index, key)
}

// put reports whether there was room. If there was not and it may evict, the link's shard starts again.
//
//nolint:gosec // the texts together are far below 64 KB, and a shard below 4 GB
func (t *table) put(link string, r Redirect, l lease, evict bool) bool {
	shard, key := t.shardOf(link)
	shard.mu.Lock()
	defer shard.mu.Unlock()
	if place, found := shard.index[key]; found {
		if kept, found := shard.slots[place].read(shard.text, link); found && kept == r {
			shard.slots[place].lease = l
			return true
		}
	}
	if full := len(shard.text)+slotBytes*len(shard.slots) > maxBytes/shards; full && !evict {
		return false
	} else if full || shard.index == nil {
		shard.index, shard.slots, shard.text = map[uint32]uint32{}, nil, nil
	}
	s := slot{lease: l, start: uint32(len(shard.text))}
	for i, text := range [...]string{link, r.Target, r.CountedAs, r.center, r.doi} {
		s.lengths[i], shard.text = uint16(len(text)), append(shard.text, text...)
	}
	shard.index[key], shard.slots = uint32(len(shard.slots)), append(shard.slots, s)
	return true
}
