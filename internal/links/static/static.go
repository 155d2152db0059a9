// Package static writes a gateway's links as files that nginx alone can serve.
package static

import (
	"bytes"
	"context"
	"crypto/sha256"
	"embed"
	"errors"
	"fmt"
	"html/template"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
)

//go:embed nginx.conf pages.html
var files embed.FS

// Options say what is copied.
type Options struct {
	// Gateway answers as it would a reader. Its pages must need nothing but the stylesheet.
	Gateway         http.Handler
	BaseURL, Listen string
	// Links passes each to visit.
	Links func(visit func(Link) error) error
}

// Link is an address to be kept.
type Link struct {
	// Path is below the gateway's, and percent-encoded.
	Path string
	// Label, if set, lists it in the index.
	Label string
	// Otherwise is the path whose answer stands in if this one has none.
	Otherwise string
}

// entry is a link with where it leads: a URL, or a file of the site.
type entry struct {
	Link
	Target string
}

// Totals count the links by their answer.
type Totals struct{ Redirects, Pages, Tombstones, LeftOut int }

// export is a copy while it is being written, in a temporary folder.
type export struct {
	Options
	Totals
	pages          *template.Template
	folder, prefix string
	entries        []entry
}

// Write makes a folder that is new or empty into the copy, whole or not at all.
func Write(ctx context.Context, folder string, options Options) (Totals, error) {
	folder, err := filepath.Abs(folder)
	if err != nil {
		return Totals{}, err
	}
	content, err := os.ReadDir(folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return Totals{}, err
	}
	if len(content) > 0 {
		return Totals{}, fmt.Errorf("%s is not empty; export into a new folder", folder)
	}
	base, err := url.Parse(options.BaseURL)
	if err != nil {
		return Totals{}, err
	}
	e := &export{Options: options, folder: fmt.Sprintf("%s.%d.part", folder, os.Getpid()), prefix: base.EscapedPath()}
	e.pages, err = template.New("").Funcs(template.FuncMap{"address": address}).ParseFS(files, "pages.html")
	if err != nil {
		return Totals{}, err
	}
	defer os.RemoveAll(e.folder)
	if err := e.writeAll(ctx); err != nil {
		return Totals{}, err
	}
	_ = os.Remove(folder) // if it is there; the renaming tells of any trouble
	return e.Totals, os.Rename(e.folder, folder)
}

// address returns a target as a page of the site links to it.
func address(target string) template.URL {
	return template.URL(strings.TrimPrefix(target, "/")) //nolint:gosec // the gateway has checked it
}

func (e *export) writeAll(ctx context.Context) error {
	err := e.Links(func(link Link) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		return e.copy(ctx, link)
	})
	if err != nil {
		return err
	}
	// The index comes before the forks, so that it has the links' own targets.
	if err := e.writeIndex(); err != nil {
		return err
	}
	if err := e.writeForks(); err != nil {
		return err
	}
	return e.writeNginx()
}

// answer is a response in memory.
type answer struct {
	header http.Header
	status int
	bytes.Buffer
}

func (a *answer) Header() http.Header    { return a.header }
func (a *answer) WriteHeader(status int) { a.status = status }

func (e *export) get(ctx context.Context, path string) *answer {
	a := &answer{header: http.Header{}}
	if request, err := http.NewRequestWithContext(ctx, http.MethodGet, e.BaseURL+path, nil); err == nil {
		e.Gateway.ServeHTTP(a, request)
	}
	return a
}

// maxTarget is the longest URL that fits into a line of nginx's configuration.
const maxTarget = 3000

// copy asks the gateway for a link, and keeps its redirect or its page.
func (e *export) copy(ctx context.Context, link Link) (err error) {
	a := e.get(ctx, link.Path)
	if a.status > http.StatusGone && link.Otherwise != "" {
		a = e.get(ctx, link.Otherwise)
	}
	target := a.header.Get("Location")
	if len(quote(target)) > maxTarget {
		a = e.get(ctx, link.Path+"?menu=1")
	}
	switch a.status {
	case http.StatusFound:
		e.Redirects++
	case http.StatusOK:
		e.Pages++
		target, err = e.keep("pages", a.Bytes())
	case http.StatusGone:
		e.Tombstones++
		target, err = e.keep("gone", a.Bytes())
	default:
		e.LeftOut++
		// An identifier can be withheld, but a record has its page unless the database failed.
		if a.status >= http.StatusInternalServerError && !strings.HasPrefix(link.Path, "/resolve/") {
			return fmt.Errorf("%s could not be read from the database", link.Path)
		}
		return nil
	}
	e.entries = append(e.entries, entry{link, target})
	return err
}

// keep names a page by its content, so that its several addresses share it.
func (e *export) keep(kind string, page []byte) (target string, _ error) {
	sum := sha256.Sum256(page)
	target = fmt.Sprintf("/%s/%x/%x.html", kind, sum[:1], sum[1:12])
	return target, e.writeFile("site"+target, page)
}

func (e *export) writeFile(name string, content []byte) error {
	path := filepath.Join(e.folder, filepath.FromSlash(name))
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil { //nolint:gosec // for a web server to read
		return err
	}
	return os.WriteFile(path, content, 0o644) //nolint:gosec // as above
}
