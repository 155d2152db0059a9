package catalog

import (
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/format/datacite"
)

func indexOfParty(parties []datacite.Party, name string) int {
	return slices.IndexFunc(parties, func(p datacite.Party) bool { return strings.EqualFold(p.Text, name) })
}

// withKnownDetails gives each creator of a new list what the old list says of that name and the new one
// does not. A table's cells cannot hold all details, and adding one author must not strip the others.
func withKnownDetails(creators, old []datacite.Party) []datacite.Party {
	known := map[string][]datacite.Party{}
	for _, creator := range old {
		known[creator.Text] = append(known[creator.Text], creator)
	}
	creators = slices.Clone(creators)
	for i := range creators {
		creator := &creators[i]
		if len(known[creator.Text]) != 1 { // a new name, or one that two people have
			continue
		}
		was := known[creator.Text][0]
		if creator.Given == "" && creator.Family == "" && (creator.Type == "" || creator.Type == was.Type) {
			creator.Name = was.Name
		}
		for _, id := range was.Identifiers {
			hasScheme := func(other datacite.NameIdentifier) bool { return strings.EqualFold(other.Scheme, id.Scheme) }
			if !slices.ContainsFunc(creator.Identifiers, hasScheme) {
				creator.Identifiers = append(slices.Clip(creator.Identifiers), id)
			}
		}
		sameName := func(a, b datacite.Affiliation) bool {
			return a.Text == b.Text && (a.Identifier == "" || a.Identifier == b.Identifier)
		}
		if creator.Affiliations == nil || slices.EqualFunc(creator.Affiliations, was.Affiliations, sameName) {
			creator.Affiliations = was.Affiliations
		}
	}
	return creators
}
