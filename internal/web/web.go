// Package web is the gateway's HTTP face: its routes, pages and API. Handlers
// return errors, and errors.go alone turns them into responses.
package web

import (
	"context"
	"log/slog"
	"net/http"
	"net/netip"
	"net/url"

	"golang.org/x/sync/semaphore"

	"github.com/datagate/datagate/internal/auth"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/catalog/papers"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/gateway/metrics"
	"github.com/datagate/datagate/internal/links/health"
	"github.com/datagate/datagate/internal/links/redirectcache"
	"github.com/datagate/datagate/internal/store"
	"github.com/datagate/datagate/internal/works"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/resolver"
	"github.com/datagate/datagate/verifier"
)

// Options are what the site is made of.
type Options struct {
	BaseURL        string
	RateLimit      int
	TrustedProxies []netip.Prefix
	// Tour replaces the centers' own examples on the home page, and marks the
	// site as a demonstration.
	Tour []Example
	// Static makes pages for a copy, which has nothing but them and the stylesheet.
	Static bool

	Verifier  *verifier.Verifier
	Resolver  *resolver.Resolver
	Shortcuts *redirectcache.Cache
	Describer *works.Describer
	Registry  *profiles.Registry
	Catalog   *catalog.Catalog
	Networks  *fdsn.Registry
	Depositor *deposit.Depositor
	Meter     *papers.Meter
	Monitor   *health.Monitor
	Keeper    *auth.Keeper
	Store     *store.Store
	Metrics   *metrics.Metrics
	Logger    *slog.Logger
}

// Example is something to try.
type Example struct {
	Label, Explanation string
	URL                string
}

type site struct {
	Options
	base *url.URL
	// prefix is the path of base, as it is sent.
	prefix string
	// name stands for this gateway in the chain of those that a question has passed.
	name        string
	pages       pages
	crossOrigin *http.CrossOriginProtection

	lookups, registrations, checks, searches, badTokens *limiter
	uploads                                             *semaphore.Weighted
}

// New returns the gateway's handler.
func New(options Options) (http.Handler, error) {
	base, err := url.Parse(options.BaseURL)
	if err != nil {
		return nil, err
	}
	s := &site{
		Options: options, base: base, prefix: base.EscapedPath(), name: fetch.GatewayName(options.BaseURL), crossOrigin: http.NewCrossOriginProtection(),
		lookups:       newLimiter(options.RateLimit, "uncached or refreshed identifiers"),
		registrations: newLimiter(60, "registrations"),
		checks:        newLimiter(120, "uploads"),
		searches:      newLimiter(searchesPerMinute(options.RateLimit), "searches"),
		uploads:       semaphore.NewWeighted(maxUploadsAtOnce),
		badTokens:     newLimiter(10, "wrong tokens"),
	}
	if err := s.crossOrigin.AddTrustedOrigin(base.Scheme + "://" + base.Host); err != nil {
		return nil, err
	}
	if s.pages, err = s.parsePages(); err != nil {
		return nil, err
	}
	router := s.router()
	switch {
	case options.Static:
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			router.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), wholeLists{}, true)))
		}), nil
	case s.Logger.Enabled(context.Background(), slog.LevelDebug): // each request goes the whole way, to get its line
		return router, nil
	}
	return front{s, router, s.Metrics.Shortcut(resolveRoute)}, nil
}

// path returns the address of one of the site's pages, for a link or a redirect.
func (s *site) path(page string) string { return s.prefix + page }
