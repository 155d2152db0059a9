package scan

import (
	"cmp"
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

	slots []Slot
	// source gathers what the file says of citations and of other files.
	source *source
	// entry is the entry of a bibliography that is being read, if any.
	entry *entry
}

// mention is an identifier at a place.
type mention struct {
	line    int
	dataset bool
	warning string
	doubt   *Doubt
}

// setText makes offsets refer to another text.
func (d *document) setText(text string) {
	d.text = text
	d.cursor, d.newlines = 0, 0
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

// found records an identifier. The item of a funder's is in no report.
func (d *document) found(id identifier.ID, m mention) *Item {
	if isFunder(id) {
		d.seen++
		return newItem(id)
	}
	item := d.items[id.Key()]
	if item == nil {
		item = d.add(newItem(id))
	}
	return d.occurs(item, m)
}

// foundHit records the likeliest reading of a hit, with any doubt about it.
func (d *document) foundHit(h hit, m mention) *Item {
	m.doubt = h.doubt
	return d.found(h.id, m)
}

// malformed records something that is marked up as a dataset, and is no identifier.
func (d *document) malformed(input, why string, line int) *Item {
	return d.invalid(input, why, mention{line: line, dataset: true})
}

// invalid records something that fails a check whatever a registry says.
func (d *document) invalid(input, why string, m mention) *Item {
	input = fmt.Sprintf("%.200s", strings.Join(strings.Fields(strings.ToValidUTF8(input, "\ufffd")), " "))
	key := " " + input // no identifier's key starts with a space
	item := d.items[key]
	if item == nil {
		item = d.add(&Item{Input: input, Status: "invalid", Notes: []string{why}, key: key})
	}
	return d.occurs(item, m)
}

// broken reports a value in which no identifier was found, if it was meant as
// a DOI or is a link to doi.org.
func (d *document) broken(value string, isDOI bool, m mention) {
	value = strings.TrimSpace(value)
	switch {
	case value == "" || !isDOI && !isDOILink(value):
	case m.dataset:
		d.malformed(value, "The DOI of this dataset is malformed: "+whyNot(value)+".", m.line)
	default:
		d.warnf(m.line, "%.80q is no DOI: %s", value, whyNot(value))
	}
}

func (d *document) add(item *Item) *Item {
	d.items[item.key] = item
	if !d.Full() {
		d.findings.Items = append(d.findings.Items, item)
	}
	return item
}

func (d *document) occurs(item *Item, m mention) *Item {
	d.seen++
	d.source.hasMentions = true
	place := Occurrence{
		File: d.name, Part: d.part, Line: max(1, m.line), Warning: m.warning,
		Doubt: m.doubt, dataset: m.dataset, entry: d.entry,
	}
	if n := len(item.Occurrences); n > 0 && item.Occurrences[n-1].absorb(place) {
		return item
	}
	d.mentions++
	if !d.Full() {
		item.Occurrences = append(item.Occurrences, place)
	}
	return item
}

// absorb makes one occurrence of two on the same line, and reports whether it did.
func (o *Occurrence) absorb(next Occurrence) bool {
	if o.Line != next.Line || o.Part != next.Part || o.File != next.File || o.entry != next.entry {
		return false
	}
	o.Warning = cmp.Or(o.Warning, next.Warning)
	o.dataset = o.dataset || next.dataset
	if next.Doubt == nil {
		o.Doubt = nil
	}
	return true
}

func (d *document) slot(s Slot) {
	if d.options.KeepEditable && s.Item != nil && s.Start < s.End && !d.Full() {
		d.slots = append(d.slots, s)
	}
}

func (d *document) warnf(line int, format string, arguments ...any) {
	d.problem(Problem{File: d.name, Line: line, Message: fmt.Sprintf(format, arguments...), entry: d.entry})
}

// prose records the identifiers in text[start:end].
func (d *document) prose(start, end int, rules dialect, dataset bool) (count int) {
	for h := range rules.find(d.text[start:end]) {
		count++
		d.foundHit(h, mention{line: d.lineAt(start + h.start), dataset: dataset})
	}
	return count
}

// inValue records the identifiers in text that is all at one place.
func (d *document) inValue(value string, rules dialect, m mention) (count int) {
	for h := range rules.find(value) {
		count++
		d.foundHit(h, m)
	}
	return count
}

// whyNot explains why a value is no identifier.
func whyNot(value string) string {
	_, err := identifier.Parse(value)
	if err == nil {
		return "it is cut short, or runs together with something else"
	}
	return strings.TrimSuffix(err.Error(), "; give one identifier at a time")
}
