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
	"github.com/datagate/datagate/internal/gateway/jobs"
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
		Store: g.db.Catalog(), Repositories: s.Repositories, BaseURL: s.BaseURL, OnChange: g.directory.setRepositories,
		Sites: g.sources.Client.Polite(fetch.Manners{AtOnce: 2, PerSecond: 2, Burst: 10}), ProbeAgain: min(24*time.Hour, s.LinkInterval),
		Systems: deposit.Systems(accounts), Describe: g.describeArticle, Visiting: g.copying,
		Verify: g.verifier.Verify, Taken: g.isTakenAtDataCite, Logger: g.options.Logger,
	})
	g.meter = &papers.Meter{Store: g.db.Catalog(), Catalog: g.catalog}
	return err
}

// isTakenAtDataCite asks through the depositor, which is opened after the catalog that it needs.
func (g *gateway) isTakenAtDataCite(ctx context.Context, repository, doi string) (bool, error) {
	return g.depositor.Taken(ctx, repository, doi)
}

func (g *gateway) openDeposits(ctx context.Context) error {
	s := g.settings
	accounts, err := deposit.Accounts(s.Repositories, s.BaseURL)
	if err != nil {
		return err
	}
	// DataCite validates and indexes a record before it answers.
	timeout := min(6*s.UpstreamTimeout, 30*time.Second)
	client := fetch.New(fetch.Options{Allow: s.AllowNetworks, Timeout: timeout, UserAgent: upstream.UserAgent(s)})
	g.onClose(client.Close)
	g.depositor, err = deposit.Open(ctx, deposit.Options{
		Store: g.db.Catalog(), Catalog: g.catalog, Accounts: accounts, Client: client, Timeout: timeout, Rate: s.DataCiteRate,
		Verifier: g.verifier, Handles: g.sources.Handles, Logger: g.options.Logger,
	})
	return err
}

func (g *gateway) openNetworks(context.Context) (err error) {
	g.networks, err = fdsn.New(fdsn.Options{Store: g.db.Catalog(), Catalog: g.catalog, Logger: g.options.Logger, Sites: g.sources.Client.Polite(fetch.Manners{AtOnce: 2, PerSecond: 2, Burst: 10})})
	if err != nil {
		return err
	}
	g.directory.set(func() {
		g.directory.networks = func(revision int64) verifier.Provider {
			return g.networks.Provider(g.verifier, g.settings.BaseURL, revision)
		}
	})
	return nil
}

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

func (g *gateway) catalogChores(often time.Duration) []jobs.Chore {
	if g.catalog.Repositories() == nil {
		return nil
	}
	untilDone := func(do func(context.Context) (bool, error)) func(context.Context) error {
		return func(ctx context.Context) error {
			more, err := do(ctx)
			if more {
				return jobs.ErrUnfinished
			}
			return err
		}
	}
	chores := []jobs.Chore{
		{Name: "release records", Every: often, Do: g.catalog.ReleaseDue, Resumes: true},
		{Name: catalog.DepositWork, Every: often, Do: untilDone(g.depositor.Run), Resumes: true},
		{Name: catalog.DescribeWork, Every: often, Do: untilDone(g.catalog.DescribeDue), Resumes: true},
		{Name: fdsn.StationsWork, Every: often, Do: untilDone(g.networks.RefreshStations), Resumes: true},
	}
	if g.settings.LinkInterval > 0 {
		chores = append(chores, jobs.Chore{Name: "look for records' data", Every: often, Do: g.catalog.ProbeDue})
	}
	return chores
}
