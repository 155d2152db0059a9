package site

import (
	"bytes"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io/fs"
	"net/http"
	"slices"
	"strings"
)

//go:embed all:templates
var sharedTemplates embed.FS

// There is no form-action: browsers apply it to redirects as well, and the
// resolver's form ends at a data center.
const contentSecurityPolicy = "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; " +
	"base-uri 'none'; frame-ancestors 'none'"

// Every audience has a folder of templates. A file whose name starts with "_"
// defines parts for the pages beside it, and any other file is a page.
const (
	partFiles = "templates/_*.html"
	pageFiles = "templates/[a-z]*.html"
)

// layoutData is what the layout gets.
type layoutData struct {
	Title string
	Demo  bool
	// HasCatalog means that there are repositories.
	HasCatalog bool
	// FormKey is set for a reviewer who is signed in.
	FormKey string
	Page    any
}

func (s *Site) parsePages() error {
	layout, err := template.New("").Funcs(s.templateFuncs()).ParseFS(sharedTemplates, partFiles)
	if err != nil {
		return err
	}
	if err := s.addPages(layout, sharedTemplates, nil); err != nil {
		return err
	}
	for _, files := range s.options.Templates {
		parts, err := fs.Glob(files, partFiles)
		if err != nil {
			return err
		}
		if err := s.addPages(layout, files, parts); err != nil {
			return err
		}
	}
	return nil
}

// addPages parses each page among files, together with the layout and the given parts.
func (s *Site) addPages(layout *template.Template, files fs.FS, parts []string) error {
	found, err := fs.Glob(files, pageFiles)
	if err != nil {
		return err
	}
	for _, file := range found {
		name := strings.TrimSuffix(strings.TrimPrefix(file, "templates/"), ".html")
		if s.pages[name] != nil {
			return fmt.Errorf("two pages are named %s", name)
		}
		page, err := layout.Clone()
		if err != nil {
			return err
		}
		s.pages[name], err = page.ParseFS(files, slices.Concat(parts, []string{file})...)
		if err != nil {
			return err
		}
	}
	return nil
}

// Render sends the page whose template is templates/NAME.html, which finds data
// in .Page. If the template fails, nothing at all is sent.
func (s *Site) Render(w http.ResponseWriter, r *http.Request, status int, name, title string, data any) error {
	html, err := s.compose(w, r, name, title, data)
	if err != nil {
		return err
	}
	w.WriteHeader(status)
	_, _ = w.Write(html) // it fails only when the reader has left
	return nil
}

// compose returns a page, and sets its headers.
func (s *Site) compose(w http.ResponseWriter, r *http.Request, name, title string, data any) ([]byte, error) {
	page, found := s.pages[name]
	if !found {
		return nil, fmt.Errorf("no page is named %s", name)
	}
	content := layoutData{
		Title:      title,
		Demo:       s.options.Demo,
		HasCatalog: s.options.Catalog.Repositories() != nil,
		Page:       data,
	}
	if session := VisitorOf(r).Session; session != "" {
		content.FormKey = session.FormKey()
	}
	var html bytes.Buffer
	if err := page.ExecuteTemplate(&html, "layout", content); err != nil {
		return nil, fmt.Errorf("rendering %s: %w", name, err)
	}
	w.Header().Set("Content-Security-Policy", contentSecurityPolicy)
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	return html.Bytes(), nil
}

// Download is a link that carries its content, so that the gateway has to keep nothing.
type Download struct {
	Label, Name string
	URL         template.URL
}

// NewDownload returns a link that saves content as a file of the given name.
func NewDownload(label, name, mediaType string, content []byte) Download {
	link := "data:" + strings.ReplaceAll(mediaType, " ", "") + ";base64," + base64.StdEncoding.EncodeToString(content)
	return Download{label, name, template.URL(link)} //nolint:gosec // the media type is ours, and the rest is base64
}
