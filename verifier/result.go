package verifier

import (
	"time"

	"github.com/datagate/datagate/identifier"
)

// Status is a verdict on an identifier.
type Status string

// The verdicts.
const (
	// Known means that a source holds the dataset.
	Known Status = "known"
	// Unknown means that every responsible source said no, or that nobody
	// serves the facility. An outage never gives this verdict.
	Unknown Status = "unknown"
	// Invalid means that the input is no identifier, by our grammar or its center's.
	Invalid Status = "invalid"
	// Unavailable means that no source said yes, and one could not be asked.
	Unavailable Status = "unavailable"
	// Withdrawn means that the dataset was known, and its holders now deny it.
	Withdrawn Status = "withdrawn"
)

// Result is the verdict on one input, as the HTTP API writes it.
type Result struct {
	Input      string          `json:"input"`
	Identifier string          `json:"identifier,omitempty"`
	Kind       identifier.Kind `json:"kind,omitempty"`
	Status     Status          `json:"status"`
	// Link is the gateway's permanent link, if there is somewhere to go.
	Link string `json:"link,omitempty"`
	// CiteAs is what a publisher prints.
	CiteAs string `json:"cite_as,omitempty"`
	// DOI is the dataset's registered DOI: the full form of a short one, or
	// the one that replaces a legacy identifier.
	DOI       string     `json:"doi,omitempty"`
	Metadata  *Metadata  `json:"metadata,omitempty"`
	Locations []Location `json:"locations"`
	// Centers names who holds the dataset, or held it if it is withdrawn.
	Centers []string `json:"centers,omitempty"`
	// LastKnown is where a withdrawn dataset was at LastKnownAt.
	LastKnown   []Location `json:"last_known,omitempty"`
	LastKnownAt time.Time  `json:"last_known_at,omitzero"`
	// Suggestion is a similar identifier that is known.
	Suggestion string `json:"suggestion,omitempty"`
	// CheckedAt is when a source last gave the answer that the verdict rests on.
	CheckedAt time.Time `json:"checked_at,omitzero"`
	// Stale means that some of the answer is remembered rather than confirmed.
	Stale bool     `json:"stale"`
	Notes []string `json:"notes"`
}

// Location is a place where a dataset can be had.
type Location struct {
	URL    string `json:"url"`
	Center string `json:"center"`
	Stale  bool   `json:"stale,omitempty"`
}

// Metadata is enough of a DOI's description to see whether it is the right one.
type Metadata struct {
	Title        string   `json:"title,omitempty"`
	Creators     []string `json:"creators,omitempty"`
	Year         int      `json:"year,omitempty"`
	ResourceType string   `json:"resource_type,omitempty"`
}
