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
func (v *Verifier) merge(input string, id identifier.ID, r *record) Result {
	d := v.directory.Load()
	id = d.spell(id)
	m := merging{Verifier: v, directory: d, record: r, routes: d.route(id), now: time.Now(), result: Result{
		Input: input, Identifier: id.String(), Kind: id.Kind(),
		Locations: []Location{}, Notes: append([]string{}, id.Notes()...),
	}}
	silent := m.noteSilence()
	switch {
	case v.standing(d, r).known:
		m.known()
		if len(m.result.Locations) > 0 && v.options.BaseURL != "" {
			m.result.Link = v.options.BaseURL + "/resolve/" + id.Escaped()
			m.result.CiteAs = m.result.Link
		}
	case silent:
		m.result.Status = Unavailable
	case slices.ContainsFunc(r.answers, func(a memory) bool { return v.isWithdrawn(&a) }):
		m.withdrawn()
	case len(m.routes) == 0:
		m.unserved(id)
	default:
		m.denied()
	}
	m.result.CheckedAt = cmp.Or(m.result.CheckedAt, m.now).UTC().Truncate(time.Second)
	return m.result
}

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
		case a != nil && a.failure != nil:
			m.notef("%s could not be asked: %s.", r.Name, a.failure.reason)
		case a == nil || a.Revision != r.Revision:
			m.notef("%s has not answered yet.", r.Name)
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

func (m *merging) known() {
	m.result.Status = Known
	holders := slices.DeleteFunc(m.holders(), m.isWithdrawn)
	// A source that now says no is passed over, unless the link would die with it.
	if slices.ContainsFunc(holders, func(a *memory) bool { return a.Status == Known && len(a.URLs) > 0 }) {
		holders = slices.DeleteFunc(holders, func(a *memory) bool { return a.Status != Known })
	}
	var remembered []*memory
	for _, a := range holders {
		m.result.Centers = append(m.result.Centers, a.Source)
		m.checkedAt(a.HeldAt)
		if a.note != "" && a.Status == Known {
			m.notef("%s: %s.", a.Source, a.note)
		}
		if m.noteStaleness(a) {
			remembered = append(remembered, a)
		} else {
			m.result.Locations = addLocations(m.result.Locations, a, false)
		}
	}
	confirmed := len(m.result.Locations)
	for _, a := range remembered {
		m.result.Locations = addLocations(m.result.Locations, a, true)
	}
	m.result.Stale = len(m.result.Locations) > confirmed || len(remembered) == len(holders)
	if len(m.result.Locations) == 0 {
		m.notef("The dataset is known, but no location was given for it.")
	}
}

// noteStaleness reports whether a holder's locations are merely remembered.
func (m *merging) noteStaleness(a *memory) bool {
	switch {
	case !isRouted(m.routes, a.Source):
		m.notef("%s no longer lists this facility; it last confirmed the dataset on %s.", a.Source, day(a.HeldAt))
	case a.Status != Known:
		m.notef("%s has denied holding the dataset since %s; it last confirmed it on %s.", a.Source, day(a.DeniedSince), day(a.HeldAt))
	case len(a.URLs) > 0 && a.LocatedAt.Before(a.HeldAt):
		m.notef("%s gives no location any more; the one from %s is kept.", a.Source, day(a.LocatedAt))
	default:
		return a.failure != nil || a.Revision != m.directory.providers[a.Source].Revision ||
			m.now.Sub(a.CheckedAt) >= max(m.options.TTL, justAsked)
	}
	return true
}

// justAsked keeps a very short TTL from marking a reply stale on its way out.
const justAsked = 100 * time.Millisecond

func addLocations(locations []Location, a *memory, stale bool) []Location {
	for _, url := range a.URLs {
		if !slices.ContainsFunc(locations, func(l Location) bool { return l.URL == url }) {
			locations = append(locations, Location{URL: url, Center: a.Source, Stale: stale})
		}
	}
	return locations
}

func (m *merging) withdrawn() {
	m.result.Status = Withdrawn
	for _, a := range m.holders() {
		m.result.LastKnown = addLocations(m.result.LastKnown, a, false)
		if held := a.HeldAt.UTC().Truncate(time.Second); held.After(m.result.LastKnownAt) {
			m.result.LastKnownAt = held
		}
	}
	for i := range m.record.answers {
		a := &m.record.answers[i]
		if !m.isWithdrawn(a) {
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
	case id.Kind() == identifier.IVO:
		m.notef("No registered data center claims this identifier, and this gateway has nobody else to ask.")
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
