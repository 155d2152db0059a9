package scan

import (
	"regexp"
	"strings"
)

// linkMacro reads \doi, \url and \href, in whose argument "%" and "#" are ordinary.
func (r *texReader) linkMacro(macro string, start, at int) int {
	if option, found := argumentAt(r.text, at, '['); found && (macro == "href" || macro == "mn@doi") {
		at = option.after
	}
	arg, found := argumentAt(r.text, at, '{')
	if !found {
		return at
	}
	r.skip(start, arg.after)
	v := r.valueOf(arg)
	if label, found := argumentAt(r.text, arg.after, '{'); found && macro == "href" {
		r.label = label
		r.labelLink = v.text
	}
	m := mention{line: r.lineAt(max(start, v.start))}
	s := Slot{Start: v.start, End: v.end, Syntax: TeXURL}
	switch {
	case isTemplate("/" + v.written):
	case v.hasMacro():
		r.linkWithMacro(v, m)
	case strings.HasSuffix(macro, "doi"):
		s.Item, s.Syntax = r.doiField(v.text, m), BareDOI
	case macro == "nolinkurl":
		r.inLabel(v.text, start, m)
	default:
		s.Item, found = r.link(v.text, m)
		if !found {
			r.broken(v.text, false, m)
		}
	}
	if v.wrapper == "" {
		r.slot(s)
	}
	return arg.after
}

// linkWithMacro reads a link that has a macro in it. That often only stands
// for doi.org's address, as REVTeX's \doibase does.
func (r *texReader) linkWithMacro(v value, m mention) {
	at := innerDOI.FindStringIndex(v.text)
	switch {
	case at == nil:
	case strings.Contains(v.text[at[0]:], `\`):
		r.warnOfMacro(v.written, m.line)
	default:
		r.doiField(strings.TrimRight(v.text[at[0]:], "}"), m)
	}
}

// slash reads a DOI whose first slash is written as the macro that starts at a place.
func (r *texReader) slash(start, at int) int {
	prefix := doiStart(r.text, r.proseFrom, start)
	if prefix < 0 {
		return at
	}
	h := texProse.interpret(texProse.readToken("", r.text, prefix), r.text)
	if !h.isFound() {
		return at
	}
	r.skip(prefix, h.end)
	r.foundAt(h, prefix, mention{line: r.lineAt(prefix)})
	return max(at, h.end)
}

// inLabel records the identifiers in a value that is printed at a place, which may be in the text of an \href.
func (r *texReader) inLabel(value string, at int, m mention) {
	for h := range plainText.find(value) {
		r.foundAt(h, at, m)
	}
}

func (r *texReader) warnOfMacro(written string, line int) {
	r.warnf(line, "%.120s was not checked, because macros are not expanded", written)
}

var biblatexField = regexp.MustCompile(`^\{(\w+)\}\s*\\verb[ \t]`)

// biblatexVerb reads a field of biblatex's .bbl, which has its value on one or more lines that start with \verb.
func (r *texReader) biblatexVerb(start, at int) int {
	match := biblatexField.FindStringSubmatch(r.text[at:min(len(r.text), at+100)])
	if match == nil {
		return at
	}
	at += len(match[0]) - len(`\verb `)
	m := mention{line: r.lineAt(at), dataset: r.inDatasetEntry}
	var value strings.Builder
	for strings.HasPrefix(r.text[at:], `\verb `) || strings.HasPrefix(r.text[at:], "\\verb\t") {
		end := endOfLine(r.text, at)
		value.WriteString(strings.TrimSpace(r.text[at+len(`\verb `) : end]))
		at = skipOver(r.text, end, whiteSpace)
	}
	r.skip(start, at)
	switch text := texValue.decode(value.String()); match[1] {
	case "file": // a path on the author's computer
	case "doi":
		r.doiField(text, m)
	default:
		r.link(text, m)
	}
	return at
}
