package scan

import (
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/net/html"
)

// escapeStarts are the characters with which an escape can begin.
const escapeStarts = `\{$&`

// maxEscape bounds the length of one escape, such as a group in braces.
const maxEscape = 200

// decodeWord returns the text from a place up to the end of its word, with its escapes
// decoded. It also returns the place in text after each byte of the result.
func (rules dialect) decodeWord(text string, at int) (string, []int) {
	var word []byte
	offsets := make([]int, 0, 64)
	for at < len(text) {
		decoded, size := rules.escapeAt(text[at:])
		if size == 0 && (isSpace(text[at]) || isOneOf(text[at], `\{}"|`)) { // no token goes beyond these
			break
		}
		if size == 0 {
			decoded, size = text[at:at+1], 1
		}
		at += size
		word = append(word, decoded...)
		for range len(decoded) {
			offsets = append(offsets, at)
		}
		if decoded == "" && len(offsets) > 0 {
			offsets[len(offsets)-1] = at
		}
	}
	return string(word), offsets
}

// decode returns text with its escapes decoded. What is no escape stays as it is.
func (rules dialect) decode(text string) string {
	if !strings.ContainsAny(text, escapeStarts) || len(text) > maxToken {
		return text
	}
	var b strings.Builder
	for at := 0; at < len(text); {
		decoded, size := rules.escapeAt(text[at:])
		if size == 0 {
			decoded, size = text[at:at+1], 1
		}
		b.WriteString(decoded)
		at += size
	}
	return b.String()
}

// escapeAt decodes the escape with which text starts. The size is zero if there is none.
func (rules dialect) escapeAt(text string) (decoded string, size int) {
	if rules == pdfText && text[0] == ' ' {
		return stretchedMarkAt(text)
	}
	if !isOneOf(text[0], escapeStarts) {
		return "", 0
	}
	text = text[:min(len(text), maxEscape)]
	decoded, size = entityAt(text)
	if size > 0 {
		return decoded, size
	}
	switch {
	case text[0] == '{':
		return rules.groupAt(text)
	case text[0] == '$':
		return mathAt(text, "$", "$")
	case text[0] == '&' || len(text) < 2:
		return "", 0
	case isLetter(text[1]):
		return controlWordAt(text)
	case rules.isTeX():
		return rules.controlSymbolAt(text)
	case isOneOf(text[1], markdownPunctuation):
		return text[1:2], 2
	}
	return "", 0
}

// markdownPunctuation is what Markdown lets a backslash escape, other than a backslash.
const markdownPunctuation = "!\"#$%&'()*+,-./:;<=>?@[]^_`{|}~"

// entity also matches what a reference manager makes of one when it escapes it for TeX, or a second time.
var entity = regexp.MustCompile(
	`^(?:&|\\&|\{\\&\})(?:amp;)?(?:(?:#|\\#|\{\\#\})(\d{2,5}|[xX][0-9a-fA-F]{2,4})|([a-z]{2,6}));`)

func entityAt(text string) (decoded string, size int) {
	if !strings.Contains(text[:min(len(text), 3)], "&") {
		return "", 0
	}
	match := entity.FindStringSubmatch(text)
	if match == nil {
		return "", 0
	}
	written := "&" + match[2] + ";"
	if match[1] != "" {
		written = "&#" + match[1] + ";"
	}
	decoded = html.UnescapeString(written)
	if decoded != ";" && strings.HasSuffix(decoded, ";") { // it names no character
		return "", 0
	}
	return decoded, len(match[0])
}

