package record

import (
	"cmp"
	"time"

	"github.com/datagate/datagate/internal/format/datacite"
)

// Adoption says how a DOI stood at DataCite when the gateway took it over. Deposits
// keep its state and its URL, until the archive asks for others.
type Adoption struct {
	At time.Time `json:"at"`
	// System is the URL of the DataCite system that has the DOI.
	System string `json:"system"`
	// State is [datacite.Findable], [datacite.Hidden] or [datacite.Draft].
	State string `json:"state"`
	// URL is where the DOI leads. It is empty for the record's landing page.
	URL string `json:"url,omitempty"`
	// Digest sums up the DOI's state, URL and XML as they were found, so that a change made elsewhere is noticed.
	Digest string `json:"digest,omitempty"`
}

// IsAdopted reports whether the DOI was minted elsewhere, and taken over.
func (r *Record) IsAdopted() bool { return r.Adoption.System != "" }

// IsKeptUnlisted reports whether the DOI was adopted hidden or as a draft, and has not been published since.
func (r *Record) IsKeptUnlisted() bool { return r.IsAdopted() && r.Adoption.State != datacite.Findable }

// Target returns where the DOI is to lead.
func (v *View) Target() string { return cmp.Or(v.Adoption.URL, v.LandingPage) }
