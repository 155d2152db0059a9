package papers

import (
	"context"
	"hash/crc32"
	"maps"
	"sync"

	"github.com/datagate/datagate/internal/catalog"
)

// Usage counts how often a dataset was asked for. Nothing is kept of who asked, or when.
type Usage struct {
	// Resolutions are links followed through this gateway.
	Resolutions int64 `json:"resolutions"`
	// Views are of the landing page, which is also where doi.org sends readers.
	Views int64 `json:"views"`
}

// maxPending bounds the counts in memory while the database is down.
const maxPending = 200_000

// tally counts in memory, so that no reader waits for the database, and in parts, so that few wait for each other.
type tally [32]struct {
	mu     sync.Mutex
	counts map[string]Usage
}

func (t *tally) add(name string, more Usage) {
	part := &t[crc32.ChecksumIEEE([]byte(name))%uint32(len(t))]
	part.mu.Lock()
	defer part.mu.Unlock()
	if part.counts == nil {
		part.counts = map[string]Usage{}
	}
	if count, counted := part.counts[name]; counted || len(part.counts) < maxPending/len(t) {
		part.counts[name] = Usage{count.Resolutions + more.Resolutions, count.Views + more.Views}
	}
}

func (t *tally) take() map[string]Usage {
	counts := map[string]Usage{}
	for i := range t {
		t[i].mu.Lock()
		maps.Copy(counts, t[i].counts)
		t[i].counts = nil
		t[i].mu.Unlock()
	}
	return counts
}

// Resolved counts a link that led to one of the catalog's datasets.
func (m *Meter) Resolved(identifier string) { m.tally.add(identifier, Usage{Resolutions: 1}) }

// Viewed counts a landing page.
func (m *Meter) Viewed(identifier string) { m.tally.add(identifier, Usage{Views: 1}) }

// Flush stores what has been counted, or keeps it for the next time.
func (m *Meter) Flush(ctx context.Context) error {
	m.flushing.Lock()
	defer m.flushing.Unlock()
	counts := m.tally.take()
	if len(counts) == 0 {
		return nil
	}
	var byKey tally // several spellings of a name count together
	for name, usage := range counts {
		byKey.add(m.Catalog.KeyOf(name), usage)
	}
	err := m.Store.AddUsage(ctx, byKey.take())
	if err != nil {
		for name, usage := range counts {
			m.tally.add(name, usage)
		}
	}
	return err
}

// Store has the figures' raw material.
type Store interface {
	// AddUsage takes counts by the key of a record's DOI or alias.
	AddUsage(ctx context.Context, counts map[string]Usage) error
	Bibliography(ctx context.Context, repository string) (Bibliography, error)
}

// Meter counts usage, and works out a repository's figures.
type Meter struct {
	Store   Store
	Catalog *catalog.Catalog

	tally    tally
	flushing sync.Mutex

	reporting sync.Mutex
	cache     map[string]cachedReport
}
