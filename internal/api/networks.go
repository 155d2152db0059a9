package api

import (
	"bytes"
	"encoding/json"
	"net/http"
	"strings"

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

	given []string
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
	err := json.Unmarshal(data, &fields)
	for name := range fields {
		n.given = append(n.given, strings.ToLower(name))
	}
	return err
}

// Submission returns what the request asks for.
func (n *NetworkSubmission) Submission() (fdsn.Submission, error) {
	s := fdsn.Submission{Network: n.Network, Fields: n.given, Contact: n.Contact, Comment: n.Comment, ReplaceDOI: n.ReplaceDOI}
	year, err := n.Year.Int64()
	if s.Network.Year = int(year); err != nil && n.Year != "" {
		return s, Problemf(http.StatusUnprocessableEntity, "year: %.20s is not a year", n.Year)
	}
	return s, nil
}

// NetworkCase is a network with what waits for review.
type NetworkCase struct {
	fdsn.Case
	// Verdict is that of the proposed DOI, unless that is yet to be minted.
	Verdict *verifier.Result `json:"verdict,omitempty"`
}

// Networks lists networks.
type Networks struct {
	Networks []fdsn.Case `json:"networks"`
}

// Mapping returns those that are in force.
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

// Citations are those of networks.
type Citations struct {
	Citations []fdsn.Citation `json:"citations"`
}
