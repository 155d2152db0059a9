package web

import (
	"cmp"
	"net/http"
	"time"
)

// serve wraps a handler in what every request gets: its error handled, and a
// metric and a debug line under the route's pattern.
func (s *site) serve(pattern string, handle handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		start := time.Now()
		forbidSniffing(w)
		recorder := &statusRecorder{ResponseWriter: w}
		if err := handle(recorder, r); err != nil && recorder.status == 0 {
			s.fail(recorder, r, err)
		}
		status, took := cmp.Or(recorder.status, http.StatusOK), time.Since(start)
		s.Metrics.Served(pattern, status, took)
		s.Logger.DebugContext(r.Context(), "request", "method", r.Method, "path", r.URL.Path, "status", status, "took", took)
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
