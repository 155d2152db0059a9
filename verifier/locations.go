package verifier

import (
	"cmp"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/datagate/datagate/identifier"
)

// minFreshFor keeps a very short TTL from marking a reply as stale before the caller has got it.
const minFreshFor = 100 * time.Millisecond

// setKnown lists the holders and their locations. Stale locations go last, unless they are the authority's.
func (m *merger) setKnown() {
	m.result.Status = Known
	var listedLast []*cachedAnswer
	anyConfirmed := false
	for _, answer := range m.holdersToList() {
		m.result.Centers = append(m.result.Centers, answer.Source)
		m.result.DOI = cmp.Or(m.result.DOI, answer.DOI)
		m.advanceCheckedAt(answer.HeldAt)
		if answer.note != "" && answer.Status == Known {
			m.notef("%s: %s.", answer.Source, answer.note)
		}
		stale := m.noteStaleness(answer)
		if !stale {
			anyConfirmed = true
		}
		if stale && m.directory.role(answer.Source) != Authority {
			listedLast = append(listedLast, answer)
		} else {
			m.result.Locations = addLocations(m.result.Locations, answer, stale)
		}
	}
	for _, answer := range listedLast {
		m.result.Locations = addLocations(m.result.Locations, answer, true)
	}
	anyStale := slices.ContainsFunc(m.result.Locations, func(l Location) bool { return l.Stale })
	m.result.Stale = anyStale || !anyConfirmed
}

// holdersToList returns the holders whose yes counts. Former holders are left out, unless the link
// would have no location without them.
func (m *merger) holdersToList() []*cachedAnswer {
	holders := slices.DeleteFunc(m.holders(), func(a *cachedAnswer) bool { return !m.yesCounts(m.directory, m.set, a) })
	for _, answer := range holders {
		if !m.isFormerHolder(answer) && len(answer.URLs) > 0 {
			return slices.DeleteFunc(holders, m.isFormerHolder)
		}
	}
	return holders
}

// isFormerHolder reports whether a holder now says no, or no longer answers for the identifier.
func (m *merger) isFormerHolder(answer *cachedAnswer) bool {
	if m.directory.role(answer.Source) == Authority {
		return false
	}
	return answer.Status != Known || !isRouted(m.routes, answer.Source)
}

// noteStaleness reports whether a holder's locations are remembered rather than confirmed, and adds a
// note where the reason is more than age or an outage.
func (m *merger) noteStaleness(answer *cachedAnswer) bool {
	switch {
	case !isRouted(m.routes, answer.Source):
		m.notef("%s no longer answers for this identifier; it last confirmed the dataset on %s.",
			answer.Source, day(answer.HeldAt))
		return true
	case answer.Status != Known:
		m.notef("%s has denied holding the dataset since %s; it last confirmed it on %s.",
			answer.Source, day(answer.DeniedSince), day(answer.HeldAt))
		return true
	case len(answer.URLs) > 0 && answer.LocatedAt.Before(answer.HeldAt):
		m.notef("%s gives no location any more; the one from %s is kept.", answer.Source, day(answer.LocatedAt))
		return true
	}
	sourceChanged := answer.Revision != m.directory.providers[answer.Source].Revision
	expired := m.now.Sub(answer.CheckedAt) >= max(m.options.TTL, minFreshFor)
	return answer.failure != nil || sourceChanged || expired
}

func addLocations(locations []Location, answer *cachedAnswer, stale bool) []Location {
	for _, address := range answer.URLs {
		if !slices.ContainsFunc(locations, func(l Location) bool { return l.URL == address }) {
			locations = append(locations, Location{URL: address, Center: answer.Source, Stale: stale})
		}
	}
	return locations
}

// setLink sets the gateway's link, and what to cite, if there is a location to lead to.
func (m *merger) setLink(id identifier.ID) {
	link := m.options.BaseURL + "/resolve/" + id.Escaped()
	// A location that is the link itself would redirect in a circle.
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
		m.result.CiteAs = cmp.Or(doi.DOIURL(), m.result.Link) + entryFragment(id, doi)
	}
}

// entryFragment returns the escaped "#" part of id if that names an entry of the catalog doi, or else "".
func entryFragment(id, doi identifier.ID) string {
	folded, found := strings.CutPrefix(id.Key(), doi.Key()+"#")
	if !found {
		return ""
	}
	// The key is in lower case, so the entry's own spelling is taken from the end of the text.
	entry := id.String()[len(id.String())-len(folded):]
	if decoded, err := url.PathUnescape(entry); err == nil {
		entry = decoded
	}
	return "#" + identifier.Escape(entry)
}
