package table

import (
	"encoding/csv"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/datagate/datagate/internal/format/textio"
)

// MaxCellLength is the most bytes that are sure to fit a spreadsheet's cell, with room for a guard.
const MaxCellLength = 32_000

var (
	// formulaStart finds a text that a spreadsheet would run, and one that looks as if it had been guarded.
	formulaStart = regexp.MustCompile(`^'*[=+\-@＝＋－＠]`)
	plainNumber  = regexp.MustCompile(`^-\d+(\.\d+)?(e[+-]\d+)?$`)
	// quotedSign is the start of a text such as "'+' and '-' modes", whose apostrophe is no guard.
	quotedSign = regexp.MustCompile(`^'[=+\-@]'`)
)

// guard puts an apostrophe before a text that a spreadsheet would take for a formula.
func guard(cell string) string {
	if formulaStart.MatchString(cell) && !plainNumber.MatchString(cell) {
		return "'" + cell
	}
	return cell
}

func unguard(cell string) string {
	if strings.HasPrefix(cell, "'") && formulaStart.MatchString(cell) && !quotedSign.MatchString(cell) {
		return cell[1:]
	}
	return cell
}

// Keeps reports whether a text comes back as the same value from a cell of either format that is written.
func Keeps(text string) bool {
	isChanged := func(r rune) bool { return r < ' ' && r != '\n' && r != '\t' }
	// A workbook writes some characters as _x000D_.
	if len(text) > MaxCellLength || strings.ContainsFunc(text, isChanged) || escapedCharacter.MatchString(text) {
		return false
	}
	value, err := Row{Row: textio.NewRow(1, []string{unguard(guard(text))})}.Value(0)
	return err == nil && value == text
}

var escapedCharacter = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// WriteCSV writes rows as UTF-8, with the mark by which Excel knows that.
func WriteCSV(w io.Writer, rows [][]string) error {
	if _, err := io.WriteString(w, "\ufeff"); err != nil {
		return err
	}
	writer := csv.NewWriter(w)
	for _, row := range rows {
		guarded := make([]string, len(row))
		for i, cell := range row {
			guarded[i] = guard(cell)
		}
		if err := writer.Write(guarded); err != nil {
			return err
		}
	}
	writer.Flush()
	return writer.Error()
}

// WriteWorkbook writes a header and rows as one sheet. Its columns have the format
// Text, so that a spreadsheet changes nothing that is there or is typed later.
func WriteWorkbook(w io.Writer, name string, rows [][]string) error {
	if len(rows) > excelize.TotalRows {
		return fmt.Errorf("a sheet holds %d rows, and there are %d; write CSV", excelize.TotalRows, len(rows))
	}
	file := excelize.NewFile()
	defer file.Close()
	stream, err := startSheet(file, name, len(rows[0]))
	if err != nil {
		return err
	}
	for number, row := range rows {
		values := make([]any, len(row))
		for i, cell := range row {
			if cell != "" {
				values[i] = cell
			}
		}
		if err := stream.SetRow(fmt.Sprint("A", number+1), values); err != nil {
			return err
		}
	}
	if err := stream.Flush(); err != nil {
		return err
	}
	return file.Write(w)
}

func startSheet(file *excelize.File, name string, columns int) (*excelize.StreamWriter, error) {
	const textFormat, columnWidth = 49, 22
	if err := file.SetSheetName(file.GetSheetName(0), name); err != nil {
		return nil, err
	}
	style, err := file.NewStyle(&excelize.Style{NumFmt: textFormat})
	if err != nil {
		return nil, err
	}
	stream, err := file.NewStreamWriter(name)
	if err != nil {
		return nil, err
	}
	if err := stream.SetColStyle(1, columns, style); err != nil {
		return nil, err
	}
	if err := stream.SetColWidth(1, columns, columnWidth); err != nil {
		return nil, err
	}
	frozenHeader := &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}
	return stream, stream.SetPanes(frozenHeader)
}
