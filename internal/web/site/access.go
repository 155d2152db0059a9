package site

import (
	"context"
	"errors"
	"net/http"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/auth"
	"github.com/datagate/datagate/internal/catalog"
)

// Access says who may use a route. The API takes only tokens and the pages only
// sessions, so a cookie can never authorise an API call.
type Access int

const (
	// Anyone admits every request, and does not look at its credentials.
	Anyone Access = iota
	// OptionalToken admits strangers, but refuses a wrong token.
	OptionalToken
	// AnyToken admits a reviewer's token or a repository's. The handler must
	// keep a repository to its own records.
	AnyToken
	// ReviewerToken admits only a reviewer's token.
	ReviewerToken
	// OptionalSession admits strangers, and recognises a reviewer who is signed in.
	OptionalSession
	// ReviewerSession admits only a reviewer who is signed in.
	ReviewerSession
)

const (
	sessionCookie = "datagate_session"
	formKeyField  = "form_key"
)

// Visitor is who sent a request. The zero value is a stranger.
type Visitor struct {
	// Reviewer is the name of a reviewer, and empty for anybody else.
	Reviewer string
	Session  auth.Session
	// Actor is set for a repository's token as well as for a reviewer.
	Actor catalog.Actor
}

// IsReviewer reports whether the visitor has a reviewer's token or session.
func (v Visitor) IsReviewer() bool { return v.Reviewer != "" }

// IsStranger reports whether the visitor has neither a token nor a session.
func (v Visitor) IsStranger() bool { return v.Actor.Name == "" }

type visitorKey struct{}

// VisitorOf returns whom [Site.Guard] found to have sent the request.
func VisitorOf(r *http.Request) Visitor {
	v, _ := r.Context().Value(visitorKey{}).(Visitor)
	return v
}

// Guard lets only the visitors that access admits reach next. On a route that
// takes a session, it also reads a posted form into r.PostForm.
func (s *Site) Guard(access Access, next Handler) Handler {
	if access == Anyone {
		return next
	}
	identify := s.IdentifyByToken
	if access == OptionalSession || access == ReviewerSession {
		identify = s.IdentifyBySession
	}
	return func(w http.ResponseWriter, r *http.Request) error {
		w.Header().Set("Cache-Control", "no-store")
		v, err := identify(r)
		if err != nil {
			return err
		}
		if access == ReviewerSession && !v.IsReviewer() {
			return s.SeeOther(w, "/admin/sign-in")
		}
		if err := authorise(r, access, v); err != nil {
			return err
		}
		return next(w, r.WithContext(context.WithValue(r.Context(), visitorKey{}, v)))
	}
}

func authorise(r *http.Request, access Access, v Visitor) error {
	switch access {
	case AnyToken:
		if v.IsStranger() {
			return api.Problemf(http.StatusUnauthorized,
				"this needs a repository's or a reviewer's token, sent as Authorization: Bearer <token>")
		}
	case ReviewerToken:
		if v.Actor.Repository != "" {
			return ErrNotReviewer
		}
		if !v.IsReviewer() {
			return api.Problemf(http.StatusUnauthorized,
				"this needs a reviewer's token, sent as Authorization: Bearer <token>")
		}
	case ReviewerSession:
		if r.Method == http.MethodPost && !v.Session.ValidFormKey(r.PostForm.Get(formKeyField)) {
			return api.Problemf(http.StatusForbidden,
				"the form is not from this sign-in; go back, reload the page and send it again")
		}
	}
	return nil
}

// IdentifyByToken returns the holder of the request's bearer token, or a stranger if it has none.
func (s *Site) IdentifyByToken(r *http.Request) (Visitor, error) {
	scheme, secret, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return Visitor{}, nil
	}
	token, err := s.CheckToken(r, secret)
	v := Visitor{Actor: catalog.Actor{Name: token.Name, Repository: token.Repository}}
	if token.Repository == "" {
		v.Reviewer = token.Name
	}
	return v, err
}

// CheckToken returns the token that has the secret, and limits how fast a client can guess.
func (s *Site) CheckToken(r *http.Request, secret string) (auth.Token, error) {
	client := s.Client(r)
	if err := s.limits.badTokens.check(client); err != nil {
		return auth.Token{}, err
	}
	token, err := s.options.Keeper.Check(r.Context(), strings.TrimSpace(secret))
	if errors.Is(err, auth.ErrDenied) {
		// If this uses up the allowance, the next attempt is the one to be refused.
		_ = s.limits.badTokens.take(client, 1)
	}
	return token, err
}

// IdentifyBySession returns the reviewer who is signed in, or a stranger. It
// also reads a posted form, and refuses one that another site sent.
func (s *Site) IdentifyBySession(r *http.Request) (Visitor, error) {
	if s.crossOrigin.Check(r) != nil {
		return Visitor{}, api.Problemf(http.StatusForbidden, "the form was sent from another site")
	}
	if r.Method == http.MethodPost {
		body, err := receive.Body(r, api.MaxSmallBody)
		if err != nil {
			return Visitor{}, err
		}
		if err := ParseForm(r, body); err != nil {
			return Visitor{}, err
		}
	}
	cookies := r.CookiesNamed(sessionCookie)
	if len(cookies) == 0 {
		return Visitor{}, nil
	}
	session := auth.Session(cookies[0].Value)
	name, err := s.options.Keeper.Resume(r.Context(), session)
	if errors.Is(err, auth.ErrDenied) {
		return Visitor{}, nil
	}
	return Visitor{Reviewer: name, Session: session, Actor: catalog.Actor{Name: name}}, err
}

// SetSession gives the browser a session's cookie.
func (s *Site) SetSession(w http.ResponseWriter, session auth.Session) {
	s.setCookie(w, string(session), int(auth.SessionLifetime.Seconds()))
}

// ClearSession takes the session's cookie from the browser.
func (s *Site) ClearSession(w http.ResponseWriter) { s.setCookie(w, "", -1) }

func (s *Site) setCookie(w http.ResponseWriter, value string, maxAge int) {
	http.SetCookie(w, &http.Cookie{ //nolint:gosec // Secure would end sign-in on a gateway without TLS
		Name:     sessionCookie,
		Value:    value,
		Path:     s.Path("/"),
		MaxAge:   maxAge,
		HttpOnly: true,
		SameSite: http.SameSiteLaxMode,
		Secure:   s.usesTLS,
	})
}
