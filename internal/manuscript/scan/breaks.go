package scan

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/datagate/datagate/identifier"
)

// An identifier is followed over so many breaks, and has so many readings, at most.
const (
	maxBreaks   = 6
	maxReadings = 12
)

// likelihood says how much the text after a break is like the rest of the identifier before it.
type likelihood int

const (
	unrelated likelihood = iota
	// possible is worth asking the registry about, and no more.
	possible
	// suspicious deserves a warning if only the part before the break is registered.
	suspicious
	// probable is also the reading to show when no registry is asked.
	probable
)

// gap is the white space after a token, with the word that follows it.
type gap struct {
	// lines counts the line breaks in it. With none, it is a single space.
	lines int
	// next is where the word starts.
	next int
	word string
	// endsLine means that nothing follows the word on its line.
	endsLine bool
}

var texLineBreak = regexp.MustCompile(`^(?:\\\\|\\(?:newline|linebreak|break)\b(?:\{\})?)[ \t]*(?:\r\n|\r|\n)?`)

// gapAt reads the gap that starts at a place, if it is one that could be inside an identifier.
func (rules dialect) gapAt(text string, at int) (g gap, found bool) {
	text = text[:min(len(text), at+maxToken)]
	from := at
	if rules.isTeX() && byteAt(text, at) == '\\' {
		from += len(texLineBreak.FindString(text[at:]))
	}
	g.next = skipOver(text, from, whiteSpace+"\u00a0")
	g.lines = countLines(text, from, g.next) + strings.Count(text[from:g.next], "\v")
	if from > at {
		g.lines++
	}
	if g.lines == 0 && text[at:g.next] != " " {
		return gap{}, false
	}
	if g.lines == 1 && strings.HasPrefix(text[g.next:], "> ") { // a quotation goes on
		g.next += len("> ")
	}
	end := upTo(text, g.next, whiteSpace)
	g.word = text[g.next:end]
	after := byteAt(text, skipOver(text, end, " "))
	g.endsLine = after < ' ' && after != '\t'
	return g, g.word != "" && byteAt(text, end) != '\t'
}

var (
	// startsAnew is another identifier or address, a label, or a cell in a table's next row.
	startsAnew = regexp.MustCompile(`(?i)^\(?(10\.\d{4,9}/|doi\b|https?:|www\.|ads/|ivo:|arxiv:|pmc?id|pmc\d|` +
		`is[bs]n\b|url\b|[a-z_-]+[:=]$|[^,]*,[^\\}\])"']|[^;]*;[^2\\}\])"'])`)
	ordinaryWord = regexp.MustCompile(`^\pL[\p{Ll}'’]*(?:[-'’]?\p{Lu}\p{Ll}+|-\p{Ll}+)*[.,;:!?)\]]*$|` +
		`^(?:\p{Lu}\.-?)+[,;]?$|^(?:e\.g|i\.e)\.`)
	yearOrVolume = regexp.MustCompile(`^\(?(?:19|20)\d\d[a-z]?(?:\)[.,;:]*|[,;:])$|^\(\d+\)[.,;]?$|^\d+\.\d$`)
	innerMark    = regexp.MustCompile(`[0-9A-Za-z)][-./_(:][0-9A-Za-z]`)
	leadingMark  = regexp.MustCompile(`^(?:[-./_:;)>\]][0-9A-Za-z(]|[(<\[]\d[\w-]*[):][\w:])`)
)

// isDangling reports whether text ends as hardly any identifier does.
func isDangling(text string) bool {
	if isOneOf(byteAt(text, len(text)-1), "-_/(<[#") || strings.HasSuffix(text, "\u2010") {
		return true
	}
	if strings.Count(text, "(") > strings.Count(text, ")") || strings.Count(text, "<") > strings.Count(text, ">") ||
		strings.Count(text, "[") > strings.Count(text, "]") {
		return true
	}
	// As in 10.5281/zenodo., which still lacks its number.
	_, suffix, _ := strings.Cut(text[max(0, strings.Index(text, "10.")):], "/")
	suffix, hasStop := strings.CutSuffix(suffix, ".")
	return hasStop && (!hasDigit(suffix) || isNumber(suffix) && len(suffix) <= 2)
}

