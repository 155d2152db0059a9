package operators

import (
	"fmt"
	"strings"

	"github.com/datagate/datagate/internal/links/health"
)

// The units of a chart's SVG, in which y grows downwards.
const (
	periodWidth = 10
	// The latency line runs from zero at latencyBottom up to the peak, latencyHeight above that.
	latencyBottom = 40
	latencyHeight = 36
)

// chart is a source's history, ready to be drawn.
type chart struct {
	health.Status
	Width int
	Bars  []bar
	// Latency is an SVG path.
	Latency      string
	Availability string
	Mean, Peak   string
}

// bar is one period of a chart.
type bar struct {
	X            int
	Class, Title string
}

func newChart(report health.Report, status health.Status) chart {
	c := chart{Status: status, Width: periodWidth * health.Periods}
	var rounds, good int
	var peak float64
	for _, p := range status.Periods {
		rounds += p.Rounds
		good += p.Good
		peak = max(peak, p.LatencyMS)
	}
	if rounds > 0 {
		// Rounded down, so that 100% means that no check failed.
		perMille := 1000 * good / rounds
		c.Availability = fmt.Sprintf("%g%%", float64(perMille)/10)
	}

	var line strings.Builder
	var timedPeriods int
	var totalLatency float64
	previousX := -2 * periodWidth
	for _, p := range status.Periods {
		b := bar{
			X:     periodWidth * (int(p.Start.Sub(report.From).Seconds()) / report.PeriodSeconds),
			Class: barClass(p.Good, p.Rounds),
			Title: fmt.Sprintf("From %s: %d of %d checks good", p.Start.Format("2006-01-02 15:04 UTC"), p.Good, p.Rounds),
		}
		if p.LatencyMS > 0 {
			b.Title += ", " + milliseconds(p.LatencyMS)
			command := "L"
			if b.X > previousX+periodWidth {
				command = "M" // moves without drawing, so that a gap stays open
			}
			fmt.Fprintf(&line, "%s%d %.1fh8", command, b.X, latencyBottom-latencyHeight*p.LatencyMS/peak)
			previousX = b.X
			timedPeriods++
			totalLatency += p.LatencyMS
		}
		c.Bars = append(c.Bars, b)
	}
	c.Latency = line.String()
	if timedPeriods > 0 {
		c.Mean = milliseconds(totalLatency / float64(timedPeriods))
		c.Peak = milliseconds(peak)
	}
	return c
}

func barClass(good, rounds int) string {
	switch good {
	case rounds:
		return "up"
	case 0:
		return "down"
	}
	return "partly"
}

func milliseconds(ms float64) string { return fmt.Sprintf("%.0f ms", max(1, ms)) }
