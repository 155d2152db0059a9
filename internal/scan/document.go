package scan

import (
	"fmt"
	"strings"

	"github.com/datagate/datagate/identifier"
)

// document is one file being read. The readers of all formats report to it.
type document struct {
	*Scanner
	name string
	part string
	// text is the content that offsets refer to, in formats that have one.
	text     string
	cursor   int
	newlines int // before cursor

	slots    []Slot
	includes []include
}

// mention is an identifier at a place.
type mention struct {
	line    int
	dataset bool
	warning string
}

// lineAt is linear over a file, since offsets mostly come in order.
func (d *document) lineAt(offset int) int {
	if offset >= d.cursor {
		d.newlines += countLines(d.text, d.cursor, offset)
	} else {
		d.newlines -= countLines(d.text, offset, d.cursor)
	}
	d.cursor = offset
	return d.newlines + 1
}

// countLines counts the line endings of any kind that are complete in text[from:to].
func countLines(text string, from, to int) int {
	count := strings.Count(text[from:to], "\n")
	for i := from; ; i++ {
		next := strings.IndexByte(text[i:to], '\r')
		if next < 0 {
			return count
		}
		if i += next; !strings.HasPrefix(text[i+1:], "\n") {
			count++
		}
	}
}

// found records an identifier.
func (d *document) found(id identifier.ID, m mention) *Item {
	item := d.items[id.Key()]
	if item == nil {
		text := strings.Clone(id.String()) // or it would keep its whole file in memory
		item = d.add(strings.Clone(id.Key()), &Item{Input: text, Identifier: text, Kind: id.Kind(), Notes: append([]string{}, id.Notes()...)})
	}
	m.dataset = m.dataset || id.Kind() != identifier.DOI
	return d.occurs(item, m)
}

// malformed records something that is marked up as a dataset, and is no identifier.
func (d *document) malformed(input, why string, line int) *Item {
	input = fmt.Sprintf("%.200s", strings.Join(strings.Fields(strings.ToValidUTF8(input, "\ufffd")), " "))
	item := d.items[" "+input]
	if item == nil {
		item = d.add(" "+input, &Item{Input: input, Status: "invalid", Notes: []string{why}})
	}
	return d.occurs(item, mention{line: line, dataset: true})
}

// broken reports a value in which no identifier was found, if it was meant as
// a DOI or is a link to doi.org.
func (d *document) broken(value string, isDOI bool, m mention) {
	switch value = strings.TrimSpace(value); {
	case value == "" || !isDOI && !isDOILink(value):
	case m.dataset:
		d.malformed(value, "The DOI of this dataset is malformed: "+whyNot(value)+".", m.line)
	default:
		d.warnf(m.line, "%.80q is no DOI: %s", value, whyNot(value))
	}
}

func isDOILink(value string) bool {
	_, path, found := strings.Cut(strings.ToLower(value), "doi.org/")
	return found && path != "" && !strings.HasPrefix(path, "api/")
}

func (d *document) add(key string, item *Item) *Item {
	if d.items[key] = item; !d.Full() {
		d.findings.Items = append(d.findings.Items, item)
	}
	return item
}

func (d *document) occurs(item *Item, m mention) *Item {
	d.seen++
	item.Dataset = item.Dataset || m.dataset
	place := Occurrence{File: d.name, Part: d.part, Line: max(1, m.line), Warning: m.warning}
	if n := len(item.Occurrences); n > 0 {
		if last := &item.Occurrences[n-1]; last.Line == place.Line && last.Part == place.Part && last.File == place.File {
			if last.Warning == "" {
				last.Warning = place.Warning
			}
			return item
		}
	}
	if d.mentions++; !d.Full() {
		item.Occurrences = append(item.Occurrences, place)
	}
	return item
}

func (d *document) slot(s Slot) {
	if d.options.KeepEditable && s.Start < s.End && !d.Full() {
		d.slots = append(d.slots, s)
	}
}

func (d *document) warnf(line int, format string, arguments ...any) {
	d.problem(Problem{File: d.name, Line: line, Message: fmt.Sprintf(format, arguments...)})
}

// prose records the identifiers in text[start:end].
func (d *document) prose(start, end int, rules dialect, dataset bool) (count int) {
	for hit := range rules.find(d.text[start:end]) {
		count++
		d.found(hit.id, mention{line: d.lineAt(start + hit.start), dataset: dataset})
	}
	return count
}

// whole reads a value that is meant as one identifier, and so is taken as
// written, a final full stop included. A list is not one.
func whole(value string) (identifier.ID, bool) {
	id, err := identifier.Parse(value)
	return id, err == nil && !strings.Contains(value, ",10.") && !strings.Contains(value, ";10.")
}

func isURL(value string) bool {
	value = strings.ToLower(strings.TrimSpace(value))
	return strings.HasPrefix(value, "http://") || strings.HasPrefix(value, "https://") || strings.HasPrefix(value, "ftp://")
}

// whyNot explains why a value is no identifier.
func whyNot(value string) string {
	_, err := identifier.Parse(value)
	return strings.TrimSuffix(fmt.Sprint(err), "; give one identifier at a time")
}

// trimmed narrows text[start:end] to leave out outer white space.
func trimmed(text string, start, end int) (int, int) {
	const space = " \t\r\n"
	start = end - len(strings.TrimLeft(text[start:end], space))
	return start, start + len(strings.TrimRight(text[start:end], space))
}
