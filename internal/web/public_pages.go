package web

import (
	"net/http"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/profiles"
)

const maxExamples = 6

func (s *site) homePage(w http.ResponseWriter, r *http.Request) error {
	examples := s.Tour
	for _, center := range s.Registry.Snapshot().Centers {
		if id := center.Profile.Example; s.Tour == nil && center.State == profiles.Approved && id != "" && len(examples) < maxExamples {
			examples = append(examples, Example{Label: id, Explanation: center.Profile.Public().Name, URL: s.path("/resolve/" + identifier.Escape(id))})
		}
	}
	return s.render(w, r, http.StatusOK, "home", "Permanent links from papers to data", examples)
}

type centersPage struct {
	Centers []api.Center
	api.Facilities
}

func (s *site) centersPage(w http.ResponseWriter, r *http.Request) error {
	page := centersPage{s.views(r, profiles.Center.Listed), api.ViewFacilities(s.Registry.Snapshot())}
	return s.render(w, r, http.StatusOK, "centers", "Data centers", page)
}

func (s *site) centerPage(w http.ResponseWriter, r *http.Request) error {
	center, err := s.center(r)
	if err != nil {
		return err
	}
	return s.render(w, r, http.StatusOK, "center", center.ID, s.view(r, center))
}

type registerPage struct {
	ProfileURL string
	Problem    *api.Problem
	Registered *api.Center
}

func (s *site) registerPage(w http.ResponseWriter, r *http.Request) error {
	return s.render(w, r, http.StatusOK, "register", "Register a data center", registerPage{})
}

func (s *site) registerForm(w http.ResponseWriter, r *http.Request) error {
	page := registerPage{ProfileURL: strings.TrimSpace(r.PostForm.Get("profile_url"))}
	center, err := s.register(r, page.ProfileURL)
	if err != nil {
		page.Problem = s.problem(r, err)
		respond.SetRetryAfter(w, page.Problem.RetryAfter)
		return s.render(w, r, page.Problem.Status, "register", "Register a data center", page)
	}
	page.Registered = &center
	return s.render(w, r, http.StatusCreated, "register", "Registered", page)
}
