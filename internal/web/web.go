// Package web is the gateway's HTTP face. It routes each request to the handlers
// of one audience, and wraps them all in the same middleware.
//
// Each audience is a sub-package with its own routes and templates:
//
//   - readers follow a link from a paper to its data
//   - researchers search the catalog and read its landing pages
//   - publishers verify identifiers and check manuscripts
//   - centers register their profiles, and are reviewed
//   - archives keep their records through the API
//   - networks are the seismic networks' mapping, citations and submissions
//   - operators sign in, manage tokens and watch the gateway
//
// What they share is in the sub-package site. Handlers return errors, and
// [site.Site.Problem] alone turns those into statuses.
package web

import (
	"context"
	"io/fs"
	"log/slog"
	"net/http"
	"net/netip"
	"slices"

	"github.com/datagate/datagate/internal/auth"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/catalog/papers"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/gateway/metrics"
	"github.com/datagate/datagate/internal/links/health"
	"github.com/datagate/datagate/internal/links/redirectcache"
	"github.com/datagate/datagate/internal/store"
	"github.com/datagate/datagate/internal/web/archives"
	"github.com/datagate/datagate/internal/web/centers"
	"github.com/datagate/datagate/internal/web/networks"
	"github.com/datagate/datagate/internal/web/operators"
	"github.com/datagate/datagate/internal/web/publishers"
	"github.com/datagate/datagate/internal/web/readers"
	"github.com/datagate/datagate/internal/web/researchers"
	"github.com/datagate/datagate/internal/web/site"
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
	// Static makes the pages of a static copy, which has only them and the stylesheet.
	Static bool

	Verifier  *verifier.Verifier
	Resolver  *resolver.Resolver
	Redirects *redirectcache.Cache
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

// Example is a link that the home page offers to try.
type Example = readers.Example

// New returns the gateway's handler.
func New(o Options) (http.Handler, error) {
	s, err := site.New(site.Options{
		BaseURL:        o.BaseURL,
		RateLimit:      o.RateLimit,
		TrustedProxies: o.TrustedProxies,
		Demo:           o.Tour != nil,
		Static:         o.Static,
		Templates: []fs.FS{
			readers.Templates, researchers.Templates, publishers.Templates,
			centers.Templates, networks.Templates, operators.Templates,
		},
		Verifier: o.Verifier,
		Registry: o.Registry,
		Catalog:  o.Catalog,
		Keeper:   o.Keeper,
		Logger:   o.Logger,
	})
	if err != nil {
		return nil, err
	}
	router := newRouter(s, o.Metrics, routes(s, o))
	// A cached redirect is not logged, so a gateway that logs every request does without them.
	logsRequests := o.Logger.Enabled(context.Background(), slog.LevelDebug)
	if o.Static || logsRequests {
		return router, nil
	}
	return &cachedRedirects{
		site:    s,
		cache:   o.Redirects,
		monitor: o.Monitor,
		meter:   o.Meter,
		served:  o.Metrics.CachedRedirect(readers.ResolveRoute),
		next:    router,
	}, nil
}

// routes gives each audience's handlers what they need, and returns the whole routing table.
func routes(s *site.Site, o Options) []site.Route {
	batches := &site.BatchVerifier{Site: s, Verifier: o.Verifier, Describer: o.Describer}
	forResearchers := &researchers.Handlers{Site: s, Catalog: o.Catalog, Networks: o.Networks, Meter: o.Meter}
	forNetworks := &networks.Handlers{
		Site:       s,
		Networks:   o.Networks,
		Verifier:   o.Verifier,
		Batches:    batches,
		Describer:  o.Describer,
		Trail:      o.Store,
		ShowRecord: forResearchers.ShowRecord,
	}
	forReaders := &readers.Handlers{
		Site:         s,
		Tour:         o.Tour,
		Resolver:     o.Resolver,
		Redirects:    o.Redirects,
		Describer:    o.Describer,
		Registry:     o.Registry,
		Catalog:      o.Catalog,
		Meter:        o.Meter,
		ShowNetwork:  forNetworks.ShowNetwork,
		RenderRecord: forResearchers.RenderRecord,
	}
	forPublishers := &publishers.Handlers{Site: s, Batches: batches}
	forCenters := &centers.Handlers{Site: s, Registry: o.Registry, Versions: o.Store, Trail: o.Store}
	forArchives := &archives.Handlers{Site: s, Catalog: o.Catalog, Depositor: o.Depositor}
	forOperators := &operators.Handlers{
		Site:     s,
		Keeper:   o.Keeper,
		Registry: o.Registry,
		Networks: o.Networks,
		Catalog:  o.Catalog,
		Monitor:  o.Monitor,
		Metrics:  o.Metrics,
		Trail:    o.Store,
		Database: o.Store,
	}
	// The router tries routes in order, so the busiest come first.
	return slices.Concat(
		forReaders.Routes(),
		forPublishers.Routes(),
		forResearchers.Routes(),
		forCenters.Routes(),
		forArchives.Routes(),
		forNetworks.Routes(),
		forOperators.Routes(),
		fileRoutes(o.BaseURL),
	)
}
