package scan

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/datagate/datagate/identifier"
)

// pdfReader reads a PDF's text and its links.
type pdfReader struct {
	*document
	content []byte
	// links has the addresses of each page's links, and linked the identifiers among them.
	links  map[int][]string
	linked map[int][]identifier.ID
	// covered has, for each page, the identifiers that the text under such links seems to be.
	// It is nil until it is needed, since it costs another run of Poppler.
	covered map[int]map[string]bool
}

func (d *document) readPDF(ctx context.Context, content []byte) error {
	// -raw keeps a hyphen at the end of a line, which may be the identifier's own.
	text, err := poppler(ctx, content, "pdftotext", "-raw", "-enc", "UTF-8", "-", "-")
	if err != nil {
		return err
	}
	// A \dataset prints only its label, and keeps its identifier in the link.
	r := pdfReader{document: d, content: content, links: pdfLinks(ctx, content), linked: map[int][]identifier.ID{}}
	for page, addresses := range r.links {
		r.linked[page] = linkedIDs(addresses)
	}
	pages := strings.Split(strings.TrimSuffix(asTyped(text), "\f"), "\f")
	body, margins := splitMargins(pages)
	r.readLines(ctx, body, pdfText)
	r.readLines(ctx, margins, dataText)
	for page := range len(pages) {
		d.part = "links of page " + strconv.Itoa(page+1)
		for _, address := range r.links[page+1] {
			d.link(address, mention{line: 1})
		}
	}
	switch {
	case strings.TrimSpace(text) != "":
		return nil
	case len(pages) > 1:
		return errScanned
	}
	return errBlankPage
}

// readLines reads lines as one text, so that an identifier can go on from one page to the next.
func (r *pdfReader) readLines(ctx context.Context, lines []pdfLine, rules dialect) {
	var text strings.Builder
	for _, line := range lines {
		text.WriteString(line.text + "\n")
	}
	r.setText(text.String())
	for h := range rules.find(r.text) {
		line := lines[min(r.lineAt(h.start), len(lines))-1]
		if h, counts := r.yieldToLinks(ctx, h, line.page); counts {
			r.part = "page " + strconv.Itoa(line.page)
			r.foundHit(h, mention{line: line.number})
		}
	}
}

// yieldToLinks settles a hit by the links of its page, since a link is what readers follow,
// and is not broken, hyphenated or drawn. It reports whether the hit still counts.
func (r *pdfReader) yieldToLinks(ctx context.Context, h hit, page int) (_ hit, counts bool) {
	linked := r.linked[page]
	if len(linked) == 0 {
		return h, true
	}
	for _, reading := range h.readings() {
		if !slices.ContainsFunc(linked, func(id identifier.ID) bool { return id.Key() == reading.Key() }) {
			continue
		}
		// Word makes a link of the first line only, so a longer text may still be what was meant.
		if h.doubt != nil && h.doubt.Cut == reading.Key() && h.doubt.LooksCut {
			return h, true
		}
		return hit{id: reading}, true
	}
	endsLine := byteAt(r.text, h.end) == '\n' || h.doubt != nil
	if endsLine && slices.ContainsFunc(linked, h.isStartOf) {
		return hit{}, false
	}
	if r.covered == nil {
		r.findCovered(ctx)
	}
	return h, !slices.ContainsFunc(h.readings(), func(id identifier.ID) bool { return r.covered[page][id.Key()] })
}

func (r *pdfReader) findCovered(ctx context.Context) {
	r.covered = map[int]map[string]bool{}
	for link, text := range coveredText(ctx, r.content) {
		if len(linkedIDs([]string{link.address})) == 0 {
			continue
		}
		if r.covered[link.page] == nil {
			r.covered[link.page] = map[string]bool{}
		}
		for h := range pdfText.find(asTyped(text)) {
			for _, id := range h.readings() {
				r.covered[link.page][id.Key()] = true
			}
		}
	}
}
