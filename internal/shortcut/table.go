package shortcut

import (
	"hash/maphash"
	"sync"
)

const (
	shards = 256
	// maxBytes holds about 1.3 million links of the usual length.
	maxBytes = 176 << 20
	// slotBytes is what a slot takes in its map, with that map's spare room.
	slotBytes = 64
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

// slot says where a link's three texts follow each other.
type slot struct {
	lease                   lease
	start                   uint32
	link, target, countedAs uint16
}

func (s slot) texts(text []byte) (link, target, countedAs []byte) {
	text = text[s.start:]
	return text[:s.link], text[s.link:][:s.target], text[s.link:][s.target:][:s.countedAs]
}

func (t *table) get(link string) (r Redirect, l lease, found bool) {
	hash := maphash.String(t.seed, link)
	shard := &t.shards[hash%shards]
	shard.mu.RLock()
	s, found := shard.slots[hash]
	text := shard.text
	shard.mu.RUnlock()
	stored, target, countedAs := s.texts(text)
	if !found || string(stored) != link {
		return r, l, false
	}
	return Redirect{string(target), string(countedAs)}, s.lease, true
}

// put reports whether there was room. If there was not and it may evict, the link's shard starts again.
//
//nolint:gosec // the texts are short, and a shard is far below 4 GB
func (t *table) put(link string, r Redirect, l lease, evict bool) bool {
	hash := maphash.String(t.seed, link)
	shard := &t.shards[hash%shards]
	shard.mu.Lock()
	defer shard.mu.Unlock()
	s := shard.slots[hash]
	if stored, target, countedAs := s.texts(shard.text); string(stored) != link || string(target) != r.Target || string(countedAs) != r.CountedAs {
		if full := len(shard.text)+slotBytes*len(shard.slots) > maxBytes/shards; full && !evict {
			return false
		} else if full || shard.slots == nil {
			shard.slots, shard.text = map[uint64]slot{}, nil
		}
		s = slot{start: uint32(len(shard.text)), link: uint16(len(link)), target: uint16(len(r.Target)), countedAs: uint16(len(r.CountedAs))}
		shard.text = append(append(append(shard.text, link...), r.Target...), r.CountedAs...)
	}
	s.lease = l
	shard.slots[hash] = s
	return true
}
