package verifier

import (
	"cmp"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/datagate/datagate/identifier"
)

func (m *merging) known() {
	m.result.Status = Known
	holders := slices.DeleteFunc(m.holders(), func(a *memory) bool { return !m.counts(m.directory, m.record, a) })
	if slices.ContainsFunc(holders, func(a *memory) bool { return !m.isOutdated(a) && len(a.URLs) > 0 }) {
		holders = slices.DeleteFunc(holders, m.isOutdated)
	}
	var remembered []*memory
	anyConfirmed := false
	for _, a := range holders {
		m.result.Centers = append(m.result.Centers, a.Source)
		m.result.DOI = cmp.Or(m.result.DOI, a.DOI)
		m.checkedAt(a.HeldAt)
		if a.note != "" && a.Status == Known {
			m.notef("%s: %s.", a.Source, a.note)
		}
		stale := m.noteStaleness(a)
		anyConfirmed = anyConfirmed || !stale
		if stale && m.directory.role(a.Source) != Authority {
			remembered = append(remembered, a)
		} else {
			m.result.Locations = addLocations(m.result.Locations, a, stale)
		}
	}
	for _, a := range remembered {
		m.result.Locations = addLocations(m.result.Locations, a, true)
	}
	m.result.Stale = !anyConfirmed || slices.ContainsFunc(m.result.Locations, func(l Location) bool { return l.Stale })
}

// isOutdated reports whether a holder is passed over, unless the link would die
// with it: one that now says no, or no longer answers for the identifier.
func (m *merging) isOutdated(a *memory) bool {
	return m.directory.role(a.Source) != Authority && (a.Status != Known || !isRouted(m.routes, a.Source))
}

// noteStaleness reports whether a holder's locations are merely remembered.
func (m *merging) noteStaleness(a *memory) bool {
	switch {
	case !isRouted(m.routes, a.Source):
		m.notef("%s no longer answers for this identifier; it last confirmed the dataset on %s.", a.Source, day(a.HeldAt))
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
	for _, address := range a.URLs {
		if !slices.ContainsFunc(locations, func(l Location) bool { return l.URL == address }) {
			locations = append(locations, Location{URL: address, Center: a.Source, Stale: stale})
		}
	}
	return locations
}

func (m *merging) link(id identifier.ID) {
	link := m.options.BaseURL + "/resolve/" + id.Escaped()
	// A link that leads to itself leads nowhere.
	m.result.Locations = slices.DeleteFunc(m.result.Locations, func(l Location) bool { return l.URL == link })
	if len(m.result.Locations) == 0 {
		m.notef("The dataset is known, but no location was given for it.")
		return
	}
	if m.options.BaseURL != "" {
		m.result.Link = link
	}
	m.result.CiteAs = m.result.Link
	if m.result.DOI != "" {
		doi, _ := identifier.Parse(m.result.DOI)
		m.result.CiteAs = cmp.Or(doi.DOIURL(), m.result.Link)
		if entry, found := strings.CutPrefix(id.Key(), doi.Key()+"#"); found { // of a catalog
			entry = id.String()[len(id.String())-len(entry):]
			if decoded, err := url.PathUnescape(entry); err == nil {
				entry = decoded
			}
			m.result.CiteAs += "#" + identifier.Escape(entry)
		}
	}
}
