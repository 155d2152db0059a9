package verifier

import (
	"slices"
	"time"

	"github.com/datagate/datagate/identifier"
)

// Copy keeps results outside a verifier, as a table of redirects does. Its methods must not block.
type Copy interface {
	// Changed says that the results of an [Answer]'s key, a scope's key or a kind may lead elsewhere, and with "" that any may.
	Changed(what string)
	// Last returns the answer that a result once rested on. It stands in while the store cannot be read.
	Last(id identifier.ID) (Answer, bool)
}

type noCopy struct{}

func (noCopy) Changed(string)                    {}
func (noCopy) Last(identifier.ID) (Answer, bool) { return Answer{}, false }

// tellOfDirectory spares other identifiers if providers have only new revisions, as a catalog has all the time.
func (v *Verifier) tellOfDirectory(old, next *directory) {
	same := len(old.providers) == len(next.providers)
	for name, now := range next.providers {
		was := old.providers[name]
		same = same && was != nil && was.rank == now.rank && was.Role == now.Role && was.Kind == now.Kind && was.Suspended == now.Suspended &&
			was.DoubtedSince.Equal(now.DoubtedSince) && slices.Equal(was.Claims, now.Claims)
		if !same || was.Revision == now.Revision {
			continue
		}
		for _, claim := range now.Claims {
			v.options.Copy.Changed(claim.Key())
		}
		if now.Kind != "" {
			v.options.Copy.Changed(string(now.Kind))
		}
	}
	if !same {
		v.options.Copy.Changed("")
	}
}

// differs reports whether an update can have changed where a link leads.
func (r *record) differs(update *memory) bool {
	was := r.from(update.Source)
	return (update.held() || r.everHeld()) && (was == nil || was.Status != update.Status || was.Denials != update.Denials || !slices.Equal(was.URLs, update.URLs))
}

// Recall returns the verdict that one identifier's stored answers give, unless
// a reader would have to wait for a source. It asks nobody, and caches nothing.
func (v *Verifier) Recall(answers []Answer) (_ Result, ok bool) {
	id, err := identifier.Parse(answers[0].Identifier)
	r := &record{id: id, answers: make([]memory, len(answers))}
	for i, answer := range answers {
		r.answers[i] = memory{Answer: answer, stored: true}
	}
	d := v.directory.Load()
	if err != nil || v.mostUrgent(r, v.standing(d, r), d.route(id), time.Now()) == beforeAnswering {
		return Result{}, false
	}
	return v.merge(d, id.String(), id, r), true
}
