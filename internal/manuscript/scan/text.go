package scan

import (
	"crypto/sha256"
	"regexp"
	"strings"

	"github.com/datagate/datagate/internal/format/textio"
)

type textKind int

const (
	plainFile textKind = iota
	markdownFile
	typstFile
	texFile
	// quotedTeX is plain text with some TeX in it, such as a pasted paragraph.
	quotedTeX
	bibFile
	xmlFile
	htmlFile
	jsonFile
	yamlFile
	risFile
)

var (
	htmlOpening = regexp.MustCompile(`(?i)^(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*<(!doctype\s+html|html|head|body)[\s>]`)
	xmlOpening  = regexp.MustCompile(`(?i)^<(\?xml|!doctype|([\w.-]+:)?(article|book|fdsnstationxml)[\s>])`)
	jsonOpening = regexp.MustCompile(`^(?:\[\s*)?\{\s*"`)
	risOpening  = regexp.MustCompile(`(?m)^TY  - \w+`)
	texOpening  = regexp.MustCompile(
		`(?m)^\s*\\(documentclass|documentstyle|begin\s*\{|(sub)*section\*?\s*[\[{]|bibitem|` +
			`startdata|(re)?newcommand|usepackage|input\s*\{|bibliography\s*\{|addbibresource|entry\{)`,
	)
	bibOpening      = regexp.MustCompile(`(?m)^\s*@[A-Za-z]+\s*\{[^\s,]*\s*,\s*[\w-]+\s*=`)
	typstOpening    = regexp.MustCompile(`(?m)^#(import "|set \w+\(|show[: ]|let \w|bibliography\(|include ")`)
	markdownOpening = regexp.MustCompile(
		`\]\((?:https?:|doi:|<http)|\[(?:-|cite[/\w]*:)?@\w|[{:]cite[:\w]*[}:]` + "`|(?m)^```",
	)
	texMacro = regexp.MustCompile(`\\(dataset|doi|url|href|cite[pt]?)\s*[\[{]`)
)

// kindOf goes by the content where that is unmistakable, and then by the name.
func kindOf(name, text string) textKind {
	start := strings.TrimSpace(text[:min(len(text), 64<<10)])
	switch {
	case htmlOpening.MatchString(start):
		return htmlFile
	case xmlOpening.MatchString(start):
		return xmlFile
	}
	switch extensionOf(name) {
	case ".tex", ".ltx", ".latex", ".bbl", ".rnw":
		return texFile
	case ".bib", ".bibtex", ".biblatex":
		if !jsonOpening.MatchString(start) {
			return bibFile
		}
	case ".md", ".markdown", ".rmd", ".qmd":
		return markdownFile
	case ".typ":
		return typstFile
	case ".yml", ".yaml":
		return yamlFile
	case ".html", ".htm", ".xhtml":
		return htmlFile
	case ".xml", ".nxml", ".jats":
		if strings.HasPrefix(start, "<") {
			return xmlFile
		}
	}
	return kindOfContent(start)
}

// kindOfContent is for a file whose name says nothing, such as standard input.
func kindOfContent(start string) textKind {
	switch {
	case jsonOpening.MatchString(start):
		return jsonFile
	case frontMatterOf(start) != "":
		return markdownFile
	case typstOpening.MatchString(start):
		return typstFile
	case texOpening.MatchString(start):
		return texFile
	case bibOpening.MatchString(start):
		return bibFile
	case risOpening.MatchString(start):
		return risFile
	case texMacro.MatchString(start):
		return quotedTeX
	case markdownOpening.MatchString(start):
		return markdownFile
	case strings.HasPrefix(start, "<") && strings.Contains(start, "</"):
		return htmlFile
	}
	return plainFile
}

func (d *document) readText(f file, content []byte) error {
	decoded, err := textio.OpenSource(content)
	if err != nil {
		return err
	}
	d.setText(decoded.Content)
	if strings.TrimSpace(d.text) == "" {
		return errEmpty
	}
	kind := texFile
	if !f.isTeX {
		kind = kindOf(f.name, d.text)
	}
	err = d.readAs(kind)
	if d.slots != nil {
		d.findings.Editable = append(d.findings.Editable, &Editable{
			Name: f.name, Inner: f.inner, Path: f.path, Sum: sha256.Sum256(content), Source: decoded, Slots: d.slots,
		})
	}
	return err
}

func (d *document) readAs(kind textKind) error {
	switch kind {
	case texFile, quotedTeX:
		d.source.format = texFormat
		d.readTeX(kind == quotedTeX)
	case bibFile:
		d.readBibTeX(0, len(d.text))
	case xmlFile, htmlFile:
		d.source.format = finishedFormat
		return d.readMarkup(kind == htmlFile)
	case markdownFile:
		d.readMarkdown()
	case typstFile:
		d.readTypst()
	case jsonFile:
		d.readJSON()
	case yamlFile:
		d.readYAML()
	case risFile:
		d.readRIS()
	case plainFile:
		d.prose(0, len(d.text), plainText, false)
	}
	return nil
}
