package gateway

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/auth"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/catalog/papers"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/fetch/upstream"
	"github.com/datagate/datagate/internal/gateway/metrics"
	"github.com/datagate/datagate/internal/links/health"
	"github.com/datagate/datagate/internal/links/redirectcache"
	"github.com/datagate/datagate/internal/store"
	"github.com/datagate/datagate/internal/web"
	"github.com/datagate/datagate/internal/works"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/resolver"
	"github.com/datagate/datagate/verifier"
)

// gateway holds the parts of a gateway, and knows how to close those that are open.
type gateway struct {
	settings config.Settings
	options  Options
	closers  []func() error
	// exporting means that the gateway only writes a static copy. It then reads answers through readOnly.
	exporting bool
	readOnly  *readOnlyAnswers

	db        *store.Store
	keeper    *auth.Keeper
	metrics   *metrics.Metrics
	traffic   health.Traffic
	sources   *upstream.Set
	verifier  *verifier.Verifier
	describer *works.Describer
	registry  *profiles.Registry
	monitor   *health.Monitor
	redirects *redirectcache.Cache
	catalog   *catalog.Catalog
	networks  *fdsn.Registry
	directory directory
	depositor *deposit.Depositor
	meter     *papers.Meter
}

// onClose adds a closer that cannot fail.
func (g *gateway) onClose(closePart func()) {
	g.closers = append(g.closers, func() error {
		closePart()
		return nil
	})
}

// close closes the parts in reverse order, so that each still has the parts that it uses.
func (g *gateway) close() (err error) {
	for _, closePart := range slices.Backward(g.closers) {
		err = errors.Join(err, closePart())
	}
	return err
}

// open runs the steps in order, and returns the handler that serves the parts which they opened.
func (g *gateway) open(ctx context.Context, steps ...func(context.Context) error) (http.Handler, error) {
	for _, step := range steps {
		if err := step(ctx); err != nil {
			return nil, err
		}
	}
	return web.New(web.Options{
		BaseURL:        g.settings.BaseURL,
		RateLimit:      g.settings.RateLimit,
		TrustedProxies: g.settings.TrustedProxies,
		Tour:           g.options.Tour,
		Static:         g.exporting,
		Verifier:       g.verifier,
		Resolver:       resolver.New(g.verifier, g.monitor.Links),
		Redirects:      g.redirects,
		Describer:      g.describer,
		Registry:       g.registry,
		Catalog:        g.catalog,
		Networks:       g.networks,
		Depositor:      g.depositor,
		Meter:          g.meter,
		Monitor:        g.monitor,
		Keeper:         g.keeper,
		Store:          g.db,
		Metrics:        g.metrics,
		Logger:         g.options.Logger,
	})
}

func (g *gateway) openStore(ctx context.Context) error {
	release, err := store.Claim(g.settings.Database)
	if err != nil {
		return err
	}
	g.closers = append(g.closers, release)
	g.db, err = store.Open(ctx, g.settings.Database)
	if err != nil {
		return err
	}
	g.closers = append(g.closers, g.db.Close)
	g.keeper = auth.New(g.db)
	return nil
}

// openRegistry must follow openCatalog, because the catalog's repositories hold their claims against centers.
func (g *gateway) openRegistry(ctx context.Context) (err error) {
	var residents []profiles.Resident
	for _, provider := range g.directory.repositories {
		residents = append(residents, profiles.Resident{Name: provider.Name, Claims: provider.Claims})
	}
	g.registry, err = profiles.Open(ctx, profiles.Options{
		Store:     g.db,
		Client:    g.sources.Client,
		Reserved:  g.sources.BuiltIn(),
		Residents: residents,
		Inspect:   g.sources.Inspect,
		OnChange:  g.applyRegister,
	})
	return err
}

// applyRegister tells the verifier and the metrics which centers there are now.
func (g *gateway) applyRegister(register profiles.Snapshot) {
	providers, facilities := g.sources.Directory(register)
	if g.exporting {
		for i := range providers {
			providers[i].Source = offlineSource{}
			providers[i].Revision = offlineRevision
		}
	}
	g.directory.setCenters(providers, facilities)
	g.metrics.SetRegister(register)
}

func (g *gateway) openMonitor(ctx context.Context) error {
	s := g.settings
	links, err := health.OpenLinks(ctx, health.LinkOptions{
		Store:    g.db,
		Client:   g.sources.Client,
		Interval: s.LinkInterval,
		Soon:     s.ProbeInterval,
		OwnPages: []string{s.BaseURL + record.Path(""), s.BaseURL + record.NetworkPath},
		Logger:   g.options.Logger,
		IsCenter: func(source string) bool {
			center, _ := g.registry.Snapshot().Center(source)
			return center.State == profiles.Approved || strings.HasPrefix(source, catalog.SourcePrefix)
		},
	})
	if err != nil {
		return err
	}
	g.monitor = &health.Monitor{
		Store:           g.db,
		Verifier:        g.verifier,
		Registry:        g.registry,
		Traffic:         &g.traffic,
		Links:           links,
		BuiltIn:         g.sources.BuiltIn(),
		ProbeInterval:   s.ProbeInterval,
		RecheckInterval: s.RecheckInterval,
		WithdrawAfter:   s.WithdrawAfter,
	}
	return nil
}
