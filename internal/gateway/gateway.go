// Package gateway puts the gateway together from its settings.
package gateway

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"slices"
	"time"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/auth"
	"github.com/datagate/datagate/internal/jobs"
	"github.com/datagate/datagate/internal/metrics"
	"github.com/datagate/datagate/internal/server"
	"github.com/datagate/datagate/internal/sources"
	"github.com/datagate/datagate/internal/store"
	"github.com/datagate/datagate/internal/web"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/resolver"
	"github.com/datagate/datagate/verifier"
)

// Options are what a gateway needs besides its settings.
type Options struct {
	Logger *slog.Logger
	// Tour is the demo's list of things to try.
	Tour []web.Example
	// Started is called once, before the first request is answered.
	Started func(Details)
}

// Details describe a gateway that has started.
type Details struct {
	// Address is where it listens, and BaseURL where its links lead.
	Address net.Addr
	BaseURL string
	// NewAdminToken is set if the token was made at this start. It cannot be shown again.
	NewAdminToken string
}

// Run serves on the listener until ctx ends, and then stops gracefully.
func Run(ctx context.Context, listener net.Listener, settings config.Settings, options Options) (err error) {
	defer listener.Close()
	settings.BaseURL = settings.PublicURL(listener.Addr())
	g := gateway{settings: settings, options: options}
	defer func() {
		for _, closePart := range slices.Backward(g.closers) {
			err = errors.Join(err, closePart())
		}
	}()
	handler, err := g.open(ctx)
	if err != nil {
		return err
	}
	// Last, so that a start which fails does not swallow the only showing of the token.
	token, err := g.keeper.EnsureAdmin(ctx, settings.AdminToken)
	if err != nil {
		return err
	}
	options.Started(Details{Address: listener.Addr(), BaseURL: settings.BaseURL, NewAdminToken: token})
	return server.Run(ctx, listener, handler, options.Logger)
}

type gateway struct {
	settings config.Settings
	options  Options
	keeper   *auth.Keeper
	closers  []func() error
}

func (g *gateway) onClose(closePart func()) {
	g.closers = append(g.closers, func() error { closePart(); return nil })
}

func (g *gateway) open(ctx context.Context) (http.Handler, error) {
	settings, logger, measures := g.settings, g.options.Logger, metrics.New()
	db, err := store.Open(ctx, settings.Database)
	if err != nil {
		return nil, err
	}
	g.closers = append(g.closers, db.Close)
	g.keeper = auth.New(db)

	set := sources.New(settings)
	g.onClose(set.Close)
	v, err := verifier.New(verifier.Options{
		BaseURL: settings.BaseURL, Store: db, Timeout: settings.UpstreamTimeout, Observer: measures, Logger: logger,
		TTL: settings.CacheTTL, NegativeTTL: settings.NegativeTTL, WithdrawAfter: settings.WithdrawAfter,
	})
	if err != nil {
		return nil, err
	}
	g.onClose(v.Close)

	registry, err := profiles.Open(ctx, profiles.Options{Store: db, Client: set.Client, OnChange: func(register profiles.Snapshot) {
		v.SetDirectory(set.Directory(register))
		measures.SetRegister(register)
	}})
	if err != nil {
		return nil, err
	}

	runner, err := jobs.Start(ctx, jobs.Options{Queue: db.Queue(), Registry: registry, HarvestInterval: settings.HarvestInterval, Logger: logger})
	if err != nil {
		return nil, err
	}
	g.closers = append(g.closers, func() error {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 30*time.Second)
		defer cancel()
		return runner.Stop(ctx)
	})

	return web.New(web.Options{
		BaseURL: settings.BaseURL, RateLimit: settings.RateLimit, TrustedProxies: settings.TrustedProxies, Tour: g.options.Tour,
		Verifier: v, Resolver: resolver.New(v), Registry: registry, Keeper: g.keeper, Store: db, Metrics: measures, Logger: logger,
	})
}
