// Package audit defines the entries of the audit trail: who did what to a data
// center, a seismic network, a facility or a token, and when.
//
// The store writes each event in the transaction of the change that it
// describes. Mail to reviewers and maintainers is queued from the same events.
package audit

import (
	"strings"
	"time"
)

// Anonymous is the actor of a change that somebody made without a token.
const Anonymous = "anonymous"

// Event is an entry of the audit trail. The API serves its JSON and queued mail
// jobs store it, so the JSON names must not change.
type Event struct {
	// ID is given by the store, and grows with each event.
	ID int64     `json:"id"`
	At time.Time `json:"at"`
	// Actor is a token's name, [Anonymous], or a part of the gateway such as "harvester".
	Actor string `json:"actor"`
	// Action says what happened, such as "approved". The package that acts defines its own actions.
	Action string `json:"action"`
	// Subject is a center's id, a source's name, or a network's identifier such as "FDSN:GE".
	// It is empty for an event about none of these, such as a new token.
	Subject string `json:"center,omitempty"`
	Detail  string `json:"detail,omitempty"`
}

// NetworkOf returns the name of the network that a subject stands for, if it stands for one.
// A center's id has no colon, so the two cannot be confused.
func NetworkOf(subject string) (name string, isNetwork bool) {
	name, isNetwork = strings.CutPrefix(subject, "FDSN:")
	if !isNetwork {
		return "", false
	}
	return name, true
}
