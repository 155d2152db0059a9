package web

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"github.com/gorilla/mux"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/audit"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/verifier"
)

// public leaves out what waits, which is still a stranger's claim.
func public(c fdsn.Case) fdsn.Case {
	return fdsn.Case{ID: c.ID, State: c.State, Version: c.Version, Network: c.Network}
}

func (s *site) listNetworks(w http.ResponseWriter, r *http.Request) error {
	cases, err := s.Networks.Cases(r.Context())
	if visitorOf(r).reviewer == "" {
		cases = slices.DeleteFunc(cases, func(c fdsn.Case) bool { return c.Network == nil })
		for i := range cases {
			cases[i] = public(cases[i])
		}
	}
	return answer(w, api.Networks{Networks: cases}, err)
}

// networkCase returns the one that the route names, and for a reviewer the verdict of the DOI that waits.
func (s *site) networkCase(r *http.Request) (c api.NetworkCase, err error) {
	if c.Case, err = s.Networks.Case(r.Context(), unescaped(mux.Vars(r)["id"])); err != nil || visitorOf(r).reviewer == "" {
		return api.NetworkCase{Case: public(c.Case)}, err
	}
	if c.Network != nil {
		stations, err := s.Networks.Stations(r.Context(), *c.Network)
		if err != nil {
			return c, err
		}
		c.StationsProblem = stations.Problem
	}
	if c.Proposed == nil || c.Proposed.DOI == "" {
		return c, nil
	}
	call := api.VerifyRequest{Identifiers: []string{c.Proposed.DOI}, Refresh: true, Metadata: true}
	err = s.stream(r, call, nil, func(_ int, result verifier.Result) { c.Verdict = &result })
	if err == nil && c.Proposed.Mint && (c.Network == nil || !c.Network.Mint) {
		if c.Verdict.Status == verifier.Known {
			c.Warnings = append(c.Warnings, "the DOI to be minted exists already, and an approval overwrites it")
		} else {
			c.Verdict = nil
		}
	}
	return c, err
}

func (s *site) getNetwork(w http.ResponseWriter, r *http.Request) error {
	c, err := s.networkCase(r)
	return answer(w, c, err)
}

// submitNetwork serves both the API and the form.
func (s *site) submitNetwork(r *http.Request, submission fdsn.Submission) (fdsn.Case, error) {
	reviewer := visitorOf(r).reviewer
	if reviewer == "" {
		if err := s.registrations.take(s.client(r), 1); err != nil {
			return fdsn.Case{}, err
		}
	}
	return s.Networks.Submit(r.Context(), submission, reviewer)
}

func (s *site) submitNetworkAPI(w http.ResponseWriter, r *http.Request) error {
	var body api.NetworkSubmission
	if err := receive.ExactJSON(r, &body, api.MaxSmallBody); err != nil {
		return err
	}
	submission, err := body.Submission()
	if err != nil {
		return err
	}
	c, err := s.submitNetwork(r, submission)
	if err != nil || c.State != profiles.Pending {
		return answer(w, c, err)
	}
	w.Header().Set("Location", s.BaseURL+"/api/v1/networks/"+c.ID)
	respond.JSON(w, http.StatusCreated, c)
	return nil
}

type networkFormPage struct {
	Form      url.Values
	Mints     bool
	Problem   *api.Problem
	Submitted *fdsn.Case
}

func (s *site) networkFormPage(w http.ResponseWriter, r *http.Request) error {
	page := networkFormPage{Form: url.Values{}, Mints: s.Networks.Mints()}
	if name := r.URL.Query().Get("network"); name != "" {
		c, err := s.Networks.Case(r.Context(), name)
		if page.Form.Set("code", fmt.Sprintf("%.20s", name)); c.Network != nil {
			page.Form = c.Network.Form()
		} else if err != nil && !errors.Is(err, catalog.ErrNotFound) {
			return err
		}
	}
	return s.render(w, r, http.StatusOK, "network-form", "Submit a network", page)
}

func (s *site) networkForm(w http.ResponseWriter, r *http.Request) error {
	page, status := networkFormPage{Form: r.PostForm, Mints: s.Networks.Mints()}, http.StatusOK
	submission, err := fdsn.ReadForm(r.PostForm)
	var submitted fdsn.Case
	if err == nil {
		submitted, err = s.submitNetwork(r, submission)
	}
	if page.Submitted = &submitted; err != nil {
		page.Submitted, page.Problem = nil, s.problem(r, err)
		status = page.Problem.Status
		respond.SetRetryAfter(w, page.Problem.RetryAfter)
	}
	return s.render(w, r, status, "network-form", "Submit a network", page)
}

func (s *site) decideNetwork(r *http.Request, decision api.Decision) (fdsn.Case, error) {
	review := profiles.Review{Reviewer: visitorOf(r).reviewer, Reason: decision.Reason, Version: decision.Version}
	id, action := unescaped(mux.Vars(r)["id"]), mux.Vars(r)["action"]
	if action == "remove" {
		return s.Networks.Remove(r.Context(), id, review)
	}
	return s.Networks.Decide(r.Context(), id, action == "approve", review)
}

func (s *site) reviewNetwork(w http.ResponseWriter, r *http.Request) error {
	var decision api.Decision
	if err := receive.JSON(r, &decision); err != nil {
		return err
	}
	c, err := s.decideNetwork(r, decision)
	return answer(w, c, err)
}

func (s *site) networkReviewForm(w http.ResponseWriter, r *http.Request) error {
	version, _ := strconv.Atoi(r.PostForm.Get("version"))
	c, err := s.decideNetwork(r, api.Decision{Reason: r.PostForm.Get("reason"), Version: version})
	if err != nil {
		return err
	}
	if c.Network == nil {
		return s.seeOther(w, "/admin")
	}
	return s.seeOther(w, "/admin/networks/"+c.ID)
}

type networkReviewPage struct {
	api.NetworkCase
	Events []audit.Event
}

func (s *site) networkReviewPage(w http.ResponseWriter, r *http.Request) error {
	c, err := s.networkCase(r)
	if err != nil {
		return err
	}
	events, err := s.Store.Events(r.Context(), cmp.Or(c.Proposed, c.Network).Name().Identifier(), 0, 20)
	if err != nil {
		return err
	}
	return s.render(w, r, http.StatusOK, "network-review", "Review "+c.ID, networkReviewPage{c, events})
}

func (s *site) importNetworks(w http.ResponseWriter, r *http.Request) error {
	var batch api.NetworkBatch
	p := parametersOf(r)
	p.only("dry_run")
	report := api.ImportReport{DryRun: p.flag("dry_run"), Results: []catalog.Outcome{}}
	if err := cmp.Or(p.err, receive.ExactJSON(r, &batch, api.MaxBatchBody)); err != nil {
		return err
	}
	outcomes, err := s.Networks.Import(r.Context(), visitorOf(r).reviewer, batch.Networks, report.DryRun)
	for _, outcome := range outcomes {
		report.Count(outcome)
	}
	report.Results = append(report.Results, outcomes...)
	return answer(w, report, err)
}
