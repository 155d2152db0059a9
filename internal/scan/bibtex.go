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

type bibField struct {
	name       string
	start, end int
}

// readBibTeX reads the entries. Text between them is a comment.
func (d *document) readBibTeX() {
	for at := 0; at < len(d.text); {
		next := upTo(d.text, at, "@%")
		if stray := strayField.FindStringIndex(d.text[at:next]); stray != nil {
			d.warnf(d.lineAt(at+stray[1]), "this field was not checked, because it is outside any entry; is there a brace too many above it?")
		}
		if at = next; at == len(d.text) {
			return
		}
		if d.text[at] == '%' {
			at = endOfLine(d.text, at)
			continue
		}
		match := entryStart.FindStringSubmatch(d.text[at:min(len(d.text), at+64)])
		if match == nil {
			at++
			continue
		}
		kind, start := strings.ToLower(match[1]), at
		if at += len(match[0]); kind == "comment" {
			at, _ = bibValueEnd(d.text, at, '}', false)
			continue
		}
		fields, end, closed := d.bibFields(at, kind != "string")
		if at = end; !closed && kind != "preamble" {
			d.warnf(d.lineAt(start), "this entry is not closed; is a brace missing?")
		}
		d.bibEntry(kind, fields)
	}
}

// bibFields reads an entry from after its opening brace.
func (d *document) bibFields(at int, hasKey bool) (fields []bibField, end int, closed bool) {
	text := d.text
	if hasKey { // some exporters make the key from the DOI; it is not a citation
		at = upTo(text, at, ",}\n")
	}
	for name := at; at < len(text); {
		switch text[at] {
		case '}', ')':
			return fields, at + 1, true
		case '@':
			return fields, at, false
		case '%':
			at = endOfLine(text, at)
			name = at
		case '=', '#':
			field := bibField{name: strings.ToLower(strings.Trim(text[name:at], ", \t\r\n\u00a0"))}
			at = len(text) - len(strings.TrimLeftFunc(text[at+1:], unicode.IsSpace))
			if open := byteAt(text, at); open == '{' || open == '"' {
				field.start = at + 1
				if at, closed = bibValueEnd(text, at+1, map[byte]byte{'{': '}', '"': '"'}[open], true); !closed {
					return append(fields, bibField{start: field.start, end: at}), at, false
				}
				field.end = at - 1
			} else {
				field.start, at = at, upTo(text, at, ",})#\n")
				field.end = at
			}
			fields, name = append(fields, field), at
		default:
			at++
		}
	}
	return fields, len(text), false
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

func (d *document) bibEntry(kind string, fields []bibField) {
	dataset := kind == "dataset" || kind == "data"
	for _, f := range fields {
		if f.name == "type" || f.name == "howpublished" {
			dataset = dataset || strings.EqualFold(strings.ReplaceAll(strings.Trim(d.text[f.start:f.end], "{}[] "), " ", ""), "dataset")
		}
	}
	for _, f := range fields {
		start, end := trimmed(d.text, f.start, f.end)
		for byteAt(d.text, start) == '{' && end-start > 2 && d.text[end-1] == '}' && !strings.ContainsAny(d.text[start+1:end-1], "{}") {
			start, end = start+1, end-1
		}
		if strings.HasPrefix(d.text[start:end], `\url{`) && strings.Index(d.text[start:end], "}") == end-start-1 {
			f.name, start, end = "url", start+len(`\url{`), end-1
		}
		if f.name != "file" { // a path on the author's computer
			d.bibValue(f.name, start, end, dataset)
		}
	}
}

func (d *document) bibValue(field string, start, end int, dataset bool) {
	text := d.text[start:end]
	if field != "doi" && field != "url" {
		d.prose(start, end, texProse, dataset)
		return
	}
	if id, isWhole := whole(text); isWhole {
		s := Slot{Item: d.found(id, mention{line: d.lineAt(start), dataset: dataset}), Start: start, End: end, Syntax: BibTeXURL}
		if field == "doi" {
			s.Syntax = BareDOI
		}
		d.slot(s)
		return
	}
	if d.prose(start, end, plainText, dataset) == 0 {
		d.broken(text, field == "doi", mention{line: d.lineAt(start), dataset: dataset})
	}
}
