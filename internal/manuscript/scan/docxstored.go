package scan

import (
	"encoding/xml"
	"regexp"
	"strconv"
	"strings"
)

var (
	// propertyPiece is the name of one piece of a citation that is too long for a document property.
	propertyPiece = regexp.MustCompile(`^(.+)_(\d+)$`)
	ownSources    = regexp.MustCompile(`^customXml/item\d+\.xml$`)
	ownSource     = regexp.MustCompile(`(?s)<b:Source>.*?</b:Source>`)
	ownSourceTag  = regexp.MustCompile(`<b:Tag>([^<]+)</b:Tag>`)
)

// storedCitations returns the citations that a .docx keeps apart from its text, by the name
// that the text calls them. One that the text no longer calls was deleted, and does not count.
func (w wordFile) storedCitations() map[string]string {
	stored := w.bookmarkCitations()
	for _, file := range w.archive.File {
		if !ownSources.MatchString(file.Name) {
			continue
		}
		content, _ := w.load(file.Name) // the text is read even if this part is damaged
		for _, source := range ownSource.FindAllString(string(content), -1) {
			if tag := ownSourceTag.FindStringSubmatch(source); tag != nil {
				stored[tag[1]] = source
			}
		}
	}
	return stored
}

// bookmarkCitations returns those that Zotero and Mendeley keep in the document's
// properties, as they do when a document is shared with LibreOffice.
func (w wordFile) bookmarkCitations() map[string]string {
	var properties struct {
		All []struct {
			Name  string `xml:"name,attr"`
			Value string `xml:"lpwstr"`
		} `xml:"property"`
	}
	citations := map[string]string{}
	content, err := w.load("docProps/custom.xml")
	if err != nil || xml.Unmarshal(content, &properties) != nil {
		return citations
	}
	pieces := map[string]map[int]string{}
	for _, property := range properties.All {
		match := propertyPiece.FindStringSubmatch(property.Name)
		if match == nil {
			continue
		}
		if pieces[match[1]] == nil {
			pieces[match[1]] = map[int]string{}
		}
		number, _ := strconv.Atoi(match[2]) // one that is too large counts as zero, which is never asked for
		pieces[match[1]][number] = property.Value
	}
	for name, numbered := range pieces {
		var code strings.Builder
		for number := 1; numbered[number] != ""; number++ {
			code.WriteString(numbered[number])
		}
		citations[name] = code.String()
	}
	return citations
}
