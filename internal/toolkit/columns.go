package toolkit

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/format/table"
	"github.com/datagate/datagate/verifier"
)

// layout says where a table has its identifiers and URLs.
type layout struct {
	header []string // nil if there is none
	id     int
	urls   []int
	width  int
	// ignored are the headings of columns whose URLs are not taken for locations.
	ignored []string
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

func headingHas(cell string, words ...string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(heading(cell), word) })
}

func isURLHeading(cell string) bool {
	return !isURL(cell) && headingHas(cell, "url", "link", "href", "mirror", "location", "landing", "download") &&
		!headingHas(cell, "preview", "thumb", "paper", "article", "licen")
}

// isTelling reports whether a cell shows that the separator is the right one.
func isTelling(cell string) bool {
	return isIdentifier(cell) || isURL(cell) || idHeadingRank(cell) > 0 || ownIDRank(cell) > 0 || isURLHeading(cell)
}

// findColumns returns the layout and the rows of data. Above those there may
// be a header, and above that any title.
func findColumns(rows []table.Row) (layout, []table.Row, error) {
	for i, row := range rows {
		if isHeader(row) {
			l, err := fromHeader(row, rows[i+1:])
			return l, rows[i+1:], err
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
		if first > 0 && len(rows[first-1].Cells) > max(id, 1) { // a header in words of its own
			l, err := fromHeader(rows[first-1], rows[first:])
			return l, rows[first:], err
		}
		return withoutHeader(id, rows[i:]), rows[first:], nil
	}
	if len(rows) == 0 {
		return layout{}, nil, errors.New(`it is empty; a table without holdings needs the header "identifier,url"`)
	}
	return layout{}, nil, fmt.Errorf("no row has an identifier such as ADS/Sa.CXO#obs/00927; %s starts with %.80q; %s",
		rows[0].Place(), rows[0].Cells[0], prefixAdvice)
}

const prefixAdvice = "for a table of your own ids, give what goes before them with --prefix"

// withoutHeader takes the rows from the first that has an identifier.
func withoutHeader(id int, rows []table.Row) layout {
	l := layout{id: id, urls: urlColumns(rows), width: len(rows[0].Cells)}
	if l.urls == nil && l.width > id+1 {
		l.urls = []int{id + 1}
	}
	for _, column := range l.urls {
		l.width = max(l.width, column+1)
	}
	return l
}

func looksLikeData(row table.Row, id int) bool {
	cell := strings.ToLower(row.Cell(id))
	return slices.ContainsFunc(row.Cells, isURL) || strings.HasPrefix(cell, "ads/") || strings.HasPrefix(cell, "ivo:")
}

func isHeader(row table.Row) bool {
	return slices.ContainsFunc(row.Cells, func(cell string) bool { return idHeadingRank(cell) > 0 }) && !slices.ContainsFunc(row.Cells, isIdentifier)
}

// fromHeader goes by headings and content together: a heading alone may be
// misleading, and not every URL in a table is the dataset's.
func fromHeader(header table.Row, rows []table.Row) (layout, error) {
	id, best := 0, -1
	for column, cell := range header.Cells {
		rank := idHeadingRank(cell)
		hasIdentifier := func(r table.Row) bool { return isBareIdentifier(r.Cell(column)) }
		if slices.ContainsFunc(rows[:min(len(rows), 20)], hasIdentifier) {
			rank += 100
		}
		if rank > best {
			id, best = column, rank
		}
	}
	return withHeader(header, id, rows)
}

// withHeader finds the URLs of a table whose column of identifiers is known.
func withHeader(header table.Row, id int, rows []table.Row) (layout, error) {
	l := layout{header: header.Cells, width: len(header.Cells), id: id}
	holdingURLs := urlColumns(rows)
	var unnamed []int
	found := false
	for column, cell := range header.Cells {
		switch holds := slices.Contains(holdingURLs, column); {
		case column == l.id:
		case isURLHeading(cell) && (holds || headingHas(cell, "url", "mirror") || holdingURLs == nil):
			l.urls, found = append(l.urls, column), found || holds
		case holds:
			unnamed = append(unnamed, column)
		}
	}
	switch {
	case found || unnamed == nil:
		for _, column := range unnamed {
			l.ignored = append(l.ignored, header.Cells[column])
		}
	case len(unnamed) == 1:
		l.urls = append(unnamed, l.urls...)
	default:
		return l, fmt.Errorf(`%s: the columns %q and %q both hold URLs; call the datasets' own "url"`,
			header.Place(), header.Cells[unnamed[0]], header.Cells[unnamed[1]])
	}
	if l.urls == nil && l.width == 2 {
		l.urls = []int{1 - l.id}
	}
	return l, nil
}

// urlColumns returns the columns in which any row has a URL.
func urlColumns(rows []table.Row) (columns []int) {
	for _, row := range rows {
		for column, cell := range row.Cells {
			if address, err := row.Address(column); err == nil && !isIdentifier(cell) {
				cell = address
			}
			if !slices.Contains(columns, column) && strings.Contains(cell, "://") && isURL(cell) {
				columns = append(columns, column)
			}
		}
	}
	slices.Sort(columns)
	return columns
}
