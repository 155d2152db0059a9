package profiles

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/datagate/datagate/identifier"
)

const (
	// dormancy is long enough for a lapsed domain to find a new owner.
	dormancy = 30 * 24 * time.Hour

	harvester = "harvester"
)

// Due returns the ids of the listed centers whose profiles were last fetched
// at least interval ago.
func (r *Registry) Due(interval time.Duration) []string {
	var ids []string
	for _, c := range r.Snapshot().Centers {
		if c.Listed() && r.now().Sub(c.Harvest.AttemptedAt) >= interval {
			ids = append(ids, c.ID)
		}
	}
	return ids
}

// Harvest fetches a center's profile again and applies what it may. A broken
// or unreachable profile is no error: the last good one stays in force, and
// the center's [Harvest.Failure] says what is wrong. The reviewer is who asks,
// and empty for the schedule.
func (r *Registry) Harvest(ctx context.Context, id, reviewer string) (Center, error) {
	center, found := r.Snapshot().Center(id)
	if !found {
		return Center{}, notFound(id)
	}
	d := r.download(ctx, center.ProfileURL, center.Harvest).of(center)
	if err := ctx.Err(); err != nil { // our own stopping is not the center's failure
		return Center{}, err
	}
	return r.updateCenter(ctx, id, cmp.Or(reviewer, harvester), func(e *edit) error {
		if e.Center.State == Rejected {
			return fmt.Errorf("%w: %s was rejected, and must register again", ErrConflict, e.Center.ID)
		}
		if overtaken := e.Center.ProfileURL != d.url || e.Center.Harvest.AttemptedAt.After(d.startedAt); !overtaken {
			e.absorb(d)
		}
		return nil
	})
}

// Move gives a center a new profile URL, and harvests it. A bad profile there
// gives an [*UnusableError] and changes nothing.
func (r *Registry) Move(ctx context.Context, id, profileURL, reviewer string) (Center, error) {
	center, found := r.Snapshot().Center(id)
	if !found {
		return Center{}, notFound(id)
	}
	d := r.download(ctx, strings.TrimSpace(profileURL), Harvest{}).of(center)
	if d.failure != nil {
		return Center{}, d.failure
	}
	return r.updateCenter(ctx, id, reviewer, func(e *edit) error {
		e.log("moved", fmt.Sprintf("from %s to %s", e.Center.ProfileURL, d.url))
		e.Center.ProfileURL = d.url
		e.Center.Harvest = Harvest{} // the reviewer vouches for the new address
		e.absorb(d)
		return nil
	})
}

// of holds a download to the center that it is meant to describe.
func (d download) of(center Center) download {
	if d.failure == nil && !d.unchanged && !strings.EqualFold(d.profile.ID, center.ID) {
		d.failure = &UnusableError{Problems: []Problem{{Message: "<id> must stay " + center.ID, Found: d.profile.ID}}}
	}
	d.profile.ID = center.ID
	return d
}

// absorb applies a download to the center.
func (e *edit) absorb(d download) {
	c := e.Center
	last := c.Harvest
	c.Harvest.AttemptedAt = d.startedAt
	if d.failure != nil {
		if c.Harvest.Failure = d.failure.Problems; last.Failure == nil {
			e.log("profile failing", d.failure.Error())
		}
		return
	}
	c.Harvest.SucceededAt, c.Harvest.Failure = d.startedAt, nil
	if last.Failure != nil {
		e.log("profile recovered", "")
	}
	if d.unchanged {
		return
	}
	c.Harvest.Warnings, c.Harvest.ETag, c.Harvest.LastModified = d.warnings, d.etag, d.lastModified
	if d.profile.equal(c.Offered) {
		return
	}
	c.Offered = d.profile
	c.Version++
	d.version.Number = c.Version
	e.Version = &d.version
	if c.Version > 1 {
		e.log("profile changed", fmt.Sprintf("version %d", c.Version))
	}
	if !c.Listed() {
		c.Profile = c.Offered
		return
	}
	returned := last.Failure != nil && d.startedAt.Sub(last.SucceededAt) >= dormancy
	c.Dormant = (c.Dormant || returned) && !c.Offered.equal(c.Profile)
	e.applyOffered()
}

// applyOffered puts in force all of the offered profile that needs no review.
func (e *edit) applyOffered() {
	c := e.Center
	if c.Dormant {
		c.Waiting = []Hold{{Reason: "the profile returned changed after more than a month out of reach, so its address may have a new owner"}}
	} else {
		c.Waiting = e.register.holds(c.ID, c.Profile, c.Offered)
		next := c.Offered
		next.Claims = slices.DeleteFunc(slices.Clone(next.Claims), func(claim identifier.Scope) bool {
			return slices.ContainsFunc(c.Waiting, func(h Hold) bool { return h.Claim == claim.String() })
		})
		if from, to := host(c.Profile.Service.URL), host(next.Service.URL); from != to {
			c.Flag = fmt.Sprintf("the service moved from the host %s to %s", from, to)
			e.log("flagged", c.Flag)
		}
		c.enforce(next)
	}
	for _, hold := range c.Waiting {
		e.log("change held", hold.Reason)
	}
}

func (c *Center) enforce(profile Profile) {
	if !profile.equal(c.Profile) {
		c.Profile = profile
		c.Revision++
	}
}

func host(address string) string {
	parsed, err := url.Parse(address)
	if err != nil {
		return ""
	}
	return strings.ToLower(parsed.Host)
}

// Concerns returns what approving the center would grant that deserves a
// reviewer's thought.
func (s Snapshot) Concerns(c Center) []Hold {
	if c.State == Pending {
		return s.holds(c.ID, Profile{}, c.Offered)
	}
	return c.Waiting
}

// holds returns the claims of offered, beyond granted, that could capture
// other people's links.
func (s Snapshot) holds(id string, granted, offered Profile) []Hold {
	var holds []Hold
	for _, claim := range offered.Claims {
		if granted.claims(claim) {
			continue
		}
		var reason string
		switch others := slices.DeleteFunc(s.Serving(claim), func(other string) bool { return other == id }); {
		case len(others) > 0:
			reason = "is already served by " + strings.Join(others, ", ")
		case claim.Kind() == identifier.DOI:
			reason = "is a new DOI prefix"
		case claim.Kind() == identifier.IVO:
			if granted.covers(claim) {
				continue
			}
			reason = "is a new ivo:// authority or resource"
		case !s.hasFacility(claim):
			reason = "is not in the facility table"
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
