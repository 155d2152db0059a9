package scan

import (
	"regexp"
	"strings"
	"unicode"
)

// Entries pasted from web pages have no-break spaces.
var (
	entryStart = regexp.MustCompile(`^@[\s\pZ]*([A-Za-z]+)[\s\pZ]*[{(]`)
	strayField = regexp.MustCompile(`(?i)\b(doi|url)[\s\pZ]*=`)
)

// bibField is a field of an entry. Its value is one or more parts that "#" joins.
type bibField struct {
	name  string
	parts []bibPart
}

type bibPart struct {
	start, end int
	// isWord means that it has no braces or quotes, and so is a number or the name of a @string.
	isWord bool
}

// bibReader walks BibTeX.
type bibReader struct {
	*document
	// text ends where the bibliography does.
	text string
	// strings has the value of each @string, by its name in lower case.
	strings map[string]string
}

// readBibTeX reads the entries in text[at:end]. Text between them is a comment.
func (d *document) readBibTeX(at, end int) {
	r := bibReader{document: d, text: d.text[:end], strings: map[string]string{}}
	for at < end {
		next := upTo(r.text, at, "@%")
		if stray := strayField.FindStringIndex(r.text[at:next]); stray != nil {
			d.warnf(d.lineAt(at+stray[1]), "this field was not checked, because it is outside any entry; "+
				"is there a brace too many above it?")
		}
		switch byteAt(r.text, next) {
		case '@':
			at = r.readEntry(next)
		default:
			at = endOfLine(r.text, next)
		}
	}
	d.entry = nil
}

// readEntry reads what starts at an "@", and returns the place after it.
func (r *bibReader) readEntry(start int) int {
	match := entryStart.FindStringSubmatch(r.text[start:min(len(r.text), start+64)])
	if match == nil {
		return start + 1
	}
	kind, at := strings.ToLower(match[1]), start+len(match[0])
	r.entry = nil
	switch kind {
	case "comment":
		end, _ := bibValueEnd(r.text, at, '}', false)
		return end
	case "string", "preamble":
	default: // some exporters make the key from the DOI; it is not a citation
		keyEnd := upTo(r.text, skipOver(r.text, at, whiteSpace), ",}\n")
		if strings.Contains(r.text[at:keyEnd], "=") { // it has no key, and that is its first field
			keyEnd = at
		}
		r.beginEntry(r.text[at:keyEnd])
		at = keyEnd
	}
	fields, end, closed := r.fields(at)
	if !closed && kind != "preamble" {
		r.warnf(r.lineAt(start), "this entry is not closed; is a brace missing?")
	}
	if kind == "string" {
		for _, f := range fields {
			r.strings[f.name] = r.valueOf(f)
		}
		return end
	}
	r.readFields(kind, fields)
	return end
}

// fields reads an entry from after its key.
func (r *bibReader) fields(at int) (fields []bibField, end int, closed bool) {
	for name := at; at < len(r.text); {
		switch mark := r.text[at]; mark {
		case '}', ')':
			return fields, at + 1, true
		case '@':
			return fields, at, false
		case '%':
			at = endOfLine(r.text, at)
			name = at
		case '=', '#':
			if mark == '=' || fields == nil {
				fields = append(fields, bibField{name: strings.ToLower(strings.Trim(r.text[name:at], ", \t\r\n\u00a0"))})
			}
			var part bibPart
			part, at, closed = r.part(at + 1)
			last := &fields[len(fields)-1]
			if !closed { // which field the rest belongs to is anybody's guess
				*last = bibField{parts: []bibPart{part}}
				return fields, at, false
			}
			last.parts = append(last.parts, part)
			name = at
		default:
			at++
		}
	}
	return fields, len(r.text), false
}

// part reads a value, or a part of one, that starts at or after a place.
func (r *bibReader) part(at int) (part bibPart, after int, closed bool) {
	at = len(r.text) - len(strings.TrimLeftFunc(r.text[at:], unicode.IsSpace))
	closing := byte('"')
	switch byteAt(r.text, at) {
	case '{':
		closing = '}'
	case '"':
	default:
		end := upTo(r.text, at, ",})#\n")
		return bibPart{start: at, end: end, isWord: true}, end, true
	}
	after, closed = bibValueEnd(r.text, at+1, closing, true)
	if closed {
		return bibPart{start: at + 1, end: after - 1}, after, true
	}
	return bibPart{start: at + 1, end: after}, after, false
}

// bibValueEnd returns the place after a value's closing mark. It can stop at the
// next entry, so that one missing brace does not swallow the rest of the file.
func bibValueEnd(text string, at int, closing byte, stopAtEntry bool) (end int, closed bool) {
	for depth := 0; at < len(text); at++ {
		switch c := text[at]; {
		case depth == 0 && c == closing && (c == '}' || text[at-1] != '\\'):
			return at + 1, true
		case c == '{':
			depth++
		case c == '}':
			depth--
		case c == '@' && stopAtEntry && startsLine(text, at) && entryStart.MatchString(text[at:min(len(text), at+64)]):
			return at, false
		}
	}
	return len(text), false
}

// valueOf joins the parts of a field, with each @string's value in place of its name.
func (r *bibReader) valueOf(f bibField) string {
	value := ""
	for _, part := range f.parts {
		text := r.text[part.start:part.end]
		if part.isWord {
			text = strings.TrimSpace(text)
			if defined, found := r.strings[strings.ToLower(text)]; found {
				text = defined
			}
		}
		if value == "" || len(value)+len(text) <= maxToken {
			value += text
		}
	}
	return value
}
