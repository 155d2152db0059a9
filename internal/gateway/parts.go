package gateway

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/auth"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/catalog/papers"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/fetch/upstream"
	"github.com/datagate/datagate/internal/gateway/jobs"
	"github.com/datagate/datagate/internal/gateway/mailer"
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

// gateway is the parts of a gateway, in the order in which they are opened.
type gateway struct {
	settings config.Settings
	options  Options
	closers  []func() error
	// copying means that it only makes a static copy, and answers is then its view of the store.
	copying bool
	answers *unchangedAnswers

	db        *store.Store
	keeper    *auth.Keeper
	metrics   *metrics.Metrics
	traffic   health.Traffic
	sources   *upstream.Set
	verifier  *verifier.Verifier
	describer *works.Describer
	registry  *profiles.Registry
	monitor   *health.Monitor
	shortcuts *redirectcache.Cache
	catalog   *catalog.Catalog
	networks  *fdsn.Registry
	directory directory
	depositor *deposit.Depositor
	meter     *papers.Meter
}

func (g *gateway) onClose(closePart func()) {
	g.closers = append(g.closers, func() error { closePart(); return nil })
}

func (g *gateway) close() (err error) {
	for _, closePart := range slices.Backward(g.closers) {
		err = errors.Join(err, closePart())
	}
	return err
}

func (g *gateway) open(ctx context.Context, steps ...func(context.Context) error) (http.Handler, error) {
	for _, step := range steps {
		if err := step(ctx); err != nil {
			return nil, err
		}
	}
	return web.New(web.Options{
		BaseURL: g.settings.BaseURL, RateLimit: g.settings.RateLimit, TrustedProxies: g.settings.TrustedProxies, Tour: g.options.Tour, Static: g.copying,
		Verifier: g.verifier, Resolver: resolver.New(g.verifier, g.monitor.Links), Shortcuts: g.shortcuts, Describer: g.describer, Registry: g.registry,
		Catalog: g.catalog, Networks: g.networks, Depositor: g.depositor, Meter: g.meter, Monitor: g.monitor, Keeper: g.keeper, Store: g.db, Metrics: g.metrics, Logger: g.options.Logger,
	})
}

func (g *gateway) openStore(ctx context.Context) (err error) {
	release, err := store.Claim(g.settings.Database)
	if err != nil {
		return err
	}
	g.closers = append(g.closers, release)
	if g.db, err = store.Open(ctx, g.settings.Database); err == nil {
		g.closers, g.keeper = append(g.closers, g.db.Close), auth.New(g.db)
	}
	return err
}

// observer passes calls on to both the metrics and the status page.
type observer struct {
	*metrics.Metrics
	traffic *health.Traffic
}

func (o observer) Called(source string, took time.Duration, err error) {
	o.Metrics.Called(source, took, err)
	o.traffic.Called(source, took, err)
}

// keepZero passes a setting on to [verifier.Options]. An operator's 0 means no time at all, which
// the options write as a negative time, because their zero stands for the default.
func keepZero(setting time.Duration) time.Duration {
	if setting == 0 {
		return -1
	}
	return setting
}

func (g *gateway) openVerifier(context.Context) (err error) {
	g.metrics, g.sources = metrics.New(), upstream.New(g.settings)
	g.onClose(g.sources.Close)
	g.shortcuts = redirectcache.New(redirectcache.Options{TTL: g.settings.CacheTTL, RetryAfter: min(g.settings.NegativeTTL, time.Minute), Counted: catalog.SourcePrefix})
	var answers verifier.Store = g.db
	if g.copying {
		answers = g.answers
	}
	g.verifier, err = verifier.New(verifier.Options{
		BaseURL: g.settings.BaseURL, Store: answers, Copy: g.shortcuts, Timeout: g.settings.UpstreamTimeout, Observer: observer{g.metrics, &g.traffic},
		TTL: keepZero(g.settings.CacheTTL), NegativeTTL: keepZero(g.settings.NegativeTTL),
		WithdrawAfter: keepZero(g.settings.WithdrawAfter), Logger: g.options.Logger,
	})
	if err != nil {
		return err
	}
	g.onClose(g.verifier.Close)
	if g.describer, err = works.New(g.sources.Client, g.settings.HandleURL); err == nil {
		g.onClose(g.describer.Close)
	}
	return err
}

