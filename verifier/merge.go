package verifier

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/datagate/datagate/identifier"
)

// merger works out one verdict from an identifier's answers.
type merger struct {
	*Verifier
	directory *directory
	set       *answerSet
	routes    []route
	now       time.Time
	result    Result
}

// merge turns what the sources have said into the verdict on id.
func (v *Verifier) merge(d *directory, input string, id identifier.ID, set *answerSet) Result {
	if d.via != nil {
		set = set.without(d.isUpstream)
	}
	id = d.spell(id)
	m := merger{Verifier: v, directory: d, set: set, routes: d.route(id), now: time.Now()}
	m.result = Result{
		Input:      input,
		Identifier: id.String(),
		Kind:       id.Kind(),
		Locations:  []Location{},
		Notes:      append([]string{}, id.Notes()...),
	}
	known := v.weigh(d, set).known
	if authority := d.authority[id.Kind()]; authority != nil && !known {
		m.ignoreHolders(authority)
	}
	incomplete := m.noteMissingReplies()
	switch {
	case known:
		m.setKnown()
		m.setLink(id)
	case incomplete:
		m.result.Status = Unavailable
	case m.anyWithdrawn():
		m.setWithdrawn()
	case len(m.routes) == 0:
		m.setUnclaimed(id)
	default:
		m.setDenied()
	}
	m.result.CheckedAt = cmp.Or(m.result.CheckedAt, m.now).UTC().Truncate(time.Second)
	return m.result
}

// ignoreHolders leaves only the owner and the authority, because without their yes nothing that a mere
// holder says matters. After the owner's withdrawal the authority does not matter either.
func (m *merger) ignoreHolders(authority *listedProvider) {
	ownerWithdrew := m.directory.ownerStatus(m.set) == Withdrawn
	ignored := func(source string) bool {
		if m.directory.role(source) == Owner {
			return false
		}
		return source != authority.Name || ownerWithdrew
	}
	m.routes = slices.DeleteFunc(slices.Clone(m.routes), func(r route) bool { return ignored(r.Name) })
	m.set = m.set.without(ignored)
}

func (m *merger) anyWithdrawn() bool {
	return slices.ContainsFunc(m.set.answers, func(a cachedAnswer) bool { return m.isWithdrawn(m.directory, &a) })
}

func (m *merger) notef(format string, arguments ...any) {
	note := fmt.Sprintf(format, arguments...)
	if strings.HasSuffix(note, "?.") { // a source's advice was a question, and needs no full stop
		note = strings.TrimSuffix(note, ".")
	}
	m.result.Notes = append(m.result.Notes, note)
}

func (m *merger) advanceCheckedAt(t time.Time) {
	if t.After(m.result.CheckedAt) {
		m.result.CheckedAt = t
	}
}

func day(t time.Time) string { return t.UTC().Format(time.DateOnly) }

// noteMissingReplies adds a note for each source that has given no usable reply, and reports whether
// there is such a source.
func (m *merger) noteMissingReplies() bool {
	if m.set.unreadable {
		m.notef("The gateway could not read its database.")
		return true
	}
	const suspended = "%s is suspended, so it is not asked and its locations are withheld."
	before := len(m.result.Notes)
	for _, r := range m.routes {
		answer := m.set.from(r.Name)
		switch {
		case r.Suspended:
			m.notef(suspended, r.Name)
		case answer != nil && answer.failure != nil:
			m.noteFailure(r.Name, answer.failure)
		case answer == nil || answer.Revision != r.Revision:
			m.notef("%s has not answered yet.", r.Name)
		case m.directory.doubts(answer):
			m.notef("%s says no, but it suddenly denies much of what it held, so that waits for a reviewer.", r.Name)
		}
	}
	for i := range m.set.answers {
		answer := &m.set.answers[i]
		withheld := answer.everHeld() && m.directory.isSuspended(answer.Source)
		if withheld && !isRouted(m.routes, answer.Source) {
			m.notef(suspended, answer.Source)
		}
	}
	return len(m.result.Notes) > before
}

func (m *merger) noteFailure(source string, f *failure) {
	switch {
	case f.partial:
		m.notef("%s could not confirm every location: %s.", source, f.reason)
	case f.reached:
		m.notef("%s cannot confirm it: %s.", source, f.reason)
	default:
		m.notef("%s could not be asked: %s.", source, f.reason)
	}
}

// holders returns the answers of unsuspended sources that ever said yes, in
// the directory's order.
func (m *merger) holders() []*cachedAnswer {
	var holders []*cachedAnswer
	for i := range m.set.answers {
		answer := &m.set.answers[i]
		if answer.everHeld() && !m.directory.isSuspended(answer.Source) {
			holders = append(holders, answer)
		}
	}
	slices.SortFunc(holders, func(a, b *cachedAnswer) int {
		byRank := cmp.Compare(m.directory.rank(a.Source), m.directory.rank(b.Source))
		return cmp.Or(byRank, cmp.Compare(a.Source, b.Source))
	})
	return holders
}

func (m *merger) setWithdrawn() {
	m.result.Status = Withdrawn
	for _, answer := range m.holders() {
		m.result.DOI = cmp.Or(m.result.DOI, answer.DOI)
		m.result.LastKnown = addLocations(m.result.LastKnown, answer, false)
		if held := answer.HeldAt.UTC().Truncate(time.Second); held.After(m.result.LastKnownAt) {
			m.result.LastKnownAt = held
		}
	}
	for i := range m.set.answers {
		answer := &m.set.answers[i]
		if !m.isWithdrawn(m.directory, answer) {
			continue
		}
		m.result.Centers = append(m.result.Centers, answer.Source)
		m.advanceCheckedAt(answer.CheckedAt)
		if answer.Status == Withdrawn {
			m.notef("%s has withdrawn the dataset.", answer.Source)
		} else {
			m.notef("%s has denied holding the dataset since %s.", answer.Source, day(answer.DeniedSince))
		}
	}
}

// setUnclaimed is for an identifier that no provider is responsible for.
func (m *merger) setUnclaimed(id identifier.ID) {
	m.result.Status = Unavailable
	switch {
	case m.options.Elsewhere != "":
		m.notef("%s", m.options.Elsewhere)
	case id.Kind() == identifier.ADS:
		m.result.Status = Unknown
		m.notef("No registered data center serves the facility %s.", id.Facility())
	default:
		m.notef("This gateway has no source for identifiers of the kind %q.", id.Kind())
	}
}

// setDenied is for when every responsible source has said no. The verdict is [Invalid] only if all say so.
func (m *merger) setDenied() {
	m.result.Status = Invalid
	for _, r := range m.routes {
		answer := m.set.from(r.Name)
		m.advanceCheckedAt(answer.CheckedAt)
		denial := "does not accept it as one of its identifiers"
		if answer.Status != Invalid {
			m.result.Status = Unknown
			denial = "does not hold it"
		}
		if answer.note != "" {
			denial += ": " + answer.note
		}
		m.notef("%s %s.", r.Name, denial)
	}
}
