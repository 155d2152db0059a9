package gateway

import (
	"context"
	"sync"
	"time"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/store"
)

// background runs work of this process until the gateway stops.
func (g *gateway) background(ctx context.Context, work ...func(context.Context)) {
	var running sync.WaitGroup
	ctx, stop := context.WithCancel(context.WithoutCancel(ctx))
	for _, do := range work {
		running.Go(func() { do(ctx) })
	}
	g.onClose(func() { stop(); running.Wait() })
}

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

// storeUsage is no job, since each replica has its own counts.
func (g *gateway) storeUsage(ctx context.Context) {
	for ctx.Err() == nil {
		select {
		case <-ctx.Done(): // and once more
		case <-time.After(g.often()):
		}
		storing, cancel := context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second)
		if err := g.meter.Flush(storing); err != nil {
			g.options.Logger.WarnContext(ctx, "usage could not be stored", "error", err)
		}
		cancel()
	}
}
