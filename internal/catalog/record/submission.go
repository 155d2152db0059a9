package record

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
)

// Form is the kind of file that a description came in. It decides how the
// description changes a record that is already there. Forms are stored.
type Form string

// The forms.
const (
	// Fields are JSON or a table's row. Each field that differs from the last import replaces the record's.
	Fields Form = "fields"
	// XML replaces all of DataCite's fields.
	XML Form = "datacite"
	// FITS fills gaps, and counts as a reprocessing if it is newer.
	FITS Form = "fits"
)

// Submission is a description on its way into the catalog.
type Submission struct {
	// Place says where in which file it was.
	Place       string      `json:"place,omitempty"`
	Form        Form        `json:"form"`
	Description Description `json:"description"`
	// Processed is the DATE of a FITS file.
	Processed string `json:"processed,omitempty"`
	// Emptied names the cells of a table's row that were empty. They are no part of the digest.
	Emptied []EmptiedCell `json:"emptied,omitempty"`
	// Adoption and Registration are set for a DOI that the gateway itself has read from DataCite, to take it over.
	Adoption     Adoption     `json:"-"`
	Registration Registration `json:"-"`
	// Findings are those of reading it.
	Findings `json:"-"`
}

// EmptiedCell is an empty cell of a table. An import never removes a value, so
// it warns if the stored record has one for the cell.
type EmptiedCell struct {
	// Field is the record's JSON field, such as "version" or "url". It may name a
	// part of one, as a class's rules do: "dates.Collected", "sky.position", "vo.Instrument".
	Field string `json:"field"`
	// Heading is the column's name as the table has it.
	Heading string `json:"heading"`
}

// Digest is equal for submissions that say the same. It is stored, so its form must never change.
func (s *Submission) Digest() string {
	encoded, _ := json.Marshal(s.Description)
	sum := sha256.Sum256(append(encoded, s.Processed...))
	return hex.EncodeToString(sum[:16])
}
