package centers

import (
	"net/http"
	"strconv"

	"github.com/gorilla/mux"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/audit"
	"github.com/datagate/datagate/internal/web/site"
	"github.com/datagate/datagate/profiles"
)

// review takes the action that the route names, for the API and the pages.
func (h *Handlers) review(r *http.Request, decision api.Decision) (center profiles.Center, err error) {
	ctx := r.Context()
	id := mux.Vars(r)["id"]
	action := mux.Vars(r)["action"]
	review := profiles.Review{Reviewer: site.VisitorOf(r).Reviewer, Reason: decision.Reason, Version: decision.Version}
	switch action {
	case "approve":
		center, err = h.Registry.Approve(ctx, id, review)
	case "reject":
		center, err = h.Registry.Reject(ctx, id, review)
	case "suspend":
		center, err = h.Registry.Suspend(ctx, id, review)
	default:
		center, err = h.Registry.Harvest(ctx, id, review.Reviewer)
	}
	if err != nil {
		return center, err
	}
	h.Site.Logger.InfoContext(ctx, "center reviewed",
		"center", center.ID, "action", action, "reviewer", review.Reviewer)
	return center, nil
}

// move gives the center that the route names a new profile URL.
func (h *Handlers) move(r *http.Request, profileURL string) (profiles.Center, error) {
	return h.Registry.Move(r.Context(), mux.Vars(r)["id"], profileURL, site.VisitorOf(r).Reviewer)
}

func (h *Handlers) reviewCenter(w http.ResponseWriter, r *http.Request) error {
	var decision api.Decision
	if err := receive.JSON(r, &decision); err != nil {
		return err
	}
	center, err := h.review(r, decision)
	return h.answerCenter(w, r, center, err)
}

func (h *Handlers) moveCenter(w http.ResponseWriter, r *http.Request) error {
	var registration api.Registration
	if err := receive.JSON(r, &registration); err != nil {
		return err
	}
	center, err := h.move(r, registration.ProfileURL)
	return h.answerCenter(w, r, center, err)
}

func (h *Handlers) listVersions(w http.ResponseWriter, r *http.Request) error {
	center, err := h.center(r)
	if err != nil {
		return err
	}
	versions, err := h.Versions.Versions(r.Context(), center)
	return site.Answer(w, api.Versions{Versions: versions}, err)
}

func (h *Handlers) getVersion(w http.ResponseWriter, r *http.Request) error {
	center, err := h.center(r)
	if err != nil {
		return err
	}
	number, _ := strconv.Atoi(mux.Vars(r)["version"])
	version, err := h.Versions.Version(r.Context(), center, number)
	if err != nil {
		return err
	}
	if version == nil {
		return api.Problemf(http.StatusNotFound,
			"the profile of %s has the versions 1 to %d", center.ID, center.Version)
	}
	// Sent as XML, a stranger's document could run a script in a reviewer's session.
	respond.Bytes(w, http.StatusOK, site.PlainText, version.Document)
	return nil
}

type reviewPage struct {
	Center api.Center
	// Offered is the whole profile that an approval would put in force, if one waits.
	Offered  *profiles.Profile
	Versions []profiles.Version
	Events   []audit.Event
}

func (h *Handlers) reviewPage(w http.ResponseWriter, r *http.Request) error {
	center, err := h.center(r)
	if err != nil {
		return err
	}
	versions, err := h.Versions.Versions(r.Context(), center)
	if err != nil {
		return err
	}
	events, err := h.Trail.Events(r.Context(), center.ID, 0, site.RecentEvents)
	if err != nil {
		return err
	}
	page := reviewPage{Center: h.view(r, center), Versions: versions, Events: events}
	if center.Dormant && len(center.Waiting) > 0 {
		page.Offered = &center.Offered
	}
	return h.Site.Render(w, r, http.StatusOK, "review", "Review "+center.ID, page)
}

func (h *Handlers) reviewForm(w http.ResponseWriter, r *http.Request) error {
	var center profiles.Center
	var err error
	if mux.Vars(r)["action"] == "move" {
		center, err = h.move(r, r.PostForm.Get("profile_url"))
	} else {
		center, err = h.review(r, site.DecisionOf(r))
	}
	if err != nil {
		return err
	}
	return h.Site.SeeOther(w, "/admin/centers/"+center.ID)
}
