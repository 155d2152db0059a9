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
}

func (d *document) readTeX(loose bool) {
	r := texReader{document: d, loose: loose, unclosed: map[string]bool{}}
	text := d.text
	for at, percent := 0, -1; at < len(text); {
		if percent < at {
			percent = indexFrom(text, at, '%')
		}
		if at = indexFrom(text[:percent], at, '\\'); at < percent {
			at = r.macro(at)
		} else if at < len(text) {
			at = r.comment(at)
		}
	}
	r.skip(len(text), len(text))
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

func endOfLine(text string, from int) int {
	for from < len(text) && text[from] != '\n' && text[from] != '\r' {
		from++
	}
	return from
}

// skip reads the prose before start, and takes up prose again at end.
func (r *texReader) skip(start, end int) int {
	r.prose(r.proseFrom, start, texProse, false)
	r.proseFrom = end
	return end
}

func (r *texReader) comment(at int) int {
	if isInURL(r.text, at) {
		return at + 1
	}
	if r.loose && !startsLine(r.text, at) {
		return at + 1
	}
	return r.skip(at, endOfLine(r.text, at))
}

// macro reads the one that starts at a backslash, and returns where to go on.
func (r *texReader) macro(start int) int {
	at := start + 1
	for at < len(r.text) && (isLetter(r.text[at]) || r.text[at] == '@') {
		at++
	}
	switch name := r.text[start+1 : at]; name {
	case "":
		return min(at+1, len(r.text)) // \% and \\ among others
	case "dataset":
		return r.dataset(start, at)
	case "doi", "dodoi", "url", "href", "nolinkurl":
		return r.link(name, start, at)
	case "input", "include", "subfile", "import", "subimport", "bibliography", "addbibresource":
		return r.include(name, start, at)
	case "begin", "end":
		return r.environment(name, start, at)
	case "verb":
		return r.verb(start, at)
	case "iffalse":
		return r.ifFalse(start, at)
	case "label", "ref", "bibitem":
		return r.key(at)
	default:
		if strings.Contains(name, "cite") || strings.HasPrefix(name, "Cite") {
			return r.key(at)
		}
	}
	return at
}

// key passes over a citation key, which some exporters make from the DOI.
func (r *texReader) key(at int) int {
	next := at
	if byteAt(r.text, next) == '*' {
		next++
	}
	for i := 0; i < 2 && byteAt(r.text, next) != '{'; i++ {
		if note, found := argumentAt(r.text, next, '['); found {
			next = note.after
		}
	}
	key, found := argumentAt(r.text, next, '{')
	if !found {
		return at
	}
	if text := r.text[key.start:key.end]; next == at && !strings.Contains(text, "/") && !strings.Contains(text, "FDSN:") {
		return key.after // as prose it gives nothing either
	}
	return r.skip(key.start, key.after)
}

func (r *texReader) verb(start, at int) int {
	if byteAt(r.text, at) == '*' {
		at++
	}
	// biblatex writes "\verb{doi}" and "\verb 10.1/x", which are not this macro.
	if mark := byteAt(r.text, at); mark > ' ' && mark != '{' {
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
	if macro == "end" {
		if name == "document" && !r.loose && startsLine(r.text, start) {
			return r.skip(start, len(r.text))
		}
		return at
	}
	verbatim := name == "verbatim" || name == "lstlisting" || name == "minted"
	if name != "comment" && !verbatim || r.unclosed[name] {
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
	}
	return end
}

func startsLine(text string, at int) bool {
	before := strings.TrimRight(text[max(0, at-80):at], " \t")
	return before == "" || strings.HasSuffix(before, "\n") || strings.HasSuffix(before, "\r")
}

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
		switch from += match[1]; {
		case name == "fi", name == "else" && depth == 1:
			if depth--; depth == 0 {
				return r.skip(start, from)
			}
		case name != "" && name != "else" && name != "iff" && name != "ifthenelse":
			depth++
		}
	}
}
