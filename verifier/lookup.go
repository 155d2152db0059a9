package verifier

import (
	"sync"

	"github.com/datagate/datagate/identifier"
)

// lookup is one identifier of a verification: an input, or a guess at what an input meant.
type lookup struct {
	index     int // of the input
	id        identifier.ID
	guessRank int // 1 for the likeliest guess, and 0 for the input itself
	refresh   bool
	// recheck, if set, alone decides which sources are asked.
	recheck sourceFilter
	// eager lookups are reported at the first yes with a location, as well as at the end.
	eager   bool
	mailbox *mailbox
	entry   *cacheEntry
	done    bool

	// awaited counts the replies that the lookup still waits for. Verifier.mu guards it.
	awaited int
	// cached means that it waited for no source. Verifier.mu guards it until the lookup is first reported.
	cached bool
}

// sourceFilter says whether to ask a source, given its answer so far, which may be nil.
type sourceFilter func(route, *cachedAnswer) bool

func (l *lookup) isGuess() bool { return l.guessRank > 0 }

// urgency returns how urgently this lookup needs a source, given how urgently an ordinary one would.
func (l *lookup) urgency(usual urgency, set *answerSet, route route) urgency {
	switch {
	case route.Suspended || set.unreadable:
		return notNeeded
	case l.refresh:
		return beforeAnswering
	case l.recheck == nil:
		return usual
	case l.recheck(route, set.from(route.Name)):
		return beforeAnswering
	}
	return notNeeded
}

// report posts the lookup to its mailbox if it has all its replies, or enough for an eager one.
func (l *lookup) report(evidence evidence) {
	final := l.awaited == 0
	if final || l.eager && evidence.located {
		l.mailbox.post(progress{lookup: l, answers: l.entry.answers.Load(), final: final})
	}
}

// progress is a lookup with the answers that it has so far.
type progress struct {
	lookup  *lookup
	answers *answerSet
	// final means that no further reply is awaited.
	final bool
}

// mailbox is a queue without a limit, so that a slow caller never holds up a source.
type mailbox struct {
	mu    sync.Mutex
	queue []progress
	// ready has room for one signal, which says that there may be something to take.
	ready chan struct{}
}

func (m *mailbox) post(p progress) {
	m.mu.Lock()
	m.queue = append(m.queue, p)
	m.mu.Unlock()
	select {
	case m.ready <- struct{}{}:
	default:
	}
}

func (m *mailbox) take() []progress {
	m.mu.Lock()
	defer m.mu.Unlock()
	taken := m.queue
	m.queue = nil
	return taken
}
