// Package health keeps the gateway's links alive in the background: it probes
// sources and locations, and verifies stored answers again before a reader asks.
package health

import (
	"context"
	"hash/maphash"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/resolver"
	"github.com/datagate/datagate/verifier"
)

const (
	// failuresToDown is how many failures in a row make a location or a source count as down.
	failuresToDown = 3
	// maxWanted bounds the links that wait to be probed out of turn.
	maxWanted = 1000
)

// Link is a location with the history of its probes.
type Link struct {
	URL string
	// Key is that of one identifier which leads to it.
	Key string
	resolver.Condition
	// Failures counts those in a row, and Problem is the latest.
	Failures         int
	Problem          string
	CheckedAt, DueAt time.Time
}

// LinkStore keeps links.
type LinkStore interface {
	Answers(ctx context.Context, keys []string) ([]verifier.Answer, error)
	Links(ctx context.Context, urls []string) ([]Link, error)
	// DueLinks returns up to limit failing links and as many others, the longest due first.
	DueLinks(ctx context.Context, now time.Time, limit int) ([]Link, error)
	DownLinks(ctx context.Context) ([]string, error)
	// AddLinks leaves those alone that are stored already.
	AddLinks(ctx context.Context, links []Link) error
	SaveLinks(ctx context.Context, save []Link, removeURLs []string) error
}

// LinkOptions configure [Links].
type LinkOptions struct {
	Store  LinkStore
	Client *fetch.Client
	// Interval is between probes of a link that works; zero turns probing off.
	// Soon is the wait after a first failure.
	Interval, Soon time.Duration
	// OwnPages start the addresses that the gateway serves itself, which are up whenever it is.
	OwnPages []string
	// IsCenter reports whether a source is an approved center, or a repository.
	IsCenter func(source string) bool
	Logger   *slog.Logger
}

// Links probes locations. It is a [resolver.Health].
type Links struct {
	options LinkOptions
	client  *fetch.Polite
	seed    maphash.Seed

	// down has hashes, since a large archive's every link may be in it.
	downMu  sync.RWMutex
	down    map[uint64]struct{}
	anyDown atomic.Bool

	wantedMu sync.Mutex
	wanted   map[string]string // keys by URL, to be probed next
}

// OpenLinks loads the links that are down.
func OpenLinks(ctx context.Context, options LinkOptions) (*Links, error) {
	l := &Links{
		options: options, client: options.Client.Polite(fetch.Manners{AtOnce: 1, PerSecond: 1, Burst: 10}),
		seed: maphash.MakeSeed(), down: map[uint64]struct{}{}, wanted: map[string]string{},
	}
	return l, l.Reload(ctx)
}

// Reload reads the links that are down again, after another process has probed.
func (l *Links) Reload(ctx context.Context) error {
	if l.options.Interval == 0 {
		return nil
	}
	urls, err := l.options.Store.DownLinks(ctx)
	if err != nil {
		return err
	}
	down := make(map[uint64]struct{}, len(urls))
	for _, url := range urls {
		down[maphash.String(l.seed, url)] = struct{}{}
	}
	l.downMu.Lock()
	defer l.downMu.Unlock()
	l.down = down
	l.anyDown.Store(len(down) > 0)
	return nil
}

// IsDown implements [resolver.Health].
func (l *Links) IsDown(url string) bool {
	if !l.anyDown.Load() {
		return false
	}
	l.downMu.RLock()
	defer l.downMu.RUnlock()
	_, down := l.down[maphash.String(l.seed, url)]
	return down
}

func (l *Links) setDown(url string, down bool) {
	l.downMu.Lock()
	defer l.downMu.Unlock()
	if hash := maphash.String(l.seed, url); down {
		l.down[hash] = struct{}{}
	} else {
		delete(l.down, hash)
	}
	l.anyDown.Store(len(l.down) > 0)
}

// Conditions implements [resolver.Health]. A menu that readers look at deserves
// fresh news, so it also has links probed that were not lately.
func (l *Links) Conditions(ctx context.Context, result verifier.Result) map[string]resolver.Condition {
	if l.options.Interval == 0 {
		return nil
	}
	conditions := map[string]resolver.Condition{}
	urls := make([]string, len(result.Locations))
	for i, location := range result.Locations {
		urls[i] = location.URL
		if l.IsDown(location.URL) {
			conditions[location.URL] = resolver.Condition{State: resolver.Down}
		}
	}
	ctx, cancel := context.WithTimeout(ctx, time.Second) // the menu matters more than its dates
	defer cancel()
	links, err := l.options.Store.Links(ctx, urls)
	if err != nil {
		l.options.Logger.WarnContext(ctx, "reading link health failed", "error", err)
		return conditions
	}
	recent := map[string]bool{}
	for _, link := range links {
		conditions[link.URL] = link.Condition
		recent[link.URL] = time.Since(link.CheckedAt) < 3*l.options.Soon
	}
	id, _ := identifier.Parse(result.Identifier)
	for _, url := range urls {
		if !recent[url] {
			l.want(id.Key(), url)
		}
	}
	return conditions
}

// want has a link probed in the next round.
func (l *Links) want(key, url string) {
	l.wantedMu.Lock()
	defer l.wantedMu.Unlock()
	if len(l.wanted) < maxWanted {
		l.wanted[url] = key
	}
}
