package center

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/textio"
	"github.com/datagate/datagate/verifier"
)

// layout says where a table has its identifiers and URLs.
type layout struct {
	header []string // nil if there is none
	id     int
	urls   []int
	width  int
}

func isURL(cell string) bool {
	_, err := verifier.CleanLocation(cell)
	return err == nil
}

func isIdentifier(cell string) bool {
	_, err := identifier.Parse(cell)
	return err == nil
}

// isBareIdentifier keeps a doi.org URL, which is both, among the URLs.
func isBareIdentifier(cell string) bool { return isIdentifier(cell) && !isURL(cell) }

func heading(cell string) string {
	return strings.Join(strings.FieldsFunc(strings.ToLower(cell), func(r rune) bool { return !unicode.IsLetter(r) }), "")
}

// idHeadingRank is 0 for a heading that does not name the identifiers, and
// otherwise higher the more certainly it does.
func idHeadingRank(cell string) int {
	names := []string{"doi", "id", "ids", "dataset", "ivoid", "pubdid", "adsid", "dsident", "datasetid", "datasetidentifier", "identifiers", "identifier"}
	return 1 + slices.Index(names, heading(cell))
}

func isURLHeading(cell string) bool {
	return slices.Contains([]string{"url", "urls", "uri", "link", "href", "location", "mirror", "mirrorurl", "accessurl", "landingpage"}, heading(cell))
}

// isTelling reports whether a cell shows that the separator is the right one.
func isTelling(cell string) bool {
	return isIdentifier(cell) || isURL(cell) || idHeadingRank(cell) > 0 || isURLHeading(cell)
}

// findColumns returns the layout and the rows of data. Above those there may
// be a header, and above that any title.
func findColumns(rows []textio.Row) (layout, []textio.Row, error) {
	for i, row := range rows {
		if l, found := fromHeader(row); found {
			if l.urls == nil {
				l.urls = urlColumns(rows[i+1:])
			}
			return l, rows[i+1:], nil
		}
		id := slices.IndexFunc(row.Cells, isBareIdentifier)
		if id < 0 {
			continue
		}
		// A mistyped first row must not pass for a title.
		first := i
		for first > 0 && looksLikeData(rows[first-1], id) {
			first--
		}
		l := layout{id: id, urls: urlColumns(rows[i:]), width: len(row.Cells)}
		if l.urls == nil && l.width > id+1 {
			l.urls = []int{id + 1}
		}
		for _, column := range l.urls {
			l.width = max(l.width, column+1)
		}
		if first > 0 {
			l.width = max(l.width, len(rows[first-1].Cells))
		}
		return l, rows[first:], nil
	}
	if len(rows) == 0 {
		return layout{}, nil, errors.New(`it is empty; a table without holdings needs the header "identifier,url"`)
	}
	return layout{}, nil, fmt.Errorf("no row has an identifier such as ADS/Sa.CXO#obs/00927; line %d starts with %.80q", rows[0].Line, rows[0].Cells[0])
}

func looksLikeData(row textio.Row, id int) bool {
	cell := strings.ToLower(row.Cell(id))
	return slices.ContainsFunc(row.Cells, isURL) || strings.HasPrefix(cell, "ads/") || strings.HasPrefix(cell, "ivo:")
}

func fromHeader(row textio.Row) (layout, bool) {
	l, best := layout{header: row.Cells, width: len(row.Cells)}, 0
	for column, cell := range row.Cells {
		if rank := idHeadingRank(cell); rank > best {
			l.id, best = column, rank
		}
		if isURLHeading(cell) {
			l.urls = append(l.urls, column)
		}
	}
	return l, best > 0 && !slices.ContainsFunc(row.Cells, isIdentifier)
}

// urlColumns goes by the first row that has a URL.
func urlColumns(rows []textio.Row) (columns []int) {
	for _, row := range rows {
		for column, cell := range row.Cells {
			if isURL(cell) {
				columns = append(columns, column)
			}
		}
		if columns != nil {
			break
		}
	}
	return columns
}
