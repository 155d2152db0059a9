package gateway

import (
	"context"
	"sync"
	"time"

	"github.com/datagate/datagate/internal/links/redirectcache"
)

// background runs work of this process until the gateway stops.
func (g *gateway) background(ctx context.Context, work ...func(context.Context)) {
	var running sync.WaitGroup
	ctx, stop := context.WithCancel(context.WithoutCancel(ctx))
	for _, do := range work {
		running.Go(func() { do(ctx) })
	}
	g.onClose(func() {
		stop()
		running.Wait()
	})
}

// storeUsage writes the usage counts to the database at intervals.
// It is not a queued job, because each replica has its own counts.
func (g *gateway) storeUsage(ctx context.Context) {
	for ctx.Err() == nil {
		select {
		case <-ctx.Done(): // The counts are stored one last time.
		case <-time.After(g.choreInterval()):
		}
		storing, cancel := context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second)
		if err := g.meter.Flush(storing); err != nil {
			g.options.Logger.WarnContext(ctx, "usage could not be stored", "error", err)
		}
		cancel()
	}
}

// keepRedirectsFilled loads the stored links into the redirect cache shortly
// after the start, and again whenever the whole cache has been invalidated.
func (g *gateway) keepRedirectsFilled(ctx context.Context) {
	const firstPause, laterPause = 250 * time.Millisecond, 10 * time.Second
	var filledAt *redirectcache.Moment
	for pause := firstPause; ; pause = laterPause {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
		if filledAt != nil && !g.redirects.AllEndedSince(*filledAt) {
			continue
		}
		before := g.redirects.Now()
		started := time.Now()
		count, err := g.redirects.Fill(ctx, g.db, g.verifier)
		if err != nil {
			continue // The next round tries again.
		}
		filledAt = &before
		if count > 0 {
			took := time.Since(started).Round(time.Millisecond)
			g.options.Logger.InfoContext(ctx, "links are in memory", "count", count, "took", took)
		}
	}
}
