package fdsn

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/verifier"
	"github.com/datagate/datagate/verifier/handle"
)

// SourceName is stored with answers. No center's id can have a colon.
const SourceName = "fdsn:networks"

// Provider returns the source for FDSN identifiers, which verifies each network's DOI with v.
func (r *Registry) Provider(v *verifier.Verifier, baseURL string, revision int64) verifier.Provider {
	return verifier.Provider{
		Name: SourceName, Title: "The network's page", Description: "Where the seismic network's DOI leads.",
		Role: verifier.Fallback, Kind: identifier.FDSN, Steps: handle.Steps + 2,
		Source: source{Registry: r, verifier: v, baseURL: baseURL}, Revision: revision,
	}
}

type source struct {
	*Registry
	verifier *verifier.Verifier
	baseURL  string
}

// Ask implements [verifier.Source]. A reused code gets a reply for each deployment, which the verifier merges.
func (s source) Ask(ctx context.Context, ids []identifier.ID) (replies []verifier.Reply, _ error) {
	register, err := s.read(ctx)
	if err != nil {
		return nil, errors.New("the gateway could not read its networks")
	}
	for _, id := range ids {
		name, _ := ParseName(id.String())
		found := register.inForce.Find(name)
		dois := []string{}
		for _, n := range found {
			dois = append(dois, n.DOI)
		}
		results, err := s.verifier.Verify(ctx, verifier.Request{Inputs: dois, Refresh: verifier.IsRefresh(ctx)})
		if err != nil {
			return nil, err
		}
		var own []verifier.Reply
		switch {
		case len(found) == 0 && len(register.removed.Find(name)) > 0:
			own = append(own, verifier.Reply{Status: verifier.Withdrawn})
		case len(found) == 0:
			own = append(own, verifier.Reply{Status: verifier.Unknown, Note: register.inForce.WhyNot(name)})
		case name.IsAmbiguous():
			own = append(own, verifier.Reply{Status: verifier.Known, Note: deployments(found)})
		}
		for i, n := range found {
			corrected, err := s.anyHeld(ctx, register.formerDOIs[n.ID()])
			if err != nil {
				return nil, err
			}
			own = append(own, s.replies(n, results[i], corrected)...)
		}
		for _, reply := range own {
			reply.Input = id.String()
			if name.IsAmbiguous() {
				reply.DOI = "" // No single deployment's DOI is the one to cite.
			}
			replies = append(replies, reply)
		}
	}
	return replies, nil
}

func deployments(found Mapping) string {
	var names []string
	for _, n := range found {
		names = append(names, n.Name().Identifier())
	}
	return fmt.Sprintf("%s is a temporary code, which is reused, so cite one deployment: %s",
		found[0].Code, strings.Join(names, ", "))
}

// anyHeld reports whether one of a network's former DOIs can have given it a location.
func (s source) anyHeld(ctx context.Context, dois []string) (bool, error) {
	if len(dois) == 0 {
		return false, nil
	}
	results, err := s.verifier.Verify(ctx, verifier.Request{Inputs: dois})
	return slices.ContainsFunc(results, func(r verifier.Result) bool { return r.DOI != "" }), err
}

// replies turns the verdict on a network's DOI into replies about the network.
//
// A network whose DOI was corrected is reported as known, whatever the verdict on the new DOI.
// Only that reply makes the verifier forget the former DOI. The verifier keeps the location.
func (s source) replies(n Network, doi verifier.Result, corrected bool) []verifier.Reply {
	reply := verifier.Reply{Status: doi.Status, DOI: doi.DOI}
	for _, location := range doi.Locations {
		reply.URLs = append(reply.URLs, location.URL)
	}
	outage := verifier.Reply{
		Status: verifier.Unavailable,
		Note:   fmt.Sprintf("its DOI %s cannot be verified at present", n.DOI),
	}
	switch {
	case n.DOI == "":
		reply = verifier.Reply{Status: verifier.Known, Note: n.ID() + " has no DOI"}
	case doi.Status == verifier.Known && doi.Stale:
		return []verifier.Reply{reply, outage}
	case doi.Status == verifier.Known, doi.Status == verifier.Withdrawn:
	case n.Mint:
		page := s.baseURL + record.PageOf(record.Network, n.DOI)
		reply = verifier.Reply{Status: verifier.Known, URLs: []string{page}, Note: "its DOI is not yet active"}
	case corrected && doi.Status == verifier.Unavailable:
		return []verifier.Reply{{Status: verifier.Known, DOI: n.DOI}, outage}
	case corrected:
		note := fmt.Sprintf("its DOI is now %s, which is not registered", n.DOI)
		reply = verifier.Reply{Status: verifier.Known, Note: note}
	case doi.Status == verifier.Unavailable:
		reply = outage
	default:
		note := fmt.Sprintf("the mapping has the DOI %s for it, which is not registered", n.DOI)
		reply = verifier.Reply{Status: verifier.Unknown, Note: note}
	}
	return []verifier.Reply{reply}
}
