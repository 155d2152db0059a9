package verifier

import (
	"cmp"
	"slices"
	"time"

	"github.com/datagate/datagate/identifier"
)

// cachedAnswer is an [Answer] with the details that are not worth storing.
type cachedAnswer struct {
	Answer
	note   string
	stored bool
	// failure is the latest failure to get a reply, if there has been one since CheckedAt.
	failure *failure
}

type failure struct {
	// reached means that the source answered, but could not tell.
	reached bool
	// partial means that it said yes, but could not confirm every location.
	partial  bool
	reason   string
	at       time.Time
	revision int64
}

// everHeld reports whether the source has ever said yes.
func (a *cachedAnswer) everHeld() bool { return !a.HeldAt.IsZero() }

// updated returns the answer as it is after a reply other than [Unavailable].
func (a cachedAnswer) updated(reply Reply, revision int64, now time.Time) cachedAnswer {
	if a.Status == Withdrawn && reply.Status != Known { // only a yes undoes a withdrawal
		reply.Status = Withdrawn
	}
	a.Revision = revision
	a.Status = reply.Status
	a.CheckedAt = now
	a.note = reply.Note
	a.stored = false
	a.failure = nil
	switch {
	case reply.Status == Known:
		return a.withYes(reply, now)
	case a.everHeld():
		a.Denials++
		if a.Denials == 1 {
			a.DeniedSince = now
		}
	default:
		a.Identifier = reply.Input
	}
	return a
}

func (a cachedAnswer) withYes(reply Reply, now time.Time) cachedAnswer {
	if reply.unconfirmed != "" {
		// One of the source's own mirrors is out. As in any outage, what was known before is kept.
		a.failure = &failure{partial: true, reason: reply.unconfirmed, at: now, revision: a.Revision}
		kept := a.URLs[:min(len(a.URLs), maxLocations)]
		added := slices.DeleteFunc(slices.Clone(reply.URLs), func(url string) bool { return slices.Contains(a.URLs, url) })
		reply.URLs = slices.Concat(kept, added)
		reply.DOI = cmp.Or(reply.DOI, a.DOI)
	}
	a.Identifier = reply.Input
	a.HeldAt = now
	a.DOI = reply.DOI
	a.Denials = 0
	a.DeniedSince = time.Time{}
	if len(reply.URLs) > 0 {
		a.URLs = reply.URLs
		a.LocatedAt = now
	}
	return a
}

// answerSet is every source's answer about one identifier. It is replaced and never changed, so that
// reading it needs no lock.
type answerSet struct {
	id      identifier.ID
	answers []cachedAnswer
	// unreadable means that the store failed, so there may be more to know.
	unreadable bool
}

// from returns a source's answer, or nil.
func (s *answerSet) from(source string) *cachedAnswer {
	for i := range s.answers {
		if s.answers[i].Source == source {
			return &s.answers[i]
		}
	}
	return nil
}

// with returns a copy of the set in which answer replaces its source's earlier one.
func (s *answerSet) with(answer cachedAnswer) *answerSet {
	next := &answerSet{id: s.id, answers: slices.Clone(s.answers), unreadable: s.unreadable}
	if old := next.from(answer.Source); old != nil {
		*old = answer
	} else {
		next.answers = append(next.answers, answer)
	}
	return next
}

// without returns a copy of the set that lacks the answers of the excluded sources.
func (s *answerSet) without(excluded func(source string) bool) *answerSet {
	answers := slices.DeleteFunc(slices.Clone(s.answers), func(a cachedAnswer) bool { return excluded(a.Source) })
	return &answerSet{id: s.id, answers: answers, unreadable: s.unreadable}
}

func (s *answerSet) everHeld() bool {
	return slices.ContainsFunc(s.answers, func(a cachedAnswer) bool { return a.everHeld() })
}

// size estimates the bytes that the set and its cache entry occupy.
func (s *answerSet) size() int64 {
	size := 720 + 5*len(s.id.Key())
	for i := range s.answers {
		a := &s.answers[i]
		size += 256 + len(a.Key) + len(a.Identifier) + len(a.DOI) + len(a.note)
		for _, url := range a.URLs {
			size += 16 + len(url)
		}
	}
	return int64(size)
}
