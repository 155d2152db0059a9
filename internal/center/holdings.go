// Package center is the toolkit that a data center runs: a verification
// service made from a table of holdings, and a test of anyone's service.
package center

import (
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/textio"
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
func parseHoldings(data []byte, charset string, matching Matching, logger *slog.Logger) (holdings, error) {
	text, err := textio.Decode(data, charset)
	if err != nil {
		return nil, err
	}
	rows, err := textio.Table(text, isTelling)
	if err != nil {
		return nil, err
	}
	columns, rows, err := findColumns(rows)
	if err != nil {
		return nil, err
	}
	for _, heading := range columns.ignored {
		logger.Warn(`a column of URLs is ignored; if they are mirrors, put "mirror" in its heading`, "column", heading)
	}
	all := holdings{}
	var problems []error
	for _, row := range rows {
		if err := all.add(text, row, columns, matching); err != nil {
			if len(problems) == maxListedErrors {
				problems = append(problems, fmt.Errorf("line %d and later: more errors are not listed", row.Line))
				break
			}
			problems = append(problems, err)
		}
	}
	return all, errors.Join(problems...)
}

func (all holdings) add(text textio.Text, row textio.Row, columns layout, matching Matching) error {
	if slices.Equal(row.Cells, columns.header) { // two exports, joined
		return nil
	}
	cell := row.Cell(columns.id)
	if err := text.Certain(cell, row.Line); err != nil {
		return err
	}
	id, err := identifier.Parse(cell)
	if err != nil {
		return fmt.Errorf("line %d: %.80q is not an identifier: %w", row.Line, cell, err)
	}
	urls, err := columns.urlsOf(text, row)
	if err != nil {
		return err
	}
	key := matching.key(id)
	h := all[key]
	if h == nil {
		h = &holding{id: id, line: row.Line}
		all[key] = h
	} else if h.id.Key() != id.Key() && !slices.Equal(h.urls, urls) {
		return fmt.Errorf("line %d: %s counts as the same as %s on line %d; spell them alike if they are mirrors, "+
			"and otherwise do not ignore case or leading zeros", row.Line, id, h.id, h.line)
	}
	for _, url := range urls {
		if !slices.Contains(h.urls, url) {
			h.urls = append(h.urls, url)
		}
	}
	return nil
}

func (l layout) urlsOf(text textio.Text, row textio.Row) ([]string, error) {
	if len(row.Cells) > l.width && (l.header != nil || !isURL(row.Cell(l.width))) {
		return nil, fmt.Errorf("line %d has %d cells where the table has %d; put a URL that holds the separator in double quotes", row.Line, len(row.Cells), l.width)
	}
	var urls []string
	for column, cell := range row.Cells {
		if cell == "" || column == l.id || !slices.Contains(l.urls, column) && (l.header != nil || !isURL(cell)) {
			continue
		}
		if err := text.Certain(cell, row.Line); err != nil {
			return nil, err
		}
		url, err := verifier.CleanLocation(cell)
		if err != nil {
			return nil, fmt.Errorf("line %d: %.80q is not a usable URL: %w", row.Line, cell, err)
		}
		urls = append(urls, url)
	}
	return urls, nil
}
