package health

import (
	"cmp"
	"context"
	"time"

	"github.com/datagate/datagate/profiles"
)

const (
	// Periods is how many a report has. With the default probe_interval they are a week.
	Periods         = 84
	roundsPerPeriod = 24
)

// Period sums up a source's rounds in a stretch of time.
type Period struct {
	Source string    `json:"-"`
	Start  time.Time `json:"start"`
	Rounds int       `json:"rounds"`
	Good   int       `json:"good"`
	// LatencyMS is the mean time of a call that was answered, and zero without any.
	LatencyMS float64 `json:"latency_ms"`
}

// Status is how a source has been doing.
type Status struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	// State is up, down, suspended, or unobserved.
	State       string    `json:"state"`
	Since       time.Time `json:"since,omitzero"`
	LastError   string    `json:"last_error,omitempty"`
	LastErrorAt time.Time `json:"last_error_at,omitzero"`
	// Periods leaves out those without a round.
	Periods []Period `json:"periods"`
}

// Report is the status of every source.
type Report struct {
	From          time.Time `json:"from"`
	PeriodSeconds int       `json:"period_seconds"`
	Sources       []Status  `json:"sources"`
}

func (m *Monitor) periodWidth() time.Duration {
	return (roundsPerPeriod * m.ProbeInterval).Truncate(time.Second)
}

// Report returns the status of the listed centers and the built-in sources.
func (m *Monitor) Report(ctx context.Context) (Report, error) {
	width := m.periodWidth()
	report := Report{
		From:          time.Now().UTC().Truncate(width).Add(-(Periods - 1) * width),
		PeriodSeconds: int(width.Seconds()),
	}
	states, err := m.states(ctx)
	if err != nil {
		return report, err
	}
	periods, err := m.Store.Periods(ctx, report.From, width)
	bySource := map[string][]Period{}
	for _, period := range periods {
		bySource[period.Source] = append(bySource[period.Source], period)
	}
	for _, id := range m.sources(profiles.Approved, profiles.Suspended) {
		state := states[id]
		status := Status{
			ID:          id,
			State:       cmp.Or(string(state.State), "unobserved"),
			Since:       state.Since.Truncate(time.Second),
			LastError:   state.Error,
			LastErrorAt: state.ErrorAt.Truncate(time.Second),
			Periods:     append([]Period{}, bySource[id]...), // never null in JSON
		}
		status.Name, _ = m.Verifier.Describe(id)
		if center, _ := m.Registry.Snapshot().Center(id); center.State == profiles.Suspended {
			status.State = string(center.State)
			status.Since = time.Time{}
		}
		report.Sources = append(report.Sources, status)
	}
	return report, err
}
