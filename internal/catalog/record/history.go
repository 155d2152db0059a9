package record

import (
	"time"
)

// Action names an entry of a record's history.
type Action string

// The actions.
const (
	Created       Action = "created"
	Adopted       Action = "adopted"
	Edited        Action = "edited"
	WasPublished  Action = "published"
	Reprocessed   Action = "reprocessed"
	MadePublic    Action = "made public"
	Aggregated    Action = "aggregated"
	Related       Action = "related"
	Cited         Action = "cited"
	Validated     Action = "validated"
	WasRegistered Action = "registered"
	WasWithdrawn  Action = "withdrawn"
)

// Entry is a step in a record's history.
type Entry struct {
	ID      int64     `json:"id"`
	At      time.Time `json:"at"`
	Actor   string    `json:"actor"`
	Action  Action    `json:"action"`
	Detail  string    `json:"detail,omitempty"`
	Version string    `json:"version,omitempty"`
	// Before is the description that the step replaced, if it did.
	Before *Description `json:"before,omitempty"`
}
