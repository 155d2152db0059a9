package e2e

import (
	"flag"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/datagate/datagate/internal/testing/testenv"
)

// "make bench" keeps this program, and so the load and the centers, to another core.
const serverCore = "0"

var (
	rounds    = flag.Int("speed.rounds", 9, "the rounds of which each figure is the median")
	roundTime = flag.Duration("speed.time", 2*time.Second, "how long wrk runs in each round")
)

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// compare runs the contenders in turn, round after round, and returns each one's figures.
func compare(contenders ...func() float64) [][]float64 {
	figures := make([][]float64, len(contenders))
	for round := -1; round < *rounds; round++ {
		for i, contend := range contenders {
			if figure := contend(); round >= 0 { // the first warms up
				figures[i] = append(figures[i], figure)
			}
		}
	}
	return figures
}

// report gives the median of the rounds' ratios, which a slow spell of the machine affects least.
func report(b *testing.B, name string, ours, peers []float64, unit string) {
	ratios := make([]float64, len(ours))
	for i := range ours {
		ratios[i] = ours[i] / peers[i]
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(ratios), name)
	b.Logf(
		"%s: %.2f (%.2f to %.2f); %.4g against %.4g %s",
		name,
		median(ratios),
		slices.Min(ratios),
		slices.Max(ratios),
		median(ours),
		median(peers),
		unit,
	)
}

func milliseconds(work func()) func() float64 {
	return func() float64 {
		started := time.Now()
		work()
		return time.Since(started).Seconds() * 1000
	}
}

// startPinned returns as soon as a server on its own core answers at the address.
func startPinned(b *testing.B, address, path string, line ...string) *gateway {
	p := launch(b, testenv.Program(b, "taskset"), append([]string{"-c", serverCore}, line...)...)
	p.URL = "http://" + address
	for started := time.Now(); time.Since(started) < time.Minute; time.Sleep(time.Millisecond) {
		if answer, err := noRedirects.Get(p.URL + path); err == nil && answer.Body.Close() == nil &&
			answer.StatusCode < http.StatusInternalServerError {
			return &gateway{t: b, process: p}
		}
	}
	b.Fatalf("%q does not answer", line)
	return nil
}

func startPinnedGateway(b *testing.B, database string) *gateway {
	address := testenv.FreeAddress(b)
	return startPinned(
		b,
		address,
		"/readyz",
		binary,
		"serve",
		"--listen="+address,
		"--database="+database,
		"--admin-token="+adminToken,
		"--allow-networks=127.0.0.0/8",
		"--rate-limit=100000000",
	)
}
