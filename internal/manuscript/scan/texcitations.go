package scan

import (
	"regexp"
	"strconv"
	"strings"
)

// The arguments of unknown macros are noted up to these limits for each file.
const (
	maxMacros         = 1000
	maxMacroArguments = 1000
)

// notCiting matches the macros that have "cite" in their name, and take no key or print no citation.
var notCiting = regexp.MustCompile(`(?i)@|style|font|authoryear|^(?:def|new|set|declare|ateve|atnext)|` +
	`^cite(?:text|name|form|left|right|punct|mid|dash|sep|index|reset)`)

// otherMacro reads a macro that may cite, or name a bibliography.
func (r *texReader) otherMacro(name string, start, at int) int {
	switch {
	case isCiting(name):
		// One that is not standard may have its keys in any argument, as \volcite has.
		kind := kindOfCitation(name)
		return r.citation(at, strings.HasSuffix(name, "cites") || kind != sure, kind)
	case strings.HasPrefix(name, "bibliography") && !strings.HasPrefix(name, "bibliographystyle"):
		return r.bibliography(name, start, at) // multibib adds a name of the author's choice
	case (byteAt(r.text, at) == '{' || byteAt(r.text, at) == '[') && !isNeverCiting(name):
		r.noteArguments(name, at)
	}
	return at
}

func isCiting(name string) bool {
	switch name {
	case "cite", "citep", "citet":
		return true
	}
	return (strings.Contains(name, "cite") || strings.Contains(name, "Cite")) && !notCiting.MatchString(name)
}

// standardCiting matches the citing macros of LaTeX, natbib, biblatex, apacite and REVTeX.
var standardCiting = regexp.MustCompile(
	`(?i)^(?:no|paren|text|auto|foot|smart|super|full|footfull|short|mask|online)?` +
		`cite(?:s|p|t|a|n|np|anp|alp|alt|num|author|year|yearpar|yearnp|title|asnoun|palias|talias)?$`,
)

// kindOfCitation doubts a macro that is the author's own, whose argument may be anything.
func kindOfCitation(name string) citationKind {
	if name == "cite" || name == "citep" || name == "citet" || standardCiting.MatchString(name) {
		return sure
	}
	return likely
}

// isNeverCiting reports whether a macro is a common one that may be given a key, and does not cite it.
func isNeverCiting(name string) bool {
	switch name {
	case "emph", "textbf", "textit", "texttt", "textsc", "textrm", "textsf", "text", "mbox", "frac", "sqrt", "hat",
		"bar", "vec", "mathrm", "mathbf", "mathcal", "mathit", "usepackage", "section", "subsection", "subsubsection",
		"paragraph", "caption", "footnote", "eqref", "autoref", "cref", "Cref", "pageref", "colhead", "software",
		"defcitealias":
		return true
	}
	return false
}

// citation notes the keys of a citing macro whose name ends at a place. They are
// not read as prose, because some exporters make a key from the DOI.
func (r *texReader) citation(at int, hasSeveral bool, kind citationKind) int {
	next := skipOver(r.text, at, "*")
	for {
		next = r.passOverNotes(next)
		keys, found := keysAt(r.text, next)
		if !found {
			return max(next, r.proseFrom)
		}
		r.citeKeys(keys, kind)
		next = r.passOver(keys)
		if !hasSeveral || !isOneOf(byteAt(r.text, next), "{[") {
			return next
		}
	}
}

// noteAmongKeys is REVTeX's way to give one key of a list a note. A star before a key merges its entry with the last.
var noteAmongKeys = regexp.MustCompile(`\[[^\]]*\]`)

func (r *texReader) citeKeys(keys argument, kind citationKind) {
	for start, end := range r.uncommented(keys) {
		list := r.text[start:end]
		if strings.Contains(list, "[") {
			list = noteAmongKeys.ReplaceAllString(list, "")
		}
		for key := range strings.SplitSeq(list, ",") {
			key = strings.TrimSpace(key)
			if key != "*" {
				key = strings.TrimPrefix(key, "*")
			}
			r.cite(key, keys.start, kind)
		}
	}
}

// passOverNotes reads the notes before a citation's keys, and returns the place after them.
func (r *texReader) passOverNotes(at int) int {
	const maxNotes = 4
	for range maxNotes {
		if byteAt(r.text, at) == '{' {
			break
		}
		note, found := argumentAt(r.text, at, '[')
		if !found {
			note, found = argumentAt(r.text, at, '<') // apacite's
		}
		if end := indexFrom(r.text[:min(len(r.text), at+maxKeyLength)], at, ')'); !found && byteAt(r.text, at) == '(' {
			note = argument{at + 1, end, end + 1} // biblatex's
			found = byteAt(r.text, end) == ')'
		}
		if !found {
			break
		}
		r.walk(note.start, note.end) // a note may cite too
		at = max(note.after, r.proseFrom)
	}
	return at
}

