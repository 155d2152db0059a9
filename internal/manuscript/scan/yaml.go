package scan

import (
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// maxYAMLSize is for YAML that is parsed. A larger file is read as plain text.
const maxYAMLSize = 8 << 20

var frontMatter = regexp.MustCompile(`^\s*---[ \t]*\r?\n(?:[ \t]*(?:#.*)?\r?\n)*[\w"'-]+[ \t]*:`)

var endOfFrontMatter = regexp.MustCompile(`\n(?:---|\.\.\.)[ \t]*(?:\r?\n|$)`)

// frontMatterOf returns the start of a Markdown file up to the end of its YAML header, or "".
func frontMatterOf(text string) string {
	opening := frontMatter.FindString(text)
	if opening == "" {
		return ""
	}
	end := endOfFrontMatter.FindStringIndex(text[len(opening):])
	if end == nil {
		return ""
	}
	return text[:len(opening)+end[0]+1]
}

// parseYAML returns nil for text that is not YAML, or is too large.
func parseYAML(text string) *yaml.Node {
	var document yaml.Node
	if len(text) > maxYAMLSize || yaml.Unmarshal([]byte(text), &document) != nil || len(document.Content) == 0 {
		return nil
	}
	return document.Content[0]
}

// member returns the value of a mapping's key, or nil.
func member(mapping *yaml.Node, key string) *yaml.Node {
	if mapping == nil || mapping.Kind != yaml.MappingNode {
		return nil
	}
	for pair := range slices.Chunk(mapping.Content, 2) {
		if len(pair) == 2 && pair[0].Value == key {
			return pair[1]
		}
	}
	return nil
}

// bibliographyNames returns the files that settings name as bibliographies, at any depth.
func bibliographyNames(node *yaml.Node) (names []*yaml.Node) {
	for _, key := range []string{"bibliography", "bibtex_bibfiles", "bibliography-file"} {
		if value := member(node, key); value != nil {
			for _, name := range append([]*yaml.Node{value}, value.Content...) {
				if name.Kind == yaml.ScalarNode && name.Tag == "!!str" && value.Kind != yaml.MappingNode {
					names = append(names, name)
				}
			}
		}
	}
	if node != nil && node.Kind == yaml.MappingNode {
		for _, child := range node.Content {
			names = append(names, bibliographyNames(child)...)
		}
	}
	return names
}

// bibliographiesInSettings returns the files that a project's settings, or the header of its first file, name.
func bibliographiesInSettings(text string) (names []string) {
	text = strings.TrimPrefix(text, "\ufeff")
	if header := frontMatterOf(text); header != "" {
		text = header
	}
	for _, name := range bibliographyNames(parseYAML(text)) {
		names = append(names, name.Value)
	}
	return names
}

// chaptersInSettings returns the files that Quarto's settings list for a book.
func chaptersInSettings(text string) []string {
	return chaptersUnder(member(parseYAML(strings.TrimPrefix(text, "\ufeff")), "book"))
}

func chaptersUnder(node *yaml.Node) (names []string) {
	if node == nil {
		return nil
	}
	if node.Kind == yaml.ScalarNode && slices.Contains(chapterEndings, extensionOf(node.Value)) {
		return []string{node.Value}
	}
	for _, child := range node.Content {
		names = append(names, chaptersUnder(child)...)
	}
	return names
}

// bibFileInHeader finds a bibliography in a header that is not valid YAML, or in R code in one.
var bibFileInHeader = regexp.MustCompile(`[\w./-]+\.bib\b`)

// readFrontMatter reads the YAML header of a Markdown file, and returns where the text after it starts.
func (d *document) readFrontMatter() int {
	header := frontMatterOf(d.text)
	if header == "" {
		return 0
	}
	d.source.isWhole = true
	root := parseYAML(header)
	names, isLiteral := bibliographyNames(root), root != nil
	for _, name := range names {
		if strings.Contains(name.Value, "`") || isURL(name.Value) && !strings.HasSuffix(name.Value, ".bib") {
			isLiteral = false
		} else if i := d.include(name.Value, "", 0, true); i != nil {
			i.line = name.Line
			if extensionOf(name.Value) == "" { // as templates for LaTeX want it
				i.names = []string{name.Value + ".bib", name.Value}
			}
		}
	}
	if !isLiteral {
		for _, match := range bibFileInHeader.FindAllStringIndex(header, -1) {
			d.include(header[match[0]:match[1]], "", match[0], true)
		}
	}
	if more := member(root, "metadata-files"); more != nil {
		for _, name := range more.Content {
			d.source.settings = append(d.source.settings, name.Value)
		}
	}
	d.source.isBookdown = strings.Contains(header, "bookdown_site")
	if strings.Contains(header, "@*") {
		d.source.citesAll = true
	}
	d.readYAMLEntries(root, len(header))
	return len(header)
}

// readYAML reads a bibliography in CSL's YAML or in Typst's, or any other YAML.
func (d *document) readYAML() {
	d.readYAMLEntries(parseYAML(d.text), len(d.text))
}

// keyedLines is an entry of a bibliography, and the line on which it starts. An empty key ends the last entry.
type keyedLines struct {
	key     string
	line    int
	dataset bool
}

// yamlEntries returns the entries of a bibliography, in order.
func yamlEntries(root *yaml.Node) (entries []keyedLines) {
	if root == nil {
		return nil
	}
	isDataset := func(item *yaml.Node) bool {
		kind := member(item, "type")
		return kind != nil && strings.EqualFold(kind.Value, "dataset")
	}
	addList := func(list *yaml.Node) {
		for _, item := range list.Content {
			if id := member(item, "id"); id != nil {
				entries = append(entries, keyedLines{id.Value, item.Line, isDataset(item)})
			}
		}
	}
	if root.Kind == yaml.SequenceNode {
		addList(root)
		return entries
	}
	for pair := range slices.Chunk(root.Content, 2) {
		key, value := pair[0], pair[len(pair)-1]
		switch {
		case key.Value == "references" && value.Kind == yaml.SequenceNode:
			addList(value)
		case member(value, "type") != nil && key.Value != "project": // Hayagriva's
			entries = append(entries, keyedLines{key.Value, key.Line, isDataset(value)})
		case entries != nil:
			entries = append(entries, keyedLines{line: key.Line})
		}
	}
	return entries
}

// readYAMLEntries reads text[:end], whose structure is root.
func (d *document) readYAMLEntries(root *yaml.Node, end int) {
	at, line := 0, 1
	dataset := false
	for _, next := range yamlEntries(root) {
		start := at
		for ; line < next.line && at < end; line++ {
			at = startOfNextLine(d.text[:end], at)
		}
		d.prose(start, at, dataText, dataset)
		d.entry = nil
		dataset = next.dataset
		if next.key != "" {
			d.beginEntry(next.key)
		}
	}
	d.prose(at, end, dataText, dataset)
	d.entry = nil
}
