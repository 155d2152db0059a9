package web

import (
	"net/http"
	"time"

	"github.com/datagate/datagate/internal/catalog/papers"
	"github.com/datagate/datagate/internal/links/health"
	"github.com/datagate/datagate/internal/links/redirectcache"
	"github.com/datagate/datagate/internal/web/readers"
	"github.com/datagate/datagate/internal/web/site"
)

// cachedRedirects answers the links that are in the cache before any routing,
// and passes every other request on.
type cachedRedirects struct {
	site    *site.Site
	cache   *redirectcache.Cache
	monitor *health.Monitor
	meter   *papers.Meter
	// served records a cached redirect in the metrics.
	served func(took time.Duration)
	next   http.Handler
}

func (c *cachedRedirects) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.Method != http.MethodGet {
		c.next.ServeHTTP(w, r)
		return
	}
	start := time.Now()
	redirect, found := c.cache.Find(c.site.LinkOf(r), start)
	if !found || site.PrefersJSON(r) || c.monitor.Links.IsDown(redirect.Target) {
		c.next.ServeHTTP(w, r)
		return
	}
	if redirect.CountedAs != "" {
		c.meter.Resolved(redirect.CountedAs)
	}
	c.served(time.Since(start))
	readers.SetLinkHeaders(w)
	forbidSniffing(w)
	site.Redirect(w, http.StatusFound, redirect.Target)
}
