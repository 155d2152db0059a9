package web

import (
	"net/http"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/profiles"
)

// register serves both the API and the form. Its submitter also sees the warnings.
func (s *site) register(r *http.Request, profileURL string) (api.Center, error) {
	reviewer := visitorOf(r).reviewer
	if profileURL == "" {
		return api.Center{}, api.Problemf(http.StatusUnprocessableEntity, "profile_url is missing: it gives the URL of the center's profile")
	}
	if reviewer == "" {
		if err := s.registrations.take(s.client(r), 1); err != nil {
			return api.Center{}, err
		}
	}
	center, err := s.Registry.Register(r.Context(), profileURL, reviewer)
	return s.registered(r, center, err)
}

// registerDocument takes the profile itself, which only a reviewer may send.
func (s *site) registerDocument(r *http.Request) (api.Center, error) {
	reviewer := visitorOf(r).reviewer
	if reviewer == "" {
		return api.Center{}, api.Problemf(http.StatusUnauthorized, `only a reviewer may send a profile itself; publish it, and send {"profile_url": "…"}`)
	}
	document, err := receive.Body(r, profiles.MaxSize)
	if err != nil {
		return api.Center{}, err
	}
	center, err := s.Registry.RegisterDocument(r.Context(), document, reviewer)
	return s.registered(r, center, err)
}

func (s *site) registered(r *http.Request, center profiles.Center, err error) (api.Center, error) {
	if err != nil {
		return api.Center{}, err
	}
	s.Logger.InfoContext(r.Context(), "profile submitted", "center", center.ID, "state", center.State)
	view := s.view(r, center)
	view.Problems = api.Warnings(center, visitorOf(r).reviewer != "")
	return view, nil
}

func (s *site) registerCenter(w http.ResponseWriter, r *http.Request) (err error) {
	var registration api.Registration
	var view api.Center
	if strings.Contains(r.Header.Get("Content-Type"), "xml") {
		view, err = s.registerDocument(r)
	} else if err = receive.JSON(r, &registration); err == nil {
		view, err = s.register(r, registration.ProfileURL)
	}
	if err == nil {
		w.Header().Set("Location", s.BaseURL+"/api/v1/centers/"+view.ID)
		respond.JSON(w, http.StatusCreated, view)
	}
	return err
}