// judge says how likely it is that the token before a gap goes on with the word after it.
func (rules dialect) judge(before string, g gap, text string) likelihood {
	first := g.word[0]
	if g.lines == 0 && rules != pdfText && !hasDigit(g.word) {
		return unrelated // the usual case: the sentence goes on
	}
	dangling, ordinary := isDangling(before), ordinaryWord.MatchString(g.word)
	if !isWordByte(first) && !leadingMark.MatchString(g.word) && (first != '(' || !dangling) {
		return unrelated
	}
	// A few DOIs have "www." at the start of their suffix.
	isAnew := startsAnew.MatchString(g.word) && (!isUnfinished(before) || !strings.HasPrefix(g.word, "www."))
	endsInHyphen := strings.HasSuffix(before, "-")
	// Some manuscripts have an empty line after each line.
	if g.lines == 2 && !dangling && g.endsLine && !isAnew && judgeSpace(before, g.word) == suspicious {
		return suspicious
	}
	switch {
	case isAnew, g.lines > 1 && (!dangling || ordinary):
		return unrelated
	case !endsInHyphen && g.lines > 0 && isListMarker(text, g):
		return unrelated
	case dangling && (!ordinary || endsInHyphen), leadingMark.MatchString(g.word):
		return probable
	case g.lines == 0 && dangling && unicode.IsLower(rune(first)):
		return possible
	case g.lines == 0:
		return judgeSpace(before, g.word)
	case ordinary && !dangling && !unicode.IsLower(rune(first)):
		return unrelated
	case ordinary && g.endsLine && unicode.IsLower(rune(first)) && (rules != pdfText || strings.HasSuffix(before, ".")):
		return suspicious
	case ordinary, yearOrVolume.MatchString(g.word):
		return possible
	case hasDigit(g.word) && (g.endsLine || innerMark.MatchString(g.word) || strings.HasSuffix(before, ".")):
		return probable
	case hasDigit(g.word), g.endsLine:
		return suspicious
	}
	return possible
}

// judgeSpace is [dialect.judge] for a space, which text that was copied from a PDF has where the line broke.
func judgeSpace(before, word string) likelihood {
	if !hasDigit(word) || !innerMark.MatchString(word) || yearOrVolume.MatchString(word) {
		return unrelated
	}
	if strings.HasSuffix(before, ".") && !unicode.IsUpper(rune(word[0])) {
		return suspicious
	}
	return possible
}

var listMarker = regexp.MustCompile(`^([1-9]\d{0,3})([.)]?)$`)

// isListMarker reports whether the word after a gap numbers an entry of a list, or a line.
func isListMarker(text string, g gap) bool {
	match := listMarker.FindStringSubmatch(g.word)
	if match == nil {
		return false
	}
	number, _ := strconv.Atoi(match[1]) // the pattern allows only digits
	const reach = 3000
	before := "\n" + text[max(0, g.next-reach):g.next]
	after := text[g.next:min(len(text), g.next+reach)]
	hasPrevious := startsALine(before, strconv.Itoa(number-1)+match[2], g.endsLine)
	hasNext := startsALine(after, strconv.Itoa(number+1)+match[2], g.endsLine)
	if g.endsLine { // as the last digits of an identifier may be, so one neighbour is too little
		return hasPrevious && hasNext
	}
	return hasPrevious || hasNext
}

// startsALine reports whether a word is the first of any line in text, either alone or with more after it.
func startsALine(text, word string, alone bool) bool {
	for at := 0; ; at += len(word) {
		next := strings.Index(text[at:], word)
		if next < 0 {
			return false
		}
		at += next
		after := byteAt(text, at+len(word))
		if at > 0 && startsLine(text, at) && after <= ' ' && alone != (after == ' ' || after == '\t') {
			return true
		}
	}
}

// joint is one way to go on over a gap.
type joint struct {
	// head is the text before the gap, as it is if the identifier goes on this way.
	head       string
	likelihood likelihood
}

// joints returns the ways in which the token before a gap may go on after it, the likeliest first.
func (rules dialect) joints(before string, g gap, text string) []joint {
	var joints []joint
	likely := rules.judge(before, g, text)
	if likely != unrelated {
		joints = append(joints, joint{before, likely})
	}
	if unhyphenated, found := strings.CutSuffix(before, "-"); found && likely != unrelated {
		// A hyphen between letters is more often the typesetter's than the identifier's.
		if last := byteAt(unhyphenated, len(unhyphenated)-1); isLetter(last) && unicode.IsLower(rune(g.word[0])) {
			return []joint{{unhyphenated, likely}, {before, possible}}
		}
		return append(joints, joint{unhyphenated, possible})
	}
	// TeX draws an underscore as a rule, so the text of its PDF has a space there.
	if rules == pdfText && g.lines <= 1 && mayFollowUnderscore(before, g, text) {
		likely = possible
		if g.lines == 0 && strings.Contains(before, "/978") && isDigit(g.word[0]) {
			likely = probable // a book's chapter
		}
		joints = append(joints, joint{before + "_", likely})
	}
	return joints
}

func mayFollowUnderscore(before string, g gap, text string) bool {
	return isWordByte(before[len(before)-1]) && isWordByte(g.word[0]) &&
		!ordinaryWord.MatchString(g.word) && !startsAnew.MatchString(g.word) && (g.lines == 0 || !isListMarker(text, g))
}

