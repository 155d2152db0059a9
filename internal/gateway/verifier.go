package gateway

import (
	"context"
	"time"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/fetch/upstream"
	"github.com/datagate/datagate/internal/gateway/metrics"
	"github.com/datagate/datagate/internal/links/health"
	"github.com/datagate/datagate/internal/links/redirectcache"
	"github.com/datagate/datagate/internal/works"
	"github.com/datagate/datagate/verifier"
)

// openVerifier opens the verifier, with its sources, its redirect cache and the metrics that observe it.
func (g *gateway) openVerifier(context.Context) (err error) {
	s := g.settings
	g.metrics = metrics.New()
	g.sources = upstream.New(s)
	g.onClose(g.sources.Close)
	g.redirects = redirectcache.New(redirectcache.Options{
		TTL:        s.CacheTTL,
		RetryAfter: min(s.NegativeTTL, time.Minute),
		Counted:    catalog.SourcePrefix,
	})
	var answers verifier.Store = g.db
	if g.exporting {
		answers = g.readOnly
	}
	g.verifier, err = verifier.New(verifier.Options{
		BaseURL:       s.BaseURL,
		Store:         answers,
		Copy:          g.redirects,
		Timeout:       s.UpstreamTimeout,
		Observer:      observer{g.metrics, &g.traffic},
		TTL:           keepZero(s.CacheTTL),
		NegativeTTL:   keepZero(s.NegativeTTL),
		WithdrawAfter: keepZero(s.WithdrawAfter),
		Logger:        g.options.Logger,
	})
	if err != nil {
		return err
	}
	g.onClose(g.verifier.Close)
	g.describer, err = works.New(g.sources.Client, s.HandleURL)
	if err != nil {
		return err
	}
	g.onClose(g.describer.Close)
	return nil
}

// keepZero passes a setting on to [verifier.Options]. An operator's 0 means no time at all, which
// the options write as a negative time, because their zero stands for the default.
func keepZero(setting time.Duration) time.Duration {
	if setting == 0 {
		return -1
	}
	return setting
}

// observer reports each call to a source to both the metrics and the status page.
type observer struct {
	*metrics.Metrics
	traffic *health.Traffic
}

func (o observer) Called(source string, took time.Duration, err error) {
	o.Metrics.Called(source, took, err)
	o.traffic.Called(source, took, err)
}
