// Package works finds out what Crossref and DataCite say of a DOI, by content
// negotiation at doi.org. It adds the title, creators, year and type to a
// result, and gives what a citation needs. It never changes a verdict.
package works

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/dgraph-io/ristretto/v2"
	"golang.org/x/sync/singleflight"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/verifier"
)

const (
	acceptJSON = "application/vnd.citationstyles.csl+json, application/vnd.datacite.datacite+json;q=0.5"
	maxBytes   = 4 << 20
	cacheTTL   = 7 * 24 * time.Hour
	// fetchTimeout is the longest that a result waits for its metadata.
	fetchTimeout = 30 * time.Second
)

// ErrNone reports a DOI whose agency has no metadata to give.
var ErrNone = errors.New("its agency offers none")

// Describer fetches metadata, and keeps it in memory.
type Describer struct {
	client  *fetch.Polite
	base    *url.URL
	cache   *ristretto.Cache[string, *verifier.Metadata]
	citable *ristretto.Cache[string, datacite.Metadata]
	fetches singleflight.Group
}

// New returns a describer that negotiates at base, which is doi.org's address. Close it after use.
func New(client *fetch.Client, base string) (*Describer, error) {
	parsed, err := url.Parse(base)
	if err != nil {
		return nil, err
	}
	cache, err := ristretto.NewCache(&ristretto.Config[string, *verifier.Metadata]{
		MaxCost: 16 << 20, NumCounters: 200_000, BufferItems: 64,
	})
	if err != nil {
		return nil, err
	}
	citable, err := ristretto.NewCache(&ristretto.Config[string, datacite.Metadata]{
		MaxCost: 8 << 20, NumCounters: 50_000, BufferItems: 64,
	})
	// DataCite allows 1,000 negotiated requests in five minutes.
	polite := client.Polite(fetch.Manners{AtOnce: 4, PerSecond: 2, Burst: 400})
	return &Describer{client: polite, base: parsed, cache: cache, citable: citable}, err
}

// Close releases the cache.
func (d *Describer) Close() {
	d.cache.Close()
	d.citable.Close()
}

// Cached returns a DOI's metadata if it is at hand, and otherwise nil.
func (d *Describer) Cached(doi string) *verifier.Metadata {
	id, _ := identifier.Parse(doi)
	m, _ := d.cache.Get(id.Key())
	return m
}

// Stream is [verifier.Verifier.Stream] with metadata for each known DOI, or a
// note on why there is none. Results without a DOI do not wait for those with
// one. Calls of emit and of the request's Idle never overlap.
func (d *Describer) Stream(
	ctx context.Context, v *verifier.Verifier, request verifier.Request, emit func(int, verifier.Result),
) error {
	var fetching sync.WaitGroup
	defer fetching.Wait()

	var mu sync.Mutex // keeps the caller's two functions from running at once
	callersIdle := request.Idle
	idle := func() {}
	if callersIdle != nil {
		idle = func() {
			mu.Lock()
			defer mu.Unlock()
			callersIdle()
		}
		request.Idle = idle
	}
	pass := func(i int, result verifier.Result) {
		mu.Lock()
		defer mu.Unlock()
		emit(i, result)
	}
	return v.Stream(ctx, request, func(i int, result verifier.Result) {
		if result.DOI != "" && !request.Refresh {
			result.Metadata = d.Cached(result.DOI)
		}
		if result.DOI == "" || result.Status != verifier.Known || result.Metadata != nil {
			pass(i, result)
			return
		}
		fetching.Go(func() {
			var err error
			result.Metadata, err = d.describe(ctx, result, request.Admit)
			if err != nil {
				reason := strings.TrimRight(err.Error(), ".?")
				result.Notes = append(result.Notes, fmt.Sprintf("There is no metadata for the DOI: %s.", reason))
			}
			pass(i, result)
			idle()
		})
	})
}

// describe fetches and caches a result's metadata. Callers that want the same
// DOI share one request, which goes on if one of them gives up.
func (d *Describer) describe(
	ctx context.Context, result verifier.Result, admit func(int) error,
) (*verifier.Metadata, error) {
	id, err := identifier.Parse(result.DOI)
	if err == nil && admit != nil {
		err = admit(1)
	}
	if err != nil {
		return nil, err
	}
	done := d.fetches.DoChan(id.Key(), func() (any, error) {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), fetchTimeout)
		defer cancel()
		work, err := d.negotiate(ctx, id, result.Locations)
		if err != nil {
			return nil, err
		}
		return &work.Metadata, nil
	})
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case outcome := <-done:
		m, _ := outcome.Val.(*verifier.Metadata)
		if outcome.Err == nil {
			approximateSize := int64(200 + len(m.Title) + 50*len(m.Creators))
			d.cache.SetWithTTL(id.Key(), m, approximateSize, cacheTTL)
			d.cache.Wait()
		}
		return m, outcome.Err
	}
}

// Work fetches a DOI's metadata, without using the cache.
func (d *Describer) Work(ctx context.Context, doi identifier.ID) (*Work, error) {
	return d.negotiate(ctx, doi, nil)
}

func (d *Describer) negotiate(ctx context.Context, id identifier.ID, locations []verifier.Location) (*Work, error) {
	response, err := d.ask(ctx, id, acceptJSON, locations)
	if err != nil {
		return nil, err
	}
	return parseAnswer(response)
}

func parseAnswer(response *fetch.Response) (*Work, error) {
	if !strings.Contains(response.Header.Get("Content-Type"), "json") { // the landing page instead
		return nil, ErrNone
	}
	return parse(response.Body)
}

// ask requests a DOI in one of the accepted types. Locations are where the DOI is known to lead.
func (d *Describer) ask(
	ctx context.Context, id identifier.ID, accept string, locations []verifier.Location,
) (*fetch.Response, error) {
	response, err := d.client.Do(ctx, fetch.Request{
		URL: d.base.String() + "/" + id.Escaped(), Header: http.Header{"Accept": {accept}}, MaxBytes: maxBytes,
		// Whoever registers a DOI chooses where this is redirected, so
		// allow_networks covers only the configured server's own machine, and
		// never the DOI's target.
		PublicOnly: func(next *url.URL) bool {
			return next.Hostname() != d.base.Hostname() ||
				slices.ContainsFunc(locations, func(l verifier.Location) bool { return l.URL == next.String() })
		},
	})
	if err != nil {
		return nil, err
	}
	switch response.Status {
	case http.StatusOK:
		return response, nil
	case http.StatusNoContent, http.StatusNotFound, http.StatusNotAcceptable:
		return nil, ErrNone
	default:
		return nil, response.StatusError()
	}
}
