package scan

import (
	"strings"
)

// A file's keys and includes are noted up to these limits.
const (
	maxKeys      = 100_000
	maxKeyLength = 300
)

// sourceFormat is the kind of manuscript that a file is.
type sourceFormat int

const (
	// otherFormat may be anything, such as notes, data or a figure.
	otherFormat sourceFormat = iota
	texFormat
	markdownFormat
	typstFormat
	// finishedFormat has its references written out, as Word and JATS do.
	finishedFormat
)

// source is what a file says of citation keys and of other files.
type source struct {
	name string
	// path is empty if it is not on disk.
	path   string
	in     *submission
	named  bool
	format sourceFormat
	// isWhole means that it is a document of its own, and not a part of one.
	isWhole bool
	// isTable means that it is one table and no more, whose references are its paper's business.
	isTable bool
	// hasMentions means that an identifier was found in it.
	hasMentions bool

	// cites has the keys that it cites, in order, and noted has the same as sets.
	cites    []citation
	noted    map[citationKind]map[string]bool
	citesAll bool
	// arguments has the short arguments of each unknown TeX macro, which may be the author's own for citing.
	arguments map[string]map[string]bool

	// entries are its own, by key.
	entries  map[string][]*entry
	includes []*include
	figures  []string
	// settings are the files that its header takes more settings from.
	settings []string
	// isBookdown means that it starts a book whose chapters are the R Markdown files beside it.
	isBookdown bool
	// labels are the names in Typst that "@" refers to as it does to keys.
	labels []string
}

// citationKind says how sure it is that a word is a citation key.
type citationKind int

const (
	// sure is a key in a citing command, or in Markdown's brackets.
	sure citationKind = iota
	// likely is one such as Markdown's @key in a sentence, which may also be somebody's handle.
	likely
	// perhaps is a word that is more often something else, such as a reference to a figure.
	perhaps
)

// citation is a key at the first place where a file cites it.
type citation struct {
	key  string
	line int
	kind citationKind
}

// entry is an entry of a bibliography.
type entry struct {
	// cited starts as true for an entry that is printed whether or not it is cited.
	cited bool
	// related has the keys of the entries that it brings with it, such as its crossref.
	related []string
	in      *source
}

// isCited is true outside a bibliography, where the entry is nil.
func (e *entry) isCited() bool { return e == nil || e.cited }

// foldKey ignores case, as BibTeX does.
func foldKey(key string) string { return strings.ToLower(strings.TrimSpace(key)) }

// cite notes a key at a place in the text.
func (d *document) cite(key string, offset int, kind citationKind) {
	src := d.source
	key = strings.TrimSpace(key)
	if key == "*" {
		src.citesAll = true
		return
	}
	if key == "" || len(key) > maxKeyLength || src.noted[kind][key] || len(src.noted[kind]) >= maxKeys {
		return
	}
	if src.noted == nil {
		src.noted = map[citationKind]map[string]bool{sure: {}, likely: {}, perhaps: {}}
	}
	key = strings.Clone(key) // or it would keep its whole file in memory
	src.noted[kind][key] = true
	src.cites = append(src.cites, citation{key: key, line: d.lineAt(offset), kind: kind})
}

// define notes an entry of a bibliography under one of its keys.
func (src *source) define(key string, e *entry) {
	if src.entries == nil {
		src.entries = map[string][]*entry{}
	}
	key = strings.Clone(foldKey(key))
	e.in = src
	src.entries[key] = append(src.entries[key], e)
}

// definePrinted notes a key whose entry stands in the paper as it is printed, such as a \bibitem's.
func (src *source) definePrinted(key string) { src.define(key, &entry{cited: true}) }

// noKey stands for the key of an entry in a format that can do without. No paper can cite it, since it is a comma.
const noKey = ","

// beginEntry makes what is found from now on count only if the paper cites the key.
func (d *document) beginEntry(key string) {
	d.entry = &entry{}
	d.source.define(key, d.entry)
}
