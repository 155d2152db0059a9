package verifier

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/datagate/datagate/identifier"
)

// Answer is all that one source has said about one identifier. Verdicts are
// never stored: they are worked out from answers and the directory of the moment.
type Answer struct {
	// Key is the identifier's key, with what follows a DOI's "#" in its own case. Identifier is its spelling as asked.
	Key, Identifier string
	Source          string
	Revision        int64
	// Status is the source's latest reply, given at CheckedAt. An outage is no reply.
	Status    Status
	CheckedAt time.Time
	// HeldAt is the time of the latest yes, and zero if there never was one.
	HeldAt time.Time
	// URLs are the latest locations that the source gave, at LocatedAt. They
	// outlive a no, and a yes without any.
	URLs      []string
	LocatedAt time.Time
	// DOI is as in the latest yes: see [Reply].
	DOI string
	// Denials counts the noes since the latest yes, the first at DeniedSince.
	Denials     int
	DeniedSince time.Time
}

// keyOf keeps DOI#a and DOI#A apart, since they may be two entries of a catalog.
func keyOf(id identifier.ID) string {
	if id.Kind() == identifier.DOI {
		if at := strings.IndexByte(id.Key(), '#'); at >= 0 {
			return id.Key()[:at] + id.String()[at:]
		}
	}
	return id.Key()
}

// Store keeps the answers about every identifier that was ever known.
type Store interface {
	// Answers returns all answers about the identifiers with these keys.
	Answers(ctx context.Context, keys []string) ([]Answer, error)
	// SaveAnswers stores all or none, durably. An answer replaces the one with
	// its key and source, but never replaces later locations or a later yes.
	SaveAnswers(ctx context.Context, answers []Answer) error
}

// memory is an answer with what is not worth storing.
type memory struct {
	Answer
	note    string
	stored  bool
	failure *failure // since CheckedAt
}

type failure struct {
	// reached means that the source answered, but could not tell.
	reached bool
	// partial means that it said yes all the same.
	partial  bool
	reason   string
	at       time.Time
	revision int64
}

func (m *memory) held() bool { return !m.HeldAt.IsZero() }

// updated returns m after a reply other than [Unavailable].
func (m memory) updated(reply Reply, revision int64, now time.Time) memory {
	if m.Status == Withdrawn && reply.Status != Known { // only a yes undoes a withdrawal
		reply.Status = Withdrawn
	}
	m.Revision, m.Status, m.CheckedAt = revision, reply.Status, now
	m.note, m.stored, m.failure = reply.Note, false, nil
	if reply.Status == Known || !m.held() {
		m.Identifier = reply.Input
	}
	if reply.Status == Known && reply.unconfirmed != "" {
		// One of the source's own mirrors is out. That is an outage like any other.
		m.failure = &failure{partial: true, reason: reply.unconfirmed, at: now, revision: revision}
		added := slices.DeleteFunc(slices.Clone(reply.URLs), func(url string) bool { return slices.Contains(m.URLs, url) })
		reply.URLs, reply.DOI = slices.Concat(m.URLs[:min(len(m.URLs), maxLocations)], added), cmp.Or(reply.DOI, m.DOI)
	}
	switch {
	case reply.Status == Known:
		m.HeldAt, m.DOI, m.Denials, m.DeniedSince = now, reply.DOI, 0, time.Time{}
		if len(reply.URLs) > 0 {
			m.URLs, m.LocatedAt = reply.URLs, now
		}
	case m.held():
		if m.Denials++; m.Denials == 1 {
			m.DeniedSince = now
		}
	}
	return m
}

// record is what is remembered about one identifier. It is replaced, never
// changed, so that readers need no lock.
type record struct {
	id      identifier.ID
	answers []memory
	// unreadable means that the store failed, so there may be more to know.
	unreadable bool
}

func (r *record) from(source string) *memory {
	for i := range r.answers {
		if r.answers[i].Source == source {
			return &r.answers[i]
		}
	}
	return nil
}

func (r *record) with(m memory) *record {
	next := &record{id: r.id, answers: slices.Clone(r.answers), unreadable: r.unreadable}
	if old := next.from(m.Source); old != nil {
		*old = m
	} else {
		next.answers = append(next.answers, m)
	}
	return next
}

func (r *record) everHeld() bool {
	return slices.ContainsFunc(r.answers, func(m memory) bool { return m.held() })
}

// size estimates the bytes that the record and its cache entry occupy.
func (r *record) size() int64 {
	size := 720 + 5*len(r.id.Key())
	for i := range r.answers {
		m := &r.answers[i]
		size += 256 + len(m.Key) + len(m.Identifier) + len(m.DOI) + len(m.note)
		for _, url := range m.URLs {
			size += 16 + len(url)
		}
	}
	return int64(size)
}
