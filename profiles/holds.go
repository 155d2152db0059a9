package profiles

import (
	"slices"
	"strings"

	"github.com/datagate/datagate/identifier"
)

// Concerns returns what approving the center would grant that deserves a
// reviewer's thought.
func (s Snapshot) Concerns(c Center) []Hold {
	if c.State == Pending {
		return s.holds(Center{ID: c.ID, Offered: c.Offered})
	}
	if c.Doubt.Reason != "" {
		return append(slices.Clone(c.Waiting), Hold{Reason: c.Doubt.Reason})
	}
	return c.Waiting
}

// holds returns the offered claims that are not in force, and could capture
// other people's links.
func (s Snapshot) holds(c Center) []Hold {
	var holds []Hold
	for _, claim := range c.Offered.Claims {
		if c.Profile.claims(claim) || c.Profile.covers(claim) {
			continue
		}
		var reason string
		others := slices.DeleteFunc(s.Serving(claim), func(other string) bool { return other == c.ID })
		switch {
		case len(others) > 0:
			reason = "is already served by " + strings.Join(others, ", ")
		case claim.Kind() == identifier.DOI:
			reason = "is a new DOI prefix"
		case claim.Kind() == identifier.IVO:
			reason = "is a new ivo:// authority or resource"
		case !s.hasFacility(claim):
			reason = "is not in the facility table"
		case slices.ContainsFunc(c.Refused, func(h Hold) bool { return strings.EqualFold(h.Claim, claim.String()) }):
			reason = "was rejected before"
		default:
			continue
		}
		holds = append(holds, Hold{Claim: claim.String(), Reason: claim.String() + " " + reason})
	}
	return holds
}

// covers reports whether an ivo:// claim only narrows one that p has.
func (p Profile) covers(claim identifier.Scope) bool {
	resource, err := identifier.Parse(claim.String())
	return err == nil && p.Serves(resource)
}

func (p Profile) overlaps(scope identifier.Scope) bool {
	whole := Profile{Claims: []identifier.Scope{scope}}
	return p.claims(scope) || p.covers(scope) || slices.ContainsFunc(p.Claims, whole.covers)
}
