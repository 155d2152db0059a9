package scan

import (
	"regexp"
	"strings"
)

var (
	// typstPassage is a comment, raw text, or a string in code. It also matches an address, whose "//" starts no comment.
	typstPassage = regexp.MustCompile(
		`(?s)\w://[^\s"\]]*|//[^\n]*|/\*.*?\*/|` + "```.*?```|`[^`]*`" + `|(?:[(:,=]|import|include) ?"[^"\n]*"|\\.`,
	)
	typstLabel = regexp.MustCompile(
		`((?:cite|ref)\(\s*(?:form:[^,]*,\s*)?)?<([\pL\pN_:.-]+)>|cite\(\s*label\("([^"]+)"\)`,
	)
	typstKey = regexp.MustCompile(`@([\pL\pN_](?:[\pL\pN_:.-]*[\pL\pN_])?)`)
	// typstBibliography is a call of bibliography(), or a template's argument for it.
	typstBibliography = regexp.MustCompile(`\b(?:bibliography|bib)[\w-]*\s*[(:][^)\n]*(?:\n[^)\n]*){0,8}`)
	typstYAML         = regexp.MustCompile(`"([^"\n]+\.ya?ml)"`)
	// typstBibTeX is a bibliography wherever it is named, since it may reach the call through a variable.
	typstBibTeX = regexp.MustCompile(`"([^"\n]+\.bib)"`)
	// typstCall is a function that is called in the text, perhaps straight after an identifier.
	typstCall    = regexp.MustCompile(`#[a-z][\w.-]*[\[(]`)
	typstFull    = regexp.MustCompile(`bibliography\((?:[^()]|\([^()]*\))*\bfull:\s*true`)
	typstInclude = regexp.MustCompile(`\b(?:include|import)\s*\(?"([^"\n]+\.typ)"`)
	typstLink    = regexp.MustCompile(`\blink\("([^"\n]+)"\)`)
)

// readTypst reads a Typst source.
func (d *document) readTypst() {
	d.source.format = typstFormat
	d.source.isWhole = true // nothing tells a chapter from a paper
	d.setText(typstPassage.ReplaceAllStringFunc(d.text, func(passage string) string {
		if strings.HasPrefix(passage, "/") {
			return blanked(passage)
		}
		return passage
	}))
	d.typstFiles()
	d.typstCitations()
	d.setText(typstCall.ReplaceAllStringFunc(d.text, func(call string) string { return "|" + call[1:] }))
	at := 0
	for _, match := range typstLink.FindAllStringSubmatchIndex(d.text, -1) {
		d.prose(at, match[0], plainText, false)
		item, _ := d.link(d.text[match[2]:match[3]], mention{line: d.lineAt(match[0])})
		d.slot(Slot{Item: item, Start: match[2], End: match[3], Syntax: BibTeXURL, OnlyIfDead: true})
		at = match[1]
	}
	d.prose(at, len(d.text), plainText, false)
}

// typstFiles notes the bibliographies and the chapters that the source names.
func (d *document) typstFiles() {
	for _, call := range typstBibliography.FindAllStringIndex(d.text, -1) {
		for _, name := range typstYAML.FindAllStringSubmatch(d.text[call[0]:call[1]], -1) {
			d.include(name[1], "", call[0], true)
		}
	}
	for _, match := range typstBibTeX.FindAllStringSubmatchIndex(d.text, -1) {
		d.include(d.text[match[2]:match[3]], "", match[0], true)
	}
	d.source.citesAll = typstFull.MatchString(d.text)
	for _, match := range typstInclude.FindAllStringSubmatchIndex(d.text, -1) {
		d.include(d.text[match[2]:match[3]], "", match[0], false)
	}
}

// typstCitations notes what "@" and cite() refer to, and the document's own labels.
func (d *document) typstCitations() {
	for _, match := range typstLabel.FindAllStringSubmatchIndex(d.text, -1) {
		switch {
		case match[6] >= 0:
			d.cite(d.text[match[6]:match[7]], match[0], sure)
		case match[2] >= 0:
			d.cite(d.text[match[4]:match[5]], match[0], sure)
		default:
			d.source.labels = append(d.source.labels, strings.Clone(d.text[match[4]:match[5]]))
		}
	}
	markup := typstPassage.ReplaceAllStringFunc(d.text, blanked)
	for _, match := range typstKey.FindAllStringSubmatchIndex(markup, -1) {
		kind := sure
		if !startsWord(markup, match[0]) { // it may be an e-mail address
			kind = perhaps
		}
		d.cite(markup[match[2]:match[3]], match[0], kind)
	}
}
