package scan

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/net/html"
)

const maxMarkupDepth = 512

// markupReader walks HTML, JATS and StationXML. It uses an HTML tokenizer for
// all three, which knows the named entities, fetches nothing, and gives offsets.
type markupReader struct {
	*document
	isHTML bool
	root   string
	open   []element
	run    run
}

type element struct {
	name    string
	dataset bool
	// holdsID means that the element's text is one identifier.
	holdsID bool
	// marked means that it stands for a dataset, and so must have an identifier
	// in it. Found counts the mentions before it.
	marked      bool
	line, found int
}

// run is text that inline markup does not interrupt.
type run struct {
	text strings.Builder
	// pieces are where each part starts in text, and in the document.
	pieces [][2]int
}

var (
	inline = []string{"a", "b", "i", "u", "em", "strong", "span", "code", "tt", "wbr", "font", "italic", "bold", "sc", "monospace", "underline", "roman", "styled-content"}
	void   = []string{"br", "hr", "img", "meta", "link", "input", "wbr", "area", "base", "col", "source"}
)

func (d *document) readMarkup(isHTML bool) error {
	r := markupReader{document: d, isHTML: isHTML}
	tokens := html.NewTokenizer(strings.NewReader(d.text))
	tokens.AllowCDATA(!isHTML)
	for at := 0; ; {
		kind := tokens.Next()
		start := at
		at += len(tokens.Raw())
		switch kind {
		case html.ErrorToken:
			if r.flush(); len(r.open) > 0 && !isHTML {
				return errors.New("it ends before its elements are closed, so it may be cut short")
			}
			return nil
		case html.TextToken:
			if len(r.open) == 0 || r.top().name != "script" && r.top().name != "style" {
				r.run.pieces = append(r.run.pieces, [2]int{r.run.text.Len(), start})
				r.run.text.Write(tokens.Text())
			}
		case html.StartTagToken, html.SelfClosingTagToken:
			token := tokens.Token()
			if !isHTML {
				tokens.NextIsNotRawText() // JATS has markup in <title>
			}
			if r.start(token, start, at); kind == html.SelfClosingTagToken || isHTML && slices.Contains(void, token.Data) {
				r.end(localName(token.Data))
			}
		case html.EndTagToken:
			name, _ := tokens.TagName()
			r.end(localName(string(name)))
		default: // comments, and the DOCTYPE
		}
		if len(r.open) > maxMarkupDepth && !isHTML {
			return errors.New("its elements are nested deeper than the limit of 512")
		}
	}
}

func localName(name string) string { return name[strings.IndexByte(name, ':')+1:] }

func (r *markupReader) top() element {
	if len(r.open) == 0 {
		return element{}
	}
	return r.open[len(r.open)-1]
}

func (r *markupReader) start(token html.Token, start, end int) {
	e := element{name: localName(token.Data), dataset: r.top().dataset, line: r.lineAt(start)}
	if !slices.Contains(inline, e.name) || e.name == "a" {
		r.flush()
	}
	if r.root == "" {
		r.root = e.name
	}
	keepsBareDOI := false
	for _, attribute := range token.Attr {
		switch value := strings.ToLower(attribute.Val); attribute.Key {
		case "content-type", "ext-link-type", "object-type":
			e.marked, keepsBareDOI = e.marked || value == "dataset", keepsBareDOI || value == "doi"
		case "publication-type", "sec-type", "notes-type":
			e.dataset = e.dataset || slices.Contains([]string{"data", "dataset", "database", "data-availability"}, value)
		case "pub-id-type":
			e.holdsID = value == "doi"
		case "type":
			e.holdsID = e.name == "identifier" && value == "doi"
		}
	}
	e.dataset = e.dataset || e.marked || e.name == "identifier" && r.root == "fdsnstationxml"
	e.found = r.seen
	for _, attribute := range token.Attr {
		r.attribute(attribute, e, keepsBareDOI, start, end)
	}
	if len(r.open) <= maxMarkupDepth {
		r.open = append(r.open, e)
	}
}

var hrefValue = regexp.MustCompile(`(?i)\s(?:\w+:)?href\s*=\s*(?:"([^"]*)"|'([^']*)')`)

func (r *markupReader) attribute(attribute html.Attribute, e element, keepsBareDOI bool, start, end int) {
	name, value := localName(attribute.Key), attribute.Val
	if strings.HasPrefix(attribute.Key, "xmlns") || name == "id" || name == "rid" || name == "src" || name == "sourceid" || value == "" {
		return
	}
	m := mention{line: e.line, dataset: e.dataset}
	if i := strings.Index(strings.ToLower(r.text[start:min(end, start+maxToken)]), attribute.Key); i >= 0 {
		m.line = r.lineAt(min(end, start+i))
	}
	if name != "href" && name != "object-id" {
		r.inValue(value, m)
		return
	}
	id, isWhole := whole(value)
	if !isWhole {
		switch {
		case r.inValue(value, m) > 0:
		case e.marked:
			r.malformed(value, "This is marked up as a dataset, but is no identifier: "+whyNot(value)+".", m.line)
		default:
			r.broken(value, keepsBareDOI, m)
		}
		return
	}
	item := r.found(id, m)
	if at := hrefValue.FindStringSubmatchIndex(r.text[start:end]); at != nil && name == "href" && !r.isHTML && (isURL(value) || !keepsBareDOI) {
		r.slot(Slot{Item: item, Syntax: XMLAttribute, Start: start + max(at[2], at[4]), End: start + max(at[3], at[5])})
	}
}

// inValue records the identifiers in text that is all at one place.
func (d *document) inValue(value string, m mention) (count int) {
	for hit := range plainText.find(value) {
		count++
		d.found(hit.id, m)
	}
	return count
}

func (r *markupReader) end(name string) {
	i := len(r.open) - 1
	for i >= 0 && r.open[i].name != name {
		i--
	}
	if i < 0 {
		return
	}
	text := ""
	if !slices.Contains(inline, name) || name == "a" {
		text = r.flush()
	}
	if e := r.open[i]; e.marked && r.seen == e.found {
		r.malformed("<"+name+">"+text, "This is marked up as a dataset, but holds no identifier.", e.line)
	}
	r.open = r.open[:i]
}

// flush reads the run of text that has just ended, and returns it.
func (r *markupReader) flush() string {
	text, pieces, e := r.run.text.String(), r.run.pieces, r.top()
	r.run = run{pieces: pieces[:0]}
	if strings.TrimSpace(text) == "" {
		return ""
	}
	// The tokenizer has made every line ending "\n".
	piece, from, line := 0, 0, r.lineAt(pieces[0][1])
	lineOf := func(offset int) int {
		if offset < from {
			piece, from, line = 0, 0, r.lineAt(pieces[0][1])
		}
		for piece+1 < len(pieces) && pieces[piece+1][0] <= offset {
			piece++
			from, line = pieces[piece][0], r.lineAt(pieces[piece][1])
		}
		line, from = line+strings.Count(text[from:offset], "\n"), offset
		return line
	}
	start, _ := trimmed(text, 0, len(text))
	if e.holdsID {
		if id, isWhole := whole(text); isWhole {
			r.found(id, mention{line: lineOf(start), dataset: e.dataset})
			return text
		}
	}
	before := r.seen
	for hit := range plainText.find(text) {
		r.found(hit.id, mention{line: lineOf(hit.start), dataset: e.dataset})
	}
	if e.holdsID && r.seen == before {
		r.broken(text, true, mention{line: lineOf(start), dataset: e.dataset})
	}
	return text
}
