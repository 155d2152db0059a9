package scan

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strings"

	"github.com/datagate/datagate/internal/textio"
)

const wordBody = "word/document.xml"

var (
	wordPart       = regexp.MustCompile(`^word/(document|footnotes|endnotes|header\d*|footer\d*)\.xml$`)
	hyperlinkField = regexp.MustCompile(`HYPERLINK\s+"([^"]+)"(?:\s+\\l\s+"([^"]*)")?`)
)

func (d *document) readWord(archive *zip.Reader, budget *int64) error {
	load := func(name string) ([]byte, error) {
		file, err := archive.Open(name)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		return textio.ReadAll(&metered{file, budget}, maxFileSize)
	}
	parts := []string{wordBody}
	for _, file := range archive.File {
		if file.Name != wordBody && wordPart.MatchString(file.Name) {
			parts = append(parts, file.Name)
		}
	}
	for _, name := range parts {
		if d.part = strings.TrimSuffix(path.Base(name), ".xml"); name == wordBody {
			d.part = ""
		}
		content, err := load(name)
		if err == nil {
			relationships, _ := load("word/_rels/" + path.Base(name) + ".rels") // a part without links has none
			err = d.readWordPart(content, linkTargets(relationships))
		}
		if err != nil {
			return fmt.Errorf("its part %s cannot be read: %w", name, err)
		}
	}
	return nil
}

func linkTargets(relationships []byte) map[string]string {
	targets := map[string]string{}
	if root, err := textio.ParseXML(relationships, ""); err == nil {
		for _, e := range root.Children {
			targets[e.Attr("Id")] = e.Attr("Target")
		}
	}
	return targets
}

// wordParagraph gathers a paragraph, whose text Word splits into runs anywhere.
type wordParagraph struct {
	number       int
	text, fields strings.Builder
}

func (d *document) readWordPart(content []byte, targets map[string]string) error {
	decoder := xml.NewDecoder(bytes.NewReader(content))
	var p wordParagraph
	var into *strings.Builder
	movedAway := false // tracked text that now stands elsewhere
	for depth := 0; depth <= maxMarkupDepth; {
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		switch token := token.(type) {
		case xml.StartElement:
			depth, movedAway = depth+1, movedAway || token.Name.Local == "moveFrom"
			into = d.startWordElement(&p, token, targets)
		case xml.CharData:
			if into != nil && !movedAway {
				into.Write(token)
			}
		case xml.EndElement:
			movedAway = movedAway && token.Name.Local != "moveFrom"
			if depth, into = depth-1, nil; token.Name.Local == "p" {
				d.endWordParagraph(&p)
			}
		}
	}
	return errors.New("its elements are nested deeper than the limit of 512")
}

// startWordElement returns where the element's text goes. Deleted text has
// elements of its own, and so goes nowhere.
func (d *document) startWordElement(p *wordParagraph, e xml.StartElement, targets map[string]string) *strings.Builder {
	attribute := func(name string) string {
		for _, a := range e.Attr {
			if a.Name.Local == name {
				return a.Value
			}
		}
		return ""
	}
	switch e.Name.Local {
	case "p":
		d.endWordParagraph(p) // a text box starts inside another
		p.number++
	case "t":
		return &p.text
	case "instrText":
		return &p.fields
	case "fldSimple":
		p.fields.WriteString(attribute("instr"))
	case "hyperlink":
		d.wordLink(targets[attribute("id")], attribute("anchor"), p.number)
	case "noBreakHyphen":
		p.text.WriteByte('-')
	case "tab", "br", "cr", "footnoteReference", "endnoteReference":
		p.text.WriteByte(' ')
	case "vertAlign":
		if attribute("val") == "superscript" { // a citation number
			p.text.WriteByte(' ')
		}
	}
	return nil
}

func (d *document) endWordParagraph(p *wordParagraph) {
	d.inValue(p.text.String(), mention{line: p.number})
	for _, match := range hyperlinkField.FindAllStringSubmatch(p.fields.String(), -1) {
		d.wordLink(match[1], match[2], p.number)
	}
	p.text.Reset()
	p.fields.Reset()
}

// wordLink puts a link together again. Word keeps what follows "#" apart.
func (d *document) wordLink(target, anchor string, paragraph int) {
	if target != "" && anchor != "" {
		target += "#" + anchor
	}
	d.target(target, mention{line: paragraph})
}

// target records the identifier that a hyperlink leads to.
func (d *document) target(address string, m mention) {
	if id, isWhole := whole(address); isWhole {
		d.found(id, m)
	} else {
		d.inValue(address, m)
	}
}
