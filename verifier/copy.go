package verifier

import (
	"slices"
	"time"

	"github.com/datagate/datagate/identifier"
)

// Copy keeps results outside a verifier, as a table of redirects does. Its methods must not block.
//
// Deprecated: This is plumbing for datagate itself, which implements it with its table of redirects.
type Copy interface {
	// Changed says that some results may now lead elsewhere: those for an [Answer]'s key, a scope's key
	// or a kind. The empty string stands for all results.
	Changed(what string)
	// Last returns the answer that a result was last based on. It stands in while the store cannot be read.
	Last(id identifier.ID) (Answer, bool)
}

type noCopy struct{}

func (noCopy) Changed(string)                    {}
func (noCopy) Last(identifier.ID) (Answer, bool) { return Answer{}, false }

// reportDirectoryChange tells the copy which results a new directory affects. If providers have only
// new revisions, as a catalog has all the time, the identifiers of other providers are spared.
func (v *Verifier) reportDirectoryChange(old, next *directory) {
	if !sameRouting(old, next) {
		v.options.Copy.Changed("")
		return
	}
	for name, provider := range next.providers {
		if provider.Revision == old.providers[name].Revision {
			continue
		}
		for _, claim := range provider.Claims {
			v.options.Copy.Changed(claim.Key())
		}
		if provider.Kind != "" {
			v.options.Copy.Changed(string(provider.Kind))
		}
	}
}

// sameRouting reports whether two directories ask the same providers about the same identifiers, and
// trust them alike.
func sameRouting(old, next *directory) bool {
	if len(old.providers) != len(next.providers) {
		return false
	}
	for name, now := range next.providers {
		was := old.providers[name]
		if was == nil {
			return false
		}
		sameDuties := was.Role == now.Role && was.Kind == now.Kind && slices.Equal(was.Claims, now.Claims)
		sameTrust := was.Suspended == now.Suspended && was.DoubtedSince.Equal(now.DoubtedSince)
		if !sameDuties || !sameTrust || was.rank != now.rank {
			return false
		}
	}
	return true
}

// mayChangeLink reports whether an update can change where the identifier's link leads.
func (s *answerSet) mayChangeLink(update *cachedAnswer) bool {
	if !update.everHeld() && !s.everHeld() {
		return false
	}
	was := s.from(update.Source)
	if was == nil {
		return true
	}
	return was.Status != update.Status || was.Denials != update.Denials || !slices.Equal(was.URLs, update.URLs)
}

// Recall returns the verdict that one identifier's stored answers give, unless
// a reader would have to wait for a source. It asks nobody, and caches nothing.
//
// Deprecated: This is plumbing for datagate itself. Use [Verifier.Verify].
func (v *Verifier) Recall(answers []Answer) (_ Result, ok bool) {
	id, err := identifier.Parse(answers[0].Identifier)
	if err != nil {
		return Result{}, false
	}
	set := &answerSet{id: id, answers: make([]cachedAnswer, len(answers))}
	for i, answer := range answers {
		set.answers[i] = cachedAnswer{Answer: answer, stored: true}
	}
	d := v.directory.Load()
	if v.mostUrgent(set, v.weigh(d, set), d.route(id), time.Now()) == beforeAnswering {
		return Result{}, false
	}
	return v.merge(d, id.String(), id, set), true
}
