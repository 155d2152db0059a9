package web

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/auth"
	"github.com/datagate/datagate/internal/catalog"
)

// access says who may use a route. The API takes only tokens and the pages only
// sessions, so a cookie can never authorise an API call.
type access int

const (
	anyone access = iota
	optionalToken
	// anyToken admits a repository's too, and the handler sees to its reach.
	anyToken
	token
	optionalSession
	session
)

const (
	sessionCookie = "datagate_session"
	formKeyField  = "form_key"
)

// visitor is who sent a request. The zero value is a stranger.
type visitor struct {
	reviewer string
	session  auth.Session
	// actor is set for a repository's token as well.
	actor catalog.Actor
}

type visitorKey struct{}

func visitorOf(r *http.Request) visitor {
	v, _ := r.Context().Value(visitorKey{}).(visitor)
	return v
}

func (s *site) guard(level access, next handler) handler {
	if level == anyone {
		return next
	}
	identify := s.identifyBySession
	if level <= token {
		identify = s.identifyByToken
	}
	return func(w http.ResponseWriter, r *http.Request) error {
		w.Header().Set("Cache-Control", "no-store")
		v, err := identify(r)
		switch {
		case err != nil:
			return err
		case v.actor.Name == "" && level == anyToken:
			return api.Problemf(http.StatusUnauthorized, "this needs a repository's or a reviewer's token, sent as Authorization: Bearer <token>")
		case v.actor.Repository != "" && level == token:
			return errNotReviewer
		case v.reviewer == "" && level == token:
			return api.Problemf(http.StatusUnauthorized, "this needs a reviewer's token, sent as Authorization: Bearer <token>")
		case v.reviewer == "" && level == session:
			return s.seeOther(w, "/admin/sign-in")
		case r.Method == http.MethodPost && level == session && !v.session.ValidFormKey(r.PostForm.Get(formKeyField)):
			return api.Problemf(http.StatusForbidden, "the form is not from this sign-in; go back, reload the page and send it again")
		}
		return next(w, r.WithContext(context.WithValue(r.Context(), visitorKey{}, v)))
	}
}

func (s *site) identifyByToken(r *http.Request) (visitor, error) {
	scheme, secret, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return visitor{}, nil
	}
	held, err := s.checkToken(r, secret)
	v := visitor{actor: catalog.Actor{Name: held.Name, Repository: held.Repository}}
	if held.Repository == "" {
		v.reviewer = held.Name
	}
	return v, err
}

// checkToken limits how fast a client can guess.
func (s *site) checkToken(r *http.Request, secret string) (auth.Token, error) {
	if err := s.badTokens.check(s.client(r)); err != nil {
		return auth.Token{}, err
	}
	held, err := s.Keeper.Check(r.Context(), strings.TrimSpace(secret))
	if errors.Is(err, auth.ErrDenied) {
		_ = s.badTokens.take(s.client(r), 1) // the next attempt is the one to be refused
	}
	return held, err
}

// identifyBySession also reads a posted form, unless another site sent it.
func (s *site) identifyBySession(r *http.Request) (visitor, error) {
	if s.crossOrigin.Check(r) != nil {
		return visitor{}, api.Problemf(http.StatusForbidden, "the form was sent from another site")
	}
	if r.Method == http.MethodPost {
		if err := readForm(r, api.MaxSmallBody); err != nil {
			return visitor{}, err
		}
	}
	cookies := r.CookiesNamed(sessionCookie)
	if len(cookies) == 0 {
		return visitor{}, nil
	}
	held := auth.Session(cookies[0].Value)
	name, err := s.Keeper.Resume(r.Context(), held)
	if errors.Is(err, auth.ErrDenied) {
		return visitor{}, nil
	}
	return visitor{reviewer: name, session: held, actor: catalog.Actor{Name: name}}, err
}

// readForm fills r.PostForm.
func readForm(r *http.Request, limit int64) error {
	body, err := receive.Body(r, limit)
	if err != nil {
		return err
	}
	return parseForm(r, body)
}

func parseForm(r *http.Request, body []byte) (err error) {
	if r.PostForm, err = url.ParseQuery(string(body)); err != nil {
		return api.Problemf(http.StatusBadRequest, "the form cannot be read: %v", err)
	}
	return nil
}
