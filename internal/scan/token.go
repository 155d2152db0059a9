package scan

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxToken bounds how far any one identifier or macro argument is looked for.
const maxToken = 4096

// breakHints only tell TeX where a line may break.
const breakHints = `\\-|\\allowbreak(?:\{\}| )?|\\linebreak\[\d\]`

var breakHint = regexp.MustCompile(breakHints)

func withoutBreakHints(text string) string {
	if !strings.Contains(text, `\`) {
		return text
	}
	return breakHint.ReplaceAllString(text, "")
}

var texEscape = regexp.MustCompile(`^(?:` + breakHints + `|\{\\[#_%&$]\}|\\[#_%&$]|\\~\{\}|\{\\text(?:underscore|asciitilde|less|greater)\}|\\text(?:underscore|asciitilde|less|greater)(?:\{\}| )?)`)

// end returns where the identifier or URL that starts at start ends, without
// the sentence's punctuation.
func (rules dialect) end(text string, start, slash int) int {
	text = text[:min(len(text), start+maxToken)]
	t := token{text: text, start: start, rules: rules, address: text[slash-1] == ':'}
	if start > 0 && text[start-1] == '"' { // a CSV cell, or a string in code
		rest := text[start:]
		t.quoted = strings.HasPrefix(rest[max(0, strings.IndexAny(rest, "\" \t\r\n")):], `"`)
	}
	end := slash + 1
	for end < len(text) {
		size := t.next(end)
		if size == 0 {
			break
		}
		end += size
	}
	marks := ".,;:!?'*(\u2013"
	if start > 0 && text[start-1] == '_' { // Markdown's emphasis
		marks += "_"
	}
	return max(slash+1, start+len(strings.TrimRight(text[start:end], marks)))
}

type token struct {
	text            string
	start           int
	rules           dialect
	address, quoted bool
	// These count the brackets that the token has opened.
	round, square, angle int
	sici                 bool
}

// next returns the size of the token's next character, or 0 if it ends at the place.
func (t *token) next(at int) int {
	c, rest := t.text[at], t.text[at:]
	inside := true
	switch c {
	case '\\', '{':
		return len(texEscape.FindString(rest))
	case '(':
		t.round++
	case ')':
		t.round--
		inside = t.round >= 0
	case '[':
		t.square++
		inside = isDigit(byteAt(rest, 1)) && strings.Contains(rest[:min(len(rest), 40)], ":") // 10.1890/0012-9658(2002)083[1421:SDEOLC]2.0.CO;2
	case ']':
		t.square--
		inside = t.square >= 0
		t.sici = t.sici || inside
	case '<': // 10.1002/(sici)1096-9861(19971020)387:2<167::aid-cne1>3.0.co;2-z
		name, _, closed := strings.Cut(rest[:min(len(rest), 80)], ">")
		t.angle++
		inside = closed && strings.Contains(name, ":") && !strings.ContainsAny(name, " /")
	case '>':
		t.angle--
		inside = t.angle >= 0
		t.sici = t.sici || inside
	case ',':
		inside = t.quoted && !strings.HasPrefix(rest, ",10.")
	case ';':
		inside = t.sici || t.quoted && !strings.HasPrefix(rest, ";10.") || strings.HasPrefix(rest, ";2-")
	case '&':
		inside = t.rules != texProse || t.address && isLetter(byteAt(rest, 1))
	case '~':
		inside = t.rules != texProse || t.text[at-1] == '/'
	case '$':
		inside = t.rules != texProse
	case '-':
		inside = !strings.HasPrefix(rest, "---") && !strings.HasPrefix(rest, "-->")
	case '\'':
		inside = !strings.HasPrefix(rest, "''") && !strings.HasPrefix(rest, "'s ")
	case '"', '`', '}', '|', '^':
		inside = false
	default:
		if c >= utf8.RuneSelf {
			return wideSize(rest)
		}
		inside = c > ' ' && c != 0x7f
	}
	if inside {
		return 1
	}
	return 0
}

// wideSize keeps what typesetting puts inside an identifier (dashes, ligatures,
// invisible characters) so that it is reported, and accented letters.
func wideSize(rest string) int {
	r, size := utf8.DecodeRuneInString(rest)
	if '\u2010' <= r && r <= '\u2013' || r == '\u2212' || unicode.In(r, unicode.Latin, unicode.Cf, unicode.Mn) {
		return size
	}
	return 0
}

func byteAt(text string, at int) byte {
	if at < 0 || at >= len(text) {
		return 0
	}
	return text[at]
}
