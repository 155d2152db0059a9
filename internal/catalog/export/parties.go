package export

import (
	"cmp"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/textio"
)

// PartyLinks returns a link for each of a party's identifiers that leads somewhere. Its text is the scheme.
func PartyLinks(party datacite.Party) (links []Value) {
	for _, given := range party.Identifiers {
		id, _ := given.ID().Mended()
		if address := id.URL(); address != "" {
			if id.Scheme == "URL" {
				id.Scheme = "web page"
			}
			links = append(links, Value{Text: id.Scheme, URL: address})
		}
	}
	return links
}

// PartyURL returns the address of a party's ORCID iD or its like, or "".
func PartyURL(party datacite.Party) string {
	if links := PartyLinks(party); links != nil {
		return links[0].URL
	}
	return ""
}

// Affiliations returns a party's, each as a link if its identifier leads somewhere.
func Affiliations(party datacite.Party) (values []Value) {
	for _, affiliation := range party.Affiliations {
		address := affiliation.ID().URL()
		if text := cmp.Or(textio.OneLine(affiliation.Text), address); text != "" {
			values = append(values, Value{Text: text, URL: address})
		}
	}
	return values
}

// allAffiliations returns those of creators and contributors, each once, with the first few of its members.
func allAffiliations(v *record.View) (all []Value) {
	const namedMembers = 5
	parties := slices.Clone(v.Creators)
	for _, contributor := range v.Contributors {
		parties = append(parties, contributor.Party)
	}
	members := map[Value][]string{}
	for _, party := range parties {
		for _, affiliation := range Affiliations(party) {
			if members[affiliation] == nil {
				all = append(all, affiliation)
			}
			if names := members[affiliation]; len(names) <= namedMembers && !slices.Contains(names, party.Text) {
				members[affiliation] = append(names, party.Text)
			}
		}
	}
	for i, affiliation := range all {
		names := members[affiliation]
		if len(names) > namedMembers {
			names[namedMembers] = "and others"
		}
		all[i].Note = strings.Join(names, "; ")
	}
	return all
}

// risName returns a creator as RIS writes an author. Its readers split a name at the
// first comma, so an organisation's only comma is one at its end, which keeps it whole.
func risName(name datacite.Name) string {
	family, _ := personalName(name)
	hasSuffix := name.Type == "" && strings.Contains(name.Text, ",") && !institution.MatchString(name.Text)
	if family != "" || name.Type == "Personal" || hasSuffix { // as in "Doe, John, Jr."
		return name.Text
	}
	return textio.OneLine(strings.ReplaceAll(name.Text, ",", " ")) + ","
}
