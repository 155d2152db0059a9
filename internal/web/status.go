package web

import (
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/links/health"
)

func (s *site) getStatus(w http.ResponseWriter, r *http.Request) error {
	report, err := s.Monitor.Report(r.Context())
	if err == nil {
		respond.JSON(w, http.StatusOK, report)
	}
	return err
}

type statusPage struct {
	From    time.Time
	Sources []chart
}

// chart is a source's history, in the units of its SVG: ten for each period
// across, and latency from 40 at the bottom up to 4.
type chart struct {
	health.Status
	Width        int
	Bars         []bar
	Latency      string // a path
	Availability string
	Mean, Peak   string
}

type bar struct {
	X            int
	Class, Title string
}

func (s *site) statusPage(w http.ResponseWriter, r *http.Request) error {
	report, err := s.Monitor.Report(r.Context())
	if err != nil {
		return err
	}
	page := statusPage{From: report.From}
	for _, status := range report.Sources {
		page.Sources = append(page.Sources, draw(report, status))
	}
	return s.render(w, r, http.StatusOK, "status", "Status", page)
}

func draw(report health.Report, status health.Status) chart {
	c := chart{Status: status, Width: 10 * health.Periods}
	var rounds, good, timed int
	var peak, total float64
	for _, p := range status.Periods {
		rounds, good, peak = rounds+p.Rounds, good+p.Good, max(peak, p.LatencyMS)
	}
	var path strings.Builder
	previous := -20
	for _, p := range status.Periods {
		b := bar{X: 10 * (int(p.Start.Sub(report.From).Seconds()) / report.PeriodSeconds), Class: "partly"}
		b.Title = fmt.Sprintf("From %s: %d of %d checks good", p.Start.Format("2006-01-02 15:04 UTC"), p.Good, p.Rounds)
		switch p.Good {
		case p.Rounds:
			b.Class = "up"
		case 0:
			b.Class = "down"
		}
		if p.LatencyMS > 0 {
			b.Title += ", " + milliseconds(p.LatencyMS)
			move := "L"
			if b.X > previous+10 {
				move = "M" // a gap is left open
			}
			fmt.Fprintf(&path, "%s%d %.1fh8", move, b.X, 40-36*p.LatencyMS/peak)
			previous, timed, total = b.X, timed+1, total+p.LatencyMS
		}
		c.Bars = append(c.Bars, b)
	}
	if c.Latency = path.String(); rounds > 0 {
		c.Availability = fmt.Sprintf("%g%%", float64(1000*good/rounds)/10) // rounded down, so that 100% means it
	}
	if timed > 0 {
		c.Mean, c.Peak = milliseconds(total/float64(timed)), milliseconds(peak)
	}
	return c
}

func milliseconds(ms float64) string { return fmt.Sprintf("%.0f ms", max(1, ms)) }
