package gateway

import (
	"context"
	"errors"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/catalog/papers"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/fetch/upstream"
	"github.com/datagate/datagate/internal/works"
	"github.com/datagate/datagate/verifier"
)

func (g *gateway) openCatalog(ctx context.Context) error {
	s := g.settings
	accounts, err := deposit.Accounts(s.Repositories, s.BaseURL)
	if err != nil {
		return err
	}
	g.directory.verifier = g.verifier
	g.catalog, err = catalog.Open(ctx, catalog.Options{
		Store:        g.db.Catalog(),
		Repositories: s.Repositories,
		BaseURL:      s.BaseURL,
		OnChange:     g.directory.setRepositories,
		Sites:        g.politeClient(),
		ProbeAgain:   min(24*time.Hour, s.LinkInterval),
		Systems:      deposit.Systems(accounts),
		Describe:     g.describeArticle,
		Visiting:     g.exporting,
		Verify:       g.verifier.Verify,
		Taken:        g.isTakenAtDataCite,
		Logger:       g.options.Logger,
	})
	g.meter = &papers.Meter{Store: g.db.Catalog(), Catalog: g.catalog}
	return err
}

// politeClient returns a client for other people's sites, with rate limits of its own.
func (g *gateway) politeClient() *fetch.Polite {
	return g.sources.Client.Polite(fetch.Manners{AtOnce: 2, PerSecond: 2, Burst: 10})
}

// isTakenAtDataCite lets the catalog call the depositor. The depositor needs
// the catalog, so it does not exist yet when the catalog is opened.
func (g *gateway) isTakenAtDataCite(ctx context.Context, repository, doi string) (bool, error) {
	return g.depositor.Taken(ctx, repository, doi)
}

func (g *gateway) openDeposits(ctx context.Context) error {
	s := g.settings
	accounts, err := deposit.Accounts(s.Repositories, s.BaseURL)
	if err != nil {
		return err
	}
	// DataCite validates and indexes a record before it answers, so it gets more time than a source.
	timeout := min(6*s.UpstreamTimeout, 30*time.Second)
	client := fetch.New(fetch.Options{Allow: s.AllowNetworks, Timeout: timeout, UserAgent: upstream.UserAgent(s)})
	g.onClose(client.Close)
	g.depositor, err = deposit.Open(ctx, deposit.Options{
		Store:    g.db.Catalog(),
		Catalog:  g.catalog,
		Accounts: accounts,
		Client:   client,
		Timeout:  timeout,
		Rate:     s.DataCiteRate,
		Verifier: g.verifier,
		Handles:  g.sources.Handles,
		Logger:   g.options.Logger,
	})
	return err
}

func (g *gateway) openNetworks(context.Context) (err error) {
	g.networks, err = fdsn.New(fdsn.Options{
		Store:   g.db.Catalog(),
		Catalog: g.catalog,
		Logger:  g.options.Logger,
		Sites:   g.politeClient(),
	})
	if err != nil {
		return err
	}
	g.directory.setNetworks(func(revision int64) verifier.Provider {
		return g.networks.Provider(g.verifier, g.settings.BaseURL, revision)
	})
	return nil
}

// describeArticle returns nil, and no error, if the article's agency offers no description.
func (g *gateway) describeArticle(ctx context.Context, doi identifier.ID) (*catalog.Citing, error) {
	work, err := g.describer.Work(ctx, doi)
	if errors.Is(err, works.ErrNone) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	return &catalog.Citing{Title: work.Title, Authors: work.Creators, Journal: work.Container, Date: work.Date}, nil
}
