package bibliometrics

import (
	"context"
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

// tally counts in memory, so that no reader waits for the database.
type tally struct {
	mu     sync.Mutex
	counts map[string]Usage
}

func (t *tally) add(name string, more Usage) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.counts == nil {
		t.counts = map[string]Usage{}
	}
	if count, counted := t.counts[name]; counted || len(t.counts) < maxPending {
		t.counts[name] = Usage{count.Resolutions + more.Resolutions, count.Views + more.Views}
	}
}

func (t *tally) take() map[string]Usage {
	t.mu.Lock()
	defer t.mu.Unlock()
	counts := t.counts
	t.counts = nil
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
	var byKey tally
	counts := m.tally.take()
	for name, usage := range counts {
		byKey.add(m.Catalog.KeyOf(name), usage)
	}
	if counts == nil {
		return nil
	}
	err := m.Store.AddUsage(ctx, byKey.take())
	for name, usage := range counts {
		if err != nil {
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
	kept      map[string]keptReport
}
