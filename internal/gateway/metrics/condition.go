package metrics

import (
	"context"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
)

// Condition holds the metrics that have to be read from the database.
type Condition struct {
	DatabaseUp      bool
	FailedWrites    int
	Deposits        []Deposits
	NetworksWaiting int
}

// Deposits is the state of one repository's queue of deposits at DataCite.
type Deposits struct {
	Repository       string
	Waiting, Refused int
	Paused           bool
}

// Watch adds the condition to the metrics. It calls read when the metrics are
// requested, but at most once a second, since anybody can request them.
func (m *Metrics) Watch(read func(context.Context) Condition) {
	m.registry.MustRegister(&conditionCollector{read: read})
}

// conditionCollector is a [prometheus.Collector] that remembers the latest condition.
type conditionCollector struct {
	read func(context.Context) Condition

	mu     sync.Mutex
	latest Condition
	readAt time.Time
}

// Describe announces no metric, because the repositories come and go with the database.
func (*conditionCollector) Describe(chan<- *prometheus.Desc) {}

func (c *conditionCollector) Collect(out chan<- prometheus.Metric) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if time.Since(c.readAt) > time.Second {
		ctx, cancel := context.WithTimeout(context.Background(), 3*time.Second)
		defer cancel()
		c.latest = c.read(ctx)
		c.readAt = time.Now()
	}
	c.latest.collect(out)
}

func (c Condition) collect(out chan<- prometheus.Metric) {
	gauge := func(name, help string, value int, labels prometheus.Labels) {
		description := prometheus.NewDesc(name, help, nil, labels)
		out <- prometheus.MustNewConstMetric(description, prometheus.GaugeValue, float64(value))
	}
	counter := func(name, help string, value int) {
		description := prometheus.NewDesc(name, help, nil, nil)
		out <- prometheus.MustNewConstMetric(description, prometheus.CounterValue, float64(value))
	}
	gauge("datagate_database_up", "Whether the database answers this replica.", oneIf(c.DatabaseUp), nil)
	counter("datagate_database_failed_writes_total", "Transactions that the database failed.", c.FailedWrites)
	gauge("datagate_networks_waiting", "Networks that need a reviewer.", c.NetworksWaiting, nil)
	for _, d := range c.Deposits {
		repository := prometheus.Labels{"repository": d.Repository}
		gauge("datagate_deposits_waiting", "Records that are still to be deposited or confirmed.", d.Waiting, repository)
		gauge("datagate_deposits_refused", "Records that DataCite has refused.", d.Refused, repository)
		gauge("datagate_deposits_paused", "Whether the queue waits for the operator.", oneIf(d.Paused), repository)
	}
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
