package datacite

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// MendParties mends or drops the broken identifiers of creators, contributors and
// their affiliations, and returns a warning for each. It replaces the lists, and
// so leaves alone any copy of the metadata that shares them.
func (m *Metadata) MendParties() (warnings []string) {
	var mender partyMender
	m.Creators = slices.Clone(m.Creators)
	for i := range m.Creators {
		mender.mend(&m.Creators[i])
	}
	m.Contributors = slices.Clone(m.Contributors)
	for i := range m.Contributors {
		mender.mend(&m.Contributors[i].Party)
	}
	return mender.warnings
}

type partyMender struct{ warnings []string }

func (p *partyMender) mend(party *Party) {
	var identifiers []NameIdentifier
	for _, given := range party.Identifiers {
		if id, usable := p.check(given.ID(), party.Text); usable {
			identifiers = append(identifiers, NameIdentifier{id.Text, id.Scheme, id.SchemeURI, given.Others})
		}
	}
	party.Identifiers = identifiers

	var affiliations []Affiliation
	for _, affiliation := range party.Affiliations {
		if affiliation.Identifier != "" || affiliation.Scheme != "" {
			id, _ := p.check(affiliation.ID(), cmp.Or(affiliation.Text, "the affiliation of "+party.Text))
			affiliation.Identifier, affiliation.Scheme, affiliation.SchemeURI = id.Text, id.Scheme, id.SchemeURI
		}
		if affiliation.Text != "" || affiliation.Identifier != "" {
			affiliations = append(affiliations, affiliation)
		}
	}
	party.Affiliations = affiliations
}

// check returns the zero value for an identifier that cannot be used.
func (p *partyMender) check(given PartyID, owner string) (_ PartyID, usable bool) {
	mended, err := given.Mended()
	if err == nil && mended.Text == given.Text && Fold(mended.Scheme) == Fold(given.Scheme) {
		return mended, true
	}
	label := strings.TrimSpace(fmt.Sprintf("%.20s identifier", given.Scheme))
	what := fmt.Sprintf("the %s %.100q of %.80s", label, given.Text, owner)
	switch {
	case err != nil:
		p.warnf("%s is left out: %v", what, err)
		return PartyID{}, false
	case mended.Text == given.Text:
		p.warnf("%s is given the scheme %s", what, mended.Scheme)
	default:
		p.warnf("%s is read as %s", what, mended.Text)
	}
	return mended, true
}

func (p *partyMender) warnf(format string, arguments ...any) {
	p.warnings = append(p.warnings, fmt.Sprintf(format, arguments...))
}
