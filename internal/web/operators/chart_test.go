package operators

import (
	"strings"
	"testing"
	"time"

	"github.com/datagate/datagate/internal/links/health"
)

func TestAChartSumsUpItsPeriods(t *testing.T) {
	report := health.Report{From: time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC), PeriodSeconds: 3600}
	period := func(hour, good, rounds int, latency float64) health.Period {
		start := report.From.Add(time.Duration(hour) * time.Hour)
		return health.Period{Start: start, Good: good, Rounds: rounds, LatencyMS: latency}
	}
	type summary struct{ classes, line, availability, mean, peak string }
	for _, c := range []struct {
		name    string
		periods []health.Period
		want    summary
	}{
		{"never observed", nil, summary{}},
		{"down", []health.Period{period(0, 0, 3, 0)}, summary{classes: "down", availability: "0%"}},
		{
			"availability is rounded down", []health.Period{period(0, 9999, 10000, 0.2)},
			summary{"partly", "M0 4.0h8", "99.9%", "1 ms", "1 ms"},
		},
		{
			"a gap stays open",
			[]health.Period{period(0, 1, 1, 100), period(1, 1, 1, 50), period(3, 1, 1, 0), period(4, 1, 1, 30)},
			summary{"up up up up", "M0 4.0h8L10 22.0h8M40 29.2h8", "100%", "60 ms", "100 ms"},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			drawn := newChart(report, health.Status{Periods: c.periods})
			var classes []string
			for _, b := range drawn.Bars {
				classes = append(classes, b.Class)
			}
			got := summary{strings.Join(classes, " "), drawn.Latency, drawn.Availability, drawn.Mean, drawn.Peak}
			if got != c.want {
				t.Errorf("got %+v, want %+v", got, c.want)
			}
		})
	}
}
