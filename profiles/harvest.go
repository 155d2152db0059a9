package profiles

import (
	"cmp"
	"context"
	"fmt"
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
		if c.Listed() && c.ProfileURL != "" && r.now().Sub(c.Harvest.AttemptedAt) >= interval {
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
	if center.ProfileURL == "" {
		return Center{}, fmt.Errorf("%w: the profile of %s came from a file; add the file again to change it",
			ErrConflict, center.ID)
	}
	d := r.download(ctx, center.ProfileURL, center.Harvest).forCenter(center)
	if err := ctx.Err(); err != nil { // our own stopping is not the center's failure
		return Center{}, err
	}
	return r.updateCenter(ctx, id, cmp.Or(reviewer, harvester), func(e *edit) error {
		if e.Center.State == Rejected {
			return fmt.Errorf("%w: %s was rejected, and must register again", ErrConflict, e.Center.ID)
		}
		// A move or a later harvest may have finished during the download.
		overtaken := e.Center.ProfileURL != d.url || e.Center.Harvest.AttemptedAt.After(d.startedAt)
		if !overtaken {
			e.applyDownload(d)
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
	d := r.download(ctx, strings.TrimSpace(profileURL), Harvest{}).forCenter(center)
	if d.failure != nil {
		return Center{}, d.failure
	}
	return r.updateCenter(ctx, id, reviewer, func(e *edit) error {
		e.log("moved", fmt.Sprintf("from %s to %s", cmp.Or(e.Center.ProfileURL, "a file"), d.url))
		e.Center.ProfileURL = d.url
		e.Center.Harvest = Harvest{} // the reviewer vouches for the new address
		e.applyDownload(d)
		return nil
	})
}

// forCenter fails a download whose profile has another id than the center that it should describe.
func (d download) forCenter(center Center) download {
	if d.failure == nil && !d.unchanged && !strings.EqualFold(d.profile.ID, center.ID) {
		d.failure = &UnusableError{Problems: []Problem{{Message: "<id> must stay " + center.ID, Found: d.profile.ID}}}
	}
	d.profile.ID = center.ID
	return d
}

// applyDownload records how a download went, and takes a changed profile as a new version.
func (e *edit) applyDownload(d download) {
	c := e.Center
	last := c.Harvest
	c.Harvest.AttemptedAt = d.startedAt
	if d.failure != nil {
		c.Harvest.Failure = d.failure.Problems
		if last.Failure == nil {
			e.log(ActionProfileFailing, d.failure.Error())
		}
		return
	}
	c.Harvest.SucceededAt = d.startedAt
	c.Harvest.Failure = nil
	if last.Failure != nil {
		e.log(ActionProfileRecovered, "")
	}
	if d.unchanged {
		return
	}
	c.Harvest.Warnings = d.warnings
	c.Harvest.Findings = d.findings
	c.Harvest.ETag = d.etag
	c.Harvest.LastModified = d.lastModified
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
		c.Waiting = []Hold{{Reason: "the profile returned changed after more than a month out of reach, " +
			"so its address may have a new owner"}}
	} else {
		c.Waiting = e.register.holds(*c)
		next := c.Offered
		next.Claims = slices.DeleteFunc(slices.Clone(next.Claims), func(claim identifier.Scope) bool {
			return slices.ContainsFunc(c.Waiting, func(h Hold) bool { return h.Claim == claim.String() })
		})
		for _, claim := range c.Profile.Claims {
			// Dropping a facility would turn "unavailable" into "unknown".
			if c.State == Suspended && !next.claims(claim) {
				next.Claims = append(next.Claims, claim)
			}
		}
		if from, to := c.Profile.hosts(), next.hosts(); from != to {
			c.Flag = fmt.Sprintf("the service moved from the host %s to %s", from, to)
			e.log(ActionFlagged, c.Flag)
		}
		c.putInForce(next)
	}
	c.Refused = slices.DeleteFunc(slices.Clone(c.Refused), func(refused Hold) bool {
		return !slices.ContainsFunc(c.Waiting, func(h Hold) bool { return strings.EqualFold(h.Claim, refused.Claim) })
	})
	var reasons []string
	for _, hold := range c.Waiting {
		reasons = append(reasons, hold.Reason)
	}
	if reasons != nil {
		e.log(ActionChangeHeld, strings.Join(reasons, "; "))
	}
}

func (c *Center) putInForce(profile Profile) {
	if !profile.equal(c.Profile) {
		c.Profile = profile
		c.Revision++
	}
}
