package scan

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// glyphs are the characters that a font or a typesetter puts in place of what the author typed.
var glyphs = strings.NewReplacer(
	"\ufb00", "ff", "\ufb01", "fi", "\ufb02", "fl", "\ufb03", "ffi", "\ufb04", "ffl", "\ufb05", "st", "\ufb06", "st",
	// The same ligatures in TeX's bitmap fonts, which have only their own codes.
	"\x1b", "ff", "\x1c", "fi", "\x1d", "fl", "\x1e", "ffi", "\x1f", "ffl",
	"\u2010", "-", "\u2011", "-", "\u2012", "-", "\u2013", "-", "\u2212", "-", "\u00ad\n", "-\n", "\u00ad", "",
	"\u2044", "/", "\u2215", "/", "\u223c", "~", "\u02dc", "~",
	// TeX's first font has the Spanish marks where ASCII has its angle brackets.
	"\u00a1", "<", "\u00bf", ">", "\u27e8", "<", "\u27e9", ">", "\u2329", "<", "\u232a", ">", "\u3008", "<", "\u3009", ">",
	"\u200b", "", "\u200c", "", "\u200d", "", "\u2060", "", "\ufeff", "", "\u00a0", " ", "\u2009", " ", "\r", " ",
)

// asTyped undoes what typesetting does to the characters of an identifier.
func asTyped(text string) string { return glyphs.Replace(text) }

// stretched is a mark of an address in a justified line, where TeX puts space around it, and the word after it.
var stretched = regexp.MustCompile(`^ (::|[-./:;<>)_])(?:( )(\S+)|\n)`)

// stretchedMarkAt decodes such a mark, which must stand at the start of text. The size is zero if there is none.
func stretchedMarkAt(text string) (mark string, size int) {
	if next := byteAt(text, 1); byteAt(text, 0) != ' ' || isLetter(next) || isDigit(next) {
		return "", 0
	}
	match := stretched.FindStringSubmatch(text[:min(len(text), maxEscape)])
	if match == nil {
		return "", 0
	}
	mark, next := match[1], match[3]
	isSentence := ordinaryWord.MatchString(next) && (len(next) > 3 && next[0] < 'a' || len(next) > 2 && mark == "-")
	if isSentence || startsAnew.MatchString(next) && mark != "/" {
		return "", 0
	}
	return mark, len(" ") + len(mark) + len(match[2])
}

// pdfLine is a line of a page. Both count from 1.
type pdfLine struct {
	text         string
	page, number int
	// atEdge means that it is among the first or the last of its page.
	atEdge bool
}

// splitMargins tells the paper's own lines from running heads. It drops the numbers of pages and lines.
func splitMargins(pages []string) (body, margins []pdfLine) {
	const edge = 4
	for i, page := range pages {
		texts := strings.Split(strings.TrimRight(page, "\n"), "\n")
		for n, text := range texts {
			atEdge := n < edge || n >= len(texts)-edge
			body = append(body, pdfLine{text: strings.TrimSpace(text), page: i + 1, number: n + 1, atEdge: atEdge})
		}
	}
	dropPageNumbers(body, len(pages))
	for _, position := range []*regexp.Regexp{wholeLineNumber, leadingLineNumber, trailingLineNumber} {
		dropLineNumbers(body, position)
	}
	isHead := runningHeads(body)
	for i, line := range body {
		if line.atEdge && isHead[shapeOf(line.text)] {
			margins = append(margins, line)
			body[i].text = ""
		}
	}
	return slices.DeleteFunc(body, func(line pdfLine) bool { return line.text == "" }), margins
}

// dropPageNumbers empties the lines that count the pages.
func dropPageNumbers(lines []pdfLine, pages int) {
	// A page's number is its position plus an offset that other pages share.
	pagesWithOffset := map[int]map[int]bool{}
	for _, line := range lines {
		if number, err := strconv.Atoi(line.text); err == nil && line.atEdge {
			offset := number - line.page
			if pagesWithOffset[offset] == nil {
				pagesWithOffset[offset] = map[int]bool{}
			}
			pagesWithOffset[offset][line.page] = true
		}
	}
	dropped := map[int]bool{}
	for i, line := range slices.Backward(lines) {
		number, err := strconv.Atoi(line.text)
		if err != nil || !line.atEdge || dropped[line.page] {
			continue
		}
		isLast := i+1 == len(lines) || lines[i+1].page != line.page
		isShared := len(pagesWithOffset[number-line.page]) >= max(2, pages/3)
		if isShared || isLast && number == line.page && (i == 0 || !strings.HasSuffix(lines[i-1].text, "-")) {
			lines[i].text = ""
			dropped[line.page] = true
		}
	}
}

// The places where a line's number can be in the text.
var (
	wholeLineNumber    = regexp.MustCompile(`^(\d{1,5})$`)
	leadingLineNumber  = regexp.MustCompile(`^(\d{1,5}) `)
	trailingLineNumber = regexp.MustCompile(` (\d{1,5})$`)
)

// numberedLine is a line that has a number where its own could be.
type numberedLine struct{ index, number int }

// isFollowedBy reports whether another line has the number that comes a step later, and is about that far on.
func (l numberedLine) isFollowedBy(next numberedLine, step int) bool {
	const slack = 12 // for formulas, tables and running heads, which are not numbered
	return next.number == l.number+step && next.index-l.index <= 2*step+slack
}

// dropLineNumbers removes the numbers at one position that count up in ones or in fives.
// Any other number there is text, such as the last digit of a DOI.
func dropLineNumbers(lines []pdfLine, position *regexp.Regexp) {
	var numbered []numberedLine
	for i, line := range lines {
		if match := position.FindStringSubmatch(line.text); match != nil {
			number, _ := strconv.Atoi(match[1]) // the pattern allows only digits
			numbered = append(numbered, numberedLine{i, number})
		}
	}
	last := numberedLine{number: -100}
	for i, line := range numbered {
		ahead := numbered[i+1 : min(len(numbered), i+5)]
		comes := func(step int) bool {
			return slices.ContainsFunc(ahead, func(next numberedLine) bool { return line.isFollowedBy(next, step) })
		}
		counts := func(step int) bool { return last.isFollowedBy(line, step) || comes(step) && comes(2*step) }
		if line.number != last.number && (counts(1) || line.number%5 == 0 && counts(5)) {
			lines[line.index].text = position.ReplaceAllString(lines[line.index].text, "")
			last = line
		}
	}
}

// shapeOf returns what stays the same in a running head from page to page, which is all but its plain numbers.
func shapeOf(line string) string {
	return strings.Join(slices.DeleteFunc(strings.Fields(line), isNumber), " ")
}

// runningHeads returns the shapes of the lines that recur at the edges of pages, and hardly elsewhere.
func runningHeads(lines []pdfLine) map[string]bool {
	const leastPages, leastLength = 3, 8
	pagesWithShape := map[string]map[int]bool{}
	inside := map[string]int{}
	for _, line := range lines {
		shape := shapeOf(line.text)
		switch {
		case len(shape) < leastLength || isDangling(shape):
		case !line.atEdge:
			inside[shape]++
		case pagesWithShape[shape] == nil:
			pagesWithShape[shape] = map[int]bool{line.page: true}
		default:
			pagesWithShape[shape][line.page] = true
		}
	}
	isHead := map[string]bool{}
	for shape, pages := range pagesWithShape {
		isHead[shape] = len(pages) >= leastPages && inside[shape] < len(pages)
	}
	return isHead
}
