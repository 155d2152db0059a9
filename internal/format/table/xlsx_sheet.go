package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/format/textio"
)

// sheet reads the rows of one sheet of a workbook.
type sheet struct {
	book           *workbook
	name, location string
	comments       bool
	// layout is read when it is first needed.
	layout *sheetLayout
}

// openMerge is a merged area that reaches the current row, with the content of its first cell.
type openMerge struct {
	area
	text   string
	detail detail
}

var (
	errUncalculated = errors.New("it is a formula whose result was not saved; " +
		"let a spreadsheet recalculate the file, and save it")
	errMergedAcross = errors.New("it is merged with a cell of another column; unmerge them")
)

func (s *sheet) read(emit emitFunc, warn func(string)) (err error) {
	if s.layout == nil {
		s.layout, err = s.book.layoutOf(s.location)
		if err != nil {
			return err
		}
	}
	if s.layout.hiddenRows > 0 {
		warn(fmt.Sprintf("hidden or filtered rows are read like the others, and it has %d", s.layout.hiddenRows))
	}
	rows, err := s.book.file.Rows(s.name)
	if err != nil {
		return fmt.Errorf("it is a damaged workbook: %w", err)
	}
	defer rows.Close()
	var merges []openMerge
	var size int64
	for number := 1; number <= s.layout.size.row; number++ {
		if !rows.Next() {
			return fmt.Errorf("it is a damaged workbook: row %d cannot be read", number)
		}
		cells, err := rows.Columns()
		if err != nil {
			return fmt.Errorf("it is a damaged workbook: row %d: %w", number, err)
		}
		// Excelize has loaded the list by now, and gives an empty cell for what is not in it.
		if texts := s.book.file.SharedStrings; texts != nil && s.layout.sharedTexts > len(texts.SI) {
			return errors.New("it is a damaged workbook: a cell refers to a text that it lacks")
		}
		// Any number of cells can share one long text.
		for _, cell := range cells {
			size += int64(len(cell))
		}
		if size > 4*MaxSize {
			return &textio.TooLargeError{Limit: MaxSize}
		}
		row := s.rowOf(number, cells)
		merges = s.applyMerges(&row, merges)
		row.Row = textio.NewRow(number, row.Cells)
		if len(row.Cells) == 0 || (s.comments && row.IsComment()) {
			continue
		}
		if !emit(row) {
			break
		}
	}
	return nil
}

// widen gives the row at least so many cells.
func (r *Row) widen(width int) {
	r.Cells = append(r.Cells, make([]string, max(0, width-len(r.Cells)))...)
	r.details = append(r.details, make([]detail, len(r.Cells)-len(r.details))...)
}

func (s *sheet) rowOf(number int, cells []string) Row {
	row := Row{Row: textio.Row{Line: number, Cells: cells}, isNumbered: true}
	row.widen(len(cells))
	for _, stored := range s.layout.cells[number] {
		row.widen(stored.column)
		i := stored.column - 1
		row.Cells[i], row.details[i] = s.interpret(stored, row.Cells[i])
	}
	for i, cell := range row.Cells {
		row.Cells[i] = strings.ReplaceAll(cell, "\r\n", "\n")
		row.details[i].link = s.layout.links[position{number, i + 1}]
	}
	return row
}

// interpret turns a stored value into the text that it stands for.
func (s *sheet) interpret(stored storedCell, raw string) (string, detail) {
	// Libraries that cannot calculate save a zero as the result of each formula.
	isPlaceholder := stored.isFormula && raw == "0" && s.book.awaitsCalculation()
	if stored.kind == uncalculatedCell || isPlaceholder {
		return "=", detail{problem: errUncalculated}
	}
	switch stored.kind {
	case booleanCell:
		if raw == "0" {
			return "FALSE", detail{}
		}
		return "TRUE", detail{}
	case errorCell:
		if raw == "#N/A" {
			return raw, detail{}
		}
		return raw, detail{problem: fmt.Errorf("it holds the spreadsheet's error %.20s", raw)}
	case isoDateCell:
		return strings.TrimSuffix(strings.TrimSuffix(raw, "Z"), "T00:00:00"), detail{}
	}
	return s.book.formatOf(stored.style).read(raw, s.book.isFrom1904())
}

// applyMerges repeats a merged cell in each of its rows, and marks the other
// columns that it covers. It returns the merges that reach the row.
func (s *sheet) applyMerges(row *Row, merges []openMerge) []openMerge {
	merges = slices.DeleteFunc(merges, func(m openMerge) bool { return m.last.row < row.Line })
	for _, merged := range s.layout.merges[row.Line] {
		first := merged.first.column - 1
		merges = append(merges, openMerge{merged, row.Cell(first), row.detail(first)})
	}
	for _, merged := range merges {
		row.widen(merged.last.column)
		for i := merged.first.column - 1; i < merged.last.column; i++ {
			switch {
			case i == merged.first.column-1:
				row.Cells[i], row.details[i] = merged.text, merged.detail
			case merged.text == "":
				row.Cells[i], row.details[i] = "", detail{}
			default:
				row.Cells[i], row.details[i] = "", detail{problem: errMergedAcross}
			}
		}
	}
	return merges
}
