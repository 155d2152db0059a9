package static

import (
	"bytes"
	"cmp"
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

// writeForks puts a page before each redirect whose link may be only what a browser sent of another, up to its "#".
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
		if err == nil {
			e.entries[i].Target, err = e.keep("pages", html)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

const indexPage = 5000

// writeIndex lists the links with their targets, which is of use even without nginx.
func (e *export) writeIndex() (err error) {
	write := func(name, kind string, content page) {
		html, renderErr := e.render(kind, content)
		err = cmp.Or(err, renderErr, e.writeFile("site/"+name, html))
	}
	listed := slices.DeleteFunc(slices.Clone(e.entries), func(e entry) bool { return e.Label == "" })
	slices.SortFunc(listed, func(a, b entry) int { return strings.Compare(a.Label, b.Label) })
	count := max(1, (len(listed)+indexPage-1)/indexPage)
	name := func(number int) string {
		if number < 1 || number > count {
			return ""
		}
		return strings.Replace(fmt.Sprintf("index-%d.html", number), "-1.", ".", 1)
	}
	for number := 1; number <= count; number++ {
		write(name(number), "index", page{Title: "Links to datasets", Entries: listed[(number-1)*indexPage : min(number*indexPage, len(listed))], Previous: name(number - 1), Next: name(number + 1)})
	}
	write("missing.html", "missing", page{Title: "Not in this copy"})
	return cmp.Or(err, e.writeFile("site/static/style.css", []byte(style.Sheet)))
}
