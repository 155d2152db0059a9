package profiles

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/datagate/datagate/identifier"
)

// State is where a center stands with the reviewers.
type State string

// The states. Only an approved center is ever asked to verify anything.
const (
	Pending   State = "pending"
	Approved  State = "approved"
	Rejected  State = "rejected"
	Suspended State = "suspended"
)

// Center is a registered data center.
type Center struct {
	ID    string
	State State
	// ProfileURL is empty for a profile that an operator added from a file.
	ProfileURL string
	// Profile is what is in force, or would be on approval: Offered without
	// the changes that no reviewer has granted.
	Profile Profile
	// Offered is the latest good profile, and Version its number.
	Offered Profile
	Version int
	// Revision grows whenever the center's earlier answers may no longer hold.
	Revision int64
	// Waiting lists the changes that need a reviewer.
	Waiting []Hold
	// Refused lists the changes in Offered that a reviewer has rejected.
	Refused []Hold
	// Dormant means that the profile returned changed after a long absence, so
	// that its domain may have changed hands. No change applies without review.
	Dormant bool
	// Flag is a change that has been applied, and that a reviewer should see.
	Flag    string
	Harvest Harvest
	Doubt   Doubt

	RegisteredAt time.Time
	// ApprovedAt is the first approval.
	ApprovedAt time.Time
}

// Key returns the center's id in the one spelling by which ids are compared.
func (c Center) Key() string { return strings.ToLower(c.ID) }

// Listed reports whether the center has passed review, suspended or not.
func (c Center) Listed() bool { return c.State == Approved || c.State == Suspended }

// NeedsReview reports whether something about the center waits for a reviewer.
func (c Center) NeedsReview() bool {
	return c.State == Pending || c.Listed() && (len(c.Waiting) > 0 || c.Flag != "" || c.Doubt.Reason != "")
}

// Hold is a change that could capture other people's links.
type Hold struct {
	// Claim is the item concerned, and empty if it is the whole profile.
	Claim  string `json:"claim,omitempty"`
	Reason string `json:"reason"`
}

// Harvest is how fetching a center's profile has been going.
type Harvest struct {
	AttemptedAt time.Time `json:"attempted_at"`
	SucceededAt time.Time `json:"succeeded_at"`
	// Failure is what was wrong at the last attempt, if anything.
	Failure []Problem `json:"failure,omitempty"`
	// Findings are what trying the offered profile's rules showed.
	Findings []Finding `json:"findings,omitempty"`
	// Warnings, ETag and LastModified belong to the last good document.
	Warnings     []Problem `json:"warnings,omitempty"`
	ETag         string    `json:"etag,omitempty"`
	LastModified string    `json:"last_modified,omitempty"`
}

// Facility is a row of the facility table.
type Facility struct {
	ID          identifier.Scope `json:"id"`
	Description string           `json:"description"`
}

// Version is a profile as its center once published it.
type Version struct {
	Number    int       `json:"version"`
	FetchedAt time.Time `json:"fetched_at"`
	// ContentType and Document are as they were served.
	ContentType string `json:"-"`
	Document    []byte `json:"-"`
}

// Event is an entry of the audit trail.
type Event struct {
	ID     int64     `json:"id"`
	At     time.Time `json:"at"`
	Actor  string    `json:"actor"`
	Action string    `json:"action"`
	Center string    `json:"center,omitempty"`
	Detail string    `json:"detail,omitempty"`
}

// The actions of the events that somebody should be told of.
const (
	ActionRegistered       = "registered"
	ActionApproved         = "approved"
	ActionSuspended        = "suspended"
	ActionReinstated       = "reinstated"
	ActionChangeHeld       = "change held"
	ActionFlagged          = "flagged"
	ActionProfileFailing   = "profile failing"
	ActionProfileRecovered = "profile recovered"
	ActionDenialsHeld      = "denials held"
	ActionServiceDown      = "service down"
	ActionServiceUp        = "service up"
)

// FromAFile is the detail of [ActionRegistered] for a profile without a URL.
const FromAFile = "from a file"

// Snapshot is the whole register at one moment. Its slices are shared, and
// must not be changed.
type Snapshot struct {
	// Centers are in order of first approval, and the unapproved come last.
	Centers    []Center
	Facilities []Facility
	// Residents are as in [Options].
	Residents []Resident
}

// Resident is a source inside the gateway that serves claims as a center does.
type Resident struct {
	Name   string
	Claims []identifier.Scope
}

// Center finds a center by its id, in any letter case.
func (s Snapshot) Center(id string) (Center, bool) {
	if i := s.index(id); i >= 0 {
		return s.Centers[i], true
	}
	return Center{}, false
}

func (s Snapshot) index(id string) int {
	return slices.IndexFunc(s.Centers, func(c Center) bool { return strings.EqualFold(c.ID, id) })
}

// Serving returns the ids of the listed centers and the residents that claim a scope, or part of it.
func (s Snapshot) Serving(scope identifier.Scope) []string {
	var ids []string
	for _, c := range s.Centers {
		if c.Listed() && c.Profile.overlaps(scope) {
			ids = append(ids, c.ID)
		}
	}
	for _, resident := range s.Residents {
		if (Profile{Claims: resident.Claims}).overlaps(scope) {
			ids = append(ids, resident.Name)
		}
	}
	return ids
}

// withResidents enters their facilities in the table, where they are never stored.
func (s Snapshot) withResidents(residents []Resident) Snapshot {
	s.Residents = residents
	for _, resident := range residents {
		for _, claim := range resident.Claims {
			if claim.Kind() == identifier.ADS && !s.hasFacility(claim) {
				s.Facilities = append(s.Facilities, Facility{ID: claim})
			}
		}
	}
	return s
}

func (s Snapshot) hasFacility(scope identifier.Scope) bool {
	return slices.ContainsFunc(s.Facilities, func(f Facility) bool { return f.ID.Key() == scope.Key() })
}

// with returns the snapshot after a change, in order.
func (s Snapshot) with(change Change) Snapshot {
	next := Snapshot{Centers: slices.Clone(s.Centers), Facilities: slices.Clone(s.Facilities), Residents: s.Residents}
	if change.Center != nil {
		next.Centers = slices.DeleteFunc(next.Centers, func(c Center) bool { return c.Key() == change.Center.Key() })
		next.Centers = append(next.Centers, *change.Center)
	}
	for _, facility := range change.Facilities {
		next.Facilities = slices.DeleteFunc(next.Facilities, func(f Facility) bool { return f.ID.Key() == facility.ID.Key() })
		next.Facilities = append(next.Facilities, facility)
	}
	never := time.Unix(1<<40, 0)
	slices.SortFunc(next.Centers, func(a, b Center) int {
		return cmp.Or(cmp.Or(a.ApprovedAt, never).Compare(cmp.Or(b.ApprovedAt, never)), cmp.Compare(a.Key(), b.Key()))
	})
	slices.SortFunc(next.Facilities, func(a, b Facility) int { return cmp.Compare(a.ID.Key(), b.ID.Key()) })
	return next
}

// Change is what one step writes to the register. Any part may be absent.
type Change struct {
	Center *Center
	// Version is a new version of Center's profile.
	Version    *Version
	Facilities []Facility
	Events     []Event
}

// Store keeps the register.
type Store interface {
	// UpdateRegister passes the register to decide and writes the change that
	// it returns, all or nothing, while no other update runs.
	UpdateRegister(ctx context.Context, decide func(Snapshot) (Change, error)) error
}
