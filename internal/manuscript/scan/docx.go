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
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/format/textio"
)

var (
	wordBody     = regexp.MustCompile(`^word/document\d*\.xml$`)
	wordSidePart = regexp.MustCompile(`^word/(footnotes|endnotes|header\d*|footer\d*)\.xml$`)
)

// wordFile is an opened .docx.
type wordFile struct {
	archive *zip.Reader
	// budget is how many more bytes may be unpacked.
	budget *int64
}

func (w wordFile) load(name string) ([]byte, error) {
	file, err := w.archive.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return textio.ReadAll(&metered{file, w.budget}, maxFileSize)
}

func (d *document) readWord(archive *zip.Reader, budget *int64) error {
	d.source.format = finishedFormat
	w := wordFile{archive, budget}
	stored := w.storedCitations()
	for _, kind := range []*regexp.Regexp{wordBody, wordSidePart} {
		for _, file := range archive.File {
			if !kind.MatchString(file.Name) {
				continue
			}
			if kind == wordSidePart {
				d.part = strings.TrimSuffix(path.Base(file.Name), ".xml")
			}
			if err := d.readWordPart(w, file.Name, stored); err != nil {
				return fmt.Errorf("its part %s cannot be read: %w", file.Name, err)
			}
		}
	}
	return nil
}

func (d *document) readWordPart(w wordFile, name string, stored map[string]string) error {
	content, err := w.load(name)
	if err != nil {
		return err
	}
	r := wordReader{targets: w.linkTargets(name), stored: stored}
	err = r.read(content)
	d.readParagraphs(&r.paragraphs)
	return err
}

// linkTargets returns the addresses of a part's hyperlinks, by their ids.
func (w wordFile) linkTargets(part string) map[string]string {
	targets := map[string]string{}
	content, _ := w.load("word/_rels/" + path.Base(part) + ".rels") // a part without links has none
	if root, err := textio.ParseXML(content, ""); err == nil {
		for _, e := range root.Children {
			targets[e.Attr("Id")] = e.Attr("Target")
		}
	}
	return targets
}

// wordReader walks one part of a .docx.
type wordReader struct {
	paragraphs
	targets map[string]string
	// stored has the citations that are kept outside the text, by the name that the text calls them.
	stored map[string]string
	// codes has the instruction of each field that is open, the innermost last.
	codes []*strings.Builder
	// data is a field's encoded record.
	data strings.Builder
	// inside is the element whose text comes next.
	inside string
	// removed counts the open elements whose content a tracked change has deleted or moved.
	removed int
	started bool
}

func (r *wordReader) read(content []byte) error {
	decoder := xml.NewDecoder(bytes.NewReader(content))
	for depth := 0; depth <= maxMarkupDepth; {
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			for len(r.codes) > 0 {
				r.fieldMark("end")
			}
			return nil
		}
		if err != nil {
			return err
		}
		switch token := token.(type) {
		case xml.StartElement:
			depth++
			r.start(token)
		case xml.CharData:
			r.characters(token)
		case xml.EndElement:
			depth--
			r.end(token.Name.Local)
		}
	}
	return errors.New("its elements are nested deeper than the limit of 512")
}

func attributeOf(e xml.StartElement, name string) string {
	at := slices.IndexFunc(e.Attr, func(a xml.Attr) bool { return a.Name.Local == name })
	if at < 0 {
		return ""
	}
	return e.Attr[at].Value
}

func (r *wordReader) start(e xml.StartElement) {
	r.inside = e.Name.Local
	switch {
	case r.inside == "p":
		if r.started {
			r.endParagraph()
		}
		r.started = true
	case r.inside == "del" || r.inside == "moveFrom":
		r.removed++
	case r.removed == 0:
		r.startContent(e)
	}
}

func (r *wordReader) startContent(e xml.StartElement) {
	switch e.Name.Local {
	case "fldChar":
		r.fieldMark(attributeOf(e, "fldCharType"))
	case "fldSimple":
		r.addInstruction(attributeOf(e, "instr"))
	case "tag": // Mendeley Cite's, on a content control
		r.addField(attributeOf(e, "val"))
	case "bookmarkStart":
		r.addField(r.stored[attributeOf(e, "name")])
	case "hyperlink":
		r.addLink(r.targets[attributeOf(e, "id")], attributeOf(e, "anchor"))
	case "noBreakHyphen":
		r.write("-")
	case "br", "cr":
		r.breakLine()
	case "tc", "footnoteReference", "endnoteReference":
		r.write("|") // no identifier goes on after it
	case "tab":
		if len(e.Attr) == 0 { // and not the definition of a tab stop
			r.write(" \t ")
		}
	case "vertAlign":
		if attributeOf(e, "val") == "superscript" { // a citation number
			r.write("^")
		}
	}
}

func (r *wordReader) characters(text xml.CharData) {
	if r.removed > 0 {
		return
	}
	switch r.inside {
	case "t":
		r.write(string(text))
	case "instrText":
		if len(r.codes) == 0 {
			r.codes = append(r.codes, &strings.Builder{})
		}
		r.codes[len(r.codes)-1].Write(text)
	case "fldData":
		r.data.Write(text)
	}
}

func (r *wordReader) end(name string) {
	r.inside = ""
	switch name {
	case "del", "moveFrom":
		r.removed = max(0, r.removed-1)
	case "fldData":
		r.addField(decodeBase64(r.data.String()))
		r.data.Reset()
	}
}

// fieldMark takes the start of a field, or the end of its instruction.
func (r *wordReader) fieldMark(kind string) {
	if kind == "begin" {
		r.codes = append(r.codes, &strings.Builder{})
		return
	}
	if len(r.codes) == 0 {
		return
	}
	code := r.codes[len(r.codes)-1]
	r.addInstruction(code.String())
	code.Reset()
	if kind == "end" {
		r.codes = r.codes[:len(r.codes)-1]
	}
}

// ownCitation names the sources of a citation that Word itself manages.
var ownCitation = regexp.MustCompile(`(?:^\s*CITATION|\\m)\s+(\S+)`)

func (r *wordReader) addInstruction(code string) {
	if !strings.HasPrefix(strings.TrimSpace(code), "CITATION") {
		r.addField(code)
		return
	}
	for _, match := range ownCitation.FindAllStringSubmatch(code, -1) {
		r.addField(r.stored[match[1]])
	}
}
