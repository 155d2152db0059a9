package table

import (
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/format/textio"
)

// Row is a row of a table. Its Line is a line of a text, a row of a sheet, or
// else the row's number among the data, where the header has 0.
type Row struct {
	textio.Row
	// isNumbered means that Line counts rows, and not lines of text.
	isNumbered bool
	// isDescribed means that its format holds nothing but data in the rows.
	isDescribed bool
	// details are nil for plain text. Otherwise there is one for each cell.
	details []detail
	// headings are set in the header of a format that describes its columns.
	headings []textio.Heading
}

// detail is what a format knows of a cell besides its text.
type detail struct {
	isNumber bool
	// link is where a hyperlink on the cell leads.
	link string
	// problem says why the cell has no value that can be trusted.
	problem error
	// doubt says why the value, though good as a date or a quantity, may not be what somebody typed.
	doubt error
}

// Place returns "line 3" or "row 3".
func (r Row) Place() string {
	switch {
	case r.Line == 0:
		return "the header"
	case r.isNumbered:
		return fmt.Sprint("row ", r.Line)
	}
	return fmt.Sprint("line ", r.Line)
}

// IsHeader reports whether the file's format says that the row is the header.
func (r Row) IsHeader() bool { return r.headings != nil }

// IsTyped reports whether the row is of a text or a sheet, where people write titles and comments among the data.
func (r Row) IsTyped() bool { return !r.isDescribed }

// Headings reads the row as a header.
func (r Row) Headings() []textio.Heading {
	if r.headings != nil {
		return slices.Clone(r.headings)
	}
	headings := make([]textio.Heading, len(r.Cells))
	for i, cell := range r.Cells {
		headings[i] = textio.ParseHeading(cell)
	}
	return headings
}

func (r Row) detail(column int) detail {
	if column < 0 || column >= len(r.details) {
		return detail{}
	}
	return r.details[column]
}

// IsNumber reports whether the format stores a cell as a number, so that its point is sure to be a decimal one.
func (r Row) IsNumber(column int) bool { return r.isDescribed || r.detail(column).isNumber }

// IsComment reports whether the row starts with a "#" that is not a spreadsheet's error.
func (r Row) IsComment() bool {
	value, err := r.Value(0)
	// A row of only "#" signs is a comment. Beside other cells, they are a column that was too narrow.
	isLine := len(r.Cells) == 1 && strings.Trim(r.Cells[0], "#") == ""
	startsWithHash := err == nil && strings.HasPrefix(value, "#")
	return r.IsTyped() && (isLine || startsWithHash)
}

// Value returns what a cell says, which is "" for the usual ways to say nothing.
func (r Row) Value(column int) (string, error) {
	if problem := r.detail(column).problem; problem != nil {
		return "", problem
	}
	cell := r.Cell(column)
	if textio.IsSpreadsheetError(cell) {
		return "", fmt.Errorf("it holds the spreadsheet's error %.20s", cell)
	}
	return textio.Value(cell), nil
}

var (
	withExponent = regexp.MustCompile(`^\d([.,]\d+)?[eE]\+\d\d$`)
	zeroDecimals = regexp.MustCompile(`^(\d+)\.0*$`)
)

// Literal is [Row.Value] for a cell in which each character counts, such as a version. It
// refuses what a spreadsheet has turned into a date, or into a number that has lost digits.
func (r Row) Literal(column int) (string, error) {
	value, err := r.Value(column)
	switch {
	case err != nil:
		return "", err
	case r.detail(column).doubt != nil:
		return "", r.detail(column).doubt
	case withExponent.MatchString(value):
		return "", fmt.Errorf("%s has an exponent, and may have lost digits; store the column as text", value)
	}
	return value, nil
}

// Name is [Row.Literal] for an id. A whole number that was stored as a floating-point one loses its ".0".
func (r Row) Name(column int) (string, error) {
	value, err := r.Literal(column)
	if r.detail(column).isNumber {
		value = zeroDecimals.ReplaceAllString(value, "$1")
	}
	return value, err
}

// Address is [Row.Value] for a URL. Of a hyperlink with a label it returns the target.
func (r Row) Address(column int) (string, error) {
	value, err := r.Value(column)
	link := r.detail(column).link
	switch {
	case err != nil || link == "" || value == "":
		return value, err
	case !strings.Contains(value, "://"):
		return link, nil
	case !isSameAddress(value, link):
		// Editing such a cell, or filling down from it, keeps the old target.
		return "", fmt.Errorf("it shows %.80q but links to %.80q; remove or correct the hyperlink", value, link)
	}
	return value, nil
}

// isSameAddress also takes a list of addresses that starts with the link.
func isSameAddress(shown, link string) bool {
	plain := func(address string) string {
		if unescaped, err := url.PathUnescape(address); err == nil {
			address = unescaped
		}
		return strings.ToLower(strings.TrimSuffix(address, "/"))
	}
	first := strings.FieldsFunc(shown, func(r rune) bool { return strings.ContainsRune("|\n ", r) })[0]
	return plain(shown) == plain(link) || plain(first) == plain(link)
}

// IsRule reports whether the row is only a line of dashes, as under the header of a printed table.
func (r Row) IsRule() bool {
	text := strings.Join(r.Cells, "")
	return strings.Contains(text, "---") && strings.Trim(text, "-+:") == ""
}
