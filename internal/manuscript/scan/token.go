package scan

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxToken bounds how far any one identifier or macro argument is looked for.
const maxToken = 4096

// token is an identifier or an address in running text, with its escapes decoded.
type token struct {
	// text is the token with any punctuation that the sentence put after it.
	text string
	// head is the length of the part of text that came from before a break.
	head int
	// start is where the rest of text begins in the document.
	start int
	// offsets has the place in the document after each byte of that rest. It is nil if nothing was escaped.
	offsets []int
}

// readToken reads the token that starts at a place, or that goes on there after head.
func (rules dialect) readToken(head, text string, start int) token {
	text = text[:min(len(text), start+maxToken)]
	t := token{head: len(head), start: start}
	edge := tokenEdge{rules: rules, quoted: isQuoted(text, start)}
	if head == "" && rules != pdfText {
		// Most tokens have no escape, and need no copy.
		end := edge.find(text[start:])
		if !strings.ContainsAny(text[start:min(len(text), start+end+1)], escapeStarts) {
			t.text = text[start : start+end]
			return t
		}
	}
	word, offsets := rules.decodeWord(text, start)
	word = head + word
	t.offsets = offsets
	edge.isEscaped = func(at int) bool { return at < len(head) || t.placeAfter(at+1)-t.placeAfter(at) > 1 }
	t.text = word[:max(len(head), edge.find(word))]
	return t
}

// isQuoted reports whether a token is all of a CSV cell, or of a string in code.
func isQuoted(text string, start int) bool {
	if byteAt(text, start-1) != '"' {
		return false
	}
	return byteAt(text, upTo(text, start, "\" \t\r\n")) == '"'
}

// bare returns the token without the sentence's punctuation, or the end of Markdown's emphasis.
func (t token) bare() string { return strings.TrimRight(t.text, ".,;:!?'*_(\u2013") }

// placeAfter returns the place in the document after the first size bytes of the token.
func (t token) placeAfter(size int) int {
	size -= t.head
	switch {
	case size <= 0:
		return t.start
	case t.offsets == nil:
		return t.start + size
	}
	return t.offsets[size-1]
}

// end returns the place in the document after the token and its punctuation.
func (t token) end() int { return t.placeAfter(len(t.text)) }

// tokenEdge finds where a token ends, in text without escapes.
type tokenEdge struct {
	rules  dialect
	quoted bool
	// isEscaped, unless nil, tells the characters that were written as escapes.
	isEscaped func(at int) bool
	// These count the brackets that the token has opened.
	round, square, angle int
	// sici means that the token has had the brackets of a Serial Item and Contribution
	// Identifier, after which a semicolon is a part of it.
	sici bool
}

// find returns the length of the token with which text starts.
func (e tokenEdge) find(text string) int {
	at := 0
	for at < len(text) {
		size := 1
		switch c := text[at]; {
		case isWordByte(c), c == '.', c == '/':
		case c >= utf8.RuneSelf:
			size = e.wideSize(text, at)
		case !e.takes(text, at):
			size = 0
		}
		if size == 0 {
			break
		}
		at += size
	}
	return at
}

// siciBracket is what follows the bracket in 10.1002/(sici)1096-9861(19971020)387:2<167::aid-cne1>3.0.co;2-z
// and in 10.1890/0012-9658(2002)083[1421:SDEOLC]2.0.CO;2.
var siciBracket = regexp.MustCompile(`^[<\[](?:[A-Za-z]{0,4}\d[\w.-]*|[ivxlc]*):`)

// takes reports whether the mark at a place belongs to the token.
func (e *tokenEdge) takes(text string, at int) bool {
	rest := text[at:]
	switch rest[0] {
	case '(':
		e.round++
		return true
	case ')':
		e.round--
		return e.round >= 0
	case '[':
		e.square++
		return siciBracket.MatchString(rest)
	case ']':
		e.square--
		e.sici = e.sici || e.square >= 0
		return e.square >= 0
	case '<':
		e.angle++
		return siciBracket.MatchString(rest) || isCutSICI(text[:at], rest[1:])
	case '>':
		e.angle--
		e.sici = e.sici || e.angle >= 0
		return e.angle >= 0
	case '%':
		e.sici = e.sici || hasPrefixFold(rest, "%5D") || hasPrefixFold(rest, "%3E")
	case ',':
		return e.quoted && !strings.HasPrefix(rest, ",10.")
	case ';':
		return e.sici || e.quoted && !strings.HasPrefix(rest, ";10.") || strings.HasPrefix(rest, ";2-")
	case '&':
		isEscaped := e.isEscaped != nil && e.isEscaped(at)
		return e.rules != texProse || isEscaped || isURL(text) && isLetter(byteAt(rest, 1))
	case '~':
		return e.rules != texProse || byteAt(text, at-1) == '/'
	case '$':
		return e.rules != texProse
	case '-':
		return !strings.HasPrefix(rest, "---") && !strings.HasPrefix(rest, "-->")
	case '\'':
		return !strings.HasPrefix(rest, "''") && !strings.HasPrefix(rest, "'s ")
	case '\\', '{', '}', '"', '`', '|', '^', 0x7f:
		return false
	}
	return rest[0] > ' '
}

// isCutSICI reports whether a "<" opens the page number of a SICI that the end of a line cuts short.
func isCutSICI(before, after string) bool {
	after = strings.TrimLeft(after, "0123456789")
	return strings.Contains(before, ")") && byteAt(after, 0) <= ' '
}

// wideBrackets are what typesetting makes of a SICI's angle brackets, in pairs.
const wideBrackets = "\u2329\u232a\u3008\u3009\u27e8\u27e9"

var plainBrackets = strings.NewReplacer(
	"\u2329", "<", "\u232a", ">", "\u3008", "<", "\u3009", ">", "\u27e8", "<", "\u27e9", ">")

// wideSize keeps what typesetting puts inside an identifier (dashes, ligatures,
// invisible characters) so that it is reported, and accented letters.
func (e *tokenEdge) wideSize(text string, at int) int {
	r, size := utf8.DecodeRuneInString(text[at:])
	if strings.ContainsRune(wideBrackets, r) && strings.Contains(text[:at], ")") {
		e.sici = true
		return size
	}
	if '\u2010' <= r && r <= '\u2013' || r == '\u2212' || unicode.In(r, unicode.Latin, unicode.Cf, unicode.Mn) {
		return size
	}
	return 0
}
