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
	// marked means that it stands for a dataset, and so must have an identifier in it.
	marked bool
	line   int
	// seenBefore counts the document's mentions before it.
	seenBefore int
	// link is where it leads, if it is a link or is inside one.
	link string
	// ignored means that nothing in it is a reference.
	ignored bool
}

// run is text that inline markup does not interrupt.
type run struct {
	text   strings.Builder
	pieces []runPiece
}

// runPiece says where one part of a run starts.
type runPiece struct{ inRun, inDocument int }

// startPiece notes that what is written next comes from a place in the document.
func (r *run) startPiece(inDocument int) {
	r.pieces = append(r.pieces, runPiece{inRun: r.text.Len(), inDocument: inDocument})
}

var (
	// inline are the elements that do not interrupt a word. A line break may stand inside an identifier.
	inline = strings.Fields("b i u em strong span code tt wbr font italic bold sc monospace underline roman " +
		"styled-content br break lb line-break soft-page-break")
	void = strings.Fields("br hr img meta link input wbr area base col source")
	// notReferences are the elements for scripts and for organisations' identifiers.
	notReferences = strings.Fields("script style institution-id")
	// notValues are the attributes that name parts of the document, pictures and vocabularies.
	notValues = strings.Fields("id rid src sourceid vocab-identifier vocab-term-identifier")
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
			r.flush()
			if len(r.open) > 0 && !isHTML {
				return errors.New("it ends before its elements are closed, so it may be cut short")
			}
			return nil
		case html.TextToken:
			if !r.top().ignored {
				r.run.startPiece(start)
				r.run.text.Write(tokens.Text())
			}
		case html.StartTagToken, html.SelfClosingTagToken:
			token := tokens.Token()
			if !isHTML {
				tokens.NextIsNotRawText() // JATS has markup in <title>
			}
			r.start(token, start, at)
			if kind == html.SelfClosingTagToken || isHTML && slices.Contains(void, token.Data) {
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
	parent := r.top()
	e := element{name: localName(token.Data), dataset: parent.dataset, link: parent.link, line: r.lineAt(start)}
	// EndNote's XML has text in its style elements.
	e.ignored = slices.Contains(notReferences, e.name) && (r.isHTML || e.name != "style")
	switch {
	case !slices.Contains(inline, e.name):
		r.flush()
	case e.name == "br" || e.name == "break" || e.name == "lb" || e.name == "line-break":
		r.run.startPiece(start)
		r.run.text.WriteByte('\v')
	}
	if r.root == "" {
		r.root = e.name
	}
	keepsBareDOI := false
	for _, attribute := range token.Attr {
		switch value := strings.ToLower(attribute.Val); attribute.Key {
		case "content-type", "ext-link-type", "object-type":
			e.marked = e.marked || value == "dataset"
			keepsBareDOI = keepsBareDOI || value == "doi"
		case "publication-type", "sec-type", "notes-type":
			e.dataset = e.dataset || slices.Contains([]string{"data", "dataset", "database", "data-availability"}, value)
		case "pub-id-type":
			e.holdsID = value == "doi"
		case "type":
			e.holdsID = e.name == "identifier" && value == "doi"
		case "href", "xlink:href":
			e.link = attribute.Val
		}
	}
	e.dataset = e.dataset || e.marked || e.name == "identifier" && r.root == "fdsnstationxml"
	e.seenBefore = r.seen
	for _, attribute := range token.Attr {
		r.attribute(attribute, e, keepsBareDOI, start, end)
	}
	if len(r.open) <= maxMarkupDepth {
		r.open = append(r.open, e)
	}
}

var hrefValue = regexp.MustCompile(`(?i)\s(?:\w+:)?href\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"'>]+))`)

func (r *markupReader) attribute(attribute html.Attribute, e element, keepsBareDOI bool, start, end int) {
	name, value := localName(attribute.Key), attribute.Val
	if strings.HasPrefix(attribute.Key, "xmlns") || slices.Contains(notValues, name) || value == "" || e.ignored {
		return
	}
	m := mention{line: e.line, dataset: e.dataset}
	if i := strings.Index(strings.ToLower(r.text[start:min(end, start+maxToken)]), attribute.Key); i >= 0 {
		m.line = r.lineAt(min(end, start+i))
	}
	switch {
	case name == "href" || name == "object-id":
		s := Slot{Item: r.linkAttribute(value, e, keepsBareDOI, m), Syntax: XMLAttribute, OnlyIfDead: r.isHTML}
		at := hrefValue.FindStringSubmatchIndex(r.text[start:end])
		if at != nil && name == "href" && (isURL(value) || !keepsBareDOI) {
			// Only one of the three ways to quote has matched, and the others' places are -1.
			s.Start = start + max(at[2], at[4], at[6])
			s.End = start + max(at[3], at[5], at[7])
			r.slot(s)
		}
	case strings.Contains(value, "CSL_CITATION"): // LibreOffice keeps a field's code in the name of a mark
		r.fieldCode(value, m.line)
	default:
		r.inValue(value, dataText, m)
	}
}

// linkAttribute records where a link leads, and returns the item that its whole address stands for, if any.
func (r *markupReader) linkAttribute(value string, e element, keepsBareDOI bool, m mention) *Item {
	follow := r.link
	switch {
	case isURL(value): // a browser drops line endings, and the indentation after them is the file's
		value = wrappedLine.ReplaceAllString(value, "")
	case r.isHTML:
		follow = r.pageLink
	default:
		value = joinedValue(value)
	}
	item, found := follow(value, m)
	switch {
	case found:
	case e.marked && isArchiveAddress(value):
		r.warnOfAddress(value, m.line)
		r.seen++
	case e.marked:
		r.malformed(value, "This is marked up as a dataset, but is no identifier: "+whyNot(value)+".", m.line)
	default:
		r.broken(value, keepsBareDOI, m)
	}
	return item
}

var wrappedLine = regexp.MustCompile(`[ \t]*[\r\n]\s*`)

func (r *markupReader) end(name string) {
	i := len(r.open) - 1
	for i >= 0 && r.open[i].name != name {
		i--
	}
	if i < 0 {
		return
	}
	text := ""
	if !slices.Contains(inline, name) {
		text = r.flush()
	}
	if e := r.open[i]; e.marked && r.seen == e.seenBefore {
		r.malformed("<"+name+">"+text, "This is marked up as a dataset, but holds no identifier.", e.line)
	}
	r.open = r.open[:i]
}

// flush reads the run of text that has just ended, and returns it.
func (r *markupReader) flush() string {
	text, pieces := r.run.text.String(), r.run.pieces
	e := r.top()
	r.run = run{pieces: pieces[:0]}
	if strings.TrimSpace(text) == "" {
		return ""
	}
	// The tokenizer has made every line ending "\n".
	var piece, from int
	line := r.lineAt(pieces[0].inDocument)
	lineOf := func(offset int) int {
		if offset < from {
			piece, from = 0, 0
			line = r.lineAt(pieces[0].inDocument)
		}
		for piece+1 < len(pieces) && pieces[piece+1].inRun <= offset {
			piece++
			from = pieces[piece].inRun
			line = r.lineAt(pieces[piece].inDocument)
		}
		line += strings.Count(text[from:offset], "\n")
		from = offset
		return line
	}
	start, _ := trimmed(text, 0, len(text))
	switch {
	case e.holdsID:
		r.doiField(text, mention{line: lineOf(start), dataset: e.dataset})
	case (e.name == "uri" || e.name == "ext-link") && e.link == "" && isURL(text): // its text is then its address
		r.link(joinedValue(strings.TrimSpace(text)), mention{line: lineOf(start), dataset: e.dataset})
	case e.name == "source-text":
		r.readSourceText(text, lineOf(start))
	default:
		for h := range plainText.find(text) {
			m := mention{line: lineOf(h.start), dataset: e.dataset}
			if e.link != "" {
				r.linkText(h, e.link, m)
			} else {
				r.foundHit(h, m)
			}
		}
	}
	return text
}

// readSourceText reads the reference as its author typed it, which Elsevier keeps
// beside the corrected one and never prints. It counts only if that has no identifier.
func (r *markupReader) readSourceText(text string, line int) {
	if len(r.open) > 1 && r.seen > r.open[len(r.open)-2].seenBefore {
		return
	}
	for h := range plainText.find(text) {
		h.infer()
		r.foundHit(h, mention{line: line})
	}
}
