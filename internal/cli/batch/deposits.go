package batch

import (
	"context"
	"time"

	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/cli/remote"
)

// PlanDeposits shows each record that an order would queue, and returns the DataCite system that would get them.
func PlanDeposits(ctx context.Context, client *remote.Client, route string, order deposit.Order, show func(deposit.Planned)) (system string, _ error) {
	for cursor := ""; ; {
		page, err := remote.Post[deposit.Plan](ctx, client, route+"?dry_run=true&cursor="+cursor, order)
		if err != nil {
			return "", err
		}
		for _, planned := range page.Deposits {
			show(planned)
		}
		if cursor = page.Cursor; cursor == "" {
			return page.System, nil
		}
	}
}

// AwaitDeposits returns a queue's status once it has stopped running. Progress is told each one before that.
func AwaitDeposits(ctx context.Context, client *remote.Client, route string, progress func(deposit.Status)) (deposit.Status, error) {
	for pause := 100 * time.Millisecond; ; pause = min(2*pause, 2*time.Second) {
		s, err := remote.Get[deposit.Status](ctx, client, route)
		if err != nil || s.State != deposit.Running {
			return s, err
		}
		progress(s)
		select {
		case <-ctx.Done():
			return s, ctx.Err()
		case <-time.After(pause):
		}
	}
}
