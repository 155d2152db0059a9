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
	"net/http"
	"net/netip"
	"os"
	"path/filepath"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/gateway"
	"github.com/datagate/datagate/internal/gateway/server"
)

const (
	anyPort = "127.0.0.1:0"
	// outside is the site of the stand-ins for outside services, such as doi.org.
	outside = "outside"
	mirror  = "mirror"
)

var archives = []string{"xray", "optical", mirror}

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
	defer listener.Close()
	d := demo{base: siteOf(listener), folder: folder, logger: logger, listeners: map[string]net.Listener{}}
	for _, name := range append([]string{outside}, archives...) {
		d.listeners[name], err = server.Listen(ctx, anyPort)
		if err != nil {
			return err
		}
		defer d.listeners[name].Close()
	}
	examples := tour(d.base, siteOf(d.listeners[mirror]))

	group, running := errgroup.WithContext(ctx)
	started := make(chan gateway.Details, 1)
	group.Go(func() error {
		options := gateway.Options{Logger: logger, Tour: examples, Started: func(d gateway.Details) { started <- d }}
		return gateway.Run(running, listener, d.confine(settings), options)
	})
	group.Go(func() error {
		select {
		case <-running.Done():
			return nil
		case details := <-started:
			token := cmp.Or(details.NewAdminToken, settings.AdminToken)
			if err := d.populate(running, group, token); err != nil {
				return err
			}
			printTour(out, examples, d.base, token)
			return nil
		}
	})
	err = group.Wait()
	if ctx.Err() != nil { // being stopped is how the demo ends
		return nil
	}
	return err
}

func siteOf(listener net.Listener) string { return "http://" + listener.Addr().String() }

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
		refusal := fmt.Errorf("the demo runs on loopback only, and %s is not", address)
		return nil, errors.Join(refusal, listener.Close())
	}
	return listener, nil
}

type demo struct {
	base, folder string
	listeners    map[string]net.Listener
	logger       *slog.Logger
}

// confine keeps the gateway to this computer, and makes it notice things in seconds.
func (d demo) confine(settings config.Settings) config.Settings {
	standIns := siteOf(d.listeners[outside])
	settings.BaseURL = d.base
	settings.Database = filepath.Join(d.folder, "datagate.db")
	settings.AllowNetworks = []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}
	settings.HandleURL = standIns
	settings.RegistryURL = standIns + "/tap"
	settings.SMTPURL = ""
	settings.Repositories = []config.Repository{sampleRepository(standIns), networkRepository(standIns)}
	settings.DataCiteRate = 0
	settings.ProbeInterval = time.Second
	settings.LinkInterval = 3 * time.Second
	settings.UpstreamTimeout = 2 * time.Second
	return settings
}

// populate starts the stand-ins, and has each center registered and approved.
func (d demo) populate(ctx context.Context, group *errgroup.Group, token string) error {
	client, err := remote.New(d.base, token)
	if err != nil {
		return err
	}
	defer client.Close()
	serve := func(name string, site http.Handler) {
		group.Go(func() error { return server.Run(ctx, d.listeners[name], site, d.logger) })
	}
	serve(outside, standIns(siteOf(d.listeners[outside]), d.base))
	for _, name := range archives {
		site := siteOf(d.listeners[name])
		archive, err := newArchive(name, site, d.base, d.folder, d.logger)
		if err != nil {
			return err
		}
		if name == mirror {
			archive = withSwitch(archive, d.base)
		}
		serve(name, archive)
		if err := registerCenter(ctx, client, site); err != nil {
			return fmt.Errorf("registering the sample center %s: %w", name, err)
		}
	}
	crosswalk, err := samples.ReadFile("samples/crosswalk.xml")
	if err != nil {
		return err
	}
	if _, err := client.Admit(ctx, crosswalk); err != nil {
		return err
	}
	if err := fillNetworks(ctx, client, siteOf(d.listeners[outside])); err != nil {
		return err
	}
	return fillCatalog(ctx, client, siteOf(d.listeners[outside]))
}

// registerCenter registers the center at a site, and approves it.
func registerCenter(ctx context.Context, client *remote.Client, site string) error {
	registration := api.Registration{ProfileURL: site + "/verify?Profile"}
	center, err := remote.Post[api.Center](ctx, client, "/centers", registration)
	if err != nil {
		return err
	}
	decision := api.Decision{Reason: "a sample center"}
	_, err = remote.Post[api.Center](ctx, client, "/centers/"+center.ID+"/approve", decision)
	return err
}
