package verifier

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/datagate/datagate/identifier"
)

// merging is a verdict being worked out from a record.
type merging struct {
	*Verifier
	directory *directory
	record    *record
	routes    []route
	now       time.Time
	result    Result
}

// merge turns what the sources have said into the verdict on id.
func (v *Verifier) merge(d *directory, input string, id identifier.ID, r *record) Result {
	if d.via != nil {
		r = &record{id: r.id, unreadable: r.unreadable, answers: slices.DeleteFunc(slices.Clone(r.answers), func(a memory) bool { return d.isUpstream(a.Source) })}
	}
	id = d.spell(id)
	m := merging{Verifier: v, directory: d, record: r, routes: d.route(id), now: time.Now(), result: Result{
		Input: input, Identifier: id.String(), Kind: id.Kind(),
		Locations: []Location{}, Notes: append([]string{}, id.Notes()...),
	}}
	known := v.standing(d, r).known
	if authority := d.authority[id.Kind()]; authority != nil && !known {
		// Without the authority's yes, nothing that a mere holder says matters.
		withdrawn := d.ownersWord(r) == Withdrawn
		matters := func(name string) bool { return d.role(name) == Owner || name == authority.Name && !withdrawn }
		m.routes = slices.DeleteFunc(slices.Clone(m.routes), func(r route) bool { return !matters(r.Name) })
		m.record = &record{unreadable: r.unreadable, answers: slices.DeleteFunc(slices.Clone(r.answers), func(a memory) bool { return !matters(a.Source) })}
	}
	switch silent := m.noteSilence(); {
	case known:
		m.known()
		m.link(id)
	case silent:
		m.result.Status = Unavailable
	case slices.ContainsFunc(m.record.answers, func(a memory) bool { return m.gaveUp(&a) }):
		m.withdrawn()
	case len(m.routes) == 0:
		m.unserved(id)
	default:
		m.denied()
	}
	m.result.CheckedAt = cmp.Or(m.result.CheckedAt, m.now).UTC().Truncate(time.Second)
	return m.result
}

func (m *merging) gaveUp(a *memory) bool { return m.isWithdrawn(m.directory, a) }

func (m *merging) notef(format string, arguments ...any) {
	note := fmt.Sprintf(format, arguments...)
	if strings.HasSuffix(note, "?.") { // a source's advice was a question
		note = note[:len(note)-1]
	}
	m.result.Notes = append(m.result.Notes, note)
}

func (m *merging) checkedAt(t time.Time) {
	if t.After(m.result.CheckedAt) {
		m.result.CheckedAt = t
	}
}

func day(t time.Time) string { return t.UTC().Format(time.DateOnly) }

// noteSilence explains each source whose word is missing, and reports whether
// there is one.
func (m *merging) noteSilence() bool {
	if m.record.unreadable {
		m.notef("The gateway could not read its database.")
		return true
	}
	const suspended = "%s is suspended, so it is not asked and its locations are withheld."
	before := len(m.result.Notes)
	for _, r := range m.routes {
		switch a := m.record.from(r.Name); {
		case r.Suspended:
			m.notef(suspended, r.Name)
		case a != nil && a.failure != nil && a.failure.partial:
			m.notef("%s could not confirm every location: %s.", r.Name, a.failure.reason)
		case a != nil && a.failure != nil && a.failure.reached:
			m.notef("%s cannot confirm it: %s.", r.Name, a.failure.reason)
		case a != nil && a.failure != nil:
			m.notef("%s could not be asked: %s.", r.Name, a.failure.reason)
		case a == nil || a.Revision != r.Revision:
			m.notef("%s has not answered yet.", r.Name)
		case m.directory.doubts(a):
			m.notef("%s says no, but it suddenly denies much of what it held, so that waits for a reviewer.", r.Name)
		}
	}
	for i := range m.record.answers {
		if a := &m.record.answers[i]; a.held() && m.directory.isSuspended(a.Source) && !isRouted(m.routes, a.Source) {
			m.notef(suspended, a.Source)
		}
	}
	return len(m.result.Notes) > before
}

// holders returns the answers of unsuspended sources that ever said yes, in
// the directory's order.
func (m *merging) holders() []*memory {
	var holders []*memory
	for i := range m.record.answers {
		if a := &m.record.answers[i]; a.held() && !m.directory.isSuspended(a.Source) {
			holders = append(holders, a)
		}
	}
	slices.SortFunc(holders, func(a, b *memory) int {
		return cmp.Or(cmp.Compare(m.directory.rank(a.Source), m.directory.rank(b.Source)), cmp.Compare(a.Source, b.Source))
	})
	return holders
}

func (m *merging) withdrawn() {
	m.result.Status = Withdrawn
	for _, a := range m.holders() {
		m.result.DOI = cmp.Or(m.result.DOI, a.DOI)
		m.result.LastKnown = addLocations(m.result.LastKnown, a, false)
		if held := a.HeldAt.UTC().Truncate(time.Second); held.After(m.result.LastKnownAt) {
			m.result.LastKnownAt = held
		}
	}
	for i := range m.record.answers {
		a := &m.record.answers[i]
		if !m.gaveUp(a) {
			continue
		}
		m.result.Centers = append(m.result.Centers, a.Source)
		m.checkedAt(a.CheckedAt)
		if a.Status == Withdrawn {
			m.notef("%s has withdrawn the dataset.", a.Source)
		} else {
			m.notef("%s has denied holding the dataset since %s.", a.Source, day(a.DeniedSince))
		}
	}
}

func (m *merging) unserved(id identifier.ID) {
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

// denied is reached when every responsible source has said no.
func (m *merging) denied() {
	m.result.Status = Invalid
	for _, r := range m.routes {
		a := m.record.from(r.Name)
		m.checkedAt(a.CheckedAt)
		verb := "does not accept it as one of its identifiers"
		if a.Status != Invalid {
			m.result.Status, verb = Unknown, "does not hold it"
		}
		if a.note != "" {
			verb += ": " + a.note
		}
		m.notef("%s %s.", r.Name, verb)
	}
}
