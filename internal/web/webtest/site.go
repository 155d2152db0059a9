// Package webtest gives the tests of the handlers a whole site in their own
// process: the real parts on a real SQLite database, without background jobs.
// One server on loopback stands in for the outside world.
package webtest

import (
	"context"
	"log/slog"
	"net/http"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/auth"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/catalog/papers"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/fetch/upstream"
	"github.com/datagate/datagate/internal/gateway/metrics"
	"github.com/datagate/datagate/internal/links/health"
	"github.com/datagate/datagate/internal/links/redirectcache"
	"github.com/datagate/datagate/internal/store"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/internal/web"
	"github.com/datagate/datagate/internal/works"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/resolver"
	"github.com/datagate/datagate/verifier"
)

const (
	// BaseURL is where the site believes itself to be. Nothing connects to it.
	BaseURL = "https://gateway.example"
	// AdminToken is a reviewer's token.
	AdminToken = "the-admin-token-of-the-tests-0123456789"
)

// Site is a gateway's handler with two repositories: "archive" with the prefix
// 10.5555 and the facility Sa.OWN, and "fdsn" with the prefix 10.7914, which
// mints the DOIs of networks. Neither has an account at DataCite.
type Site struct {
	// Parts are what the handler was made of.
	Parts web.Options
	World *World

	handler http.Handler
}

// New returns an empty site that ends with the test. Each of changes can alter the handler's options.
func New(t *testing.T, changes ...func(*web.Options)) *Site {
	t.Helper()
	world := newWorld(t)
	settings := config.Default()
	settings.BaseURL = BaseURL
	settings.HandleURL = world.URL
	settings.RegistryURL = world.URL
	settings.AllowNetworks = []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8"), netip.MustParsePrefix("::1/128")}
	settings.Repositories = []config.Repository{
		{ID: "archive", Name: "Example Archive", Prefix: "10.5555", Facilities: []string{"Sa.OWN"}},
		{
			ID: "fdsn", Name: "Networks", Prefix: "10.7914",
			Classes: map[string]config.Class{"network": {Suffix: "SN/{id}"}},
		},
	}
	parts := openParts(t, settings)
	for _, change := range changes {
		change(&parts)
	}
	handler, err := web.New(parts)
	must(t, err)
	return &Site{Parts: parts, World: world, handler: handler}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func openParts(t *testing.T, settings config.Settings) web.Options {
	t.Helper()
	ctx := t.Context()
	db, err := store.Open(ctx, testenv.SQLite(t))
	must(t, err)
	t.Cleanup(func() { _ = db.Close() }) // a test may have closed it already
	sources := upstream.New(settings)
	t.Cleanup(sources.Close)
	sites := sources.Client.Polite(fetch.Manners{AtOnce: 2})

	o := web.Options{
		BaseURL: BaseURL,
		Store:   db,
		Keeper:  auth.New(db),
		Metrics: metrics.New(),
		Logger:  slog.New(slog.DiscardHandler),
		Redirects: redirectcache.New(redirectcache.Options{
			TTL: time.Hour, RetryAfter: time.Minute, Counted: catalog.SourcePrefix,
		}),
	}
	_, err = o.Keeper.EnsureAdmin(ctx, AdminToken)
	must(t, err)
	o.Verifier, err = verifier.New(verifier.Options{BaseURL: BaseURL, Store: db, Copy: o.Redirects, Logger: o.Logger})
	must(t, err)
	t.Cleanup(o.Verifier.Close)
	o.Describer, err = works.New(sources.Client, settings.HandleURL)
	must(t, err)
	t.Cleanup(o.Describer.Close)

	// The verifier's directory joins what the catalog and the register of centers last announced.
	var repositories, centerProviders []verifier.Provider
	var facilities []identifier.Scope
	announce := func() {
		providers := slices.Concat(repositories, centerProviders)
		if o.Networks != nil {
			providers = append(providers, o.Networks.Provider(o.Verifier, BaseURL, 1))
		}
		o.Verifier.SetDirectory(providers, facilities)
	}
	o.Catalog, err = catalog.Open(ctx, catalog.Options{
		Store: db.Catalog(), Repositories: settings.Repositories, BaseURL: BaseURL, Sites: sites,
		Verify: o.Verifier.Verify, Logger: o.Logger,
		Describe: func(context.Context, identifier.ID) (*catalog.Citing, error) {
			return &catalog.Citing{Title: "A paper", Authors: []string{"Author, A."}, Date: "2021"}, nil
		},
		Taken: func(context.Context, string, string) (bool, error) { return false, nil },
		OnChange: func(_ int64, providers []verifier.Provider) {
			repositories = providers
			announce()
		},
	})
	must(t, err)
	o.Meter = &papers.Meter{Store: db.Catalog(), Catalog: o.Catalog}
	accounts, err := deposit.Accounts(settings.Repositories, BaseURL)
	must(t, err)
	o.Depositor, err = deposit.Open(ctx, deposit.Options{
		Store: db.Catalog(), Catalog: o.Catalog, Accounts: accounts, Client: sources.Client, Timeout: time.Second,
		Rate: settings.DataCiteRate, Verifier: o.Verifier, Handles: sources.Handles, Logger: o.Logger,
	})
	must(t, err)
	o.Networks, err = fdsn.New(fdsn.Options{Store: db.Catalog(), Catalog: o.Catalog, Sites: sites, Logger: o.Logger})
	must(t, err)
	o.Registry, err = profiles.Open(ctx, profiles.Options{
		Store: db, Client: sources.Client, Reserved: sources.BuiltIn(), Inspect: sources.Inspect,
		OnChange: func(register profiles.Snapshot) {
			centerProviders, facilities = sources.Directory(register)
			announce()
		},
	})
	must(t, err)

	links, err := health.OpenLinks(ctx, health.LinkOptions{
		Store: db, Client: sources.Client, Logger: o.Logger, IsCenter: func(string) bool { return true },
	})
	must(t, err)
	o.Resolver = resolver.New(o.Verifier, links)
	o.Monitor = &health.Monitor{
		Store: db, Verifier: o.Verifier, Registry: o.Registry, Traffic: new(health.Traffic), Links: links,
		BuiltIn: sources.BuiltIn(), ProbeInterval: settings.ProbeInterval,
	}
	return o
}
