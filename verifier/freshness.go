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
	// located means that a yes from a source as it is now leads somewhere.
	located bool
}

func (v *Verifier) standing(d *directory, r *record) (s standing) {
	authority := d.authority[r.id.Kind()]
	if authority != nil {
		if word := d.ownersWord(r); word == Withdrawn || word != Known && !v.counts(d, r, r.from(authority.Name)) {
			return s
		}
	}
	for i := range r.answers {
		if m := &r.answers[i]; v.counts(d, r, m) {
			provider := d.providers[m.Source]
			s.known = true
			s.confirmed = s.confirmed || m.Status == Known && (authority == nil || provider == authority || d.role(m.Source) == Owner)
			s.located = s.located || len(m.URLs) > 0 && provider != nil && provider.Revision == m.Revision
		}
	}
	return s
}

// counts reports whether a source's yes, however old, still makes the dataset known.
func (v *Verifier) counts(d *directory, r *record, m *memory) bool {
	if m == nil || !m.held() || v.isWithdrawn(d, m) || d.isSuspended(m.Source) || d.isUpstream(m.Source) {
		return false
	}
	// A source that has dropped the facility is never asked again, and must not
	// outvote for ever a successor that has since given the dataset up.
	for i := range r.answers {
		if other := &r.answers[i]; other.DeniedSince.After(m.HeldAt) && v.isWithdrawn(d, other) {
			return isRouted(d.route(r.id), m.Source)
		}
	}
	return true
}

// isWithdrawn reports whether a source has given the dataset up for good. One
// no is not enough: an archive whose database is being restored says no too.
func (v *Verifier) isWithdrawn(d *directory, m *memory) bool {
	lasting := m.Denials >= minDenials && m.CheckedAt.Sub(m.DeniedSince) >= v.options.WithdrawAfter
	return (lasting || m.Status == Withdrawn) && !d.doubts(m)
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
