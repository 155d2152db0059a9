package profiles

import "time"

// Event is an entry of the audit trail, as a [Change] reports it and a gateway's API serves it.
type Event struct {
	ID     int64     `json:"id"`
	At     time.Time `json:"at"`
	Actor  string    `json:"actor"`
	Action string    `json:"action"`
	Center string    `json:"center,omitempty"`
	Detail string    `json:"detail,omitempty"`
}

// The actions of the events about which the gateway sends mail.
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
//
// Deprecated: This is plumbing for datagate itself. Other programs should call a gateway's HTTP API.
const FromAFile = "from a file"
