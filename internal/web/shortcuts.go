package web

import (
	"net/http"
	"strings"
	"time"
)

// linkOf returns a request's path and query as they were sent, below the gateway's own path.
func (s *site) linkOf(target string) string {
	if rest, found := strings.CutPrefix(target, s.prefix); found && strings.HasPrefix(rest, "/") {
		return rest
	}
	return target
}

// front answers cached redirects before any routing.
type front struct {
	*site
	router http.Handler
	served func(took time.Duration)
}

// take returns where a GET leads if the table knows, and counts it.
func (f front) take(target, accept string, start time.Time) (location string, found bool) {
	redirect, found := f.Shortcuts.Find(f.linkOf(target), start)
	if !found || prefersJSONIn(accept) || f.Monitor.Links.IsDown(redirect.Target) {
		return "", false
	}
	if redirect.CountedAs != "" {
		f.Meter.Resolved(redirect.CountedAs)
	}
	f.served(time.Since(start))
	return asHeader(redirect.Target), true
}

func (f front) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.Method == http.MethodGet {
		if location, found := f.take(r.RequestURI, r.Header.Get("Accept"), time.Now()); found {
			setLinkHeaders(w)
			forbidSniffing(w)
			_ = redirect(w, http.StatusFound, location) // it has no error
			return
		}
	}
	f.router.ServeHTTP(w, r)
}
