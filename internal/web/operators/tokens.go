package operators

import (
	"net/http"

	"github.com/gorilla/mux"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/web/site"
)

func (h *Handlers) listTokens(w http.ResponseWriter, r *http.Request) error {
	tokens, err := h.Keeper.Tokens(r.Context())
	return site.Answer(w, api.Tokens{Tokens: tokens}, err)
}

func (h *Handlers) createToken(w http.ResponseWriter, r *http.Request) error {
	var request api.NewToken
	// Unknown fields are refused, or a misspelt "repository" would make a reviewer's token.
	if err := receive.ExactJSON(r, &request, api.MaxSmallBody); err != nil {
		return err
	}
	if request.Repository != "" {
		if _, err := h.Catalog.Repository(request.Repository); err != nil {
			return api.Problemf(http.StatusUnprocessableEntity, "there is no repository %.64q", request.Repository)
		}
	}
	token, secret, err := h.Keeper.Create(r.Context(), request.Name, request.Repository, site.VisitorOf(r).Reviewer)
	if err != nil {
		return err
	}
	respond.JSON(w, http.StatusCreated, api.CreatedToken{Token: token, Secret: secret})
	return nil
}

func (h *Handlers) revokeToken(w http.ResponseWriter, r *http.Request) error {
	if err := h.Keeper.Revoke(r.Context(), mux.Vars(r)["name"], site.VisitorOf(r).Reviewer); err != nil {
		return err
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}
