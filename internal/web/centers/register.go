package centers

import (
	"net/http"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/web/site"
	"github.com/datagate/datagate/profiles"
)

func (h *Handlers) registerCenter(w http.ResponseWriter, r *http.Request) error {
	register := h.registerFromJSON
	if strings.Contains(r.Header.Get("Content-Type"), "xml") {
		register = h.registerDocument
	}
	view, err := register(r)
	if err != nil {
		return err
	}
	w.Header().Set("Location", h.Site.BaseURL+"/api/v1/centers/"+view.ID)
	respond.JSON(w, http.StatusCreated, view)
	return nil
}

func (h *Handlers) registerFromJSON(r *http.Request) (api.Center, error) {
	var registration api.Registration
	if err := receive.JSON(r, &registration); err != nil {
		return api.Center{}, err
	}
	return h.registerURL(r, registration.ProfileURL)
}

// registerURL serves both the API and the form.
func (h *Handlers) registerURL(r *http.Request, profileURL string) (api.Center, error) {
	if profileURL == "" {
		return api.Center{}, api.Problemf(http.StatusUnprocessableEntity,
			"profile_url is missing: it gives the URL of the center's profile")
	}
	if err := h.Site.AdmitRegistration(r); err != nil {
		return api.Center{}, err
	}
	center, err := h.Registry.Register(r.Context(), profileURL, site.VisitorOf(r).Reviewer)
	if err != nil {
		return api.Center{}, err
	}
	return h.acknowledge(r, center), nil
}

// registerDocument takes the profile itself, which only a reviewer may send.
func (h *Handlers) registerDocument(r *http.Request) (api.Center, error) {
	visitor := site.VisitorOf(r)
	if !visitor.IsReviewer() {
		return api.Center{}, api.Problemf(http.StatusUnauthorized,
			`only a reviewer may send a profile itself; publish it, and send {"profile_url": "…"}`)
	}
	document, err := receive.Body(r, profiles.MaxSize)
	if err != nil {
		return api.Center{}, err
	}
	center, err := h.Registry.RegisterDocument(r.Context(), document, visitor.Reviewer)
	if err != nil {
		return api.Center{}, err
	}
	return h.acknowledge(r, center), nil
}

// acknowledge logs a registration, and returns the view for its submitter, who also sees the warnings.
func (h *Handlers) acknowledge(r *http.Request, center profiles.Center) api.Center {
	h.Site.Logger.InfoContext(r.Context(), "profile submitted", "center", center.ID, "state", center.State)
	view := h.view(r, center)
	view.Problems = api.Warnings(center, site.VisitorOf(r).IsReviewer())
	return view
}

type registerPage struct {
	ProfileURL string
	Problem    *api.Problem
	Registered *api.Center
}

func (h *Handlers) registerPage(w http.ResponseWriter, r *http.Request) error {
	return h.Site.Render(w, r, http.StatusOK, "register", "Register a data center", registerPage{})
}

func (h *Handlers) registerForm(w http.ResponseWriter, r *http.Request) error {
	page := registerPage{ProfileURL: strings.TrimSpace(r.PostForm.Get("profile_url"))}
	center, err := h.registerURL(r, page.ProfileURL)
	if err != nil {
		page.Problem = h.Site.Refuse(w, r, err)
		return h.Site.Render(w, r, page.Problem.Status, "register", "Register a data center", page)
	}
	page.Registered = &center
	return h.Site.Render(w, r, http.StatusCreated, "register", "Registered", page)
}
