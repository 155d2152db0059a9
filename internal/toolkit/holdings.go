// Package toolkit is what a data center runs: a verification
// service made from a table of holdings, and a test of anyone's service.
package toolkit

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/format/table"
	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/verifier"
)

const (
	maxHoldingsSize = 1 << 30
	maxListedErrors = 20
)

// Matching says which spellings of a dataset's own id the center takes for the same.
type Matching struct {
	IgnoreCase  bool
	IgnoreZeros bool
}

// key returns a text that is the same for all spellings that match.
func (m Matching) key(id identifier.ID) string {
	key := id.Key()
	split := len(key) - len(id.Local())
	scope, local := key[:split], key[split:]
	if m.IgnoreCase {
		local = strings.ToLower(local)
	}
	if m.IgnoreZeros {
		local = withoutLeadingZeros(local)
	}
	return scope + local
}

// withoutLeadingZeros shortens each number in s: "obs/00927" is "obs/927".
func withoutLeadingZeros(s string) string {
	isDigit := func(i int) bool { return i < len(s) && '0' <= s[i] && s[i] <= '9' }
	kept := make([]byte, 0, len(s))
	inNumber := false
	for i := range len(s) {
		if s[i] == '0' && !inNumber && isDigit(i+1) {
			continue
		}
		inNumber = isDigit(i)
		kept = append(kept, s[i])
	}
	return string(kept)
}

type holding struct {
	id   identifier.ID
	line int
	urls []string
}

// holdings are a center's datasets, by [Matching.key].
type holdings map[string]*holding

// parseHoldings reads a table whole or not at all: a row that was skipped would
// make the center deny a dataset that it has.
func parseHoldings(data []byte, options Options) (holdings, error) {
	rows, err := readRows(data, options)
	if err != nil {
		return nil, err
	}
	find := findColumns
	if options.Prefix != "" {
		find = findOwnIDs
	}
	columns, rows, err := find(rows)
	if err != nil {
		return nil, err
	}
	for _, heading := range columns.ignored {
		options.Logger.Warn(`a column of URLs is ignored; if they are mirrors, put "mirror" in its heading`,
			"column", heading)
	}
	all := holdings{}
	var problems []error
	for _, row := range rows {
		err := all.add(row, columns, options)
		if err == nil {
			continue
		}
		if len(problems) == maxListedErrors {
			problems = append(problems, fmt.Errorf("%s and later: more errors are not listed", row.Place()))
			break
		}
		problems = append(problems, err)
	}
	return all, errors.Join(problems...)
}

func readRows(data []byte, options Options) ([]table.Row, error) {
	reading := table.Options{
		Encoding: options.Encoding, Sheet: options.Sheet, Recognise: isRecognisedCell, Comments: true,
		Warn: func(warning string) { options.Logger.Warn("in the holdings", "problem", warning) },
	}
	var rows []table.Row
	for row, err := range table.Read(bytes.NewReader(data), reading) {
		if err != nil {
			return nil, err
		}
		if !row.IsRule() {
			rows = append(rows, row)
		}
	}
	return rows, nil
}

func (all holdings) add(row table.Row, columns layout, options Options) error {
	if slices.Equal(row.Cells, columns.header) { // the header comes again where two exports were joined
		return nil
	}
	id, err := columns.identifierOf(row, options.Prefix)
	if err != nil {
		return err
	}
	urls, err := columns.urlsOf(row)
	if err != nil {
		return err
	}
	key := options.Matching.key(id)
	h := all[key]
	if h == nil {
		h = &holding{id: id, line: row.Line}
		all[key] = h
	} else if h.id.Key() != id.Key() && !slices.Equal(h.urls, urls) {
		lineOrRow, _, _ := strings.Cut(row.Place(), " ")
		return fmt.Errorf("%s: %s counts as the same as %s on %s %d; spell them alike if they are mirrors, "+
			"and otherwise do not ignore case or leading zeros", row.Place(), id, h.id, lineOrRow, h.line)
	}
	for _, url := range urls {
		if !slices.Contains(h.urls, url) {
			h.urls = append(h.urls, url)
		}
	}
	return nil
}

// cellError names the row, and the column if it has a heading.
func (l layout) cellError(row table.Row, column int, err error) error {
	if column < len(l.header) && l.header[column] != "" {
		return fmt.Errorf("%s: %w (in the column %.40q)", row.Place(), err, l.header[column])
	}
	return fmt.Errorf("%s: %w", row.Place(), err)
}

// wantUnicode refuses a cell that is not UTF-8. Only the cells that are used
// are checked, so that a remark in an unnamed encoding does no harm.
func wantUnicode(row table.Row, column int) error {
	if textio.Unicode(row.Cell(column)) == nil {
		return nil
	}
	return fmt.Errorf("%s is not UTF-8, and no other encoding is named; save the file as UTF-8, or name its encoding",
		row.Place())
}

func (l layout) identifierOf(row table.Row, prefix string) (identifier.ID, error) {
	if err := wantUnicode(row, l.idColumn); err != nil {
		return identifier.ID{}, err
	}
	cell, err := row.Name(l.idColumn)
	if err == nil && prefix != "" {
		cell, err = withPrefix(cell, prefix)
	}
	if err != nil {
		return identifier.ID{}, l.cellError(row, l.idColumn, err)
	}
	id, err := identifier.Parse(cell)
	if err == nil {
		return id, nil
	}
	err = fmt.Errorf("%.80q is not an identifier: %w", cell, err)
	if prefix == "" && cell != "" && !strings.Contains(cell, "/") {
		err = fmt.Errorf("%w; %s", err, prefixAdvice)
	}
	return id, l.cellError(row, l.idColumn, err)
}

func (l layout) urlsOf(row table.Row) ([]string, error) {
	// Without a header, any cell that holds a URL is a mirror.
	isMirror := func(column int) bool { return l.header == nil && isURL(row.Cell(column)) }
	if len(row.Cells) > l.width && !isMirror(l.width) {
		return nil, fmt.Errorf("%s has %d cells where the table has %d; "+
			"put a URL that holds the separator in double quotes",
			row.Place(), len(row.Cells), l.width)
	}
	var urls []string
	for column := range max(l.width, len(row.Cells)) {
		isLocation := column != l.idColumn && (slices.Contains(l.urlColumns, column) || isMirror(column))
		if !isLocation {
			continue
		}
		if err := wantUnicode(row, column); err != nil {
			return nil, err
		}
		cell, err := row.Address(column)
		if err != nil {
			return nil, l.cellError(row, column, err)
		}
		if cell == "" {
			continue
		}
		url, err := verifier.CleanLocation(cell)
		if err != nil {
			return nil, l.cellError(row, column, fmt.Errorf("%.80q is not a usable URL: %w", cell, err))
		}
		urls = append(urls, url)
	}
	return urls, nil
}
