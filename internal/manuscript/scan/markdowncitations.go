package scan

import (
	"regexp"
	"strings"
)

var (
	// pandocKey is a key as Pandoc reads it: punctuation counts only inside it, unless it is in braces.
	pandocKey = regexp.MustCompile(`^(?:\{([^{}\s]+)\}|([\pL\pN_](?:[:.#$%&+?<>~/-]?[\pL\pN_])*))`)
	// notInBibliography are references to figures and the like, and the works that MyST and Manubot look up themselves.
	notInBibliography = regexp.MustCompile(
		`(?i)^(?:(?:supp)?(?:fig|tbl|tab|table|sec|eq|eqn|lst|thm|lem|cor|prp|cnj|def|exm|exr|` +
			`apx|app|alg|nte|tip|wrn|imp|cau)[-:]|(?:doi|pmid|pubmed|pmcid|pmc|arxiv|isbn|url|wikidata|https?):|10\.\d|ref$)`,
	)
	// authorAndYear is how most keys are made, and few people's handles.
	authorAndYear = regexp.MustCompile(`^\pL{2,}[\pL_:-]*(?:19|20)\d\d`)
	mystRole      = regexp.MustCompile("[{:](?:foot)?cite(?::\\w+)?[}:]`([^`]+)`")
	mystNote      = regexp.MustCompile(`\{[^{}]*\}`)

	// namedChapter is an include of Quarto's or MyST's, and namedBibliography is MyST's, Sphinx's or Org's.
	namedChapter = regexp.MustCompile(
		`(?m)(?:\{\{<\s*include\s+["']?|^(?:` + "`{3,}" + `|:{3,})\{include\}[ \t]+)([^\s"'>]+)`,
	)
	namedBibliography = regexp.MustCompile(
		"(?mi)^(?:(?:`{3,}|:{3,})" + `\{bibliography\}|\.\. bibliography::|#\+bibliography:)[ \t]+(\S.*)`,
	)
	// childOption is knitr's way to include, and childName one of its files.
	childOption     = regexp.MustCompile("(?m)^(?:`{3,}" + `\{r.*\bchild\s*=|#\|\s*child:).*`)
	childName       = regexp.MustCompile(`(?i)[\w./-]+\.(?:r|q)?md\b`)
	texBibliography = regexp.MustCompile(`\\(?:bibliography|addbibresource)\{([^{}]+)\}`)
)

// markdownFiles notes the files that the text of a Markdown file asks for.
func (d *document) markdownFiles(text string) {
	for _, match := range namedChapter.FindAllStringSubmatchIndex(text, -1) {
		d.include(text[match[2]:match[3]], "", match[0], false)
	}
	for _, match := range childOption.FindAllStringIndex(text, -1) {
		for _, name := range childName.FindAllString(text[match[0]:match[1]], -1) {
			d.include(name, "", match[0], false)
		}
	}
	for _, match := range namedBibliography.FindAllStringSubmatchIndex(text, -1) {
		for name := range strings.FieldsSeq(text[match[2]:match[3]]) {
			d.include(name, "", match[0], true)
		}
	}
	for _, match := range texBibliography.FindAllStringSubmatchIndex(text, -1) {
		for name := range strings.SplitSeq(text[match[2]:match[3]], ",") {
			d.include(name, ".bib", match[0], true)
		}
	}
}

// markdownRoles notes the keys of MyST's citations, such as {cite:p}`first, second`.
func (d *document) markdownRoles(text string) {
	for _, match := range mystRole.FindAllStringSubmatchIndex(text, -1) {
		keys := mystNote.ReplaceAllString(text[match[2]:match[3]], "")
		for _, key := range strings.FieldsFunc(keys, func(r rune) bool { return r == ',' || r == ';' }) {
			d.citeInMarkdown(strings.TrimSpace(key), match[0], sure)
		}
	}
}

// markdownCitations notes the keys after "@", and those of TeX's macros. Text has no code in it.
func (d *document) markdownCitations(text string) {
	for at := indexFrom(text, 0, '@'); at < len(text); at = indexFrom(text, at+1, '@') {
		if before := byteAt(text, at-1); isWordByte(before) && before != '_' || before == '\\' || before == '/' {
			continue // an e-mail address, an escape or a web address
		}
		match := pandocKey.FindStringSubmatch(text[at+1 : min(len(text), at+maxKeyLength)])
		if match == nil {
			continue
		}
		kind := likely
		if isInCitationBrackets(text, at) || d.source.isWhole && authorAndYear.MatchString(match[2]) {
			kind = sure
		}
		d.citeInMarkdown(match[1]+match[2], at, kind)
	}
	if strings.Contains(text, `\`) {
		original := d.text
		d.text = text // it has the same offsets and lines
		d.citationsIn(0, len(text))
		d.text = original
	}
}

func (d *document) citeInMarkdown(key string, at int, kind citationKind) {
	if notInBibliography.MatchString(key) {
		kind = perhaps
	}
	d.cite(key, at, kind)
}

// isInCitationBrackets reports whether a place is in brackets that are no link's.
func isInCitationBrackets(text string, at int) bool {
	before := text[max(0, at-maxKeyLength):at]
	after := text[:min(len(text), at+maxKeyLength)]
	closing := upTo(after, at, "[]")
	isOpen := strings.LastIndexByte(before, '[') > strings.LastIndexByte(before, ']')
	if !isOpen || byteAt(after, closing) != ']' {
		return false
	}
	next := byteAt(text, closing+1)
	isDefinition := next == ':' && strings.HasSuffix(before, "[") && startsLine(text, at-1)
	// A changelog writes [@name] for a person, and defines the link further down.
	return next != '(' && next != '[' && !isDefinition &&
		!strings.Contains(text[closing:min(len(text), closing+maxToken*16)], "\n["+text[at:closing]+"]:")
}
