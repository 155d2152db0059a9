package gateway

import (
	"context"
	"time"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/store"
)

// reloadSignals has a channel for each topic, on which a signal asks for that topic's part to be reloaded.
type reloadSignals map[store.Topic]chan struct{}

// raise asks for the reloads that news on a topic calls for. It never blocks.
func (s reloadSignals) raise(news store.Topic) {
	for topic, signal := range s {
		if news == topic || news == store.Anything {
			select {
			case signal <- struct{}{}:
			default: // A reload is already waiting, and it will cover this news too.
			}
		}
	}
}

// followReplicas keeps what this process has in memory in step with the other replicas.
func (g *gateway) followReplicas(ctx context.Context) error {
	reloads := map[store.Topic]func(context.Context) error{
		store.RegisterChanged: g.registry.Reload,
		store.CatalogChanged:  g.catalog.Reload,
		store.LinksChanged:    g.monitor.Links.Reload,
	}
	signals := reloadSignals{}
	for topic, reload := range reloads {
		signal := make(chan struct{}, 1)
		signals[topic] = signal
		g.background(ctx, func(ctx context.Context) { reloadWhenDue(ctx, signal, reload) })
	}
	g.background(ctx, func(ctx context.Context) { g.listen(ctx, signals) })
	return nil
}

// listen acts on the other replicas' news until ctx ends. It logs when the database is lost and when it is back.
func (g *gateway) listen(ctx context.Context, signals reloadSignals) {
	onNews := func(topic store.Topic, items []string) {
		switch topic {
		case store.Anything:
			g.verifier.OutdateAll()
		case store.AnswersChanged:
			g.verifier.Outdate(items)
		case store.WorkQueued:
			if len(items) == 1 && items[0] == catalog.DepositWork {
				g.depositor.Nudge()
			}
		}
		signals.raise(topic)
	}
	lost := false
	onConnection := func(err error) {
		if err != nil {
			g.options.Logger.ErrorContext(ctx, "the database is lost; cached links still resolve", "error", err)
		} else if lost {
			g.options.Logger.InfoContext(ctx, "the database is back")
		}
		lost = err != nil
	}
	g.db.Listen(ctx, onNews, onConnection)
}

// reloadWhenDue reloads after each signal. It retries until a reload has worked, since no further signal may come.
func reloadWhenDue(ctx context.Context, due <-chan struct{}, reload func(context.Context) error) {
	var retry <-chan time.Time
	for {
		select {
		case <-ctx.Done():
			return
		case <-due:
		case <-retry:
		}
		attempt, cancel := context.WithTimeout(ctx, 30*time.Second)
		err := reload(attempt)
		cancel()
		retry = nil
		if err != nil {
			retry = time.After(250 * time.Millisecond)
		}
	}
}
