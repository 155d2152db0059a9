// Package gateway puts the gateway together from its settings. It is the only
// package that knows all the parts: it opens them in order, connects them,
// starts their background work, and closes them in reverse order.
//
// [Run] serves a gateway, and [ExportStatic] writes a static copy of its links.
// [Check] and [Advise] look at the settings without opening anything.
package gateway

import (
	"context"
	"errors"
	"log/slog"
	"net"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/gateway/server"
	"github.com/datagate/datagate/internal/web"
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
	defer func() { err = errors.Join(err, g.close()) }()
	if err := Check(settings); err != nil {
		return err
	}
	handler, err := g.open(ctx,
		g.openStore, g.openVerifier, g.openCatalog, g.openDeposits, g.openNetworks, g.openRegistry, g.openMonitor,
		g.followReplicas, g.startJobs,
	)
	if err != nil {
		return err
	}
	// A new token is shown only once, so it is made last, when nothing else can make the start fail.
	var token string
	err = g.db.InTurn(ctx, "admin token", func(ctx context.Context) (err error) {
		token, err = g.keeper.EnsureAdmin(ctx, settings.AdminToken)
		return err
	})
	if err != nil {
		return err
	}
	options.Started(Details{Address: listener.Addr(), BaseURL: settings.BaseURL, NewAdminToken: token})
	return server.Run(ctx, listener, handler, options.Logger)
}
