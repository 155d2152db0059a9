package scan

import (
	"iter"
	"regexp"
	"strings"
)

// argument is a macro's argument: text[start:end], with its closing bracket before after.
type argument struct{ start, end, after int }

// argumentAt reads the argument that opens with the bracket at a place, or after spaces.
func argumentAt(text string, at int, open byte) (argument, bool) {
	return argumentWithin(text[:min(len(text), at+maxToken)], at, open)
}

// skipBlanks returns the first place from the given one on that is neither white space nor in a comment.
func skipBlanks(text string, at int) int {
	for at < len(text) {
		switch {
		case text[at] == '%':
			at = endOfLine(text, at)
		case isSpace(text[at]):
			at++
		default:
			return at
		}
	}
	return at
}

// argumentWithin is [argumentAt] for an argument that may be as long as the text.
func argumentWithin(text string, at int, open byte) (argument, bool) {
	at = skipBlanks(text, at)
	if byteAt(text, at) != open {
		return argument{}, false
	}
	closing := closingBracket(open)
	depth := 0
	for i := at + 1; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case c == '{':
			depth++
		case depth == 0 && c == closing:
			return argument{at + 1, i, i + 1}, true
		case c == '}':
			depth--
			if depth < 0 {
				return argument{}, false
			}
		}
	}
	return argument{}, false
}

func closingBracket(open byte) byte {
	switch open {
	case '[':
		return ']'
	case '<':
		return '>'
	}
	return '}'
}

// isInURL reports whether the "%" at a place is a percent-encoding in a URL.
func isInURL(text string, at int) bool {
	isHex := func(c byte) bool { return isDigit(c) || strings.IndexByte("abcdefABCDEF", c) >= 0 }
	before := text[max(0, at-maxToken/8):at]
	if !isHex(byteAt(text, at+1)) || !isHex(byteAt(text, at+2)) {
		return false
	}
	return strings.Contains(before[strings.LastIndexAny(before, " \t\r\n}")+1:], "://")
}

// uncommented returns the start and end of each stretch of an argument between its comments.
func (r *texReader) uncommented(a argument) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		text, start := r.text[:a.end], a.start
		for at := start; at < a.end; at++ {
			if text[at] != '%' || text[at-1] == '\\' || isInURL(text, at) {
				continue
			}
			end := endOfLine(text, at)
			if end == a.end { // a comment would have hidden the closing bracket
				break
			}
			if !yield(start, at) {
				return
			}
			start, _ = trimmed(text, end, a.end)
			at = start - 1
		}
		yield(start, a.end)
	}
}

// inArgument records the identifiers in an argument as datasets, and returns how many.
func (r *texReader) inArgument(a argument) (count int) {
	for start, end := range r.uncommented(a) {
		count += r.prose(start, end, texProse, true)
	}
	return count
}

// value is what an argument says once comments and any \doi or \url around it are gone.
type value struct {
	// text has its escapes decoded, and written still has them.
	text, written string
	wrapper       string
	// start and end are where it stands, wrapper included. They are equal if a
	// comment lies inside it, which a fix must not replace.
	start, end int
}

var wrappedLink = regexp.MustCompile(`(?s)^\\(doi|dodoi|url)\s*\{(.*)\}$`)

func (r *texReader) valueOf(a argument) (v value) {
	stretches := 0
	for start, end := range r.uncommented(a) {
		v.written += r.text[start:end]
		start, end = trimmed(r.text, start, end)
		if start < end {
			v.start, v.end = start, end
			stretches++
		}
	}
	if stretches > 1 {
		v.end = v.start
	}
	v.written = strings.TrimSpace(v.written)
	if strings.HasPrefix(v.written, `\`) {
		if match := wrappedLink.FindStringSubmatch(v.written); match != nil {
			v.wrapper = match[1]
			v.written = strings.TrimSpace(match[2])
		}
	}
	v.text = texValue.decode(v.written)
	if isURL(v.text) || strings.Contains(v.text, "10.") {
		if _, isWhole := whole(joinedValue(v.text)); isWhole || isURL(v.text) {
			v.text = joinedValue(v.text)
		}
	}
	return v
}

var unknownMacro = regexp.MustCompile(`\\[A-Za-z@]{2}`)

// hasMacro reports whether a part of the value is only known once a macro is expanded.
func (v value) hasMacro() bool {
	return strings.Contains(v.text, `\`) && unknownMacro.MatchString(v.text)
}

func (v value) isLink() bool { return v.wrapper != "" || isURL(v.text) }
