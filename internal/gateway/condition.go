package gateway

import (
	"context"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/gateway/metrics"
)

// condition reads what the metrics show of the database.
func (g *gateway) condition(ctx context.Context) (c metrics.Condition) {
	c.FailedWrites = g.db.FailedWrites()
	if c.DatabaseUp = g.db.Ping(ctx) == nil; !c.DatabaseUp {
		return c
	}
	for _, repository := range g.settings.Repositories {
		if s, err := g.depositor.Status(ctx, catalog.Actor{Name: "metrics"}, repository.ID); err == nil && s.State != deposit.Off {
			c.Deposits = append(c.Deposits, metrics.Deposits{Repository: s.Repository, Waiting: s.Queued + s.Confirming, Refused: s.Refused, Paused: s.State == deposit.Paused})
		}
	}
	c.NetworksWaiting, _ = g.networks.Waiting(ctx)
	return c
}
