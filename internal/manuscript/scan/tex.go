package scan

import (
	"regexp"
	"strings"
)

// texReader walks LaTeX. Whatever it does not recognise is prose.
type texReader struct {
	*document
	// loose is for text that only quotes some TeX, where "50% of" starts no comment.
	loose bool
	// proseFrom is where the prose starts that is not yet read.
	proseFrom int
	// unclosed has the environments and conditionals whose end is known to be missing.
	unclosed map[string]bool
	// label is the text of the last \href, and labelLink is where that leads.
	label     argument
	labelLink string
	// definitions has the macros without arguments that the file defines. It is nil until one is needed.
	definitions map[string]string
	// isSubfile means that its document class is one for a part of another document.
	isSubfile bool
	// inDatasetEntry means that the last entry of a biblatex .bbl is a dataset's.
	inDatasetEntry bool
}

func (d *document) readTeX(loose bool) {
	r := texReader{document: d, loose: loose, unclosed: map[string]bool{}}
	r.walk(0, len(d.text))
	r.skip(len(d.text), len(d.text))
	r.includeBBL()
	d.source.isTable = !d.source.isWhole && tableOpening.MatchString(d.text[:min(len(d.text), maxToken)])
}

// tableOpening is the start of a file that opens a table before any of its prose.
var tableOpening = regexp.MustCompile(
	`^(?:\s|%.*|\\(?:clear|new)page|\\\w+table\w*)*\\(?:startdata|begin\{\w*(?:table|tabular))`,
)

// walk reads the macros and comments that start in text[at:end].
func (r *texReader) walk(at, end int) {
	text := r.text[:end]
	for percent := -1; at < end; {
		if percent < at {
			percent = indexFrom(text, at, '%')
		}
		at = indexFrom(text[:percent], at, '\\')
		if at < percent {
			at = r.macro(at)
		} else if at < end {
			at = r.comment(at)
		}
	}
}

// skip reads the prose before start, and takes up prose again at end.
func (r *texReader) skip(start, end int) int {
	if from := r.proseFrom; from < start {
		for h := range texProse.find(r.text[from:start]) {
			r.foundAt(h, from+h.start, mention{line: r.lineAt(from + h.start)})
		}
	}
	r.proseFrom = max(r.proseFrom, end)
	return r.proseFrom
}

// foundAt records a hit that is printed at a place.
func (r *texReader) foundAt(h hit, at int, m mention) {
	if r.label.start <= at && at < r.label.end {
		r.linkText(h, r.labelLink, m)
	} else {
		r.foundHit(h, m)
	}
}

// macroName returns the end of the name of the macro that starts at a backslash.
func macroName(text string, start int) (end int) {
	end = start + 1
	for end < len(text) && (isLetter(text[end]) || text[end] == '@') {
		end++
	}
	return end
}

// macro reads the one that starts at a backslash, and returns where to go on.
func (r *texReader) macro(start int) int {
	at := macroName(r.text, start)
	switch name := r.text[start+1 : at]; name {
	case "":
		return min(at+1, len(r.text)) // \% and \\ among others
	case "dataset":
		return r.dataset(start, at)
	case "doi", "dodoi", "mn@doi", "url", "href", "nolinkurl":
		return r.linkMacro(name, start, at)
	case "input", "include", "subfile", "import", "subimport", "InputIfFileExists":
		return r.input(name, start, at)
	case "addbibresource", "addglobalbib", "addsectionbib", "nobibliography", "defaultbibliography", "putbib":
		return r.bibliography(name, start, at)
	case "includegraphics", "includepdf", "plotone", "plottwo", "fig", "gridline":
		return r.figure(at)
	case "usepackage":
		return r.usePackage(start, at)
	case "slash":
		return r.slash(start, at)
	case "acmDOI": // the publisher fills it in
		return r.passOverKey(at)
	case "documentclass", "documentstyle":
		return r.documentClass(at)
	case "begin", "end":
		return r.environment(name, start, at)
	case "verb":
		return r.verb(start, at)
	case "iffalse":
		return r.ifFalse(start, at)
	case "label", "ref":
		return r.passOverKey(at)
	case "bibitem", "harvarditem", "entry", "bib", "reference":
		return r.referenceEntry(name, start, at)
	default:
		return r.otherMacro(name, start, at)
	}
}

func (r *texReader) verb(start, at int) int {
	if byteAt(r.text, at) == '*' {
		at++
	}
	mark := byteAt(r.text, at)
	if mark == '{' {
		return r.biblatexVerb(start, at)
	}
	if mark > ' ' {
		limit := r.text[:min(len(r.text), at+maxToken)]
		if end := indexFrom(limit, at+1, mark); end < len(limit) {
			r.skip(start, end+1)
			r.prose(at+1, end, plainText, false)
			return end + 1
		}
	}
	return at
}

func (r *texReader) environment(macro string, start, at int) int {
	argument, found := argumentAt(r.text, at, '{')
	if !found {
		return at
	}
	name := r.text[argument.start:argument.end]
	if macro == "begin" && name == "document" && !r.loose && !r.isSubfile {
		r.source.isWhole = true
	}
	if macro == "begin" && strings.HasSuffix(name, "cquote") {
		return r.citation(argument.after, true, likely)
	}
	if macro == "end" {
		if name == "document" && !r.loose && startsLine(r.text, start) {
			return r.skip(start, len(r.text))
		}
		return at
	}
	verbatim := name == "verbatim" || name == "lstlisting" || name == "minted"
	isBibFile := strings.HasPrefix(name, "filecontents") &&
		bibFileName.MatchString(r.text[argument.after:min(len(r.text), argument.after+200)])
	if name != "comment" && !verbatim && !isBibFile || r.unclosed[name] {
		return at
	}
	length := strings.Index(r.text[argument.after:], `\end{`+name+`}`)
	if length < 0 {
		r.unclosed[name] = true
		return at
	}
	end := r.skip(start, argument.after+length)
	if verbatim {
		r.prose(argument.after, end, plainText, false)
	} else if isBibFile {
		r.readBibTeX(argument.after, end)
	}
	return end
}

// bibFileName is the argument of a filecontents environment that holds a bibliography.
var bibFileName = regexp.MustCompile(`^\s*(?:\[[^\]]*\])?\s*\{[^}]*\.bib\}`)

var (
	// conditional also matches comments and escapes, so as to pass over them.
	conditional = regexp.MustCompile(`\\(if[a-zA-Z@]*|else|fi)\b|\\[\\%]|%[^\r\n]*`)
	// assigned is the \let that makes \iffalse a value, and no conditional.
	assigned = regexp.MustCompile(`\\let\s*\\[a-zA-Z@]+\s*=?\s*$`)
)

// ifFalse passes over text that an author has switched off.
func (r *texReader) ifFalse(start, at int) int {
	if r.unclosed["iffalse"] || assigned.MatchString(r.text[max(0, start-60):start]) {
		return at
	}
	for depth, from := 1, at; ; {
		match := conditional.FindStringSubmatchIndex(r.text[from:])
		if match == nil {
			r.unclosed["iffalse"] = true
			return at
		}
		name := r.text[from+max(0, match[2]) : from+max(0, match[3])]
		from += match[1]
		switch {
		case name == "fi", name == "else" && depth == 1:
			depth--
			if depth == 0 {
				return r.skip(start, from)
			}
		case name != "" && name != "else" && name != "iff" && name != "ifthenelse":
			depth++
		}
	}
}
