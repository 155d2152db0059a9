package web

import (
	"net/http"
	"slices"
	"strconv"

	"github.com/gorilla/mux"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/audit"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/profiles"
)

type adminPage struct {
	Waiting, Others []api.Center
	Networks        []fdsn.Case
	api.Facilities
}

func (s *site) adminPage(w http.ResponseWriter, r *http.Request) error {
	networks, err := s.Networks.Cases(r.Context())
	if err != nil {
		return err
	}
	return s.render(w, r, http.StatusOK, "admin", "Review", adminPage{
		Networks:   slices.DeleteFunc(networks, func(c fdsn.Case) bool { return c.Proposed == nil }),
		Waiting:    s.views(r, profiles.Center.NeedsReview),
		Others:     s.views(r, func(c profiles.Center) bool { return !c.NeedsReview() }),
		Facilities: api.ViewFacilities(s.Registry.Snapshot()),
	})
}

type reviewPage struct {
	Center api.Center
	// Offered is the whole profile that an approval would put in force, if it waits.
	Offered  *profiles.Profile
	Versions []profiles.Version
	Events   []audit.Event
}

func (s *site) reviewPage(w http.ResponseWriter, r *http.Request) error {
	center, err := s.center(r)
	if err != nil {
		return err
	}
	page := reviewPage{Center: s.view(r, center)}
	if center.Dormant && len(center.Waiting) > 0 {
		page.Offered = &center.Offered
	}
	if page.Versions, err = s.Store.Versions(r.Context(), center); err != nil {
		return err
	}
	if page.Events, err = s.Store.Events(r.Context(), center.ID, 0, 20); err != nil {
		return err
	}
	return s.render(w, r, http.StatusOK, "review", "Review "+center.ID, page)
}

func (s *site) reviewForm(w http.ResponseWriter, r *http.Request) (err error) {
	var center profiles.Center
	if mux.Vars(r)["action"] == "move" {
		center, err = s.Registry.Move(r.Context(), mux.Vars(r)["id"], r.PostForm.Get("profile_url"), visitorOf(r).reviewer)
	} else {
		version, _ := strconv.Atoi(r.PostForm.Get("version"))
		center, err = s.review(r, api.Decision{Reason: r.PostForm.Get("reason"), Version: version})
	}
	if err != nil {
		return err
	}
	return s.seeOther(w, "/admin/centers/"+center.ID)
}

func (s *site) facilityForm(w http.ResponseWriter, r *http.Request) error {
	if _, err := s.Registry.SetFacility(r.Context(), r.PostForm.Get("id"), r.PostForm.Get("description"), visitorOf(r).reviewer); err != nil {
		return err
	}
	return s.seeOther(w, "/admin#facilities")
}

type auditPage struct {
	api.Audit
	Center string
}

func (s *site) auditPage(w http.ResponseWriter, r *http.Request) error {
	trail, err := s.audit(r)
	if err != nil {
		return err
	}
	return s.render(w, r, http.StatusOK, "audit", "Audit trail", auditPage{trail, r.URL.Query().Get("center")})
}
