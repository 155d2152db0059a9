package web

import (
	"net/http"

	"github.com/gorilla/mux"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/api/respond"
)

func (s *site) listTokens(w http.ResponseWriter, r *http.Request) error {
	tokens, err := s.Keeper.Tokens(r.Context())
	return answer(w, api.Tokens{Tokens: tokens}, err)
}

func (s *site) createToken(w http.ResponseWriter, r *http.Request) error {
	var request api.NewToken
	// A misspelt "repository" would otherwise make a reviewer's token.
	if err := receive.ExactJSON(r, &request, api.MaxSmallBody); err != nil {
		return err
	}
	if _, err := s.Catalog.Repository(request.Repository); err != nil && request.Repository != "" {
		return api.Problemf(http.StatusUnprocessableEntity, "there is no repository %.64q", request.Repository)
	}
	made, secret, err := s.Keeper.Create(r.Context(), request.Name, request.Repository, visitorOf(r).reviewer)
	if err == nil {
		respond.JSON(w, http.StatusCreated, api.CreatedToken{Token: made, Secret: secret})
	}
	return err
}

func (s *site) revokeToken(w http.ResponseWriter, r *http.Request) error {
	err := s.Keeper.Revoke(r.Context(), mux.Vars(r)["name"], visitorOf(r).reviewer)
	if err == nil {
		w.WriteHeader(http.StatusNoContent)
	}
	return err
}
