package shortcut

import (
	"hash/maphash"
	"sync"
)

const (
	shards = 256
	// maxBytes holds about 1.2 million links of the usual length.
	maxBytes = 192 << 20
	// slotBytes is what a slot takes in its map, with that map's spare room.
	slotBytes = 80
)

// table holds no pointer for each link, so that a million of them cost the collector nothing.
type table struct {
	seed   maphash.Seed
	shards [shards]shard
}

type shard struct {
	mu    sync.RWMutex
	slots map[uint64]slot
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

func (t *table) get(link string) (r Redirect, l lease, found bool) {
	hash := maphash.String(t.seed, link)
	shard := &t.shards[hash%shards]
	shard.mu.RLock()
	s, text := shard.slots[hash], shard.text
	shard.mu.RUnlock()
	r, found = s.read(text, link)
	return r, s.lease, found
}

// put reports whether there was room. If there was not and it may evict, the link's shard starts again.
func (t *table) put(link string, r Redirect, l lease, evict bool) bool {
	hash := maphash.String(t.seed, link)
	shard := &t.shards[hash%shards]
	shard.mu.Lock()
	defer shard.mu.Unlock()
	s := shard.slots[hash]
	if kept, found := s.read(shard.text, link); !found || kept != r {
		if full := len(shard.text)+slotBytes*len(shard.slots) > maxBytes/shards; full && !evict {
			return false
		} else if full || shard.slots == nil {
			shard.slots, shard.text = map[uint64]slot{}, nil
		}
		s.start = uint32(len(shard.text)) //nolint:gosec // a shard is far below 4 GB
		for i, text := range [...]string{link, r.Target, r.CountedAs, r.center, r.doi} {
			s.lengths[i], shard.text = uint16(len(text)), append(shard.text, text...) //nolint:gosec // together they are far below 64 KB
		}
	}
	s.lease = l
	shard.slots[hash] = s
	return true
}
