package web

import (
	"context"
	"log/slog"
	"net/http"
	"strings"
	"time"
)

// Every redirect shares these, and nothing changes them.
var noCache, varyByAccept = []string{"no-cache"}, []string{"Accept"}

// linkOf returns a request's path and query as they were sent, below the gateway's own path.
func (s *site) linkOf(r *http.Request) string {
	if rest, found := strings.CutPrefix(r.RequestURI, s.prefix); found && strings.HasPrefix(rest, "/") {
		return rest
	}
	return r.RequestURI
}

// withShortcuts answers a cached redirect before any routing. At the level debug, each request goes the whole way to get its line.
func (s *site) withShortcuts(next http.Handler) http.Handler {
	if s.Logger.Enabled(context.Background(), slog.LevelDebug) {
		return next
	}
	served := s.Metrics.Shortcut(resolveRoute)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		start := time.Now()
		if r.Method != http.MethodGet || r.Header["Accept"] != nil && prefersJSON(r) {
			next.ServeHTTP(w, r)
			return
		}
		redirect, found := s.Shortcuts.Find(s.linkOf(r), start)
		if !found || s.Monitor.Links.IsDown(redirect.Target) {
			next.ServeHTTP(w, r)
			return
		}
		header := w.Header()
		header["Location"], header["Cache-Control"], header["Vary"] = []string{asHeader(redirect.Target)}, noCache, varyByAccept
		w.WriteHeader(http.StatusFound)
		if redirect.CountedAs != "" {
			s.Meter.Resolved(redirect.CountedAs)
		}
		served(time.Since(start))
	})
}
