package scan

import (
	"regexp"
	"strings"

	"github.com/datagate/datagate/identifier"
)

// The warnings about a \dataset.
const (
	oldOrder  = `this \dataset is in AASTeX 5's order; today's is \dataset[text]{URL}`
	notAURL   = `this \dataset has a bare identifier in {}, where today's AASTeX expects a URL`
	elsewhere = `this \dataset prints an identifier, but its link is not that identifier's`
	bareHash  = `today's AASTeX fails on a bare # in the text of a \dataset; write \#`
	// Mismatch may also be found once both identifiers' DOIs are known.
	Mismatch = `this \dataset prints one identifier and links to another`
)

var (
	likeAnIdentifier = regexp.MustCompile(`(?i)^(ads[/.]|ivo:|doi[:.]|10\.\d{3}|https?\W|www\.|\\doi)|^[\w./]+\\?#\w`)
	loneMacro        = regexp.MustCompile(`^\\[A-Za-z@]+$`)
	unescapedHash    = regexp.MustCompile(`[^\\]#`)
)

// isLikeAnIdentifier tells a mistyped identifier or link from a label.
func isLikeAnIdentifier(text string) bool {
	// The first test only saves the pattern's time.
	mayBe := strings.ContainsAny(text, `/.:\#`) || strings.Contains(strings.ToLower(text), "http")
	return mayBe && likeAnIdentifier.MatchString(text)
}

// datasetMacro is a \dataset with its arguments. They swapped roles in AASTeX
// 6.0.2, and only their content tells which order is meant.
type datasetMacro struct {
	*texReader
	line               int
	optional, required argument
	label, link        value
}

// dataset reads the \dataset at start, whose name ends at at, and returns where reading goes on.
func (r *texReader) dataset(start, at int) int {
	before := strings.TrimRight(r.text[max(0, start-30):start], "{* ")
	if strings.HasSuffix(before, "command") || strings.HasSuffix(before, "def") || strings.HasSuffix(before, `\let`) {
		return at
	}
	m := datasetMacro{texReader: r, line: r.lineAt(start)}
	m.optional, _ = argumentAt(r.text, at, '[')
	required, found := argumentAt(r.text, max(at, m.optional.after), '{')
	if !found {
		if next := strings.TrimLeft(r.text[at:min(len(r.text), at+8)], " "); strings.IndexAny(next, "[{") == 0 {
			written := r.text[start:endOfLine(r.text[:min(len(r.text), start+120)], start)]
			r.malformed(written, `This \dataset lacks its argument in {}, or a closing bracket.`, m.line)
		}
		return at
	}
	m.required = required
	r.skip(start, m.required.after)
	r.citationsIn(start, m.required.after)
	m.label, m.link = r.valueOf(m.optional), r.valueOf(m.required)
	labelIsTemplate := isTemplate("/"+m.label.written) && isLikeAnIdentifier(m.label.text) && !m.link.isLink()
	if isTemplate("/"+m.link.written) || labelIsTemplate {
		return m.required.after
	}
	labelID, labelIsID := whole(m.label.text)
	_, whyDead := deadLink(m.link.text)
	linkID, linkIsID := whole(m.link.text)
	switch {
	case !labelIsID && m.link.hasMacro() && (m.link.isLink() || loneMacro.MatchString(m.link.text)):
		m.inArgument(m.optional)
		r.warnOfMacro(m.link.written, m.line)
	case whyDead != "":
		item, _ := r.link(m.link.text, mention{line: m.line, dataset: true})
		m.slot(Slot{Item: item, Start: m.link.start, End: m.link.end, Syntax: TeXURL})
	case linkIsID:
		m.byLink(linkID, labelID)
	case m.link.isLink() || isLikeAnIdentifier(m.link.text):
		m.byOtherLink(labelID)
	case labelIsID:
		m.inOldOrder(labelID)
	case isLikeAnIdentifier(m.label.text):
		r.malformed(m.label.text, `This \dataset holds no identifier: `+whyNot(m.label.text)+".", m.line)
	default:
		m.inArgument(m.optional)
		m.inArgument(m.required)
		const note = `Neither argument of this \dataset is an identifier or a link to one.`
		r.malformed(r.text[start:m.required.after], note, m.line)
	}
	return m.required.after
}

// byLink records a \dataset whose required argument is an identifier.
func (m datasetMacro) byLink(id, label identifier.ID) {
	at := mention{line: m.line, dataset: true}
	switch {
	case label.Kind() == id.Kind() && label.Key() != id.Key():
		at.warning = Mismatch
	case !m.link.isLink():
		at.warning = notAURL
	case unescapedHash.MatchString(m.label.written):
		at.warning = bareHash
	}
	s := Slot{Start: m.link.start, End: m.link.end, Syntax: TeXURL}
	s.Item, _ = m.document.link(m.link.text, at)
	if strings.HasSuffix(m.link.wrapper, "doi") {
		s.Syntax = TeXDOIMacro
	}
	if at.warning != Mismatch { // which of the two is meant is for the author to say
		m.slot(s)
	}
	m.inArgument(m.optional)
	if printed, n := m.items[label.Key()], len(s.Item.Occurrences); printed != nil && n > 0 {
		s.Item.Occurrences[n-1].Printed = printed
	}
}

// byOtherLink records a \dataset whose link is no identifier's.
func (m datasetMacro) byOtherLink(label identifier.ID) {
	if label.Key() != "" {
		m.found(label, mention{line: m.line, dataset: true, warning: elsewhere})
	}
	inLabel := m.inArgument(m.optional)
	hasID := inLabel > 0 || label.Key() != ""
	if isURL(m.link.text) && !isDOILink(m.link.text) {
		if found := m.inAddress(m.link.text, mention{line: m.line, dataset: true}); found {
			return
		}
	}
	if isArchiveAddress(m.link.text) {
		if !hasID {
			m.warnOfAddress(m.link.text, m.line)
		}
		return
	}
	item := m.malformed(m.link.text, `The link of this \dataset is no identifier's: `+whyNot(m.link.text)+".", m.line)
	m.slot(Slot{Item: item, Start: m.link.start, End: m.link.end, Syntax: TeXURL})
}

// inOldOrder records a \dataset whose optional argument is the identifier. Its slot swaps the arguments.
func (m datasetMacro) inOldOrder(id identifier.ID) {
	item := m.found(id, mention{line: m.line, dataset: true, warning: oldOrder})
	m.inArgument(m.required)
	// A lone macro may be a URL as well as a label, and a comment must stay where it is.
	hasComment := strings.Contains(strings.ReplaceAll(m.text[m.optional.start:m.optional.end], `\%`, ""), "%")
	if !m.options.KeepEditable || loneMacro.MatchString(m.link.text) || hasComment {
		return
	}
	printed := m.text[m.required.start:m.required.end]
	if strings.Contains(printed, "]") {
		printed = "{" + printed + "}"
	}
	between := m.text[m.optional.end:m.required.start]
	m.slot(Slot{Item: item, Syntax: TeXURL, Start: m.optional.start, End: m.required.end, Before: printed + between})
}
