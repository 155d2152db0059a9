// Package metrics is everything that the gateway tells Prometheus. No label is
// ever an identifier.
package metrics

import (
	"net/http"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/datagate/datagate/internal/version"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/verifier"
)

// Metrics is one gateway's set of metrics. It is a [verifier.Observer].
type Metrics struct {
	registry *prometheus.Registry

	requests, calls       *prometheus.CounterVec
	requestTime, callTime *prometheus.HistogramVec
	verdicts, choreRuns   *prometheus.CounterVec
	// cachedKnown is the commonest series of verdicts. Keeping it here saves a look-up of its labels.
	cachedKnown prometheus.Counter

	centers                         *prometheus.GaugeVec
	reviewsWaiting, profilesFailing prometheus.Gauge
}

// New returns a set with its own registry.
func New() *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	add := promauto.With(registry)
	counter := func(name, help string, labels ...string) *prometheus.CounterVec {
		return add.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, labels)
	}
	gauge := func(name, help string, labels ...string) *prometheus.GaugeVec {
		return add.NewGaugeVec(prometheus.GaugeOpts{Name: name, Help: help}, labels)
	}
	seconds := func(name, help string, labels ...string) *prometheus.HistogramVec {
		buckets := prometheus.ExponentialBuckets(0.001, 4, 8)
		return add.NewHistogramVec(prometheus.HistogramOpts{Name: name, Help: help, Buckets: buckets}, labels)
	}
	gauge("datagate_build_info", "The release.", "version").WithLabelValues(version.Version()).Set(1)
	m := &Metrics{
		registry:    registry,
		requests:    counter("datagate_http_requests_total", "Requests answered.", "route", "code"),
		requestTime: seconds("datagate_http_request_duration_seconds", "Time to answer a request.", "route"),
		calls:       counter("datagate_source_calls_total", "Calls to sources.", "source", "outcome"),
		callTime:    seconds("datagate_source_call_duration_seconds", "Time for a call to a source.", "source"),
		verdicts: counter("datagate_verdicts_total",
			"Verdicts given, and whether without waiting for a source.", "status", "cached"),
		choreRuns:       counter("datagate_chore_runs_total", "Runs of background work on this replica.", "chore", "outcome"),
		centers:         gauge("datagate_centers", "Registered data centers.", "state"),
		reviewsWaiting:  gauge("datagate_reviews_waiting", "Centers that need a reviewer.").WithLabelValues(),
		profilesFailing: gauge("datagate_profiles_failing", "Listed centers whose last harvest failed.").WithLabelValues(),
	}
	m.cachedKnown = m.verdicts.WithLabelValues(string(verifier.Known), "true")
	return m
}

// Handler serves the metrics.
func (m *Metrics) Handler() http.Handler {
	return promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{})
}

// Served records a request, by its route's pattern.
func (m *Metrics) Served(route string, status int, took time.Duration) {
	m.requests.WithLabelValues(route, strconv.Itoa(status)).Inc()
	m.requestTime.WithLabelValues(route).Observe(took.Seconds())
}

// CachedRedirect returns a function that records a request which the redirect cache
// answered. The labels are looked up once, here, to keep that path fast.
func (m *Metrics) CachedRedirect(route string) func(took time.Duration) {
	requests := m.requests.WithLabelValues(route, strconv.Itoa(http.StatusFound))
	times := m.requestTime.WithLabelValues(route)
	return func(took time.Duration) {
		requests.Inc()
		m.cachedKnown.Inc()
		times.Observe(took.Seconds())
	}
}

func outcome(worked bool) string {
	if worked {
		return "ok"
	}
	return "error"
}

// Ran records a run of background work.
func (m *Metrics) Ran(chore string, worked bool) {
	m.choreRuns.WithLabelValues(chore, outcome(worked)).Inc()
}

// Called implements [verifier.Observer].
func (m *Metrics) Called(source string, took time.Duration, err error) {
	m.calls.WithLabelValues(source, outcome(err == nil)).Inc()
	m.callTime.WithLabelValues(source).Observe(took.Seconds())
}

// Concluded implements [verifier.Observer].
func (m *Metrics) Concluded(status verifier.Status, cached bool) {
	if cached && status == verifier.Known {
		m.cachedKnown.Inc()
		return
	}
	m.verdicts.WithLabelValues(string(status), strconv.FormatBool(cached)).Inc()
}

// SetRegister records the state of the data centers.
func (m *Metrics) SetRegister(register profiles.Snapshot) {
	// Each state is listed, so that its count returns to zero when its last center leaves it.
	states := map[profiles.State]float64{
		profiles.Pending: 0, profiles.Approved: 0, profiles.Rejected: 0, profiles.Suspended: 0,
	}
	var waiting, failing float64
	for _, center := range register.Centers {
		states[center.State]++
		if center.NeedsReview() {
			waiting++
		}
		if center.Listed() && center.Harvest.Failure != nil {
			failing++
		}
	}
	for state, count := range states {
		m.centers.WithLabelValues(string(state)).Set(count)
	}
	m.reviewsWaiting.Set(waiting)
	m.profilesFailing.Set(failing)
}
