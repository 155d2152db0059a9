package verifier

// minDenials keeps two noes a week apart from withdrawing a dataset.
const minDenials = 3

// evidence sums up what an identifier's answers show.
type evidence struct {
	// known means that some source's yes still counts.
	known bool
	// confirmed means that the yes is that source's latest reply.
	confirmed bool
	// located means that a yes from a source's current revision has a location.
	located bool
}

// weigh returns what the answers show under a directory.
func (v *Verifier) weigh(d *directory, set *answerSet) evidence {
	authority := d.authority[set.id.Kind()]
	if authority != nil && !v.isRegistered(d, set, authority) {
		return evidence{}
	}
	var e evidence
	for i := range set.answers {
		answer := &set.answers[i]
		if !v.yesCounts(d, set, answer) {
			continue
		}
		e.known = true
		provider := d.providers[answer.Source]
		canConfirm := authority == nil || provider == authority || d.role(answer.Source) == Owner
		if canConfirm && answer.Status == Known {
			e.confirmed = true
		}
		isCurrent := provider != nil && provider.Revision == answer.Revision
		if isCurrent && len(answer.URLs) > 0 {
			e.located = true
		}
	}
	return e
}

// isRegistered reports whether an identifier exists, for a kind that has an authority. Its owner's yes
// or withdrawal decides, and otherwise the authority does.
func (v *Verifier) isRegistered(d *directory, set *answerSet, authority *listedProvider) bool {
	switch d.ownerStatus(set) {
	case Known:
		return true
	case Withdrawn:
		return false
	default:
		return v.yesCounts(d, set, set.from(authority.Name))
	}
}

// yesCounts reports whether a source's yes, however old, still makes the dataset known.
func (v *Verifier) yesCounts(d *directory, set *answerSet, answer *cachedAnswer) bool {
	if answer == nil || !answer.everHeld() || v.isWithdrawn(d, answer) {
		return false
	}
	if d.isSuspended(answer.Source) || d.isUpstream(answer.Source) {
		return false
	}
	// A source that has dropped the facility is never asked again. Its old yes must not count for ever
	// against a successor that has since withdrawn the dataset.
	for i := range set.answers {
		other := &set.answers[i]
		if other.DeniedSince.After(answer.HeldAt) && v.isWithdrawn(d, other) {
			return isRouted(d.route(set.id), answer.Source)
		}
	}
	return true
}

// isWithdrawn reports whether a source has given the dataset up for good. One
// no is not enough: an archive whose database is being restored says no too.
func (v *Verifier) isWithdrawn(d *directory, answer *cachedAnswer) bool {
	if d.doubts(answer) {
		return false
	}
	deniedFor := answer.CheckedAt.Sub(answer.DeniedSince)
	lasting := answer.Denials >= minDenials && deniedFor >= v.options.WithdrawAfter
	return lasting || answer.Status == Withdrawn
}
