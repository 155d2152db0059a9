package intake

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/record"
	"github.com/datagate/datagate/internal/textio"
)

// maxTitleRows is how far down a header is looked for.
const maxTitleRows = 100

func isHeading(cell string) bool {
	_, known := record.ColumnNamed(cell)
	return known
}

// header says what a table's columns are. Unknown ones are nil.
type header struct {
	headings []string
	columns  []*record.Column
	// naming are the columns that identify a record.
	naming []int
}

// readHeader takes a row with two known headings for the header.
func readHeader(row textio.Row) (h header, found bool) {
	known := 0
	for i, cell := range row.Cells {
		h.columns = append(h.columns, nil)
		if column, isKnown := record.ColumnNamed(cell); isKnown {
			if h.columns[i], known = &column, known+1; column.Names {
				h.naming = append(h.naming, i)
			}
		}
	}
	h.headings = row.Cells
	return h, known >= 2
}

func readTable(text io.Reader, options Options) iter.Seq2[record.Submission, error] {
	return func(yield func(record.Submission, error) bool) {
		var h header
		found, skipped := false, 0
		for row, err := range textio.Rows(text, isHeading) {
			switch {
			case err != nil:
				yield(record.Submission{}, err)
				return
			case !found && skipped > maxTitleRows:
				yield(record.Submission{}, errNoHeader)
				return
			case !found:
				if h, found = readHeader(row); found {
					h.warnOfUnknown(row.Line, options.Warn)
				}
				skipped++
			case slices.Equal(row.Cells, h.headings): // of a table that was appended
			case strings.HasPrefix(row.Cells[0], "#") && len(row.Cells) == 1:
			case strings.HasPrefix(row.Cells[0], "#") && !isBlank(row.Cells[0]) && slices.Contains(h.naming, 0):
				options.Warn(fmt.Sprintf("line %d starts with #, and is taken for a comment", row.Line))
			case !yield(h.read(row, options), nil):
				return
			}
		}
		if !found {
			yield(record.Submission{}, errNoHeader)
		}
	}
}

var errNoHeader = errors.New("it is not JSON, DataCite XML or FITS, and as a table it has no header with two known columns, such as identifier and title")

func (h header) warnOfUnknown(line int, warn func(string)) {
	for i, heading := range h.headings {
		if h.columns[i] == nil && heading != "" {
			warn(fmt.Sprintf("line %d: the column %.60q is not one of a record's, and is left out", line, heading))
		}
	}
}

func isBlank(cell string) bool { return textio.Value(cell) == "" }

func (h header) read(row textio.Row, options Options) record.Submission {
	f := record.Filling{DateOrder: options.DateOrder}
	if err := row.Check(len(h.headings)); err != nil {
		f.Problemf("%v", err)
		return submission(&f, row.Line)
	}
	for i, cell := range row.Cells {
		switch cell = textio.Value(cell); {
		case cell == "":
		case h.headings[i] == "" && i > 0: // the first may be a row number
			f.Warnf("column %d has no heading, so %.40q is left out", i+1, cell)
		case h.columns[i] != nil:
			if err := f.SetCell(*h.columns[i], cell); err != nil {
				f.Problemf("%s: %v", textio.OneLine(h.headings[i]), err)
			}
		}
	}
	if f.Finish(); h.naming != nil && f.Identifier+f.ID == "" && f.Aliases == nil {
		f.Problemf("%s: it is empty", h.headings[h.naming[0]])
	}
	return submission(&f, row.Line)
}
