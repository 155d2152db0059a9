// Package demo runs a gateway with sample data centers, all on loopback and in
// a temporary folder. The centers run the real toolkit, and join through the
// real registration and review.
package demo

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/netip"
	"os"
	"path/filepath"

	"golang.org/x/sync/errgroup"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/gateway"
	"github.com/datagate/datagate/internal/server"
)

const anyPort = "127.0.0.1:0"

// Run prints things to try to out, and serves until ctx ends.
func Run(ctx context.Context, settings config.Settings, out io.Writer, logger *slog.Logger) (err error) {
	folder, err := os.MkdirTemp("", "datagate-demo-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	listener, err := listen(ctx, settings.Listen)
	if err != nil {
		return err
	}
	settings.BaseURL = "http://" + listener.Addr().String()
	settings.Database = filepath.Join(folder, "datagate.db")
	settings.AllowNetworks = []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}

	group, running := errgroup.WithContext(ctx)
	started := make(chan gateway.Details, 1)
	group.Go(func() error {
		return gateway.Run(running, listener, settings, gateway.Options{Logger: logger, Tour: tour(), Started: func(d gateway.Details) { started <- d }})
	})
	group.Go(func() error {
		select {
		case <-running.Done():
			return nil
		case details := <-started:
			d := demo{group: group, base: details.BaseURL, token: cmp.Or(details.NewAdminToken, settings.AdminToken), folder: folder, logger: logger}
			if err := d.populate(running); err != nil {
				return err
			}
			printTour(out, d.base, d.token)
			return nil
		}
	})
	if err := group.Wait(); ctx.Err() == nil {
		return err
	}
	return nil
}

// listen takes any free port if the default one is in use.
func listen(ctx context.Context, address string) (net.Listener, error) {
	listener, err := server.Listen(ctx, address)
	if err != nil && address == config.Default().Listen {
		return server.Listen(ctx, anyPort)
	}
	if err != nil {
		return nil, err
	}
	if bound, ok := listener.Addr().(*net.TCPAddr); !ok || !bound.IP.IsLoopback() {
		return nil, errors.Join(fmt.Errorf("the demo runs on loopback only, and %s is not", address), listener.Close())
	}
	return listener, nil
}

type demo struct {
	group               *errgroup.Group
	base, token, folder string
	logger              *slog.Logger
}

// populate starts the sample centers, and has each registered and approved.
func (d demo) populate(ctx context.Context) error {
	client, err := api.NewClient(d.base, d.token)
	if err != nil {
		return err
	}
	defer client.Close()
	for _, name := range []string{"xray", "optical", "mirror"} {
		listener, err := server.Listen(ctx, anyPort)
		if err != nil {
			return err
		}
		site := "http://" + listener.Addr().String()
		archive, err := newArchive(name, site, d.base, d.folder, d.logger)
		if err != nil {
			return errors.Join(err, listener.Close())
		}
		d.group.Go(func() error { return server.Run(ctx, listener, archive, d.logger) })

		center, err := api.Post[api.Center](ctx, client, "/centers", api.Registration{ProfileURL: site + "/verify?Profile"})
		if err == nil {
			_, err = api.Post[api.Center](ctx, client, "/centers/"+center.ID+"/approve", api.Decision{Reason: "a sample center"})
		}
		if err != nil {
			return fmt.Errorf("registering the sample center %s: %w", name, err)
		}
	}
	return nil
}
