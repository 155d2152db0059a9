package table

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/datagate/datagate/internal/format/textio"
)

// position is a cell's row and column, both from 1.
type position struct{ row, column int }

// area is a rectangle of cells, with both corners in it.
type area struct{ first, last position }

// storedCell is how a sheet stores a cell that is more than plain text.
type storedCell struct {
	column, style int
	kind          cellKind
	isFormula     bool
}

type cellKind uint8

const (
	textCell cellKind = iota
	numberCell
	booleanCell
	isoDateCell
	errorCell
	// uncalculatedCell is a formula whose result was not saved.
	uncalculatedCell
)

// sheetLayout is all that a sheet says besides its values.
type sheetLayout struct {
	cells map[int][]storedCell
	links map[position]string
	// merges are by their first row.
	merges map[int][]area
	// hiddenRows counts those that have content.
	hiddenRows int
	// sharedTexts is how many the workbook's list of texts must have.
	sharedTexts int
	// size is the last row and the last column that have content.
	size position
}

// layoutReader builds a [sheetLayout]. It also finds damaged XML, at which excelize would just stop.
type layoutReader struct {
	sheetLayout
	targets map[string]string
	at      position
	depth   int
	// rowIsHidden is true until the hidden row is counted.
	rowIsHidden bool
	// count is the cells that the rows will have, with the empty ones between others.
	count, rowWidth int

	// These are of the current cell.
	cellType string
	style    int
	formula  *strings.Builder
	// inside is the element whose text is being read.
	inside                    string
	hasValueElement, hasValue bool
}

func (b *workbook) layoutOf(location string) (*sheetLayout, error) {
	targets, err := b.targetsOf(location)
	if err != nil {
		return nil, err
	}
	content, err := b.open(location)
	if err != nil {
		return nil, err
	}
	defer content.Close()
	r := layoutReader{targets: targets, sheetLayout: sheetLayout{
		cells: map[int][]storedCell{}, links: map[position]string{}, merges: map[int][]area{},
	}}
	decoder := xml.NewDecoder(content)
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return &r.sheetLayout, nil
		}
		if err != nil {
			return nil, fmt.Errorf("it is a damaged workbook: %w", err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			err = r.enter(token)
		case xml.CharData:
			r.takeText(token)
		case xml.EndElement:
			err = r.leave(token)
		}
		if err != nil {
			return nil, err
		}
	}
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

var errDisorder = errors.New("it is a damaged workbook: its rows or cells are out of order")

func (r *layoutReader) enter(e xml.StartElement) error {
	r.depth++
	if r.depth > textio.MaxXMLDepth {
		return fmt.Errorf("its elements are nested deeper than the limit of %d", textio.MaxXMLDepth)
	}
	r.inside = e.Name.Local
	switch e.Name.Local {
	case "row":
		// The anchors of drawings have elements of this name too, further down.
		if r.depth == 3 {
			return r.startRow(e)
		}
	case "c":
		return r.startCell(e)
	case "f":
		r.formula = &strings.Builder{}
	case "v", "is":
		r.hasValueElement = true
	case "mergeCell":
		merged, err := r.areaOf(e)
		r.merges[merged.first.row] = append(r.merges[merged.first.row], merged)
		return err
	case "hyperlink":
		return r.addLink(e)
	}
	return nil
}

func (r *layoutReader) startRow(e xml.StartElement) error {
	number, err := strconv.Atoi(attribute(e, "r"))
	if err != nil {
		number = r.at.row + 1
	}
	if number <= r.at.row || number > excelize.TotalRows {
		return errDisorder
	}
	r.at = position{row: number}
	r.rowWidth = 0
	r.rowIsHidden, _ = strconv.ParseBool(attribute(e, "hidden"))
	return nil
}

