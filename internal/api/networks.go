package api

import (
	"bytes"
	"encoding/json"
	"net/http"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/verifier"
)

// NetworkSubmission is the body of a request that submits a network, or a change to one.
type NetworkSubmission struct {
	fdsn.Network
	// Year may be written as a text too.
	Year       json.Number `json:"year,omitempty"`
	Contact    string      `json:"contact,omitempty"`
	Comment    string      `json:"comment,omitempty"`
	ReplaceDOI bool        `json:"replace_doi,omitempty"`

	given  []string
	places givenPlaces
}

// givenPlaces tells a coordinate that is left out from one that is 0.
type givenPlaces struct {
	Box    *struct{ West, East, South, North *float64 }
	Points []struct{ Latitude, Longitude *float64 }
}

func (p givenPlaces) check(f *record.Findings) {
	if b := p.Box; b != nil && slices.Contains([]*float64{b.West, b.East, b.South, b.North}, nil) {
		f.Problemf("box: it needs all of west, east, south and north")
	}
	for i, point := range p.Points {
		if point.Latitude == nil || point.Longitude == nil {
			f.Problemf("points %d: it needs both latitude and longitude", i+1)
		}
	}
}

// UnmarshalJSON notes which fields were given, since the others stay as they are.
func (n *NetworkSubmission) UnmarshalJSON(data []byte) error {
	type plain NetworkSubmission
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode((*plain)(n)); err != nil {
		return err
	}
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(data, &fields); err != nil {
		return err
	}
	for name := range fields {
		n.given = append(n.given, strings.ToLower(name))
	}
	return json.Unmarshal(data, &n.places)
}

// Submission returns what the request asks for.
func (n *NetworkSubmission) Submission() (fdsn.Submission, error) {
	s := fdsn.Submission{
		Network:    n.Network,
		Fields:     n.given,
		Contact:    n.Contact,
		Comment:    n.Comment,
		ReplaceDOI: n.ReplaceDOI,
	}
	year, err := n.Year.Int64()
	s.Network.Year = int(year)
	if err != nil && n.Year != "" {
		return s, Problemf(http.StatusUnprocessableEntity, "year: %.20s is not a year", n.Year)
	}
	var f record.Findings
	n.places.check(&f)
	return s, f.Err()
}

// NetworkCase is a network with what waits for review.
type NetworkCase struct {
	fdsn.Case
	// Verdict is that of the proposed DOI, unless that is yet to be minted.
	Verdict *verifier.Result `json:"verdict,omitempty"`
	// StationsProblem is what went wrong when its station service was last asked. Only a reviewer is told.
	StationsProblem string `json:"stations_problem,omitempty"`
}

// Networks lists networks.
type Networks struct {
	Networks []fdsn.Case `json:"networks"`
}

// Mapping returns the networks that are in force.
func (list Networks) Mapping() fdsn.Mapping {
	var networks []fdsn.Network
	for _, c := range list.Networks {
		if c.Network != nil {
			networks = append(networks, *c.Network)
		}
	}
	return fdsn.Sorted(networks)
}

// NetworkBatch is the body of a request that imports a mapping.
type NetworkBatch struct {
	Networks []fdsn.Imported `json:"networks"`
}

// Citations lists the citations of networks.
type Citations struct {
	Citations []fdsn.Citation `json:"citations"`
}
