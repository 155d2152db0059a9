package api

import (
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/export"
	"github.com/datagate/datagate/internal/catalog/record"
)

// Repository is a repository as the API lists it.
type Repository struct {
	ID         string   `json:"id"`
	Name       string   `json:"name"`
	Prefix     string   `json:"prefix"`
	Facilities []string `json:"facilities"`
	// Writable means that the request's token may change its records.
	Writable bool `json:"writable"`
}

// Repositories lists all repositories.
type Repositories struct {
	Repositories []Repository `json:"repositories"`
}

// Records is a page of a repository's records, oldest first.
type Records struct {
	Records []catalog.Summary `json:"records"`
	Cursor  string            `json:"cursor,omitempty"`
}

// History is a page of a record's history, newest first.
type History struct {
	Entries []record.Entry `json:"entries"`
	Cursor  string         `json:"cursor,omitempty"`
}

// Batch is submissions that the command line has read from files.
type Batch struct {
	Submissions []record.Submission `json:"submissions"`
}

// ImportReport says what became of several submissions.
type ImportReport struct {
	DryRun    bool              `json:"dry_run,omitempty"`
	Created   int               `json:"created"`
	Updated   int               `json:"updated"`
	Unchanged int               `json:"unchanged"`
	Refused   int               `json:"refused"`
	Results   []catalog.Outcome `json:"results"`
	// Warnings concern a whole file.
	Warnings []string `json:"warnings,omitempty"`
}

// Count adds an outcome to the totals.
func (r *ImportReport) Count(outcome catalog.Outcome) {
	switch outcome.Effect {
	case catalog.Created:
		r.Created++
	case catalog.Updated:
		r.Updated++
	case catalog.Unchanged:
		r.Unchanged++
	default:
		r.Refused++
	}
}

// Action is what the steps of a record's life cycle take. Each reads its own fields.
type Action struct {
	Reason  string   `json:"reason,omitempty"`
	Sources []string `json:"sources,omitempty"`
	Mirror  string   `json:"mirror,omitempty"`
	Level   int      `json:"level,omitempty"`
	By      string   `json:"by,omitempty"`
	// Article and Bibcode name the article that a collection really belongs to.
	Article string `json:"article,omitempty"`
	Bibcode string `json:"bibcode,omitempty"`
	// URL is where an adopted DOI is to lead. Without it, that is the landing page.
	URL string `json:"url,omitempty"`
	// InPress allows an article whose DOI is not registered yet.
	InPress bool `json:"in_press,omitempty"`
}

// Ordered says how many records were queued for DataCite.
type Ordered struct {
	Queued int64 `json:"queued"`
}

// Links is a page of Scholix links.
type Links struct {
	Links  []export.ScholixLink `json:"links"`
	Cursor string               `json:"cursor,omitempty"`
}
