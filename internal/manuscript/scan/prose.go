package scan

import (
	"iter"
	"regexp"
	"strings"

	"github.com/datagate/datagate/identifier"
)

// dialect says which escapes a text has, and where an identifier ends in it.
type dialect int

const (
	// plainText also has Markdown's escapes.
	plainText dialect = iota
	// dataText is a value in a data file, or an address. No identifier goes on after white space in it.
	dataText
	// pdfText has the breaks and spaces of typesetting.
	pdfText
	texProse
	// texValue is the argument of a link or a BibTeX field, where "~" and "&" are ordinary.
	texValue
)

func (rules dialect) isTeX() bool { return rules == texProse || rules == texValue }

// hit is an identifier in running text.
type hit struct {
	// id is the likeliest reading.
	id identifier.ID
	// doubt is nil unless there are others, or it may be no identifier at all.
	doubt      *Doubt
	start, end int
}

func (h hit) isFound() bool { return h.id.Key() != "" }

// find returns the identifiers in text. Every kind but FDSN's has a slash near
// its start, so it jumps from slash to slash.
func (rules dialect) find(text string) iter.Seq[hit] {
	return func(yield func(hit) bool) {
		for at := 0; ; {
			slash := indexFrom(text, at, '/')
			if slash == len(text) {
				break
			}
			h := rules.around(text, at, slash)
			at = max(h.end, slash+1)
			if h.isFound() && !yield(h) {
				return
			}
		}
		findNetworks(text, yield)
	}
}

// findNetworks finds FDSN's identifiers.
func findNetworks(text string, yield func(hit) bool) {
	for at := 0; ; {
		start := indexFrom(text, at, 'F') // quicker than looking for the whole word in many short texts
		if start == len(text) {
			return
		}
		at = start + 1
		if !strings.HasPrefix(text[start:], "FDSN:") {
			continue
		}
		at = start + len("FDSN:")
		for at < len(text) && (isWordByte(text[at]) || strings.HasPrefix(text[at:], `\_`)) {
			at++
		}
		id, err := identifier.Parse(text[start:at])
		if err != nil || id.String() != text[start:at] || !startsWord(text, start) {
			continue
		}
		if !yield(hit{id: id, start: start, end: at}) {
			return
		}
	}
}

// around reads the identifier, if any, whose first slash is at the given place and that
// starts at or after floor. Even where there is none, the hit's end is where to go on.
func (rules dialect) around(text string, floor, slash int) hit {
	start := startBefore(text, floor, slash)
	if start < 0 {
		return rules.afterBrokenPrefix(text, slash)
	}
	t := rules.readToken("", text, start)
	if rules.isTeX() && isTemplate(t.text) {
		return hit{end: t.end()}
	}
	h := rules.interpret(t, text)
	h.start = start
	switch {
	case text[start] == '1' && h.isFound() && isArithmetic(h.id.String()) && !followsWordDOI(text, start):
		return hit{end: t.end()}
	case !h.isFound() && !isURL(t.text) && len(t.text) < 100:
		return hit{} // "ADS/arXiv" may run on into a real one
	case h.isFound() && text[start] == '1' && !startsWord(text, start) && !followsWordDOI(text, start):
		h.infer() // it ran on from another DOI with nothing between them
	}
	return h
}

// interpret turns a token into a hit, and looks at what follows it in text if it may go on there.
func (rules dialect) interpret(t token, text string) hit {
	if h, isGlued := splitGlued(t); isGlued {
		return h
	}
	h := identify(t.bare())
	h.end = t.end()
	if rules == dataText {
		return h
	}
	return rules.withContinuations(h, t, text)
}

// identify reads a word that is an identifier, or an address with a DOI in it.
func identify(word string) hit {
	id, err := identifier.Parse(word)
	if err != nil && isDOILink(word) {
		id, err = identifier.Parse(strings.ReplaceAll(word, "%20", ""))
	}
	switch {
	case err != nil:
		return insideAddress(word)
	case strings.HasPrefix(id.Key(), "10/") && isNumber(id.Local()):
		return hit{} // doi.org/10 is a DOI that was cut, and no short one
	case id.Kind() == identifier.DOI:
		return withSpellings(id, word)
	}
	return hit{id: id}
}

// startBefore returns where the identifier or address starts whose first slash is at a place, or -1.
func startBefore(text string, floor, slash int) int {
	switch before := byteAt(text, slash-1); {
	case isDigit(before):
		start := doiStart(text, floor, slash)
		if address := addressBefore(text, floor, start); address >= 0 {
			return address
		}
		return start
	case before == ':':
		return endsIn(text, floor, slash, "https:", "http:", "ftp:", "ivo:")
	case before|0x20 == 's':
		if start := endsIn(text, floor, slash, "ADS"); byteAt(text, start-1) != '/' {
			return start
		}
	case before|0x20 == 'g':
		return endsIn(text, floor, slash, "doi.org")
	}
	return -1
}

// endsIn returns where text[floor:at] ends in one of the words, or -1.
func endsIn(text string, floor, at int, words ...string) int {
	for _, word := range words {
		start := at - len(word)
		if start >= floor && strings.EqualFold(text[start:at], word) && (start == floor || startsWord(text, start)) {
			return start
		}
	}
	return -1
}

// doiStart returns where the DOI prefix that ends at slash starts, or -1.
func doiStart(text string, floor, slash int) int {
	start := slash
	for start > floor && slash-start < 40 && (isDigit(text[start-1]) || text[start-1] == '.') {
		start--
	}
	if text[start] == '.' { // "Zenodo.10.5281/…"
		start++
	}
	switch {
	case text[start:slash] == "10" && endsIn(text, 0, start, "doi:") >= 0:
		return start
	case !isDOIPrefix(text[start:slash]):
		return -1
	case start == floor || startsWord(text, start) || hasSuffixFold(text[:start], "doi"):
		return start
	}
	return -1
}

// isDOIPrefix takes digits and dots, and reports whether they are like the prefixes in use.
func isDOIPrefix(number string) bool {
	registrant, isDOI := strings.CutPrefix(number, "10.")
	registrant, _, _ = strings.Cut(registrant, ".")
	return isDOI && len(registrant) >= 4 && len(registrant) <= 9
}

var hostAndPath = regexp.MustCompile(`(?i)^(?:[a-z0-9-]+\.)+[a-z]{2,}/`)

// addressBefore returns where the address without a scheme starts that has a DOI at a place, or -1.
func addressBefore(text string, floor, doi int) int {
	if !isOneOf(byteAt(text, doi-1), "/=:") {
		return -1
	}
	from := max(0, doi-300)
	start := from + strings.LastIndexAny(text[from:doi], whiteSpace+`([{<>"',;`) + 1
	// A DOI in the same word before this one has been read already.
	isRead := start < floor && strings.Contains(text[start:floor], "10.")
	if isRead || !strings.Contains(text[start:doi], "/") || !hostAndPath.MatchString(text[start:doi]) {
		return -1
	}
	return start
}
