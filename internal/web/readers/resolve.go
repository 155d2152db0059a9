package readers

import (
	"cmp"
	"net/http"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/web/site"
	"github.com/datagate/datagate/resolver"
	"github.com/datagate/datagate/verifier"
)

// SetLinkHeaders keeps caches from deciding where a link leads, which can change at any time.
func SetLinkHeaders(w http.ResponseWriter) {
	w.Header().Set("Cache-Control", "no-cache")
	w.Header().Set("Vary", "Accept")
}

func (h *Handlers) resolve(w http.ResponseWriter, r *http.Request) error {
	SetLinkHeaders(w)
	// Taken first, so that a change during the lookup invalidates the cached redirect.
	before := h.Redirects.Now()
	outcome, err := h.Resolver.Resolve(r.Context(), resolver.Request{
		Path:    r.URL.EscapedPath(),
		Query:   r.URL.RawQuery,
		Browser: site.IsBrowser(r),
		Admit:   h.Site.AdmitLookups(r),
	})
	if err != nil {
		return err
	}
	result := &outcome.Result
	if outcome.Page == resolver.Redirect || outcome.Page == resolver.Tombstone {
		h.Redirects.Add(h.Site.LinkOf(r), result, before)
	}
	if outcome.Page == resolver.Unavailable {
		respond.SetRetryAfter(w, site.RetryAfter)
	}
	if site.PrefersJSON(r) {
		respond.JSON(w, resolver.PageFor(*result).Status(), result)
		return nil
	}
	h.countUse(r, result)
	if needsNetworkPage(outcome.Page, result) {
		return h.ShowNetwork(w, r, result.Identifier)
	}
	if outcome.Page == resolver.Redirect {
		site.Redirect(w, outcome.Page.Status(), outcome.Target)
		return nil
	}
	// A withdrawn record of our own catalog has a better tombstone: its landing page.
	if outcome.Page == resolver.Tombstone {
		v, _, err := h.Catalog.Entry(r.Context(), result.Identifier)
		if err == nil && v.State == record.Withdrawn {
			return h.RenderRecord(w, r, &v)
		}
	}
	if result.DOI != "" {
		result.Metadata = h.Describer.Cached(result.DOI)
	}
	title := cmp.Or(result.Identifier, result.Input, "No identifier")
	return h.Site.Render(w, r, outcome.Page.Status(), "resolve", title, outcome)
}

// countUse adds a followed link to the usage of the catalog's record, if it leads to one.
func (h *Handlers) countUse(r *http.Request, result *verifier.Result) {
	redirect, _ := h.Redirects.RedirectFor(result)
	if r.Method == http.MethodGet && redirect.CountedAs != "" && result.Link != "" {
		h.Meter.Resolved(redirect.CountedAs)
	}
}

// needsNetworkPage reports whether a result is a seismic network that has no
// location, or whose code several deployments have used.
func needsNetworkPage(page resolver.Page, result *verifier.Result) bool {
	if result.Kind != identifier.FDSN || result.Status != verifier.Known {
		return false
	}
	name, _ := fdsn.ParseName(result.Identifier)
	return page == resolver.Nowhere || name.IsAmbiguous()
}

// resolveForm leads from a typed identifier, or from the two halves of a link
// that had a "#", to the permanent link.
func (h *Handlers) resolveForm(w http.ResponseWriter, r *http.Request) error {
	query := r.URL.Query()
	id := identifier.Unwrap(query.Get("id"))
	if query.Has("part") {
		id = resolver.Complete(id, query.Get("part"))
	}
	if id == "" {
		return h.Site.SeeOther(w, "/")
	}
	link := "/resolve/" + identifier.Escape(id)
	if query.Get("menu") == "1" {
		link += "?menu=1"
	}
	return h.Site.SeeOther(w, link)
}