func (r *layoutReader) startCell(e xml.StartElement) error {
	column := r.at.column + 1
	if name := attribute(e, "r"); name != "" {
		column, _, _ = excelize.CellNameToCoordinates(name)
	}
	if column <= r.at.column {
		return errDisorder
	}
	r.at.column = column
	r.cellType = attribute(e, "t")
	r.style, _ = strconv.Atoi(attribute(e, "s"))
	r.formula = nil
	r.hasValueElement, r.hasValue = false, false
	return nil
}

func (r *layoutReader) takeText(text xml.CharData) {
	switch r.inside {
	case "f":
		r.formula.Write(text)
	case "v", "t":
		r.hasValue = true
		if r.cellType == "s" {
			index, _ := strconv.Atoi(strings.TrimSpace(string(text)))
			r.sharedTexts = max(r.sharedTexts, index+1)
		}
	}
}

var (
	// linkFormula finds the target of a HYPERLINK that has it spelled out.
	linkFormula = regexp.MustCompile(`(?i)^\s*HYPERLINK\(\s*"([^"]+)"\s*[,;)]`)
	cellKinds   = map[string]cellKind{
		"": numberCell, "n": numberCell, "b": booleanCell, "d": isoDateCell, "e": errorCell,
	}
)

func (r *layoutReader) leave(e xml.EndElement) error {
	r.depth--
	r.inside = ""
	hasContent := r.hasValue || r.formula != nil
	if e.Name.Local != "c" || !hasContent {
		return nil
	}
	if r.at.column > MaxColumns {
		return fmt.Errorf("row %d has more columns than the limit of %d", r.at.row, MaxColumns)
	}
	if r.rowIsHidden {
		r.hiddenRows++
		r.rowIsHidden = false
	}
	cell := storedCell{column: r.at.column, style: r.style, kind: cellKinds[r.cellType], isFormula: r.formula != nil}
	if cell.isFormula {
		givesEmptyText := r.cellType == "str" && r.hasValueElement
		if !r.hasValue && !givesEmptyText {
			cell.kind = uncalculatedCell
		}
		if match := linkFormula.FindStringSubmatch(r.formula.String()); match != nil {
			r.links[r.at] = match[1]
		}
	}
	if cell.kind != textCell {
		r.cells[r.at.row] = append(r.cells[r.at.row], cell)
	}
	r.size = position{r.at.row, max(r.size.column, r.at.column)}
	added := r.at.column - r.rowWidth
	r.rowWidth = r.at.column
	return r.addToCount(added)
}

func (r *layoutReader) addToCount(cells int) error {
	r.count += cells
	if r.count > MaxCells {
		return fmt.Errorf("a sheet has more cells than the limit of %d; save the table as CSV", MaxCells)
	}
	return nil
}

// areaOf reads the cells that an element refers to, as far as the sheet has columns. They count towards the limit.
func (r *layoutReader) areaOf(e xml.StartElement) (area, error) {
	from, to, isRange := strings.Cut(attribute(e, "ref"), ":")
	if !isRange {
		to = from
	}
	var a area
	var firstErr, lastErr error
	a.first.column, a.first.row, firstErr = excelize.CellNameToCoordinates(from)
	a.last.column, a.last.row, lastErr = excelize.CellNameToCoordinates(to)
	if firstErr != nil || lastErr != nil {
		return a, fmt.Errorf("it is a damaged workbook: %.40q names no cells", attribute(e, "ref"))
	}
	a.last = position{min(a.last.row, r.size.row), min(a.last.column, r.size.column)}
	return a, r.addToCount(max(1, a.last.row-a.first.row+1) * max(1, a.last.column))
}

func (r *layoutReader) addLink(e xml.StartElement) error {
	target := r.targets[attribute(e, "id")]
	if target == "" { // it leads to a place in the workbook
		return nil
	}
	if fragment := attribute(e, "location"); fragment != "" {
		target += "#" + fragment
	}
	linked, err := r.areaOf(e)
	if err != nil {
		return err
	}
	for row := linked.first.row; row <= linked.last.row; row++ {
		for column := linked.first.column; column <= linked.last.column; column++ {
			r.links[position{row, column}] = target
		}
	}
	return nil
}
