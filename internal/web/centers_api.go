package web

import (
	"fmt"
	"net/http"
	"strconv"

	"github.com/gorilla/mux"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/audit"
	"github.com/datagate/datagate/profiles"
)

const auditPageSize = 100

// center returns the center that the route names.
func (s *site) center(r *http.Request) (profiles.Center, error) {
	id := mux.Vars(r)["id"]
	center, found := s.Registry.Snapshot().Center(id)
	if !found {
		return center, fmt.Errorf("%w: %.64q", profiles.ErrNotFound, id)
	}
	return center, nil
}

func (s *site) view(r *http.Request, center profiles.Center) api.Center {
	return api.ViewCenter(s.Registry.Snapshot(), center, visitorOf(r).reviewer != "")
}

func (s *site) writeCenter(w http.ResponseWriter, r *http.Request, center profiles.Center, err error) error {
	if err == nil {
		respond.JSON(w, http.StatusOK, s.view(r, center))
	}
	return err
}

// views returns the centers that keep accepts.
func (s *site) views(r *http.Request, keep func(profiles.Center) bool) []api.Center {
	views := []api.Center{}
	for _, center := range s.Registry.Snapshot().Centers {
		if keep(center) {
			views = append(views, s.view(r, center))
		}
	}
	return views
}

func (s *site) listCenters(w http.ResponseWriter, r *http.Request) error {
	respond.JSON(w, http.StatusOK, api.Centers{Centers: s.views(r, func(c profiles.Center) bool {
		return c.State != profiles.Rejected || visitorOf(r).reviewer != ""
	})})
	return nil
}

func (s *site) getCenter(w http.ResponseWriter, r *http.Request) error {
	center, err := s.center(r)
	return s.writeCenter(w, r, center, err)
}

// review takes the action that the route names, for the API and the pages.
func (s *site) review(r *http.Request, decision api.Decision) (center profiles.Center, err error) {
	id, action := mux.Vars(r)["id"], mux.Vars(r)["action"]
	review := profiles.Review{Reviewer: visitorOf(r).reviewer, Reason: decision.Reason, Version: decision.Version}
	switch action {
	case "approve":
		center, err = s.Registry.Approve(r.Context(), id, review)
	case "reject":
		center, err = s.Registry.Reject(r.Context(), id, review)
	case "suspend":
		center, err = s.Registry.Suspend(r.Context(), id, review)
	default:
		center, err = s.Registry.Harvest(r.Context(), id, review.Reviewer)
	}
	if err == nil {
		s.Logger.InfoContext(r.Context(), "center reviewed", "center", center.ID, "action", action, "reviewer", review.Reviewer)
	}
	return center, err
}

func (s *site) reviewCenter(w http.ResponseWriter, r *http.Request) error {
	var decision api.Decision
	if err := receive.JSON(r, &decision); err != nil {
		return err
	}
	center, err := s.review(r, decision)
	return s.writeCenter(w, r, center, err)
}

func (s *site) moveCenter(w http.ResponseWriter, r *http.Request) error {
	var registration api.Registration
	if err := receive.JSON(r, &registration); err != nil {
		return err
	}
	center, err := s.Registry.Move(r.Context(), mux.Vars(r)["id"], registration.ProfileURL, visitorOf(r).reviewer)
	return s.writeCenter(w, r, center, err)
}

func (s *site) listVersions(w http.ResponseWriter, r *http.Request) error {
	center, err := s.center(r)
	if err != nil {
		return err
	}
	versions, err := s.Store.Versions(r.Context(), center)
	if err == nil {
		respond.JSON(w, http.StatusOK, api.Versions{Versions: versions})
	}
	return err
}

func (s *site) getVersion(w http.ResponseWriter, r *http.Request) error {
	center, err := s.center(r)
	if err != nil {
		return err
	}
	number, _ := strconv.Atoi(mux.Vars(r)["version"])
	version, err := s.Store.Version(r.Context(), center, number)
	if err != nil {
		return err
	}
	if version == nil {
		return api.Problemf(http.StatusNotFound, "the profile of %s has the versions 1 to %d", center.ID, center.Version)
	}
	// As XML, a stranger's document could run a script in a reviewer's session.
	respond.Bytes(w, http.StatusOK, "text/plain; charset=utf-8", version.Document)
	return nil
}

func (s *site) audit(r *http.Request) (api.Audit, error) {
	query := r.URL.Query()
	before, err := strconv.ParseInt(query.Get("before"), 10, 64)
	if err != nil && query.Has("before") {
		return api.Audit{}, api.Problemf(http.StatusBadRequest, "the parameter before must be the id of an event")
	}
	events, err := s.Store.Events(r.Context(), query.Get("center"), before, auditPageSize+1)
	page := api.Audit{Events: append([]audit.Event{}, events[:min(len(events), auditPageSize)]...)}
	if len(events) > auditPageSize {
		page.Before = events[auditPageSize-1].ID
	}
	return page, err
}

func (s *site) getAudit(w http.ResponseWriter, r *http.Request) error {
	page, err := s.audit(r)
	if err == nil {
		respond.JSON(w, http.StatusOK, page)
	}
	return err
}
