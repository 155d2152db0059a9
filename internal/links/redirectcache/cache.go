// Package redirectcache answers the commonest request, a link to a dataset with one location, from a
// table that is keyed by the link's own bytes. A link that is not in the table, or whose entry is no
// longer valid, is left to the resolver.
package redirectcache

import (
	"hash/maphash"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/verifier"
)

const (
	maxLinkLength = 4096
	// renewalsPerSecond bounds the readers who are passed to the resolver only to have an old answer renewed.
	renewalsPerSecond = 100
)

// Redirect is where a link leads.
type Redirect struct {
	Target string
	// CountedAs is the identifier under which its use is counted, if it is.
	CountedAs string
	// The center and the DOI are for [Cache.Last].
	center, doi string
}

// Options configure a [Cache].
type Options struct {
	// TTL and RetryAfter are how long a yes, and a source's failure, go without asking again.
	TTL, RetryAfter time.Duration
	// Counted is the prefix of the names of the sources whose datasets' use is counted.
	Counted string
}

// Cache is the table of redirects. It is safe for concurrent use.
type Cache struct {
	options Options
	table   table
	changes changeLog
	// renewals counts the renewals in renewalSecond, which is a Unix time.
	renewals, renewalSecond atomic.Int64
}

// New returns an empty cache.
func New(options Options) *Cache {
	return &Cache{
		options: options,
		table:   table{seed: maphash.MakeSeed()},
		changes: changeLog{seed: maphash.MakeSeed()},
	}
}

// Find takes a link's path and query as they were sent. An entry whose answer has expired is still
// found, except by a few readers each second, whose trip through the resolver renews it.
func (c *Cache) Find(link string, now time.Time) (Redirect, bool) {
	redirect, v, found := c.table.get(link)
	if !found || c.changes.affect(v) {
		return redirect, false
	}
	if now.Unix() < int64(v.renewAt) {
		return redirect, true
	}
	renewing := c.takeRenewal(now)
	return redirect, !renewing
}

// takeRenewal reports whether this second has room for another renewal, and counts it.
func (c *Cache) takeRenewal(now time.Time) bool {
	// Each counter is read before it is written, so that a crowd of readers does not contend for it.
	second := now.Unix()
	if c.renewalSecond.Load() != second {
		previous := c.renewalSecond.Swap(second)
		if previous != second {
			c.renewals.Store(0)
		}
	}
	if c.renewals.Load() >= renewalsPerSecond {
		return false
	}
	return c.renewals.Add(1) <= renewalsPerSecond
}

// RedirectFor returns a result's redirect, if that is the same for every reader. CountedAs is set even
// if it is not.
func (c *Cache) RedirectFor(result *verifier.Result) (r Redirect, ok bool) {
	isCounted := func(center string) bool { return strings.HasPrefix(center, c.options.Counted) }
	if slices.ContainsFunc(result.Centers, isCounted) {
		r.CountedAs = result.Identifier
	}
	if result.Status != verifier.Known || len(result.Locations) != 1 {
		return r, false
	}
	// For a bare ivo:// resource or a network, some readers get a page instead.
	isBareResource := result.Kind == identifier.IVO && !strings.ContainsAny(result.Identifier, "?#")
	if isBareResource || result.Kind == identifier.FDSN {
		return r, false
	}
	r.Target = result.Locations[0].URL
	r.center = result.Locations[0].Center
	r.doi = result.DOI
	return r, true
}

// Add keeps what a link led to, both under that link and under the one that the gateway prints. Before
// is what [Cache.Now] returned before the result was asked for.
func (c *Cache) Add(link string, result *verifier.Result, before Moment) {
	printed := linkTo(result.Identifier)
	if result.Status == verifier.Withdrawn {
		// Otherwise Last could bring the link back during an outage of the database.
		c.table.remove(printed)
	}
	redirect, ok := c.RedirectFor(result)
	if !ok {
		return
	}
	v := c.validityOf(result, before)
	if result.Stale { // its sources have just been asked, so other links should get the renewals
		v.renewAt = unixSeconds(time.Now().Add(min(c.options.RetryAfter, c.options.TTL)))
	}
	c.table.put(printed, redirect, v, evictIfFull)
	hasParameters := strings.Contains(link, "=") // tracking parameters would only fill the table
	if link != printed && len(link) <= maxLinkLength && !hasParameters {
		c.table.put(link, redirect, v, evictIfFull)
	}
}

func linkTo(id string) string { return "/resolve/" + identifier.Escape(id) }

// Last implements [verifier.Copy]. While the database cannot be read, a link that is in the table goes
// on resolving, even if its entry is no longer valid.
func (c *Cache) Last(id identifier.ID) (verifier.Answer, bool) {
	redirect, v, found := c.table.get(linkTo(id.String()))
	// The time is a little early, so that the stored answer counts as newer once it can be read.
	at := time.Unix(int64(v.checkedAt), 0).Add(-time.Microsecond)
	return verifier.Answer{
		Identifier: id.String(),
		Source:     redirect.center,
		Status:     verifier.Known,
		URLs:       []string{redirect.Target},
		DOI:        redirect.doi,
		CheckedAt:  at,
		HeldAt:     at,
		LocatedAt:  at,
	}, found
}
