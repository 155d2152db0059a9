package verifier

import (
	"sync"

	"github.com/datagate/datagate/identifier"
)

// lookup is a call's interest in one identifier: an input, or a guess at one.
type lookup struct {
	index   int
	id      identifier.ID
	guess   int // 1 for the likeliest, 0 for the input itself
	refresh bool
	// recheck, if set, alone decides who is asked.
	recheck func(route, *memory) bool
	// eager lookups are also reported at the first yes.
	eager   bool
	mailbox *mailbox
	entry   *entry
	done    bool

	// Verifier.mu guards these two, until the first report for cached.
	awaited int
	cached  bool
}

// urgency returns how urgently the lookup needs a source, given the usual answer.
func (l *lookup) urgency(usual urgency, r *record, route route) urgency {
	switch {
	case route.Suspended || r.unreadable:
		return notNeeded
	case l.refresh, l.recheck != nil && l.recheck(route, r.from(route.Name)):
		return beforeAnswering
	case l.recheck != nil:
		return notNeeded
	}
	return usual
}

type report struct {
	lookup *lookup
	record *record
	final  bool
}

type mailbox struct {
	mu      sync.Mutex
	reports []report
	ready   chan struct{}
}

// report tells the lookup's caller of its progress, if that is worth telling.
func (l *lookup) report(s standing) {
	if l.awaited > 0 && (!l.eager || !s.located) {
		return
	}
	l.mailbox.mu.Lock()
	l.mailbox.reports = append(l.mailbox.reports, report{l, l.entry.record.Load(), l.awaited == 0})
	l.mailbox.mu.Unlock()
	select {
	case l.mailbox.ready <- struct{}{}:
	default:
	}
}

func (m *mailbox) take() []report {
	m.mu.Lock()
	defer m.mu.Unlock()
	reports := m.reports
	m.reports = nil
	return reports
}