// withContinuations adds the readings in which a hit's token goes on after white space.
// The hit may be empty, as it is for a token that ends after a DOI's prefix.
func (rules dialect) withContinuations(h hit, t token, text string) hit {
	if !h.isFound() && !isUnfinished(t.text) || rules == plainText && isTableCell(text, t.start) {
		return h
	}
	type branch struct {
		token      token
		likelihood likelihood
		breaks     int
	}
	cut := h.id
	chosenBreaks := 0
	for queue := []branch{{t, probable, 0}}; len(queue) > 0 && len(h.readings()) < maxReadings; queue = queue[1:] {
		from := queue[0]
		g, found := rules.gapAt(text, from.token.end())
		if !found || from.breaks == maxBreaks {
			continue
		}
		for _, j := range rules.joints(from.token.text, g, text) {
			next := branch{rules.readToken(j.head, text, g.next), min(from.likelihood, j.likelihood), from.breaks + 1}
			if len(next.token.bare()) <= len(j.head) || gluedAt(next.token.text) >= 0 {
				continue
			}
			queue = append(queue, next)
			longer := identify(next.token.bare())
			if !longer.isFound() || longer.id.Kind() != identifier.DOI && next.likelihood < suspicious {
				continue
			}
			for _, id := range longer.readings() {
				h.addReading(id)
			}
			h.doubt.Cut = cut.Key()
			h.doubt.LooksCut = h.doubt.LooksCut || next.likelihood >= suspicious
			if !h.isFound() || next.likelihood == probable && next.breaks > chosenBreaks {
				h.id = longer.id
				h.end = next.token.end()
				chosenBreaks = next.breaks
				h.doubt.Inferred = longer.doubt != nil && longer.doubt.Inferred || next.likelihood < probable
			}
		}
	}
	if h.doubt != nil && len(h.doubt.Readings) == 1 && !h.doubt.Inferred {
		h.doubt = nil
	}
	return h
}

// isTableCell reports whether a token comes straight after a table's separator. The next line is then another row.
func isTableCell(text string, start int) bool {
	if hasSuffixFold(text[:start], "doi:") {
		start -= len("doi:")
	}
	before := byteAt(text, start-1)
	return before == ',' || before == ';' || before == '\t' && !startsLine(text, start)
}

var unfinished = regexp.MustCompile(`10\.\d{4,9}(?:/|%2[Ff])$|^ADS/[\w.]*[.#]$`)

// isUnfinished reports whether a token is the start of an identifier, and not yet one.
func isUnfinished(text string) bool {
	return isOneOf(byteAt(text, len(text)-1), "/Ff.#") && unfinished.MatchString(text)
}

// afterBrokenPrefix reads the DOI whose prefix ends at a slash, and has breaks or escapes in it.
func (rules dialect) afterBrokenPrefix(text string, slash int) hit {
	prefix, start := brokenPrefixBefore(text, slash)
	if prefix == "" {
		return hit{}
	}
	isMeant := followsWordDOI(text, start) || rules == pdfText && strings.HasPrefix(text[start:], "10 . ")
	if !isMeant && strings.Contains(text[start:slash], " ") && countLines(text, start, slash) == 0 {
		return hit{} // as in "on page 10. 2019/2020 was"
	}
	if hasSuffixFold(strings.TrimRight(text[:start], whiteSpace), "org/") {
		prefix = "doi.org/" + prefix
	}
	if _, size := stretchedMarkAt(text[slash-1:]); size > 0 && rules == pdfText {
		slash--
	}
	h := rules.interpret(rules.readToken(prefix, text, slash), text)
	h.start = start
	if !h.isFound() || !isMeant && isArithmetic(h.id.String()) {
		return hit{}
	}
	if !isMeant && strings.ContainsAny(text[start:slash], whiteSpace) {
		if len(h.id.Local()) <= len("2020") {
			return hit{}
		}
		h.infer()
	}
	return h
}

// brokenPrefixBefore gathers a DOI's prefix backwards from a slash. It returns "" if there is none.
func brokenPrefixBefore(text string, slash int) (prefix string, start int) {
	const longest = len("10.123456789")
	var digits [longest]byte
	first := longest
	isBroken := false
	for start = slash; start > 0 && slash-start < 80 && first > 0; {
		if c := text[start-1]; isDigit(c) || c == '.' {
			start--
			first--
			digits[first] = c
			if c == '1' && isBroken && isDOIPrefix(string(digits[first:])) && !isDigit(byteAt(text, start-1)) {
				return string(digits[first:]), start
			}
			continue
		}
		size := fillerBefore(text[:start])
		if size == 0 {
			break
		}
		start -= size
		isBroken = true
	}
	return "", 0
}

// fillerBefore returns the size of the white space, escape or invisible character with which text ends.
func fillerBefore(text string) int {
	last, size := utf8.DecodeLastRuneInString(text)
	if unicode.IsSpace(last) || last == '\\' || last >= utf8.RuneSelf && unicode.Is(unicode.Cf, last) {
		return size
	}
	for _, hint := range [...]string{`\-`, `\allowbreak`, `\allowbreak{}`} {
		if strings.HasSuffix(text, hint) {
			return len(hint)
		}
	}
	return 0
}
