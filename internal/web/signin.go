package web

import (
	"net/http"

	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/auth"
)

func (s *site) signInPage(w http.ResponseWriter, r *http.Request) error {
	if visitorOf(r).reviewer != "" {
		return s.seeOther(w, "/admin")
	}
	return s.render(w, r, http.StatusOK, "sign-in", "Sign in", nil)
}

func (s *site) signIn(w http.ResponseWriter, r *http.Request) error {
	held, err := s.checkToken(r, r.PostForm.Get("token"))
	if held.Repository != "" {
		err = errNotReviewer
	}
	if err != nil {
		problem := s.problem(r, err)
		s.Logger.WarnContext(r.Context(), "sign-in refused", "client", s.client(r))
		respond.SetRetryAfter(w, problem.RetryAfter)
		return s.render(w, r, problem.Status, "sign-in", "Sign in", problem)
	}
	opened, err := s.Keeper.SignIn(r.Context(), held.Name)
	if err != nil {
		return err
	}
	s.setSession(w, opened, int(auth.SessionLifetime.Seconds()))
	return s.seeOther(w, "/admin")
}

func (s *site) signOut(w http.ResponseWriter, r *http.Request) error {
	if err := s.Keeper.SignOut(r.Context(), visitorOf(r).session); err != nil {
		return err
	}
	s.setSession(w, "", -1)
	return s.seeOther(w, "/")
}

func (s *site) setSession(w http.ResponseWriter, value auth.Session, seconds int) {
	http.SetCookie(w, &http.Cookie{ //nolint:gosec // Secure would end sign-in on a gateway without TLS
		Name: sessionCookie, Value: string(value), Path: s.path("/"), MaxAge: seconds,
		HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: s.base.Scheme == "https",
	})
}
