package networks

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/web/site"
	"github.com/datagate/datagate/profiles"
)

// submit serves both the API and the form.
func (h *Handlers) submit(r *http.Request, submission fdsn.Submission) (fdsn.Case, error) {
	if err := h.Site.AdmitRegistration(r); err != nil {
		return fdsn.Case{}, err
	}
	return h.Networks.Submit(r.Context(), submission, site.VisitorOf(r).Reviewer)
}

func (h *Handlers) submitAPI(w http.ResponseWriter, r *http.Request) error {
	var body api.NetworkSubmission
	if err := receive.ExactJSON(r, &body, api.MaxSmallBody); err != nil {
		return err
	}
	submission, err := body.Submission()
	if err != nil {
		return err
	}
	c, err := h.submit(r, submission)
	if err != nil {
		return err
	}
	status := http.StatusOK
	if c.State == profiles.Pending {
		status = http.StatusCreated
		w.Header().Set("Location", h.Site.BaseURL+"/api/v1/networks/"+c.ID)
	}
	respond.JSON(w, status, c)
	return nil
}

type submitPage struct {
	Form url.Values
	// Mints means that this gateway can mint a DOI for a network.
	Mints     bool
	Problem   *api.Problem
	Submitted *fdsn.Case
}

// submitPage shows the form, filled with the network that the parameter network names.
func (h *Handlers) submitPage(w http.ResponseWriter, r *http.Request) error {
	page := submitPage{Form: url.Values{}, Mints: h.Networks.Mints()}
	if name := r.URL.Query().Get("network"); name != "" {
		c, err := h.Networks.Case(r.Context(), name)
		switch {
		case c.Network != nil:
			page.Form = c.Network.Form()
		case err == nil || errors.Is(err, catalog.ErrNotFound):
			page.Form.Set("code", fmt.Sprintf("%.20s", name))
		default:
			return err
		}
	}
	return h.Site.Render(w, r, http.StatusOK, "network-form", "Submit a network", page)
}

func (h *Handlers) submitForm(w http.ResponseWriter, r *http.Request) error {
	page := submitPage{Form: r.PostForm, Mints: h.Networks.Mints()}
	var submitted fdsn.Case
	submission, err := fdsn.ReadForm(r.PostForm)
	if err == nil {
		submitted, err = h.submit(r, submission)
	}
	if err != nil {
		page.Problem = h.Site.Refuse(w, r, err)
		return h.Site.Render(w, r, page.Problem.Status, "network-form", "Submit a network", page)
	}
	page.Submitted = &submitted
	return h.Site.Render(w, r, http.StatusOK, "network-form", "Submit a network", page)
}

func (h *Handlers) importNetworks(w http.ResponseWriter, r *http.Request) error {
	p := site.ParametersOf(r)
	p.Only("dry_run")
	dryRun := p.Flag("dry_run")
	if err := p.Err(); err != nil {
		return err
	}
	var batch api.NetworkBatch
	if err := receive.ExactJSON(r, &batch, api.MaxBatchBody); err != nil {
		return err
	}
	outcomes, err := h.Networks.Import(r.Context(), site.VisitorOf(r).Reviewer, batch.Networks, dryRun)
	report := api.ImportReport{DryRun: dryRun, Results: append([]catalog.Outcome{}, outcomes...)}
	for _, outcome := range outcomes {
		report.Count(outcome)
	}
	return site.Answer(w, report, err)
}
