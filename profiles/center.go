package profiles

import (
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
//
// Deprecated: This is plumbing for datagate itself. Other programs should call a gateway's HTTP API.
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
	if c.State == Pending {
		return true
	}
	hasOpenQuestion := len(c.Waiting) > 0 || c.Flag != "" || c.Doubt.Reason != ""
	return c.Listed() && hasOpenQuestion
}

// Hold is a change that could capture other people's links.
type Hold struct {
	// Claim is the item concerned, and empty if it is the whole profile.
	Claim  string `json:"claim,omitempty"`
	Reason string `json:"reason"`
}

// Harvest is how fetching a center's profile has been going.
//
// Deprecated: This is plumbing for datagate itself. Other programs should call a gateway's HTTP API.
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
