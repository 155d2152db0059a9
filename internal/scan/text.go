package scan

import (
	"crypto/sha256"
	"errors"
	"path"
	"regexp"
	"strings"

	"golang.org/x/net/html"

	"github.com/datagate/datagate/internal/textio"
)

type textKind int

const (
	plainFile textKind = iota
	markdownFile
	texFile
	// quotedTeX is plain text with some TeX in it, such as a pasted paragraph.
	quotedTeX
	bibFile
	xmlFile
	htmlFile
)

var (
	htmlOpening = regexp.MustCompile(`(?i)^(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*<(!doctype\s+html|html|head|body)[\s>]`)
	xmlOpening  = regexp.MustCompile(`(?i)^<(\?xml|!doctype|([\w.-]+:)?(article|book|fdsnstationxml)[\s>])`)
	texOpening  = regexp.MustCompile(`(?m)^\s*\\(documentclass|documentstyle|begin\s*\{|section\*?\s*\{|bibitem|startdata)`)
	bibOpening  = regexp.MustCompile(`(?m)^\s*@[A-Za-z]+\s*\{[^\s,]*\s*,\s*[\w-]+\s*=`)
	htmlComment = regexp.MustCompile(`(?s)<!--.*?(-->|$)`)
	texMacro    = regexp.MustCompile(`\\(dataset|doi|url|href)\s*[\[{]`)
)

// kindOf goes by the content where that is unmistakable, and then by the name.
func kindOf(name, text string) textKind {
	start := strings.TrimSpace(text[:min(len(text), 16<<10)])
	switch {
	case htmlOpening.MatchString(start):
		return htmlFile
	case xmlOpening.MatchString(start):
		return xmlFile
	}
	switch strings.ToLower(path.Ext(name)) {
	case ".tex", ".ltx", ".latex", ".bbl":
		return texFile
	case ".bib":
		return bibFile
	case ".md", ".markdown", ".rmd", ".qmd":
		return markdownFile
	case ".html", ".htm", ".xhtml":
		return htmlFile
	case ".xml", ".nxml", ".jats":
		if strings.HasPrefix(start, "<") {
			return xmlFile
		}
	}
	switch {
	case texOpening.MatchString(start):
		return texFile
	case bibOpening.MatchString(start):
		return bibFile
	case texMacro.MatchString(start):
		return quotedTeX
	case strings.HasPrefix(start, "<") && strings.Contains(start, "</"):
		return htmlFile
	}
	return plainFile
}

func (d *document) readText(f file, content []byte) error {
	source, err := textio.OpenSource(content)
	if err != nil {
		return err
	}
	if d.text = source.Content; strings.TrimSpace(d.text) == "" {
		return errEmpty
	}
	if strings.HasPrefix(d.text, `{\rtf`) {
		return errors.New("it is RTF; save it as .docx")
	}
	kind := kindOf(f.name, d.text)
	if f.included {
		kind = texFile
	}
	switch kind {
	case texFile, quotedTeX:
		d.readTeX(kind == quotedTeX)
		f.in.hasTeX = true
	case bibFile:
		d.readBibTeX()
	case xmlFile, htmlFile:
		err = d.readMarkup(kind == htmlFile)
	case markdownFile:
		if strings.Contains(d.text, "<!--") {
			d.text = htmlComment.ReplaceAllStringFunc(d.text, func(comment string) string {
				return " " + strings.Repeat("\n", countLines(comment, 0, len(comment)))
			})
		}
		if strings.Contains(d.text, "&") {
			d.text = entity.ReplaceAllStringFunc(d.text, html.UnescapeString)
		}
		fallthrough
	case plainFile:
		d.prose(0, len(d.text), plainText, false)
	}
	if d.slots != nil {
		d.findings.Editable = append(d.findings.Editable, &Editable{Name: f.name, Inner: f.inner, Path: f.path, Sum: sha256.Sum256(content), Source: source, Slots: d.slots})
	}
	return err
}

var entity = regexp.MustCompile(`&(amp|lt|gt|quot|nbsp|num|ndash|mdash);`)
