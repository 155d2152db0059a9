package scan

import (
	"regexp"
	"slices"
	"strings"
)

// paragraphs gathers a word processor's text, which its file splits into runs
// anywhere. Each paragraph becomes a line, so lines count paragraphs.
type paragraphs struct {
	text strings.Builder
	// ended counts the paragraphs that are complete.
	ended int
	// links has the addresses of the hyperlinks, by paragraph.
	links  map[int][]string
	fields []placedField
}

// placedField is a hyperlink or a citation, in a paragraph.
type placedField struct {
	paragraph  int
	link, code string
}

var lineEndings = strings.NewReplacer("\r", " ", "\n", " ")

func (p *paragraphs) write(text string) { p.text.WriteString(lineEndings.Replace(text)) }

func (p *paragraphs) breakLine() { p.text.WriteByte('\v') }

func (p *paragraphs) endParagraph() {
	p.text.WriteByte('\n')
	p.ended++
}

// addLink puts a link together again. Word keeps what follows "#" apart.
func (p *paragraphs) addLink(target, anchor string) {
	if target == "" {
		return
	}
	if anchor != "" {
		target += "#" + anchor
	}
	if p.links == nil {
		p.links = map[int][]string{}
	}
	p.links[p.ended+1] = append(p.links[p.ended+1], target)
	p.fields = append(p.fields, placedField{paragraph: p.ended + 1, link: target})
}

var hyperlinkField = regexp.MustCompile(`^\s*HYPERLINK\s+(?:"([^"]+)"|([^\s"\\]\S*))(?:.*\\l\s+"([^"]*)")?`)

// addField takes the instruction of a field.
func (p *paragraphs) addField(code string) {
	if match := hyperlinkField.FindStringSubmatch(code); match != nil {
		p.addLink(strings.ReplaceAll(match[1]+match[2], `\\`, `\`), match[3])
	} else if strings.ContainsAny(code, "{<") || strings.Contains(code, "MENDELEY_CITATION") {
		p.fields = append(p.fields, placedField{paragraph: p.ended + 1, code: code})
		p.write("|") // the citation's own text is no part of an identifier before it
	}
}

// readParagraphs records the identifiers in the text, the links and the citations, in the order of the paragraphs.
func (d *document) readParagraphs(p *paragraphs) {
	d.setText(p.text.String())
	fields := p.fields
	readFieldsUpTo := func(paragraph int) {
		for ; len(fields) > 0 && fields[0].paragraph <= paragraph; fields = fields[1:] {
			if f := fields[0]; f.link != "" {
				d.link(f.link, mention{line: f.paragraph})
			} else {
				d.fieldCode(f.code, f.paragraph)
			}
		}
	}
	linked, linkedIn := linkedIDs(nil), 0
	for h := range plainText.find(d.text) {
		line := d.lineAt(h.start)
		readFieldsUpTo(line - 1)
		if linkedIn != line {
			linked, linkedIn = linkedIDs(p.links[line]), line
		}
		// The text of a link that is broken or shortened is only its start.
		isCutShort := h.doubt != nil && h.doubt.LooksCut || strings.HasPrefix(d.text[h.end:], "\u2026") ||
			strings.HasSuffix(d.text[:h.end], "...")
		isTypeset := asTyped(h.id.Key()) != h.id.Key()
		if !isCutShort && !isTypeset || !slices.ContainsFunc(linked, h.isStartOf) {
			d.foundHit(h, mention{line: line})
		}
	}
	readFieldsUpTo(p.ended + 1)
	if at := unformattedCitation.FindStringIndex(d.text); at != nil {
		d.warnf(d.lineAt(at[0]), "citations such as %.60s were not checked, because EndNote has not formatted them; "+
			"update the citations and the bibliography, and save it again", d.text[at[0]:at[1]])
	}
}

// unformattedCitation names a record of the author's own library, which the file does not hold.
var unformattedCitation = regexp.MustCompile(`\{[^{}#\n]{0,80}, \d{4} #\d+[^{}\n]{0,200}\}`)
