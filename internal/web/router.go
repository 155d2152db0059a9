package web

import (
	"cmp"
	"errors"
	"net/http"
	"strings"

	"github.com/gorilla/mux"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/gateway/metrics"
	"github.com/datagate/datagate/internal/web/site"
)

func newRouter(s *site.Site, meters *metrics.Metrics, table []site.Route) http.Handler {
	// Identifiers hold "//", "%2F" and "/./", so paths must reach handlers untouched.
	router := mux.NewRouter().UseEncodedPath().SkipClean(true)
	for _, route := range table {
		entry := router.NewRoute()
		if prefix, isPrefix := strings.CutSuffix(route.Pattern, "*"); isPrefix {
			entry.PathPrefix(prefix)
		} else {
			entry.Path(route.Pattern)
		}
		if route.Method == http.MethodGet {
			entry.Methods(http.MethodGet, http.MethodHead)
		} else {
			entry.Methods(route.Method)
		}
		entry.Handler(serve(s, meters, route.Pattern, s.Guard(route.Access, route.Handle)))
	}
	router.NotFoundHandler = serve(s, meters, "none", func(http.ResponseWriter, *http.Request) error {
		return site.ErrNoPage
	})
	router.MethodNotAllowedHandler = serve(s, meters, "none", func(w http.ResponseWriter, r *http.Request) error {
		w.Header().Set("Allow", allowedMethods(router, r))
		return api.Problemf(http.StatusMethodNotAllowed, "this address does not take %.20s requests", r.Method)
	})
	if prefix := s.Path(""); prefix != "" {
		return withoutPrefix(prefix, router)
	}
	return router
}

// withoutPrefix serves below the base URL's path, whether or not a proxy has taken that off.
func withoutPrefix(prefix string, router *mux.Router) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		rest, found := strings.CutPrefix(r.URL.EscapedPath(), prefix)
		if found && (rest == "" || rest[0] == '/') {
			inner := r.Clone(r.Context())
			inner.URL.Path = site.Unescape(cmp.Or(rest, "/"))
			inner.URL.RawPath = rest
			var match mux.RouteMatch
			if router.Match(inner, &match) && !errors.Is(match.MatchErr, mux.ErrNotFound) {
				r = inner
			}
		}
		router.ServeHTTP(w, r)
	})
}

func allowedMethods(router *mux.Router, r *http.Request) string {
	var allowed []string
	methods := []string{http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodDelete}
	for _, method := range methods {
		probe := r.Clone(r.Context())
		probe.Method = method
		var match mux.RouteMatch
		if router.Match(probe, &match) && match.MatchErr == nil {
			allowed = append(allowed, method)
		}
	}
	return strings.Join(allowed, ", ")
}
