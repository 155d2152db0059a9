package toolkit

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/format/table"
	"github.com/datagate/datagate/internal/format/textio"
)

// ownIDRank is 0 for a heading that does not name a center's own ids, and
// otherwise higher the more certainly it does.
func ownIDRank(cell string) int {
	names := strings.Fields("identifier dataset ids id datasetid observation observationid obsids obsid")
	return 1 + slices.Index(names, foldHeading(textio.ParseHeading(cell).Name))
}

// checkPrefix refuses a prefix that makes no identifier, or whose end would run into the id.
func checkPrefix(prefix string) error {
	if prefix == "" {
		return nil
	}
	id, err := identifier.Parse(prefix + "1")
	endsCleanly := id.Kind() == identifier.DOI || id.Local() != "" || strings.HasSuffix(prefix, "/")
	if err != nil || !endsCleanly {
		return fmt.Errorf("the prefix %.80q does not make an identifier of an id; write one such as ADS/Sa.CXO#obs/",
			prefix)
	}
	return nil
}

// findOwnIDs is [findColumns] for a table of ids that lack their prefix. Any
// word could be such an id, so a title is told from the data only by a header.
func findOwnIDs(rows []table.Row) (layout, []table.Row, error) {
	for i, row := range rows {
		startsWithData := i == 0 && len(row.Cells) > 1 && slices.ContainsFunc(row.Cells, isURL)
		if startsWithData {
			id := slices.IndexFunc(row.Cells, func(cell string) bool { return !isURL(cell) })
			return withoutHeader(max(id, 0), rows), rows, nil
		}
		best := 0
		for column, cell := range row.Cells {
			if ownIDRank(cell) > ownIDRank(row.Cells[best]) {
				best = column
			}
		}
		if ownIDRank(row.Cells[best]) > 0 {
			// Any text passes for an id, so nothing else would show that the column needs more care.
			if err := row.Headings()[best].WantNotesAmong("s", "id", "obsid"); err != nil {
				return layout{}, nil, fmt.Errorf("%s: %s: %w", row.Place(), row.Cells[best], err)
			}
			l, err := withHeader(row, best, rows[i+1:])
			return l, rows[i+1:], err
		}
	}
	return layout{}, nil, errors.New(`with a prefix, it needs a header such as "obsid,url"`)
}

// reformatted finds a whole number to which a program has added decimals or groups of thousands,
// one in full-width digits, and infinity.
var reformatted = regexp.MustCompile(
	`^\d+[.,]0+$|^[1-9]\d{0,2}([.,'’\s\x{a0}\x{202f}]\d{3})+$|[０-９]|^-?(?i:inf)$`)

// withPrefix puts the prefix before a cell that is not a whole identifier already.
func withPrefix(cell, prefix string) (string, error) {
	switch {
	case cell == "" || isBareIdentifier(cell):
		return cell, nil
	case foldHeading(cell) == "" && !strings.ContainsFunc(cell, unicode.IsDigit):
		return "", fmt.Errorf("%.40q has neither a letter nor a digit, so it is no id", cell)
	case reformatted.MatchString(cell):
		return "", fmt.Errorf("%.40q looks like a number that a program has reformatted; "+
			"store the column as text, or write the whole identifier", cell)
	}
	return prefix + cell, nil
}
