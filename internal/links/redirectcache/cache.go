// Package redirectcache answers the commonest request, a link to a dataset with one
// location, from a table by the link's own bytes. Whatever is not in the table,
// or rests on something that has changed, goes the whole way.
package redirectcache

import (
	"context"
	"hash/maphash"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/verifier"
)

const (
	maxLink = 4096
	// duePerSecond bounds the readers who go the whole way only to have an old answer confirmed.
	duePerSecond = 100
	page         = 500
)

// Redirect is where a link leads.
type Redirect struct {
	Target string
	// CountedAs is the identifier under which its use is counted, if it is.
	CountedAs string
	// The center and the DOI are for [Cache.Last].
	center, doi string
}

// Options are what the shortcuts are made of.
type Options struct {
	// TTL and RetryAfter are how long a yes, and a source's failure, go without asking again.
	TTL, RetryAfter time.Duration
	// Counted starts the names of the sources whose datasets' use is counted.
	Counted string
}

// Cache is safe for concurrent use.
type Cache struct {
	options Options
	table   table
	changes changes
	// second is the Unix time in which so many have gone the whole way.
	second, due atomic.Int64
}

// New returns an empty table.
func New(options Options) *Cache {
	return &Cache{options: options, table: table{seed: maphash.MakeSeed()}, changes: changes{seed: maphash.MakeSeed()}}
}

// Find takes a link's path and query as they were sent.
func (s *Cache) Find(link string, now time.Time) (Redirect, bool) {
	r, l, found := s.table.get(link)
	return r, found && s.holds(l) && (now.Unix() < int64(l.due) || !s.mayConfirm(now))
}

func (s *Cache) mayConfirm(now time.Time) bool {
	if second := now.Unix(); s.second.Load() != second && s.second.Swap(second) != second {
		s.due.Store(0)
	}
	return s.due.Load() < duePerSecond && s.due.Add(1) <= duePerSecond
}

// RedirectFor returns a result's, if that is the same for every reader. A bare
// ivo:// resource and a network may get a page instead.
func (s *Cache) RedirectFor(result *verifier.Result) (r Redirect, ok bool) {
	if slices.ContainsFunc(result.Centers, func(name string) bool { return strings.HasPrefix(name, s.options.Counted) }) {
		r.CountedAs = result.Identifier
	}
	if result.Status != verifier.Known || len(result.Locations) != 1 || result.Kind == identifier.FDSN ||
		result.Kind == identifier.IVO && !strings.ContainsAny(result.Identifier, "?#") {
		return r, false
	}
	r.Target, r.center, r.doi = result.Locations[0].URL, result.Locations[0].Center, result.DOI
	return r, true
}

// Add keeps what a link led to, under the link as the gateway prints it too.
func (s *Cache) Add(link string, result *verifier.Result, before Moment) {
	r, ok := s.RedirectFor(result)
	if result.Status == verifier.Withdrawn { // or an outage of the database could bring it back
		s.table.remove(linkTo(result.Identifier))
	}
	if !ok {
		return
	}
	l, printed := s.leaseOn(result, before), linkTo(result.Identifier)
	if result.Stale { // its sources have just been asked, so other links should get their turn
		l.due = seconds(time.Now().Add(min(s.options.RetryAfter, s.options.TTL)).Unix())
	}
	s.table.put(printed, r, l, true)
	if link != printed && len(link) <= maxLink && !strings.Contains(link, "=") { // tracking parameters would only fill the table
		s.table.put(link, r, l, true)
	}
}

func linkTo(id string) string { return "/resolve/" + identifier.Escape(id) }

// Last implements [verifier.Copy]: a link that is in the table outlasts the database, whatever its lease.
func (s *Cache) Last(id identifier.ID) (verifier.Answer, bool) {
	r, l, found := s.table.get(linkTo(id.String()))
	// A moment early, so that the stored answer takes its place again.
	at := time.Unix(int64(l.checked), 0).Add(-time.Microsecond)
	return verifier.Answer{Identifier: id.String(), Source: r.center, Status: verifier.Known, URLs: []string{r.Target}, DOI: r.doi, CheckedAt: at, HeldAt: at, LocatedAt: at}, found
}

// Store has the answers about every identifier that was ever known.
type Store interface {
	// AnswersAfter returns those about the next limit identifiers, in order of their keys.
	AnswersAfter(ctx context.Context, key string, limit int) ([]verifier.Answer, error)
}

// Fill enters the stored links as the gateway prints them, until the table is full, and returns how many.
func (s *Cache) Fill(ctx context.Context, store Store, v *verifier.Verifier) (count int, _ error) {
	for after := ""; ; {
		before := s.Now()
		answers, err := store.AnswersAfter(ctx, after, page)
		if err != nil || answers == nil {
			return count, err
		}
		for len(answers) > 0 {
			after = answers[0].Key
			own := 1
			for own < len(answers) && answers[own].Key == after {
				own++
			}
			result, _ := v.Recall(answers[:own])
			answers = answers[own:]
			if r, ok := s.RedirectFor(&result); ok {
				if !s.table.put(linkTo(result.Identifier), r, s.leaseOn(&result, before), false) {
					return count, nil
				}
				count++
			}
		}
	}
}
