package web

import (
	"bytes"
	"embed"
	"fmt"
	"html/template"
	"io/fs"
	"net/http"
	"path"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/export"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/gateway/mailer"
	"github.com/datagate/datagate/internal/manuscript/report"
	"github.com/datagate/datagate/verifier"
)

//go:embed all:templates static
var files embed.FS

// There is no form-action: browsers apply it to redirects as well, and the
// resolver's form ends at a data center.
const contentSecurityPolicy = "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; base-uri 'none'; frame-ancestors 'none'"

type pages map[string]*template.Template

// frame is what the layout gets.
type frame struct {
	Title string
	Demo  bool
	// HasCatalog means that there are repositories.
	HasCatalog bool
	// FormKey is set for a reviewer who is signed in.
	FormKey string
	Page    any
}

func (s *site) parsePages() (pages, error) {
	layout, err := template.New("").Funcs(template.FuncMap{
		"path":         s.path,
		"static":       func() bool { return s.Static },
		"baseURL":      func() string { return s.BaseURL },
		"link":         func(id string) string { return s.path("/resolve/" + identifier.Escape(id)) },
		"record":       func(doi string) string { return s.path(record.Path(doi)) },
		"review":       func(subject string) string { return s.path(mailer.ReviewPage(subject)) },
		"words":        export.Words,
		"partyLinks":   export.PartyLinks,
		"affiliations": export.Affiliations,
		"article":      func(name string) string { return s.path("/articles/" + identifier.Escape(name)) },
		"join":         strings.Join,
		"center":       s.describeCenter,
		"location":     locationURL,
		"sentence":     sentence,
		"pieces":       pieces,
		"citation":     report.Citation,
		"day":          func(t time.Time) string { return t.UTC().Format("2 January 2006") },
		"minute":       func(t time.Time) string { return t.UTC().Format("2006-01-02 15:04 UTC") },
	}).ParseFS(files, "templates/_*.html")
	if err != nil {
		return nil, err
	}
	names, err := fs.Glob(files, "templates/[a-z]*.html")
	if err != nil {
		return nil, err
	}
	all := pages{}
	for _, name := range names {
		page, err := layout.Clone()
		if err == nil {
			all[strings.TrimSuffix(path.Base(name), ".html")], err = page.ParseFS(files, name)
		}
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

// render sends a page, or nothing at all if its template fails.
func (s *site) render(w http.ResponseWriter, r *http.Request, status int, name, title string, page any) error {
	html, err := s.compose(w, r, name, title, page)
	if err == nil {
		w.WriteHeader(status)
		_, _ = w.Write(html) // it fails only when the reader has left
	}
	return err
}

// compose returns a page, and sets its headers.
func (s *site) compose(w http.ResponseWriter, r *http.Request, name, title string, page any) ([]byte, error) {
	content := frame{Title: title, Demo: s.Tour != nil, HasCatalog: s.Catalog.Repositories() != nil, Page: page}
	if v := visitorOf(r); v.session != "" {
		content.FormKey = v.session.FormKey()
	}
	var html bytes.Buffer
	if err := s.pages[name].ExecuteTemplate(&html, "layout", content); err != nil {
		return nil, fmt.Errorf("rendering %s: %w", name, err)
	}
	w.Header().Set("Content-Security-Policy", contentSecurityPolicy)
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	return html.Bytes(), nil
}

// locationURL admits ftp, which html/template would take for an attack.
func locationURL(location string) template.URL {
	clean, _ := verifier.CleanLocation(location)
	return template.URL(clean) //nolint:gosec // http, https, ftp or empty
}

// sentence makes an error's text fit to stand alone.
func sentence(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if text == "" || strings.HasSuffix(text, "?") {
		return strings.ToUpper(text[:size]) + text[size:]
	}
	return string(unicode.ToUpper(first)) + text[size:] + "."
}

// piece is a word of a note, and a link if it is a URL.
type piece struct {
	Text string
	URL  template.URL
}

func pieces(note string) (all []piece) {
	for word := range strings.SplitSeq(note, " ") {
		all = append(all, piece{Text: word})
		if strings.Contains(word, "://") && !strings.ContainsAny(word[len(word)-1:], ".,;:?)") {
			all[len(all)-1].URL = locationURL(word)
		}
	}
	return all
}

// centerName is how a page names a source.
type centerName struct {
	Title, Description string
	// Path is that of the center's page, if it has one.
	Path string
}

func (s *site) describeCenter(id string) (name centerName) {
	name.Title, name.Description = s.Verifier.Describe(id)
	if center, found := s.Registry.Snapshot().Center(id); found {
		name.Path = s.path("/centers/" + center.ID)
	} else if repository, found := strings.CutPrefix(id, catalog.SourcePrefix); found {
		name.Path = s.path("/repositories/" + repository)
	}
	return name
}
