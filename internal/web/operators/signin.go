package operators

import (
	"net/http"

	"github.com/datagate/datagate/internal/web/site"
)

func (h *Handlers) signInPage(w http.ResponseWriter, r *http.Request) error {
	if site.VisitorOf(r).IsReviewer() {
		return h.Site.SeeOther(w, "/admin")
	}
	return h.Site.Render(w, r, http.StatusOK, "sign-in", "Sign in", nil)
}

func (h *Handlers) signIn(w http.ResponseWriter, r *http.Request) error {
	token, err := h.Site.CheckToken(r, r.PostForm.Get("token"))
	if token.Repository != "" {
		err = site.ErrNotReviewer
	}
	if err != nil {
		problem := h.Site.Refuse(w, r, err)
		h.Site.Logger.WarnContext(r.Context(), "sign-in refused", "client", h.Site.Client(r))
		return h.Site.Render(w, r, problem.Status, "sign-in", "Sign in", problem)
	}
	session, err := h.Keeper.SignIn(r.Context(), token.Name)
	if err != nil {
		return err
	}
	h.Site.SetSession(w, session)
	return h.Site.SeeOther(w, "/admin")
}

func (h *Handlers) signOut(w http.ResponseWriter, r *http.Request) error {
	if err := h.Keeper.SignOut(r.Context(), site.VisitorOf(r).Session); err != nil {
		return err
	}
	h.Site.ClearSession(w)
	return h.Site.SeeOther(w, "/")
}