func (g *gateway) openRegistry(ctx context.Context) (err error) {
	var residents []profiles.Resident
	for _, provider := range g.directory.repositories {
		residents = append(residents, profiles.Resident{Name: provider.Name, Claims: provider.Claims})
	}
	g.registry, err = profiles.Open(ctx, profiles.Options{
		Store: g.db, Client: g.sources.Client, Reserved: g.sources.BuiltIn(), Residents: residents, Inspect: g.sources.Inspect,
		OnChange: func(register profiles.Snapshot) {
			providers, facilities := g.sources.Directory(register)
			for i := 0; g.copying && i < len(providers); i++ {
				providers[i].Source, providers[i].Revision = notAsked{}, 0
			}
			g.directory.setCenters(providers, facilities)
			g.metrics.SetRegister(register)
		},
	})
	return err
}

func (g *gateway) openMonitor(ctx context.Context) error {
	links, err := health.OpenLinks(ctx, health.LinkOptions{
		Store: g.db, Client: g.sources.Client, Interval: g.settings.LinkInterval, Soon: g.settings.ProbeInterval,
		OwnPages: []string{g.settings.BaseURL + record.Path(""), g.settings.BaseURL + record.NetworkPath}, Logger: g.options.Logger,
		IsCenter: func(source string) bool {
			center, _ := g.registry.Snapshot().Center(source)
			return center.State == profiles.Approved || strings.HasPrefix(source, catalog.SourcePrefix)
		},
	})
	g.monitor = &health.Monitor{
		Store: g.db, Verifier: g.verifier, Registry: g.registry, Traffic: &g.traffic, Links: links, BuiltIn: g.sources.BuiltIn(),
		ProbeInterval: g.settings.ProbeInterval, RecheckInterval: g.settings.RecheckInterval, WithdrawAfter: g.settings.WithdrawAfter,
	}
	return err
}

func (g *gateway) often() time.Duration { return min(g.settings.ProbeInterval, time.Minute) }

func (g *gateway) startJobs(ctx context.Context) (err error) {
	s, often := g.settings, g.often()
	options := jobs.Options{
		Queue: g.db.Queue(), Alone: g.db.Alone, OnRun: g.metrics.Ran, Registry: g.registry, HarvestInterval: s.HarvestInterval,
		Reviewers: s.ReviewerEmails, BaseURL: s.BaseURL, Logger: g.options.Logger,
		Chores: []jobs.Chore{
			{Name: "watch sources", Every: s.ProbeInterval, Do: g.monitor.WatchSources},
			{Name: "probe links", Every: often, Do: g.monitor.Links.ProbeDue},
			{Name: "recheck answers", Every: often, Do: g.monitor.Recheck},
		},
	}
	options.Chores = append(options.Chores, g.catalogChores(often)...)
	if options.Reviewers == nil {
		options.Reviewers = strings.Fields(s.Contact)
	}
	if s.SMTPURL != "" {
		if options.Mailer, err = mailer.New(s.SMTPURL, cmp.Or(s.MailFrom, s.Contact)); err != nil {
			return err
		}
	}
	runner, err := jobs.New(options)
	if err != nil {
		return err
	}
	g.background(ctx, g.storeUsage, g.keepShortcutsFilled)
	g.metrics.Watch(g.condition)
	g.db.OnEvent(runner.Announce)
	g.db.OnWake(runner.Wake)
	if err := runner.Start(ctx); err != nil {
		return err
	}
	g.closers = append(g.closers, func() error {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 30*time.Second)
		defer cancel()
		return runner.Stop(ctx)
	})
	return nil
}
