package gateway

import (
	"cmp"
	"context"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/gateway/jobs"
	"github.com/datagate/datagate/internal/gateway/mailer"
)

// startJobs starts the queue that all replicas share, and the background work of this process.
func (g *gateway) startJobs(ctx context.Context) (err error) {
	s := g.settings
	options := jobs.Options{
		Queue:           g.db.Queue(),
		Alone:           g.db.Alone,
		OnRun:           g.metrics.Ran,
		Registry:        g.registry,
		HarvestInterval: s.HarvestInterval,
		Chores:          append(g.monitorChores(), g.catalogChores()...),
		Reviewers:       s.ReviewerEmails,
		BaseURL:         s.BaseURL,
		Logger:          g.options.Logger,
	}
	if options.Reviewers == nil {
		options.Reviewers = strings.Fields(s.Contact)
	}
	if s.SMTPURL != "" {
		options.Mailer, err = mailer.New(s.SMTPURL, cmp.Or(s.MailFrom, s.Contact))
		if err != nil {
			return err
		}
	}
	runner, err := jobs.New(options)
	if err != nil {
		return err
	}
	g.background(ctx, g.storeUsage, g.keepRedirectsFilled)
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

// choreInterval is how often the gateway looks for work that has come due.
func (g *gateway) choreInterval() time.Duration { return min(g.settings.ProbeInterval, time.Minute) }

func (g *gateway) monitorChores() []jobs.Chore {
	return []jobs.Chore{
		{Name: "watch sources", Every: g.settings.ProbeInterval, Do: g.monitor.WatchSources},
		{Name: "probe links", Every: g.choreInterval(), Do: g.monitor.Links.ProbeDue},
		{Name: "recheck answers", Every: g.choreInterval(), Do: g.monitor.Recheck},
	}
}

func (g *gateway) catalogChores() []jobs.Chore {
	if g.catalog.Repositories() == nil {
		return nil
	}
	interval := g.choreInterval()
	chores := []jobs.Chore{
		{Name: "release records", Every: interval, Do: g.catalog.ReleaseDue, Resumes: true},
		{Name: catalog.DepositWork, Every: interval, Do: untilDone(g.depositor.Run), Resumes: true},
		{Name: catalog.DescribeWork, Every: interval, Do: untilDone(g.catalog.DescribeDue), Resumes: true},
		{Name: fdsn.StationsWork, Every: interval, Do: untilDone(g.networks.RefreshStations), Resumes: true},
	}
	if g.settings.LinkInterval > 0 {
		chores = append(chores, jobs.Chore{Name: "look for records' data", Every: interval, Do: g.catalog.ProbeDue})
	}
	return chores
}

// untilDone makes a chore of work that is done in batches. The chore runs again at once while there is more.
func untilDone(batch func(context.Context) (more bool, err error)) func(context.Context) error {
	return func(ctx context.Context) error {
		more, err := batch(ctx)
		if more {
			return jobs.ErrUnfinished
		}
		return err
	}
}
