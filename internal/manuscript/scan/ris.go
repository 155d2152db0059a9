package scan

import (
	"regexp"
	"strings"
)

var (
	risKey     = regexp.MustCompile(`(?m)^ID  - +(\S+)`)
	risDataset = regexp.MustCompile(`^TY  - +(?:DATA|DBASE)\b`)
	risTag     = regexp.MustCompile(`(?m)^[A-Z][A-Z0-9]  -`)
)

// readRIS reads the records of a RIS file.
func (d *document) readRIS() {
	starts := risOpening.FindAllStringIndex(d.text, -1)
	for i, start := range starts {
		end := len(d.text)
		if i+1 < len(starts) {
			end = starts[i+1][0]
		}
		d.readRISRecord(start[0], end)
	}
}

func (d *document) readRISRecord(start, end int) {
	record := d.text[start:end]
	key := noKey
	if match := risKey.FindStringSubmatch(record); match != nil {
		key = match[1]
	}
	d.beginEntry(key)
	dataset := risDataset.MatchString(record)
	tags := risTag.FindAllStringIndex(record, -1)
	for i, tag := range tags {
		value := record[tag[1]:]
		if i+1 < len(tags) {
			value = record[tag[1]:tags[i+1][0]]
		}
		m := mention{line: d.lineAt(start + tag[0]), dataset: dataset}
		switch name := record[tag[0] : tag[0]+2]; {
		case name == "AB" || name == "N1" || name == "N2": // abstracts and notes are not printed
		case name == "DO" && strings.TrimSpace(value) != "":
			d.doiField(value, m)
		default:
			d.inValue(value, dataText, m)
		}
	}
	d.entry = nil
}
