package intake

import (
	"fmt"
	"regexp"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/table"
)

var (
	decimalComma = regexp.MustCompile(`^[+\-−]?[\d.]*\d,(\d{1,2}|\d{4,})(\s*\pL*)$`)
	// oneGroup is 58500 where commas are decimal, and 58.5 elsewhere.
	oneGroup = regexp.MustCompile(`^[1-9]\d{0,2}\.\d{3}(\s*\pL*)$`)
)

// decimalWatch follows how a table writes its numbers, since one cell such as 58.500 does not show that.
type decimalWatch struct {
	hasDecimalCommas bool
	// firstDoubt names the first such cell that was read with a decimal point.
	firstDoubt string
	hasWarned  bool
}

// check refuses a cell such as 58.500 once the table has shown decimal commas. It warns
// if they show only later, or if the table's semicolons suggest them.
func (w *decimalWatch) check(h *header, row table.Row, f *record.Findings, warn func(string)) {
	for i, column := range h.columns {
		if column != nil && column.IsMeasured && decimalComma.MatchString(row.Cell(i)) {
			w.hasDecimalCommas = true
		}
	}
	for i, column := range h.columns {
		mayBeLarge := column != nil && (column.IsMeasured && column.Field != "sky.position" || column.Key == "id")
		if !mayBeLarge || row.IsNumber(i) || !oneGroup.MatchString(row.Cell(i)) {
			continue
		}
		if w.hasDecimalCommas {
			f.Problemf("%s: the table has decimal commas, so the point in %q could set off thousands; "+
				"write numbers without groups", h.headings[i].Text, row.Cell(i))
		} else if w.firstDoubt == "" {
			w.firstDoubt = fmt.Sprintf("%s: %s: %q", row.Place(), h.headings[i].Text, row.Cell(i))
		}
	}
	if w.firstDoubt != "" && !w.hasWarned && (w.hasDecimalCommas || row.Separator == ';') {
		w.hasWarned = true
		warn(w.firstDoubt + " and its like are read with a decimal point; " +
			"if the point sets off thousands, write numbers without groups and import the table again")
	}
}
