package metrics

import (
	"context"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
)

// Condition is what has to be read from the database.
type Condition struct {
	DatabaseUp      bool
	FailedWrites    int
	Deposits        []Deposits
	NetworksWaiting int
}

// Deposits are a repository's.
type Deposits struct {
	Repository       string
	Waiting, Refused int
	Paused           bool
}

// Watch has the condition read when the metrics are, at most once a second, since anybody can ask for them.
func (m *Metrics) Watch(read func(context.Context) Condition) {
	var mu sync.Mutex
	var c Condition
	var readAt time.Time
	m.registry.MustRegister(collector(func(out chan<- prometheus.Metric) {
		mu.Lock()
		defer mu.Unlock()
		if time.Since(readAt) > time.Second {
			ctx, cancel := context.WithTimeout(context.Background(), 3*time.Second)
			defer cancel()
			c, readAt = read(ctx), time.Now()
		}
		c.collect(out)
	}))
}

func (c Condition) collect(out chan<- prometheus.Metric) {
	gauge := func(name, help string, value int, labels prometheus.Labels) {
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc(name, help, nil, labels), prometheus.GaugeValue, float64(value))
	}
	oneIf := map[bool]int{true: 1}
	gauge("datagate_database_up", "Whether the database answers this replica.", oneIf[c.DatabaseUp], nil)
	out <- prometheus.MustNewConstMetric(prometheus.NewDesc("datagate_database_failed_writes_total", "Transactions that the database failed.", nil, nil), prometheus.CounterValue, float64(c.FailedWrites))
	gauge("datagate_networks_waiting", "Networks that need a reviewer.", c.NetworksWaiting, nil)
	for _, d := range c.Deposits {
		repository := prometheus.Labels{"repository": d.Repository}
		gauge("datagate_deposits_waiting", "Records that are still to be deposited or confirmed.", d.Waiting, repository)
		gauge("datagate_deposits_refused", "Records that DataCite has refused.", d.Refused, repository)
		gauge("datagate_deposits_paused", "Whether the queue waits for the operator.", oneIf[d.Paused], repository)
	}
}

// collector describes nothing beforehand, since its repositories come and go with the database.
type collector func(chan<- prometheus.Metric)

func (collector) Describe(chan<- *prometheus.Desc)       {}
func (c collector) Collect(out chan<- prometheus.Metric) { c(out) }
