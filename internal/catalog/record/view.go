package record

import (
	"time"

	"github.com/datagate/datagate/identifier"
)

// Step is how far a deposit at DataCite has come. Steps are stored.
type Step string

// The steps.
const (
	Queued Step = "queued"
	// Confirming means that DataCite has the record, and its handle is yet to be seen.
	Confirming Step = "confirming"
	Deposited  Step = "deposited"
	// Refused is final, until the record changes or is queued again.
	Refused Step = "refused"
)

// Deposit is the standing of a record's newest version at DataCite.
type Deposit struct {
	Step     Step      `json:"step"`
	Problem  string    `json:"problem,omitempty"`
	Attempts int       `json:"attempts,omitempty"`
	SentAt   time.Time `json:"sent_at,omitzero"`
}

// View is a record with its surroundings, as the API writes it.
type View struct {
	Record
	Access      Access `json:"access,omitempty"`
	LandingPage string `json:"landing_page"`
	// CiteAs is the DOI's address once that resolves, and until then the landing page.
	CiteAs    string     `json:"cite_as"`
	Relations []Relation `json:"relations"`
	// Papers cite the record. A collection has just its own.
	Papers []Paper `json:"papers"`
	// Deposit is set once the record has been queued for DataCite.
	Deposit *Deposit `json:"deposit,omitempty"`
	// Gateway is the base URL.
	Gateway string `json:"-"`
	// At is when the view was made.
	At time.Time `json:"-"`
}

// NewView returns a view without relations and papers.
func NewView(r Record, baseURL string, now time.Time) View {
	r.Workings = Workings{}
	landingPage := baseURL + PageOf(r.Class, r.Identifier)
	v := View{
		Record:      r,
		Access:      r.AccessAt(now),
		LandingPage: landingPage,
		CiteAs:      landingPage,
		Relations:   []Relation{},
		Papers:      []Paper{},
		Gateway:     baseURL,
		At:          now,
	}
	if r.Registration == Registered {
		doi, _ := identifier.Parse(r.Identifier)
		v.CiteAs = doi.DOIURL()
	}
	return v
}
