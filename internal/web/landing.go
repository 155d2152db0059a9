package web

import (
	"cmp"
	"errors"
	"mime"
	"net/http"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/export"
	"github.com/datagate/datagate/internal/catalog/record"
)

func (s *site) landingPage(w http.ResponseWriter, r *http.Request) error {
	name := unescaped(strings.TrimPrefix(r.URL.EscapedPath(), record.Path("")))
	if name == "" {
		return s.seeOther(w, "/search")
	}
	return s.showRecord(w, r, name)
}

func (s *site) showRecord(w http.ResponseWriter, r *http.Request, name string) error {
	w.Header().Set("Cache-Control", "no-cache")
	w.Header().Set("Vary", "Accept")
	v, entry, err := s.Catalog.Entry(r.Context(), name)
	if errors.Is(err, catalog.ErrNotFound) {
		return s.previewDraft(w, r, name, err)
	}
	if err != nil {
		return err
	}
	format := formatOf(r)
	if target := record.EntryLocation(v.EntryURL, cmp.Or(entry, strings.TrimSpace(r.URL.Query().Get("entry")))); target != "" && v.State == record.Published && format == "" {
		return redirect(w, http.StatusFound, target)
	}
	w.Header().Set("Link", export.LinkHeader(export.Signposts(&v)))
	if format != "" {
		w.Header().Set("Link", "<"+v.LandingPage+`>; rel="describes"; type="text/html"`)
		return writeRecord(w, r, &v, format, statusOf(&v))
	}
	if r.Method == http.MethodGet && r.URL.RawQuery == "" { // and not the further pages of its lists
		s.Meter.Viewed(v.Identifier)
	}
	return s.renderRecord(w, r, &v)
}

// previewDraft shows a draft to its keeper, and to anybody else that there is no such record.
func (s *site) previewDraft(w http.ResponseWriter, r *http.Request, name string, notFound error) error {
	visitor, err := s.identifyByToken(r)
	if err == nil && visitor.actor.Name == "" {
		visitor, _ = s.identifyBySession(r)
	}
	if _, unparsed := identifier.Parse(name); errors.Is(unparsed, identifier.ErrNoPrivateID) && isBrowser(r) {
		return redirect(w, http.StatusFound, s.path("/resolve/"+identifier.Escape(name))) // which recovers the "#" part
	}
	if err != nil || visitor.actor.Name == "" {
		return notFound
	}
	v, err := s.Catalog.View(r.Context(), visitor.actor, name)
	if err != nil {
		return err
	}
	w.Header().Set("Cache-Control", "no-store")
	if format := formatOf(r); format != "" {
		return writeRecord(w, r, &v, format, http.StatusOK)
	}
	return s.renderRecord(w, r, &v)
}

func statusOf(v *record.View) int {
	if v.State == record.Withdrawn {
		return http.StatusGone
	}
	return http.StatusOK
}

// formatOf returns the name of the form that a request wants, or "" for the page.
func formatOf(r *http.Request) (name string) {
	if given := strings.ToLower(r.URL.Query().Get("format")); given != "" {
		return strings.TrimPrefix(given, "html")
	}
	best := quality(r, "text/html")
	for _, format := range export.Formats() {
		for _, mediaType := range format.MediaTypes {
			if wanted := quality(r, mediaType); wanted > best {
				name, best = format.Name, wanted
			}
		}
	}
	return name
}

func writeRecord(w http.ResponseWriter, r *http.Request, v *record.View, name string, status int) error {
	var names []string
	for _, format := range export.Formats() {
		if names = append(names, format.Name); format.Name != name {
			continue
		}
		if format.Extension != "" && isBrowser(r) {
			file := strings.ReplaceAll(v.Identifier, "/", "_") + "." + format.Extension
			w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": file}))
		}
		setETag(w, v.Revision)
		respond.Bytes(w, status, format.ContentType(), format.Write(v))
		return nil
	}
	return api.Problemf(http.StatusBadRequest, "the format must be one of %s", strings.Join(names, ", "))
}