// keysAt reads an argument that is a list of keys, which may be of any length.
func keysAt(text string, at int) (argument, bool) {
	at = skipBlanks(text[:min(len(text), at+maxToken)], at)
	if byteAt(text, at) != '{' {
		return argument{}, false
	}
	for end := at + 1; end < len(text); end++ {
		switch text[end] {
		case '}':
			return argument{at + 1, end, end + 1}, true
		case '%':
			end = endOfLine(text, end)
		case '[':
			end = indexFrom(text[:min(len(text), end+maxKeyLength)], end, ']')
			if byteAt(text, end) != ']' {
				return argument{}, false
			}
		case '{', '\\', '#':
			return argument{}, false
		}
	}
	return argument{}, false
}

// passOver keeps keys out of the prose, and returns the place after them.
func (r *texReader) passOver(keys argument) int {
	text := r.text[keys.start:keys.end]
	if !strings.Contains(text, "/") && !strings.Contains(text, "FDSN:") {
		return keys.after // as prose they give nothing either
	}
	return r.skip(keys.start, keys.after)
}

// passOverKey passes over the name of a label.
func (r *texReader) passOverKey(at int) int {
	if key, found := keysAt(r.text, at); found {
		return r.passOver(key)
	}
	return at
}

// referenceEntry notes the key of an entry in a reference list that is written out.
func (r *texReader) referenceEntry(macro string, start, at int) int {
	// The label may name hundreds of authors, so only the next entry bounds it.
	text := r.text
	if next := strings.Index(text[at:], text[start:at]); next >= 0 {
		text = text[:at+next]
	}
	if label, found := argumentWithin(text, at, '['); found {
		at = label.after
	}
	if macro == "harvarditem" { // the authors and the year come first
		for range 2 {
			if arg, found := argumentWithin(text, at, '{'); found {
				at = arg.after
			}
		}
	}
	key, found := keysAt(text, at)
	if !found {
		return at
	}
	r.source.definePrinted(strings.Trim(r.text[key.start:key.end], "%"+whiteSpace))
	r.inDatasetEntry = macro == "entry" && strings.HasPrefix(r.text[key.after:], "{dataset}")
	return r.passOver(key)
}

// noteArguments keeps what an unknown macro is given, in case those words turn out to be keys.
func (r *texReader) noteArguments(macro string, at int) {
	const maxArguments = 3
	for position := 0; position < maxArguments; {
		if option, found := argumentAt(r.text, at, '['); found && byteAt(r.text, at) == '[' {
			at = option.after
			continue
		}
		arg, found := argumentAt(r.text, at, '{')
		if !found || byteAt(r.text, at) != '{' {
			return
		}
		if text := r.text[arg.start:arg.end]; !strings.ContainsAny(text, `\#$`) {
			r.source.noteArgument(macro+" "+strconv.Itoa(position), text)
		}
		at = arg.after
		position++
	}
}

func (src *source) noteArgument(use, text string) {
	if src.arguments[use] == nil {
		if len(src.arguments) >= maxMacros {
			return
		}
		if src.arguments == nil {
			src.arguments = map[string]map[string]bool{}
		}
		src.arguments[use] = map[string]bool{}
	}
	words := src.arguments[use]
	for word := range strings.SplitSeq(text, ",") {
		word = strings.TrimSpace(word)
		if word != "" && len(word) <= maxKeyLength && len(words) < maxMacroArguments && !words[word] {
			words[strings.Clone(word)] = true
		}
	}
}

// citationsIn notes the keys of the citing macros in text that is otherwise read in another way.
func (d *document) citationsIn(start, end int) {
	r := texReader{document: d}
	text := d.text[:end]
	for at := indexFrom(text, start, '\\'); at < end; at = indexFrom(text, at, '\\') {
		name := text[at+1 : macroName(text, at)]
		at += 1 + len(name)
		if !isCiting(name) {
			continue
		}
		next := skipOver(text, at, "*")
		for range 2 {
			if note, found := argumentAt(text, next, '['); found {
				next = note.after
			}
		}
		if keys, found := keysAt(text, next); found {
			r.citeKeys(keys, kindOfCitation(name))
		}
	}
}
