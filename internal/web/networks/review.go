package networks

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/gorilla/mux"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/audit"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/web/site"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/verifier"
)

// publicPart leaves out what waits for review, which is still only a stranger's claim.
func publicPart(c fdsn.Case) fdsn.Case {
	return fdsn.Case{ID: c.ID, State: c.State, Version: c.Version, Network: c.Network}
}

func (h *Handlers) listNetworks(w http.ResponseWriter, r *http.Request) error {
	cases, err := h.Networks.Cases(r.Context())
	if !site.VisitorOf(r).IsReviewer() {
		cases = slices.DeleteFunc(cases, func(c fdsn.Case) bool { return c.Network == nil })
		for i := range cases {
			cases[i] = publicPart(cases[i])
		}
	}
	return site.Answer(w, api.Networks{Networks: cases}, err)
}

func (h *Handlers) getNetwork(w http.ResponseWriter, r *http.Request) error {
	c, err := h.networkCase(r)
	return site.Answer(w, c, err)
}

// networkCase returns what the visitor may see of the network that the route names.
func (h *Handlers) networkCase(r *http.Request) (api.NetworkCase, error) {
	found, err := h.Networks.Case(r.Context(), site.PathID(r))
	if err != nil {
		return api.NetworkCase{}, err
	}
	if !site.VisitorOf(r).IsReviewer() {
		return api.NetworkCase{Case: publicPart(found)}, nil
	}
	c := api.NetworkCase{Case: found}
	if c.Network != nil {
		stations, err := h.Networks.Stations(r.Context(), *c.Network)
		if err != nil {
			return c, err
		}
		c.StationsProblem = stations.Problem
	}
	if c.Proposed != nil && c.Proposed.DOI != "" {
		err = h.verifyProposedDOI(r, &c)
	}
	return c, err
}

// verifyProposedDOI gives a case the verdict of the DOI that waits for review.
func (h *Handlers) verifyProposedDOI(r *http.Request, c *api.NetworkCase) error {
	call := api.VerifyRequest{Identifiers: []string{c.Proposed.DOI}, Refresh: true, Metadata: true}
	results, err := h.Batches.Verify(r, call)
	if err != nil {
		return err
	}
	verdict := results[0]
	mintedAlready := c.Network != nil && c.Network.Mint
	if c.Proposed.Mint && !mintedAlready {
		if verdict.Status != verifier.Known {
			return nil // a DOI that is yet to be minted is not expected to exist
		}
		c.Warnings = append(c.Warnings, "the DOI to be minted exists already, and an approval overwrites it")
	}
	c.Verdict = &verdict
	return nil
}

// decide takes the action that the route names, for the API and the pages.
func (h *Handlers) decide(r *http.Request, decision api.Decision) (fdsn.Case, error) {
	review := profiles.Review{Reviewer: site.VisitorOf(r).Reviewer, Reason: decision.Reason, Version: decision.Version}
	action := mux.Vars(r)["action"]
	if action == "remove" {
		return h.Networks.Remove(r.Context(), site.PathID(r), review)
	}
	return h.Networks.Decide(r.Context(), site.PathID(r), action == "approve", review)
}

func (h *Handlers) reviewAPI(w http.ResponseWriter, r *http.Request) error {
	var decision api.Decision
	if err := receive.JSON(r, &decision); err != nil {
		return err
	}
	c, err := h.decide(r, decision)
	return site.Answer(w, c, err)
}

func (h *Handlers) reviewForm(w http.ResponseWriter, r *http.Request) error {
	c, err := h.decide(r, site.DecisionOf(r))
	if err != nil {
		return err
	}
	if c.Network == nil {
		return h.Site.SeeOther(w, "/admin")
	}
	return h.Site.SeeOther(w, "/admin/networks/"+c.ID)
}

type reviewPage struct {
	api.NetworkCase
	Events []audit.Event
}

func (h *Handlers) reviewPage(w http.ResponseWriter, r *http.Request) error {
	c, err := h.networkCase(r)
	if err != nil {
		return err
	}
	subject := cmp.Or(c.Proposed, c.Network).Name().Identifier()
	events, err := h.Trail.Events(r.Context(), subject, 0, site.RecentEvents)
	if err != nil {
		return err
	}
	page := reviewPage{NetworkCase: c, Events: events}
	return h.Site.Render(w, r, http.StatusOK, "network-review", "Review "+c.ID, page)
}
