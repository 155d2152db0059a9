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
	c.DatabaseUp = g.db.Ping(ctx) == nil
	if !c.DatabaseUp {
		return c
	}
	for _, repository := range g.settings.Repositories {
		status, err := g.depositor.Status(ctx, catalog.Actor{Name: "metrics"}, repository.ID)
		if err != nil || status.State == deposit.Off {
			continue
		}
		c.Deposits = append(c.Deposits, metrics.Deposits{
			Repository: status.Repository,
			Waiting:    status.Queued + status.Confirming,
			Refused:    status.Refused,
			Paused:     status.State == deposit.Paused,
		})
	}
	c.NetworksWaiting, _ = g.networks.Waiting(ctx)
	return c
}
