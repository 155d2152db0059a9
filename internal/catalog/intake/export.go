package intake

import (
	"fmt"
	"slices"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/table"
	"github.com/datagate/datagate/internal/format/textio"
)

// Exporter writes records as rows that [Open] reads back as the same records. It may be used by several goroutines.
type Exporter struct{ header *header }

// NewExporter returns an exporter.
func NewExporter() *Exporter {
	var headings []string
	for _, group := range exportGroups() {
		headings = append(headings, group.headings...)
	}
	return &Exporter{newHeader(table.Row{Row: textio.Row{Cells: headings}})}
}

// Row returns a record's cells. The last ones hold whatever reading the others would not give back.
func (e *Exporter) Row(d *record.Description) ([]string, error) {
	var cells []string
	// readable leaves out the cells that would refuse the row.
	var readable []string
	for _, group := range exportGroups() {
		cells = append(cells, group.cellsOf(d)...)
	}
	back := e.readBack(cells)
	if back.Problems != nil {
		for _, group := range exportGroups() {
			start := len(readable)
			readable = append(readable, cells[start:start+len(group.headings)]...)
			if start > 0 && e.readBack(readable).Problems != nil {
				clear(readable[start:])
			}
		}
		back = e.readBack(readable)
	}
	rest := d.Beyond(&back.Description)
	more, err := otherFieldsCells(&rest, d.ID == "")
	return append(cells, more...), err
}

func (e *Exporter) readBack(cells []string) record.Submission {
	return e.header.read(table.Row{Row: textio.Row{Cells: cells}}, "")
}

// Table returns the rows below a header that is as wide as the widest of them.
func (e *Exporter) Table(rows [][]string) [][]string {
	headings := append(slices.Clone(e.header.cells), otherFieldsHeading+" (JSON)")
	for _, row := range rows {
		for len(headings) < len(row) {
			number := len(headings) - len(e.header.cells) + 1
			headings = append(headings, fmt.Sprintf("%s_%d (JSON)", otherFieldsHeading, number))
		}
	}
	all := [][]string{headings}
	for _, row := range rows {
		all = append(all, append(row, make([]string, len(headings)-len(row))...))
	}
	return all
}
