package health

import (
	"cmp"
	"context"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/verifier"
)

const (
	sweepPage = 500
	// sweepsPerInterval says how soon after it comes due an answer is reached.
	sweepsPerInterval = 24
)

// Sweep is how far a pass over all stored answers has come. Going by key, and
// not by age, keeps a dead source's answers from filling the head of a queue.
type Sweep struct {
	// Position is the last key done, and empty between passes.
	Position  string
	StartedAt time.Time
}

// Recheck carries the sweep on for a while. It verifies the answers again that
// are due, so that a moved dataset has its new URL before a reader asks, and
// enters all locations for probing.
func (m *Monitor) Recheck(ctx context.Context) error {
	sweep, err := m.Store.Sweep(ctx)
	if err != nil {
		return err
	}
	if sweep.Position == "" {
		betweenSweeps := cmp.Or(m.RecheckInterval, 24*time.Hour) / sweepsPerInterval
		if time.Since(sweep.StartedAt) < betweenSweeps {
			return nil
		}
		sweep.StartedAt = time.Now()
	}
	for start := time.Now(); time.Since(start) < roundTime; {
		answers, err := m.Store.AnswersAfter(ctx, sweep.Position, sweepPage)
		if err != nil {
			return err
		}
		sweep.Position = ""
		if len(answers) > 0 {
			sweep.Position = answers[len(answers)-1].Key
		}
		// Saved first, so that a page which takes too long is not begun for ever.
		if err := m.Store.SaveSweep(ctx, sweep); err != nil || len(answers) == 0 {
			return err
		}
		if err := m.recheckPage(ctx, answers); err != nil {
			return err
		}
	}
	return nil
}

func (m *Monitor) recheckPage(ctx context.Context, answers []verifier.Answer) error {
	if err := m.Links.Track(ctx, answers); err != nil || m.RecheckInterval == 0 {
		return err
	}
	before := time.Now().Add(-m.RecheckInterval)
	var due []identifier.ID
	for _, answer := range answers {
		// The answers of several sources about one identifier come one after the other.
		isListed := len(due) > 0 && due[len(due)-1].Key() == answer.Key
		if isListed || !answer.CheckedAt.Before(before) {
			continue
		}
		if id, err := identifier.Parse(answer.Identifier); err == nil {
			due = append(due, id)
		}
	}
	if len(due) == 0 {
		return nil
	}
	if err := m.Verifier.Recheck(ctx, due, before); err != nil {
		return err
	}
	return m.watchDenials(ctx)
}
