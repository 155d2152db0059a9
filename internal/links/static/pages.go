package static

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/format/style"
)

// page is what the copy's own pages show.
type page struct {
	Title, Prefix  string
	Entries        []entry
	Previous, Next string
}

func (e *export) render(kind string, content page) ([]byte, error) {
	var html bytes.Buffer
	content.Prefix = e.prefix
	err := e.pages.ExecuteTemplate(&html, kind, content)
	return html.Bytes(), err
}

// writeForks puts a page before each redirect whose link is the start of another, up to its "#".
// A browser does not send what follows a raw "#", so the reader may have meant that other link.
func (e *export) writeForks() error {
	heads := map[string]bool{}
	for _, link := range e.entries {
		if head, _, found := strings.Cut(link.Path, "%23"); found && strings.HasPrefix(head, "/resolve/ivo:") {
			heads[strings.ToLower(head)] = true
		}
	}
	for i, link := range e.entries {
		if !heads[strings.ToLower(link.Path)] || strings.HasPrefix(link.Target, "/") {
			continue
		}
		html, err := e.render("fork", page{Title: link.Label, Entries: []entry{link}})
		if err != nil {
			return err
		}
		e.entries[i].Target, err = e.keep("pages", html)
		if err != nil {
			return err
		}
	}
	return nil
}

const indexPage = 5000

// writeIndex lists the links with their targets, which is of use even without nginx.
func (e *export) writeIndex() error {
	listed := slices.DeleteFunc(slices.Clone(e.entries), func(e entry) bool { return e.Label == "" })
	slices.SortFunc(listed, func(a, b entry) int { return strings.Compare(a.Label, b.Label) })
	count := max(1, (len(listed)+indexPage-1)/indexPage)
	for number := 1; number <= count; number++ {
		content := page{
			Title:    "Links to datasets",
			Entries:  listed[(number-1)*indexPage : min(number*indexPage, len(listed))],
			Previous: indexName(number-1, count),
			Next:     indexName(number+1, count),
		}
		if err := e.writePage(indexName(number, count), "index", content); err != nil {
			return err
		}
	}
	if err := e.writePage("missing.html", "missing", page{Title: "Not in this copy"}); err != nil {
		return err
	}
	return e.writeFile("site/static/style.css", []byte(style.Sheet))
}

// indexName returns the file name of one of the index's pages, or "" if there is no such page.
func indexName(number, count int) string {
	switch {
	case number < 1 || number > count:
		return ""
	case number == 1:
		return "index.html"
	}
	return fmt.Sprintf("index-%d.html", number)
}

func (e *export) writePage(name, kind string, content page) error {
	html, err := e.render(kind, content)
	if err != nil {
		return err
	}
	return e.writeFile("site/"+name, html)
}
