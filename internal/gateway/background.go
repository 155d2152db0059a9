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
	g.onClose(func() { stop(); running.Wait() })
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

// keepShortcutsFilled reads the stored links after the start, and again when all shortcuts have ended.
func (g *gateway) keepShortcutsFilled(ctx context.Context) {
	var filled *redirectcache.Moment
	for pause := time.Second / 4; ; pause = 10 * time.Second {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
		if filled != nil && !g.shortcuts.AllEndedSince(*filled) {
			continue
		}
		before, started := g.shortcuts.Now(), time.Now()
		if count, err := g.shortcuts.Fill(ctx, g.db, g.verifier); err == nil {
			if filled = &before; count > 0 {
				g.options.Logger.InfoContext(ctx, "links are in memory", "count", count, "took", time.Since(started).Round(time.Millisecond))
			}
		}
	}
}