// groupAt decodes a group in braces, which only protect what is in them.
func (rules dialect) groupAt(text string) (decoded string, size int) {
	group, found := argumentAt(text, 0, '{')
	if !found {
		return "", 0
	}
	inner := text[group.start:group.end]
	if !rules.isTeX() && len(inner) != 1 && !strings.HasPrefix(inner, `\`) {
		return "", 0 // such as Markdown's {.class}
	}
	decoded = texValue.decode(inner)
	if strings.ContainsAny(decoded, `\`+whiteSpace) {
		return "", 0
	}
	return decoded, group.after
}

// mathAt decodes a formula that is there to print a bracket or a tilde.
func mathAt(text, opening, closing string) (decoded string, size int) {
	inner, _, closed := strings.Cut(text[len(opening):], closing)
	if !closed || !strings.ContainsAny(inner, `<>[]\`) {
		return "", 0
	}
	decoded = strings.TrimSpace(texValue.decode(inner))
	isSubscript := strings.HasPrefix(inner, "_")
	if strings.IndexAny(decoded, "<>[]_~") != 0 || isSubscript || strings.ContainsAny(decoded, `\`+whiteSpace) {
		return "", 0
	}
	return decoded, len(opening) + len(inner) + len(closing)
}

// controlSymbolAt decodes a backslash and a mark in TeX.
func (rules dialect) controlSymbolAt(text string) (decoded string, size int) {
	mark := text[1:2]
	switch {
	case mark == "-" || mark == "/": // a place to hyphenate, and an italic correction
		return "", 2
	case isOneOf(text[1], "#_%&$<>[]"):
		return mark, 2
	case strings.HasPrefix(text, `\~{}`):
		return "~", 4
	case strings.HasPrefix(text, `\\_`): // an exporter escaped it twice
		return "_", 3
	case mark == "(":
		decoded, size = mathAt(text, `\(`, `\)`)
		if size > 0 {
			return decoded, size
		}
	}
	if rules == texValue && (mark == "(" || mark == ")") {
		return mark, 2
	}
	return "", 0
}

var (
	// breakHint only tells TeX where a line may break.
	breakHint = regexp.MustCompile(
		`^\\(?:linebreak\[\d\]|penalty ?-?\d+ ?|hspace\{0[a-z]{2}\}|hskip ?0pt ?|discretionary\{-?\}\{\}\{\})`)
	characterCode = regexp.MustCompile(`^\\(?:char ?(\d{2,3}) ?|symbol\{(\d{2,3})\}|char ?` + "`" + `\\?([^A-Za-z0-9\s]))`)
)

// controlWordAt decodes a macro that prints one character, or nothing.
func controlWordAt(text string) (decoded string, size int) {
	size = 1
	for isLetter(byteAt(text, size)) {
		size++
	}
	switch text[1:size] {
	case "textless", "lt", "less", "langle", "textlangle":
		decoded = "<"
	case "textgreater", "gt", "greater", "rangle", "textrangle":
		decoded = ">"
	case "lbrack":
		decoded = "["
	case "rbrack":
		decoded = "]"
	case "textunderscore":
		decoded = "_"
	case "textasciitilde":
		decoded = "~"
	case "slash":
		decoded = "/"
	case "textendash":
		decoded = "\u2013"
	case "allowbreak", "nobreakdash", "protect", "relax", "string":
	case "ensuremath", "mbox", "detokenize", "texttt", "textrm":
		inner, innerSize := texValue.groupAt(text[size:])
		if innerSize == 0 {
			return "", 0
		}
		return inner, size + innerSize
	case "char", "symbol":
		return characterAt(text)
	case "linebreak", "penalty", "hspace", "hskip", "discretionary":
		return "", len(breakHint.FindString(text))
	default:
		return "", 0
	}
	if strings.HasPrefix(text[size:], "{}") {
		return decoded, size + 2
	}
	// TeX drops the spaces after a macro's name, and one line ending.
	size = skipOver(text, size, " \t")
	if size == endOfLine(text, size) {
		size = skipOver(text, startOfNextLine(text, size), " \t")
	}
	return decoded, size
}

// characterAt decodes a character that is given by its code.
func characterAt(text string) (decoded string, size int) {
	match := characterCode.FindStringSubmatch(text)
	if match == nil {
		return "", 0
	}
	if match[3] != "" {
		return match[3], len(match[0])
	}
	code, err := strconv.Atoi(match[1] + match[2])
	if err != nil || code <= ' ' || code > '~' {
		return "", 0
	}
	return string(rune(code)), len(match[0])
}
