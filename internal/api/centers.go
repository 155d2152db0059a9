package api

import (
	"slices"
	"time"

	"github.com/datagate/datagate/internal/audit"
	"github.com/datagate/datagate/profiles"
)

// Registration is the body of a request that gives a profile's URL.
type Registration struct {
	ProfileURL string `json:"profile_url"`
}

// Decision is the optional body of a review.
type Decision struct {
	Reason  string `json:"reason,omitempty"`
	Version int    `json:"version,omitempty"`
}

// NewFacility is the body of a request that enters a facility in the table.
type NewFacility struct {
	ID          string `json:"id"`
	Description string `json:"description"`
}

// Center is a data center as the API shows it.
type Center struct {
	ID    string         `json:"id"`
	State profiles.State `json:"state"`
	*profiles.Profile
	ProfileURL string `json:"profile_url,omitempty"`
	Version    int    `json:"version,omitempty"`
	// Waiting is what an approval would grant, and Flag what it would acknowledge.
	Waiting []profiles.Hold `json:"waiting,omitempty"`
	// Refused is what the profile still asks for, and a reviewer has rejected.
	Refused []profiles.Hold `json:"refused,omitempty"`
	Flag    string          `json:"flag,omitempty"`
	// Problems are the last harvest's errors, and the last good profile's warnings.
	Problems    []profiles.Problem `json:"problems,omitempty"`
	HarvestedAt time.Time          `json:"harvested_at,omitzero"`
	LastGoodAt  time.Time          `json:"last_good_at,omitzero"`
}

// Failing reports whether the last harvest failed.
func (c Center) Failing() bool { return len(c.Problems) > 0 && !c.Problems[0].Warning }

// ViewCenter returns what a reviewer, or else the public, may see of a center.
// The public sees no e-mail address, and nothing that a stranger wrote and no
// reviewer has passed.
func ViewCenter(register profiles.Snapshot, c profiles.Center, reviewer bool) Center {
	view := Center{ID: c.ID, State: c.State}
	if !reviewer && !c.Listed() {
		return view
	}
	if !reviewer {
		c.Profile = c.Profile.Public()
	}
	view.Profile = &c.Profile
	view.ProfileURL = c.ProfileURL
	view.Version = c.Version
	view.Waiting = register.Concerns(c)
	if len(c.Waiting) == 0 {
		view.Refused = c.Refused
	}
	view.Flag = c.Flag
	view.Problems = slices.Concat(c.Harvest.Failure, Warnings(c, true))
	view.HarvestedAt = c.Harvest.AttemptedAt.Truncate(time.Second)
	view.LastGoodAt = c.Harvest.SucceededAt.Truncate(time.Second)
	return view
}

// Warnings returns the warnings about a center's last good profile. Unless the
// reader is trusted, they tell nothing of what a non-public address answered.
func Warnings(c profiles.Center, trusted bool) []profiles.Problem {
	warnings := slices.Clone(c.Harvest.Warnings)
	for _, finding := range c.Harvest.Findings {
		if trusted || !finding.NonPublic {
			warnings = append(warnings, profiles.Problem{Warning: true, Message: finding.Message})
		}
	}
	return warnings
}

// Centers is the list of data centers.
type Centers struct {
	Centers []Center `json:"centers"`
}

// Facility is a row of the facility table, with the centers that serve it.
type Facility struct {
	profiles.Facility
	Centers []string `json:"centers"`
}

// Facilities is the facility table.
type Facilities struct {
	Facilities []Facility `json:"facilities"`
}

// ViewFacilities returns the register's facility table.
func ViewFacilities(register profiles.Snapshot) Facilities {
	table := Facilities{Facilities: []Facility{}}
	for _, facility := range register.Facilities {
		centers := append([]string{}, register.Serving(facility.ID)...) // never null in JSON
		table.Facilities = append(table.Facilities, Facility{Facility: facility, Centers: centers})
	}
	return table
}

// Versions lists the versions of a profile, newest first.
type Versions struct {
	Versions []profiles.Version `json:"versions"`
}

// Audit is a page of the audit trail, newest first.
type Audit struct {
	Events []audit.Event `json:"events"`
	// Before, unless zero, is the parameter that gives the next page.
	Before int64 `json:"before,omitempty"`
}
