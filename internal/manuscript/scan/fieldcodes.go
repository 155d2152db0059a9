package scan

import (
	"encoding/base64"
	"regexp"
	"strings"

	"golang.org/x/net/html"
)

var (
	// endNoteField is a field of an EndNote record that is printed as a DOI or a link, the kind of
	// the record, or its start. Papers and Word's own citations have such elements too.
	endNoteField = regexp.MustCompile(
		`(?s)<(electronic-resource-num|url|doi|b:DOI|b:URL)(?:\s[^>]*)?>(.*?)</(?:electronic-resource-num|url|doi|b:DOI|` +
			`b:URL)>|` +
			`<ref-type name="([^"]*)"|<record>`,
	)
	xmlTag = regexp.MustCompile(`<[^<>]*>`)
	// encodedCitation is JSON in Base64, as Mendeley Cite and Citavi write it.
	encodedCitation = regexp.MustCompile(`(?:MENDELEY_CITATION_v\d+_|CitaviPlaceholder\{)([A-Za-z0-9+/]+)`)
)

// fieldCode records what a reference manager's citation cites. Those of Zotero and
// Mendeley are JSON, and EndNote's are XML. Only the fields that get printed count.
func (d *document) fieldCode(code string, line int) {
	if match := encodedCitation.FindStringSubmatch(code); match != nil {
		code = decodeBase64(match[1])
	}
	start := strings.IndexAny(code, "{<")
	switch byteAt(code, start) {
	case '{':
		d.jsonCitation(code[start:], line)
	case '<':
		d.xmlCitation(code[start:], line)
	}
}

// decodeBase64 returns as much as can be decoded of text that may be wrapped, or cut short.
func decodeBase64(text string) string {
	text = strings.TrimRight(strings.Join(strings.Fields(text), ""), "=")
	decoded, _ := base64.RawStdEncoding.DecodeString(text) // it returns the part before a fault
	return string(decoded)
}

func (d *document) jsonCitation(text string, line int) {
	r := jsonReader{onObject: func(object jsonObject, _ int) {
		for _, s := range object.found {
			if s.key == "Doi" { // Citavi's
				s.key = "DOI"
			}
			if s.key == "DOI" || s.key == "URL" || s.key == "note" {
				d.cslString(s, mention{line: line, dataset: object.kind == "dataset"})
			}
		}
	}}
	r.walk(text)
}

func (d *document) xmlCitation(text string, line int) {
	m := mention{line: line}
	for _, match := range endNoteField.FindAllStringSubmatch(text, -1) {
		value := html.UnescapeString(xmlTag.ReplaceAllString(match[2], ""))
		switch field := match[1]; {
		case field == "":
			m.dataset = match[3] == "Dataset"
		case strings.EqualFold(strings.TrimPrefix(field, "b:"), "url"):
			// A record has many addresses, such as its page in a database, and styles print few of them.
			for h := range dataText.find(value) {
				h.infer()
				d.foundHit(h, m)
			}
		case strings.Contains(value, "10."): // PubMed also puts publishers' own numbers there
			d.doiField(value, m)
		}
	}
}
