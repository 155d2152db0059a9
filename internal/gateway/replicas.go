package gateway

import (
	"context"
	"time"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/store"
)

// follow keeps what this process has in memory in step with the other replicas.
func (g *gateway) follow(ctx context.Context) error {
	due := map[store.Topic]chan struct{}{}
	for topic, reload := range map[store.Topic]func(context.Context) error{
		store.RegisterChanged: g.registry.Reload, store.CatalogChanged: g.catalog.Reload, store.LinksChanged: g.monitor.Links.Reload,
	} {
		signal := make(chan struct{}, 1)
		due[topic] = signal
		g.background(ctx, func(ctx context.Context) { reloadWhenDue(ctx, signal, reload) })
	}
	hear := func(topic store.Topic, items []string) {
		switch {
		case topic == store.Anything:
			g.verifier.OutdateAll()
		case topic == store.AnswersChanged:
			g.verifier.Outdate(items)
		case topic == store.WorkQueued && len(items) == 1 && items[0] == catalog.DepositWork:
			g.depositor.Nudge()
		}
		for other, signal := range due {
			if topic == other || topic == store.Anything {
				select {
				case signal <- struct{}{}:
				default: // one reload serves for all the news before it
				}
			}
		}
	}
	g.background(ctx, func(ctx context.Context) {
		lost := false
		g.db.Listen(ctx, hear, func(err error) {
			if err != nil {
				g.options.Logger.ErrorContext(ctx, "the database is lost; cached links still resolve", "error", err)
			} else if lost {
				g.options.Logger.InfoContext(ctx, "the database is back")
			}
			lost = err != nil
		})
	})
	return nil
}

// reloadWhenDue tries until a reload has worked, since no further news may come.
func reloadWhenDue(ctx context.Context, due <-chan struct{}, reload func(context.Context) error) {
	var again <-chan time.Time
	for {
		select {
		case <-ctx.Done():
			return
		case <-due:
		case <-again:
		}
		trying, cancel := context.WithTimeout(ctx, 30*time.Second)
		if again = nil; reload(trying) != nil {
			again = time.After(250 * time.Millisecond)
		}
		cancel()
	}
}
