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
	text = text[:min(len(text), at+maxToken)]
	for at < len(text) && text[at] <= '%' && (text[at] == '%' || strings.IndexByte(" \t\r\n", text[at]) >= 0) {
		if at++; text[at-1] == '%' {
			at = endOfLine(text, at)
		}
	}
	if byteAt(text, at) != open {
		return argument{}, false
	}
	depth := 0
	for i := at + 1; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case c == '{':
			depth++
		case depth == 0 && c == open+2: // ']' or '}'
			return argument{at + 1, i, i + 1}, true
		case c == '}':
			if depth--; depth < 0 {
				return argument{}, false
			}
		}
	}
	return argument{}, false
}

// isInURL reports whether the "%" at a place is a percent-encoding in a URL.
func isInURL(text string, at int) bool {
	isHex := func(c byte) bool { return isDigit(c) || 'a' <= c|0x20 && c|0x20 <= 'f' }
	before := text[max(0, at-maxToken/8):at]
	return isHex(byteAt(text, at+1)) && isHex(byteAt(text, at+2)) && strings.Contains(before[strings.LastIndexAny(before, " \t\r\n}")+1:], "://")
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

// inArgument records the identifiers in an argument, and returns how many.
func (r *texReader) inArgument(a argument, rules dialect, dataset bool) (count int) {
	for start, end := range r.uncommented(a) {
		count += r.prose(start, end, rules, dataset)
	}
	return count
}

// value is what an argument says once comments and any \doi or \url around it are gone.
type value struct {
	text    string
	wrapper string
	// start and end are where it stands, wrapper included. They are equal if a
	// comment lies inside it, which a fix must not replace.
	start, end int
}

var wrappedLink = regexp.MustCompile(`^\\(doi|dodoi|url)\s*\{(.*)\}$`)

func (r *texReader) valueOf(a argument) (v value) {
	stretches := 0
	for start, end := range r.uncommented(a) {
		v.text += r.text[start:end]
		if start, end = trimmed(r.text, start, end); start < end {
			v.start, v.end, stretches = start, end, stretches+1
		}
	}
	if stretches > 1 {
		v.end = v.start
	}
	if v.text = strings.TrimSpace(withoutBreakHints(v.text)); strings.HasPrefix(v.text, `\`) {
		if match := wrappedLink.FindStringSubmatch(v.text); match != nil {
			v.text, v.wrapper = strings.TrimSpace(match[2]), match[1]
		}
	}
	return v
}

func (v value) isLink() bool { return v.wrapper != "" || isURL(v.text) }
