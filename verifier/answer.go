package verifier

import (
	"context"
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

// keyOf returns the key that an identifier's answers are kept under. Unlike [identifier.ID.Key] it keeps
// DOI#a and DOI#A apart, since they may be two entries of a catalog.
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

// noStore stands in when nothing is to outlast the process.
type noStore struct{}

func (noStore) Answers(context.Context, []string) ([]Answer, error) { return nil, nil }
func (noStore) SaveAnswers(context.Context, []Answer) error         { return nil }
