package researchers

import (
	"errors"
	"net/http"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/export"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/web/site"
)

func (h *Handlers) landingPage(w http.ResponseWriter, r *http.Request) error {
	name := site.Unescape(strings.TrimPrefix(r.URL.EscapedPath(), record.Path("")))
	if name == "" {
		return h.Site.SeeOther(w, "/search")
	}
	return h.ShowRecord(w, r, name)
}

// ShowRecord answers with a record's landing page, or with the record in the
// format that the request asks for. A request for one entry of a catalog is sent on to that entry.
func (h *Handlers) ShowRecord(w http.ResponseWriter, r *http.Request, name string) error {
	w.Header().Set("Cache-Control", "no-cache")
	w.Header().Set("Vary", "Accept")
	v, entry, err := h.Catalog.Entry(r.Context(), name)
	if errors.Is(err, catalog.ErrNotFound) {
		return h.previewDraft(w, r, name, err)
	}
	if err != nil {
		return err
	}
	if format := formatOf(r); format != "" {
		w.Header().Set("Link", "<"+v.LandingPage+`>; rel="describes"; type="text/html"`)
		return site.WriteRecord(w, r, &v, format, statusOf(&v))
	}
	if entry == "" {
		entry = strings.TrimSpace(r.URL.Query().Get("entry"))
	}
	if target := record.EntryLocation(v.EntryURL, entry); target != "" && v.State == record.Published {
		site.Redirect(w, http.StatusFound, target)
		return nil
	}
	w.Header().Set("Link", export.LinkHeader(export.Signposts(&v)))
	// The further pages of a record's lists have a query, and are not counted as views.
	if r.Method == http.MethodGet && r.URL.RawQuery == "" {
		h.Meter.Viewed(v.Identifier)
	}
	return h.RenderRecord(w, r, &v)
}

// previewDraft shows a draft to those who may edit it. Anybody else gets notFound.
func (h *Handlers) previewDraft(w http.ResponseWriter, r *http.Request, name string, notFound error) error {
	visitor, err := h.Site.IdentifyByToken(r)
	if err == nil && visitor.IsStranger() {
		visitor, _ = h.Site.IdentifyBySession(r)
	}
	// A browser does not send what follows a "#". The resolver's page recovers that part.
	if _, parseErr := identifier.Parse(name); errors.Is(parseErr, identifier.ErrNoPrivateID) && site.IsBrowser(r) {
		site.Redirect(w, http.StatusFound, h.Site.ResolvePath(name))
		return nil
	}
	if err != nil || visitor.IsStranger() {
		return notFound
	}
	v, err := h.Catalog.View(r.Context(), visitor.Actor, name)
	if err != nil {
		return err
	}
	w.Header().Set("Cache-Control", "no-store")
	if format := formatOf(r); format != "" {
		return site.WriteRecord(w, r, &v, format, http.StatusOK)
	}
	return h.RenderRecord(w, r, &v)
}

func statusOf(v *record.View) int {
	if v.State == record.Withdrawn {
		return http.StatusGone
	}
	return http.StatusOK
}

// formatOf returns the name of the export format that a request wants, or "" for the page.
func formatOf(r *http.Request) string {
	if given := strings.ToLower(r.URL.Query().Get("format")); given != "" {
		return strings.TrimPrefix(given, "html")
	}
	name := ""
	best := site.Quality(r, "text/html")
	for _, format := range export.Formats() {
		for _, mediaType := range format.MediaTypes {
			if wanted := site.Quality(r, mediaType); wanted > best {
				name = format.Name
				best = wanted
			}
		}
	}
	return name
}
