package terminal

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/datagate/datagate/internal/format/output"
)

// Table gathers rows, to print them aligned. The zero value is an empty table.
type Table struct {
	rows [][]string
}

// Row adds a row.
func (t *Table) Row(cells ...string) { t.rows = append(t.rows, cells) }

// Field adds a row with the label for each text that is not empty.
func (t *Table) Field(label string, texts ...string) {
	for _, text := range texts {
		if text != "" {
			t.Row(label, text)
		}
	}
}

// Print writes the table. No cell can steer the terminal.
func (t *Table) Print(w io.Writer) error {
	aligned := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range t.rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = output.Printable(cell)
		}
		fmt.Fprintln(aligned, strings.TrimRight(strings.Join(cells, "\t"), "\t"))
	}
	return aligned.Flush()
}
