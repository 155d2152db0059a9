package intake

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/table"
	"github.com/datagate/datagate/internal/format/textio"
)

var errNoHeader = errors.New("it is not JSON, DataCite XML or a FITS observation, and as a table " +
	"it has no header with two known columns, such as identifier and title")

func isHeading(cell string) bool {
	_, known := record.ColumnNamed(cell)
	return known
}

func isBlank(cell string) bool { return textio.Value(cell) == "" }

// tableReader takes the rows of a table of records one by one.
type tableReader struct {
	options Options
	wording *wording
	// header is nil until it is found.
	header    *header
	titleRows int
	// hasData means that a row below the header has been read as a record.
	hasData  bool
	decimals decimalWatch
	// notation is a word above the header that would change how the table is read.
	notation, notationPlace string
}

var notationWord = regexp.MustCompile(`\b(B1950|FK4|MJD|JST)\b|(?i)[(\[](galactic|rad|radians|hours|local time)[)\]]`)

// noteTitle looks for such a word in a title, or in a heading that spans several columns.
func (t *tableReader) noteTitle(cells []string, place string) {
	if word := notationWord.FindString(strings.Join(cells, " ")); word != "" {
		t.notation = strings.Trim(word, "()[]")
		t.notationPlace = place
	}
}

func openTable(content io.Reader, options Options) File {
	reader := &tableReader{options: options, wording: &wording{}}
	submissions := func(yield func(record.Submission, error) bool) {
		for row, err := range table.Read(content, options.table(isHeading)) {
			isRecord := false
			if err == nil {
				isRecord, err = reader.take(row)
			}
			if err != nil {
				yield(record.Submission{}, err)
				return
			}
			if isRecord && !yield(reader.read(row), nil) {
				return
			}
		}
		if reader.header == nil {
			yield(record.Submission{}, errNoHeader)
		}
	}
	return File{IsList: true, Submissions: submissions, wording: reader.wording}
}

// take deals with titles, headers and comments, and reports whether the row is a record instead.
func (t *tableReader) take(row table.Row) (isRecord bool, _ error) {
	if t.header == nil {
		return false, t.lookForHeader(row)
	}
	isComment := row.IsComment()
	switch {
	case slices.Equal(row.Cells, t.header.cells): // The header is repeated where a table was appended.
	case row.IsRule():
	case isComment && len(row.Cells) == 1:
	case isComment && slices.Contains(t.header.naming, 0):
		t.options.Warn(fmt.Sprintf("%s starts with #, and is taken for a comment", row.Place()))
	case !t.hasData && t.header.takeUnits(row):
	case !t.hasData && t.header.isOutdoneBy(row):
		t.noteTitle(t.header.cells, t.header.place)
		return false, t.lookForHeader(row)
	case t.header.isOtherHeader(row):
		return false, fmt.Errorf("%s is the header of another table; give each table a file of its own", row.Place())
	default:
		t.hasData = true
		return true, nil
	}
	return false, nil
}

// totals are what the last row of a sheet is often called.
var totals = []string{"total", "totals", "sum", "grand total"}

func (t *tableReader) read(row table.Row) record.Submission {
	s := t.header.read(row, t.options.DateOrder)
	t.decimals.check(t.header, row, &s.Findings, t.options.Warn)
	if d := &s.Description; d.Titles == nil && slices.Contains(totals, strings.ToLower(d.ID)) {
		s.Problemf("%s: %q without a title looks like a row of sums; delete the row", t.header.byKey["id"], d.ID)
	}
	return s
}

func (t *tableReader) lookForHeader(row table.Row) error {
	h := newHeader(row)
	if h.known() < 2 {
		t.titleRows++
		t.noteTitle(row.Cells, row.Place())
		if t.titleRows > table.MaxTitleRows || row.IsHeader() {
			return errNoHeader
		}
		return nil
	}
	t.header = h
	t.wording.learn(h)
	isInHeader := strings.Contains(strings.ToLower(strings.Join(h.cells, " ")), strings.ToLower(t.notation))
	if t.notation != "" && !isInHeader {
		t.options.Warn(fmt.Sprintf("%s mentions %s, which counts only in a column's own heading, as in \"ra (B1950)\"",
			t.notationPlace, t.notation))
	}
	for i, heading := range h.headings {
		if h.columns[i] == nil && heading.Text != "" && !slices.Contains(h.otherFields, i) {
			t.options.Warn(fmt.Sprintf("%s: the column %.60q is not one of a record's, and is left out",
				row.Place(), heading.Text))
		}
	}
	return nil
}
