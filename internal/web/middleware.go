package web

import (
	"cmp"
	"net/http"
	"time"

	"github.com/datagate/datagate/internal/gateway/metrics"
	"github.com/datagate/datagate/internal/web/site"
)

// serve wraps a handler in what every request gets: an answer to its error, and
// a metric and a debug line under the route's pattern.
func serve(s *site.Site, meters *metrics.Metrics, pattern string, handle site.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		start := time.Now()
		forbidSniffing(w)
		recorder := &statusRecorder{ResponseWriter: w}
		err := handle(recorder, r)
		// Once a response has begun, it is too late to answer with the error.
		if err != nil && recorder.status == 0 {
			s.Fail(recorder, r, err)
		}
		status := cmp.Or(recorder.status, http.StatusOK)
		took := time.Since(start)
		meters.Served(pattern, status, took)
		s.Logger.DebugContext(r.Context(), "request",
			"method", r.Method, "path", r.URL.Path, "status", status, "took", took)
	})
}

func forbidSniffing(w http.ResponseWriter) { w.Header().Set("X-Content-Type-Options", "nosniff") }

type statusRecorder struct {
	http.ResponseWriter
	status int
}

func (r *statusRecorder) WriteHeader(status int) {
	r.status = status
	r.ResponseWriter.WriteHeader(status)
}

// Unwrap lets [http.ResponseController] flush.
func (r *statusRecorder) Unwrap() http.ResponseWriter { return r.ResponseWriter }
