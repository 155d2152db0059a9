package verifier

import "time"

// maxRetryAfter is the longest wait before a source that failed is asked again about a known identifier.
const maxRetryAfter = time.Minute

// urgency says whether a source has to be asked, and whether the request waits for it.
type urgency int

const (
	notNeeded urgency = iota
	inBackground
	beforeAnswering
)

// urgency returns how urgently a provider has to be asked about the set's identifier.
func (v *Verifier) urgency(set *answerSet, e evidence, provider *listedProvider, now time.Time) urgency {
	if provider.Suspended || set.unreadable {
		return notNeeded
	}
	answer := set.from(provider.Name)
	if answer == nil {
		return beforeAnswering
	}
	// A known identifier is served at once, however old its answers are.
	whenExpired := beforeAnswering
	if e.known {
		whenExpired = inBackground
	}

	if failure := answer.failure; failure != nil && failure.revision == provider.Revision {
		retryAfter := min(v.options.NegativeTTL, maxRetryAfter)
		if e.known && now.Sub(failure.at) < retryAfter {
			return notNeeded
		}
		return whenExpired
	}
	if answer.Revision != provider.Revision || answer.Status == "" {
		return beforeAnswering
	}
	ttl := v.options.NegativeTTL
	if e.confirmed {
		ttl = v.options.TTL
	}
	if now.Sub(answer.CheckedAt) < ttl {
		return notNeeded
	}
	return whenExpired
}

// mostUrgent returns the highest urgency among the routes.
func (v *Verifier) mostUrgent(set *answerSet, e evidence, routes []route, now time.Time) urgency {
	most := notNeeded
	for _, route := range routes {
		most = max(most, v.urgency(set, e, route.listedProvider, now))
	}
	return most
}
