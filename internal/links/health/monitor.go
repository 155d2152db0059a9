package health

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/audit"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/resolver"
	"github.com/datagate/datagate/verifier"
)

// SourceState is whether a source answers.
type SourceState struct {
	Source string
	// State is up, down, or empty before the first sign of either.
	State resolver.State
	Since time.Time
	// Failures counts the failed rounds in a row.
	Failures int
	// Error is the latest, and stays after the source has recovered.
	Error   string
	ErrorAt time.Time
}

// Sample is how a source did in one round.
type Sample struct {
	Source string
	At     time.Time
	OK     bool
	// Latency is the mean of the calls that were answered, and zero without any.
	Latency time.Duration
}

// Round is what one round found.
type Round struct {
	States  []SourceState
	Samples []Sample
	Events  []audit.Event
	// KeepFrom is the time of the oldest sample that is still needed.
	KeepFrom time.Time
}

// Store keeps what the monitor needs.
type Store interface {
	SourceStates(ctx context.Context) ([]SourceState, error)
	SaveRound(ctx context.Context, round Round) error
	// Periods sums samples up from a time on, in periods of a width.
	Periods(ctx context.Context, from time.Time, width time.Duration) ([]Period, error)

	CountDenials(ctx context.Context, source string, since time.Time) (int, error)
	CountHoldings(ctx context.Context, source string, limit int) (int, error)

	AnswersAfter(ctx context.Context, key string, limit int) ([]verifier.Answer, error)
	Sweep(ctx context.Context) (Sweep, error)
	SaveSweep(ctx context.Context, sweep Sweep) error
}

// Monitor watches the sources and their stored answers.
type Monitor struct {
	Store    Store
	Verifier *verifier.Verifier
	Registry *profiles.Registry
	Traffic  *Traffic
	Links    *Links
	// BuiltIn names the sources that are not centers.
	BuiltIn []string

	ProbeInterval, RecheckInterval, WithdrawAfter time.Duration
}

// WatchSources is one round. It probes each approved center's example. Any
// other source is judged by the calls that were made to it anyway.
func (m *Monitor) WatchSources(ctx context.Context) error {
	probes := m.probeExamples(ctx)
	if err := ctx.Err(); err != nil {
		return err
	}
	states, err := m.states(ctx)
	if err != nil {
		return err
	}
	now := time.Now()
	traffic := m.Traffic.take()
	round := Round{KeepFrom: now.Add(-(Periods + 1) * m.periodWidth())}
	for _, name := range m.sources(profiles.Approved) {
		calls := traffic[name]
		failure, probed := probes[name]
		if !probed && calls.answered == 0 {
			failure = calls.lastError
			if failure == nil { // nobody has called it, so there is nothing to go by
				continue
			}
		}
		if failure != nil {
			calls.lastError = failure
		}
		latency := calls.took / time.Duration(max(1, calls.answered))
		sample := Sample{Source: name, At: now, OK: failure == nil, Latency: latency}
		state := states[name]
		state.Source = name
		event := state.advance(sample, calls.lastError)
		if event.Action != "" {
			round.Events = append(round.Events, event)
		}
		round.States = append(round.States, state)
		round.Samples = append(round.Samples, sample)
	}
	saveErr := m.Store.SaveRound(ctx, round)
	denialsErr := m.watchDenials(ctx)
	return errors.Join(saveErr, denialsErr)
}

func (m *Monitor) states(ctx context.Context) (map[string]SourceState, error) {
	list, err := m.Store.SourceStates(ctx)
	states := map[string]SourceState{}
	for _, state := range list {
		states[state.Source] = state
	}
	return states, err
}

// sources returns the centers in any of the states, and then the built-in sources.
func (m *Monitor) sources(states ...profiles.State) (names []string) {
	for _, center := range m.Registry.Snapshot().Centers {
		for _, state := range states {
			if center.State == state {
				names = append(names, center.ID)
			}
		}
	}
	return append(names, m.BuiltIn...)
}

// probeExamples returns an error, or nil, for each center that has an example.
func (m *Monitor) probeExamples(ctx context.Context) map[string]error {
	var mu sync.Mutex
	outcomes := map[string]error{}
	var probes errgroup.Group
	probes.SetLimit(32)
	for _, center := range m.Registry.Snapshot().Centers {
		example, err := identifier.Parse(center.Profile.Example)
		if err != nil || center.State != profiles.Approved || !center.Profile.Serves(example) {
			continue
		}
		probes.Go(func() error {
			urls, err := m.Verifier.Probe(ctx, center.ID)
			for _, url := range urls {
				m.Links.want(example.Key(), url)
			}
			mu.Lock()
			defer mu.Unlock()
			outcomes[center.ID] = err
			return nil
		})
	}
	_ = probes.Wait() // none returns an error
	return outcomes
}

// advance moves the state on by a sample, and returns an event if it has gone down or come back.
func (s *SourceState) advance(sample Sample, lastError error) audit.Event {
	if lastError != nil {
		s.Error = fmt.Sprintf("%.500s", lastError)
		s.ErrorAt = sample.At
	}
	was := s.State
	if sample.OK {
		s.State = resolver.Up
		s.Failures = 0
	} else {
		s.Failures++
		if s.Failures >= failuresToDown {
			s.State = resolver.Down
		}
	}
	event := audit.Event{At: sample.At, Actor: "monitor", Subject: s.Source}
	if s.State == was {
		return event
	}
	s.Since = sample.At
	if s.State == resolver.Down {
		event.Action = profiles.ActionServiceDown
		event.Detail = s.Error
	} else if was == resolver.Down {
		event.Action = profiles.ActionServiceUp
	}
	return event
}
