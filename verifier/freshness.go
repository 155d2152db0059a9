package verifier

import "time"

const (
	// maxRetryAfter is the longest that a known answer goes without the reply
	// of a source that failed.
	maxRetryAfter = time.Minute
	// minDenials keeps two noes a week apart from withdrawing a dataset.
	minDenials = 3
)

// urgency says whether a source has to be asked.
type urgency int

const (
	notNeeded urgency = iota
	inBackground
	beforeAnswering
)

// standing is what a record is worth to a reader.
type standing struct {
	// known means that some source's yes still counts.
	known bool
	// confirmed means that the yes is that source's latest word.
	confirmed bool
	// located means that the yes leads somewhere.
	located bool
}

func (v *Verifier) standing(d *directory, r *record) (s standing) {
	for i := range r.answers {
		if m := &r.answers[i]; m.held() && !v.isWithdrawn(m) && !d.isSuspended(m.Source) {
			s.known = true
			s.confirmed = s.confirmed || m.Status == Known
			s.located = s.located || len(m.URLs) > 0
		}
	}
	return s
}

// isWithdrawn reports whether a source has given the dataset up for good. One
// no is not enough: an archive whose database is being restored says no too.
func (v *Verifier) isWithdrawn(m *memory) bool {
	return m.Status == Withdrawn ||
		m.Denials >= minDenials && m.CheckedAt.Sub(m.DeniedSince) >= v.options.WithdrawAfter
}

func (v *Verifier) urgency(r *record, s standing, provider *listing, now time.Time) urgency {
	m := r.from(provider.Name)
	switch {
	case provider.Suspended || r.unreadable:
		return notNeeded
	case m == nil:
		return beforeAnswering
	case m.failure != nil && m.failure.revision == provider.Revision:
		if s.known && now.Sub(m.failure.at) < min(v.options.NegativeTTL, maxRetryAfter) {
			return notNeeded
		}
	case m.Revision != provider.Revision || m.Status == "":
		return beforeAnswering
	case s.confirmed && now.Sub(m.CheckedAt) < v.options.TTL:
		return notNeeded
	case !s.confirmed && now.Sub(m.CheckedAt) < v.options.NegativeTTL:
		return notNeeded
	}
	if s.known {
		return inBackground
	}
	return beforeAnswering
}

// mostUrgent returns the highest urgency among the routes.
func (v *Verifier) mostUrgent(r *record, s standing, routes []route, now time.Time) urgency {
	most := notNeeded
	for _, route := range routes {
		most = max(most, v.urgency(r, s, route.listing, now))
	}
	return most
}
