package fdsn

import (
	"strconv"

	"github.com/datagate/datagate/internal/format/textio"
)

// Network is what is known of a network. Its JSON is stored.
type Network struct {
	Code string `json:"code"`
	// Year is its start year, which a reused code needs. Start, the first day of data, can be in a later one.
	Year  int    `json:"year,omitempty"`
	Title string `json:"name,omitempty"`
	Start string `json:"start_date,omitempty"`
	End   string `json:"end_date,omitempty"`
	DOI   string `json:"doi,omitempty"`
	// Mint means that the DOI is minted and kept here. The fields below are only for such a DOI.
	Mint bool `json:"mint,omitempty"`

	Creators     []string      `json:"creators,omitempty"`
	Publisher    string        `json:"publisher,omitempty"`
	Abstract     string        `json:"abstract,omitempty"`
	Format       string        `json:"format,omitempty"`
	Contributors []Contributor `json:"contributors,omitempty"`
	Box          *Box          `json:"box,omitempty"`
	Points       []Point       `json:"points,omitempty"`
	Place        string        `json:"place,omitempty"`
	Size         string        `json:"size,omitempty"`
	// Embargo is the date on which an embargo on the data ends.
	Embargo string    `json:"embargo,omitempty"`
	Related []Related `json:"related,omitempty"`
	DataURL string    `json:"data_url,omitempty"`
	Terms   string    `json:"terms,omitempty"`
	// Processing is the state of the data's processing.
	Processing     string `json:"processing,omitempty"`
	StationService string `json:"station_service,omitempty"`
}

// Contributor has one of DataCite's types.
type Contributor struct {
	Type string `json:"type"`
	Name string `json:"name"`
}

// Box crosses longitude 180 if its west is greater than its east.
type Box struct {
	West  float64 `json:"west"`
	East  float64 `json:"east"`
	South float64 `json:"south"`
	North float64 `json:"north"`
}

// Point is a station's position.
type Point struct {
	Latitude  float64 `json:"latitude"`
	Longitude float64 `json:"longitude"`
}

// Related is a report, a paper or other data. Without a type it is a DOI, a
// Handle, an ARK or a URL, and without a relation it documents the network.
type Related struct {
	Identifier string `json:"identifier"`
	Type       string `json:"type,omitempty"`
	Relation   string `json:"relation,omitempty"`
}

// Name returns its code and year.
func (n Network) Name() Name { return Name{n.Code, n.Year} }

// ID is [Name.ID].
func (n Network) ID() string { return n.Name().ID() }

// Begins returns the start date, or else the start year, or "".
func (n Network) Begins() string {
	if n.Start == "" && n.Year != 0 {
		return strconv.Itoa(n.Year)
	}
	return n.Start
}

// basics returns the fields that every network has, without those that only a minted DOI needs.
func (n Network) basics() Network {
	return Network{Code: n.Code, Year: n.Year, Title: n.Title, Start: n.Start, End: n.End, DOI: n.DOI}
}

func (n Network) hasDates() bool { return n.Start != "" || n.End != "" }

// firstYearOfData is 0 without a start date.
func (n Network) firstYearOfData() int {
	year, _ := strconv.Atoi(n.Start[:min(4, len(n.Start))])
	return year
}

// Period says in words when the network runs, or is "".
func (n Network) Period() string {
	begins := n.Begins()
	switch {
	case begins != "" && n.End != "":
		return "from " + begins + " until " + n.End
	case n.End != "":
		return "until " + n.End
	case begins != "":
		return "since " + begins
	}
	return ""
}

// Time returns when the network runs. Either end may be open.
func (n Network) Time() textio.Span {
	span, _ := textio.ParseSpan(n.Begins() + "/" + n.End)
	return span
}
