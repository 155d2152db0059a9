package intake

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/table"
	"github.com/datagate/datagate/internal/format/textio"
)

// header says what the columns of a table of records are.
type header struct {
	place    string
	cells    []string
	headings []textio.Heading
	// columns are nil where they are unknown.
	columns []*record.Column
	// naming are the columns that identify a record, and otherFields those with an export's JSON.
	naming, otherFields []int
	// byKey has the heading of each column, by the column's key.
	byKey map[string]string
}

func newHeader(row table.Row) *header {
	h := &header{place: row.Place(), cells: row.Cells, headings: row.Headings(), byKey: map[string]string{}}
	h.columns = make([]*record.Column, len(h.headings))
	for i, heading := range h.headings {
		if column, found := record.ColumnOf(heading); found {
			h.setColumn(i, column)
		} else if isOtherFields(heading) {
			h.otherFields = append(h.otherFields, i)
		}
	}
	h.findByUCD()
	return h
}

func (h *header) setColumn(i int, column record.Column) {
	h.columns[i] = &column
	if column.Names {
		h.naming = append(h.naming, i)
	}
	if h.byKey[column.Key] == "" {
		h.byKey[column.Key] = h.headings[i].Text
	}
}

// findByUCD takes a column of unknown name for what its UCD says, if no named
// column is that already, and it is the only such column or the main one.
func (h *header) findByUCD() {
	type candidate struct {
		index  int
		column record.Column
		isMain bool
	}
	byKey := map[string][]candidate{}
	for i, heading := range h.headings {
		column, isMain, found := record.ColumnOfUCD(heading)
		if found && h.columns[i] == nil && h.byKey[column.Key] == "" {
			byKey[column.Key] = append(byKey[column.Key], candidate{i, column, isMain})
		}
	}
	for _, candidates := range byKey {
		if len(candidates) > 1 {
			candidates = slices.DeleteFunc(candidates, func(c candidate) bool { return !c.isMain })
		}
		if len(candidates) == 1 {
			h.setColumn(candidates[0].index, candidates[0].column)
		}
	}
}

// known counts the columns that are a record's.
func (h *header) known() int {
	count := 0
	for _, column := range h.columns {
		if column != nil {
			count++
		}
	}
	return count
}

// startsAsValue finds a number, an angle or a date in digits.
var startsAsValue = regexp.MustCompile(`^[+\-−.,]?\d`)

// takeUnits honours a row of units below the header, and reports whether the row is one. Such a
// row has no values: only words under quantities and dates, and anything in brackets.
func (h *header) takeUnits(row table.Row) bool {
	headings := slices.Clone(h.headings)
	hasUnits := false
	for i, column := range h.columns {
		cell := row.Cell(i)
		// A heading that is merged over both rows stands in each.
		if column == nil || isBlank(cell) || strings.Trim(cell, "-") == "" || cell == h.cells[i] {
			continue
		}
		unit := strings.Trim(cell, `()[]"`)
		isBracketed := strings.ContainsAny(cell[:1], "([") && len(unit) == len(cell)-2
		if !isBracketed && (!column.IsMeasured || startsAsValue.MatchString(unit)) {
			return false
		}
		if _, err := textio.Date(unit, textio.DayFirst); err == nil {
			return false
		}
		headings[i].AddNotes(unit)
		hasUnits = hasUnits || column.IsMeasured
	}
	if !hasUnits {
		return false
	}
	for i, heading := range headings {
		if column, found := record.ColumnOf(heading); found {
			h.columns[i] = &column
		}
	}
	return true
}

// isOutdoneBy reports whether the next row is the real header, below a title or a row that groups its columns.
func (h *header) isOutdoneBy(row table.Row) bool {
	known := newHeader(row).known()
	return row.IsTyped() && known > h.known() && 2*known > len(row.Cells)
}

// isOtherHeader reports whether a row is made of headings, of which one stands where a record is named.
func (h *header) isOtherHeader(row table.Row) bool {
	if len(row.Cells) < 2 || len(h.naming) == 0 || !isHeading(row.Cell(h.naming[0])) {
		return false
	}
	other := newHeader(row)
	return other.naming != nil && 2*other.known() > len(row.Cells)
}

// cellOf takes a cell as exactly as its column needs.
func cellOf(row table.Row, i int, content record.Content) (string, error) {
	switch content {
	case record.Literal:
		return row.Literal(i)
	case record.OwnName:
		return row.Name(i)
	case record.Address:
		return row.Address(i)
	}
	return row.Value(i)
}

// read turns a row into a submission.
func (h *header) read(row table.Row, order textio.DateOrder) record.Submission {
	f := record.Filling{DateOrder: order, Headings: h.byKey}
	s := record.Submission{Place: row.Place(), Form: record.Fields}
	if err := row.Check(len(h.headings)); err != nil {
		s.Problemf("%v", err)
		return s
	}
	rest := h.readOtherFields(row, &f.Findings)
	var empty []int
	// filled has the fields that the row gives a value.
	filled := map[string]bool{}
	for i, column := range h.columns {
		if column == nil {
			// The first column may be a row number.
			if cell := textio.Value(row.Cell(i)); cell != "" && h.headings[i].Text == "" && i > 0 {
				f.Warnf("column %d has no heading, so %.40q is left out", i+1, cell)
			}
			continue
		}
		if rest.standsFor(column.Key) {
			continue
		}
		cell, err := cellOf(row, i, column.Holds)
		if cell == "" && err == nil {
			empty = append(empty, i)
			continue
		}
		filled[column.Field] = true
		if err == nil {
			err = f.SetCell(*column, cell)
		}
		if err != nil {
			f.Problemf("%s: %v", h.headings[i].Text, err)
		}
	}
	// Columns that belong together would only repeat what is wrong with one of them.
	if f.Problems == nil {
		f.Finish()
	}
	s.Description = rest.under(&f.Description)
	s.Findings = f.Findings
	isUnnamed := s.Description.Identifier == "" && s.Description.ID == "" && s.Description.Aliases == nil
	if isUnnamed && s.Problems == nil && h.naming != nil {
		s.Problemf("%s: it is empty", h.headings[h.naming[0]].Text)
	}
	s.Emptied = h.emptied(empty, filled, rest)
	return s
}

// emptied names the empty cells that leave a field of the record as it is.
func (h *header) emptied(empty []int, filled map[string]bool, rest *otherFields) []record.EmptiedCell {
	var cells []record.EmptiedCell
	if rest.deniesID() {
		cells = append(cells, record.EmptiedCell{Field: "id", Heading: cmp.Or(h.byKey["id"], "id")})
	}
	for _, i := range empty {
		column := h.columns[i]
		// The creators are replaced as a whole, with their identifiers and affiliations.
		isReplaced := filled[column.Field] || strings.HasPrefix(column.Field, "creators.") && filled["creators"]
		if column.Field == "" || column.Names || isReplaced || rest.hides(column) {
			continue
		}
		filled[column.Field] = true
		cells = append(cells, record.EmptiedCell{Field: column.Field, Heading: h.headings[i].Text})
	}
	return cells
}
