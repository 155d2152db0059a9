package scan

import "strings"

// whiteSpace is ASCII's. A vertical tab is a line break inside a paragraph.
const whiteSpace = " \t\r\n\v"

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

func isWordByte(c byte) bool { return isDigit(c) || isLetter(c) || c == '_' }

func isSpace(c byte) bool { return c == ' ' || '\t' <= c && c <= '\r' }

// isOneOf reports whether a byte is among the characters.
func isOneOf(c byte, characters string) bool { return strings.IndexByte(characters, c) >= 0 }

func hasDigit(text string) bool { return strings.ContainsAny(text, "0123456789") }

func isNumber(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// byteAt returns zero for a place outside the text.
func byteAt(text string, at int) byte {
	if at < 0 || at >= len(text) {
		return 0
	}
	return text[at]
}

// indexFrom returns len(text) if c does not occur.
func indexFrom(text string, from int, c byte) int {
	if i := strings.IndexByte(text[from:], c); i >= 0 {
		return from + i
	}
	return len(text)
}

// upTo is [indexFrom] for any of several characters.
func upTo(text string, from int, characters string) int {
	if i := strings.IndexAny(text[from:], characters); i >= 0 {
		return from + i
	}
	return len(text)
}

// skipOver returns the first place, from the given one on, that has none of the characters.
func skipOver(text string, from int, characters string) int {
	return len(text) - len(strings.TrimLeft(text[from:], characters))
}

func endOfLine(text string, from int) int {
	for from < len(text) && text[from] != '\n' && text[from] != '\r' {
		from++
	}
	return from
}

// startOfNextLine returns the place after the line ending that is at or after a place.
func startOfNextLine(text string, from int) int {
	end := endOfLine(text, from)
	if strings.HasPrefix(text[end:], "\r\n") {
		return end + 2
	}
	return min(end+1, len(text))
}

// startsLine reports whether only indentation stands before a place on its line.
func startsLine(text string, at int) bool {
	before := strings.TrimRight(text[max(0, at-80):at], " \t")
	return before == "" || strings.HasSuffix(before, "\n") || strings.HasSuffix(before, "\r")
}

func startsWord(text string, at int) bool {
	return at == 0 || !isDigit(text[at-1]) && !isLetter(text[at-1])
}

// trimmed narrows text[start:end] to leave out outer white space.
func trimmed(text string, start, end int) (int, int) {
	start = end - len(strings.TrimLeft(text[start:end], whiteSpace))
	return start, start + len(strings.TrimRight(text[start:end], whiteSpace))
}

func hasPrefixFold(text, prefix string) bool {
	return len(text) >= len(prefix) && strings.EqualFold(text[:len(prefix)], prefix)
}

func hasSuffixFold(text, suffix string) bool {
	return len(text) >= len(suffix) && strings.EqualFold(text[len(text)-len(suffix):], suffix)
}

func isURL(value string) bool {
	value = strings.TrimSpace(value)
	return hasPrefixFold(value, "http://") || hasPrefixFold(value, "https://") || hasPrefixFold(value, "ftp://")
}

// blanked returns as many spaces as text has bytes, but keeps its line endings.
func blanked(text string) string {
	blank := []byte(text)
	for i, c := range blank {
		if c != '\n' && c != '\r' {
			blank[i] = ' '
		}
	}
	return string(blank)
}

// countLines counts the line endings of any kind that are complete in text[from:to].
func countLines(text string, from, to int) int {
	count := strings.Count(text[from:to], "\n")
	for at := from; ; at++ {
		at = indexFrom(text[:to], at, '\r')
		if at == to {
			return count
		}
		if byteAt(text, at+1) != '\n' {
			count++
		}
	}
}
