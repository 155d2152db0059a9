package web

import (
	"cmp"
	"net/http"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/resolver"
	"github.com/datagate/datagate/verifier"
)

const resolveRoute = "/resolve/*"

// setLinkHeaders keeps caches from deciding where a link leads, which can change at any time.
func setLinkHeaders(w http.ResponseWriter) {
	w.Header().Set("Cache-Control", "no-cache")
	w.Header().Set("Vary", "Accept")
}

func (s *site) resolve(w http.ResponseWriter, r *http.Request) error {
	setLinkHeaders(w)
	before := s.Shortcuts.Now()
	outcome, err := s.Resolver.Resolve(r.Context(), resolver.Request{
		Path: r.URL.EscapedPath(), Query: r.URL.RawQuery, Browser: isBrowser(r), Admit: s.admitLookups(r),
	})
	if err != nil {
		return err
	}
	if outcome.Page == resolver.Redirect || outcome.Page == resolver.Tombstone {
		s.Shortcuts.Add(s.linkOf(r.RequestURI), &outcome.Result, before)
	}
	if outcome.Page == resolver.Unavailable {
		respond.SetRetryAfter(w, retryAfter)
	}
	if used, _ := s.Shortcuts.RedirectFor(&outcome.Result); used.CountedAs != "" && outcome.Result.Link != "" && r.Method == http.MethodGet && !prefersJSON(r) {
		s.Meter.Resolved(used.CountedAs)
	}
	switch {
	case prefersJSON(r):
		respond.JSON(w, resolver.PageFor(outcome.Result).Status(), outcome.Result)
		return nil
	case outcome.Result.Kind == identifier.FDSN && outcome.Result.Status == verifier.Known && (outcome.Page == resolver.Nowhere || isReusedCode(outcome.Result.Identifier)):
		return s.showNetwork(w, r, outcome.Result.Identifier)
	case outcome.Page == resolver.Redirect:
		return redirect(w, outcome.Page.Status(), outcome.Target)
	}
	if outcome.Page == resolver.Tombstone {
		if v, _, err := s.Catalog.Entry(r.Context(), outcome.Result.Identifier); err == nil && v.State == record.Withdrawn {
			return s.renderRecord(w, r, &v)
		}
	}
	if outcome.Result.DOI != "" {
		outcome.Result.Metadata = s.Describer.Cached(outcome.Result.DOI)
	}
	return s.render(w, r, outcome.Page.Status(), "resolve", cmp.Or(outcome.Result.Identifier, outcome.Result.Input, "No identifier"), outcome)
}

// resolveForm leads from a typed identifier, or from the two halves of a link
// that had a "#", to the permanent link.
func (s *site) resolveForm(w http.ResponseWriter, r *http.Request) error {
	query := r.URL.Query()
	id := identifier.Unwrap(query.Get("id"))
	if query.Has("part") {
		id = resolver.Complete(id, query.Get("part"))
	}
	if id == "" {
		return s.seeOther(w, "/")
	}
	link := "/resolve/" + identifier.Escape(id)
	if query.Get("menu") == "1" {
		link += "?menu=1"
	}
	return s.seeOther(w, link)
}
