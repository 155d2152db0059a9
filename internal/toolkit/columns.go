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
	header     []string // nil if there is none
	idColumn   int
	urlColumns []int
	width      int // the number of columns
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

// isBareIdentifier reports whether a cell is an identifier and no URL. A doi.org URL is both, and counts as a URL.
func isBareIdentifier(cell string) bool { return isIdentifier(cell) && !isURL(cell) }

// foldHeading keeps a heading's letters, in lower case: "Dataset ID" is "datasetid".
func foldHeading(cell string) string {
	isNoLetter := func(r rune) bool { return !unicode.IsLetter(r) }
	return strings.Join(strings.FieldsFunc(strings.ToLower(cell), isNoLetter), "")
}

// idHeadingRank is 0 for a heading that does not name the identifiers, and
// otherwise higher the more certainly it does.
func idHeadingRank(cell string) int {
	names := []string{
		"doi", "id", "ids", "dataset", "ivoid", "pubdid", "adsid", "dsident",
		"datasetid", "datasetidentifier", "identifiers", "identifier",
	}
	return 1 + slices.Index(names, foldHeading(cell))
}

func headingHas(cell string, words ...string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(foldHeading(cell), word) })
}

func isURLHeading(cell string) bool {
	return !isURL(cell) && headingHas(cell, "url", "link", "href", "mirror", "location", "landing", "download") &&
		!headingHas(cell, "preview", "thumb", "paper", "article", "licen")
}

// isRecognisedCell reports whether a cell is an identifier, a URL or a known
// heading, which shows that the table was split at the right separator.
func isRecognisedCell(cell string) bool {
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
		hasUnknownHeader := first > 0 && len(rows[first-1].Cells) > max(id, 1)
		if hasUnknownHeader {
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

// withoutHeader returns the layout of a table that has no header. The rows start at the first with an identifier.
func withoutHeader(id int, rows []table.Row) layout {
	l := layout{idColumn: id, urlColumns: columnsWithURLs(rows), width: len(rows[0].Cells)}
	if l.urlColumns == nil && l.width > id+1 {
		l.urlColumns = []int{id + 1}
	}
	for _, column := range l.urlColumns {
		l.width = max(l.width, column+1)
	}
	return l
}

func looksLikeData(row table.Row, id int) bool {
	cell := strings.ToLower(row.Cell(id))
	return slices.ContainsFunc(row.Cells, isURL) || strings.HasPrefix(cell, "ads/") || strings.HasPrefix(cell, "ivo:")
}

func isHeader(row table.Row) bool {
	namesIdentifiers := slices.ContainsFunc(row.Cells, func(cell string) bool { return idHeadingRank(cell) > 0 })
	return namesIdentifiers && !slices.ContainsFunc(row.Cells, isIdentifier)
}

// fromHeader returns the layout of a table with a header. It goes by headings and content
// together: a heading alone may be misleading, and not every URL in a table is the dataset's.
func fromHeader(header table.Row, rows []table.Row) (layout, error) {
	id, best := 0, -1
	for column, cell := range header.Cells {
		rank := idHeadingRank(cell)
		hasIdentifier := func(r table.Row) bool { return isBareIdentifier(r.Cell(column)) }
		if slices.ContainsFunc(rows[:min(len(rows), 20)], hasIdentifier) {
			rank += 100 // content outranks every heading
		}
		if rank > best {
			id, best = column, rank
		}
	}
	return withHeader(header, id, rows)
}

// withHeader finds the URLs of a table whose column of identifiers is known.
func withHeader(header table.Row, id int, rows []table.Row) (layout, error) {
	l := layout{header: header.Cells, width: len(header.Cells), idColumn: id}
	holdingURLs := columnsWithURLs(rows)
	var unnamed []int   // columns that hold URLs, though their headings do not say so
	foundNamed := false // whether a column holds URLs and says so
	for column, cell := range header.Cells {
		if column == id {
			continue
		}
		holdsURLs := slices.Contains(holdingURLs, column)
		// A heading such as "location" may mean something else, so it needs URLs under it if the table has any.
		believable := holdsURLs || headingHas(cell, "url", "mirror") || holdingURLs == nil
		switch {
		case isURLHeading(cell) && believable:
			l.urlColumns = append(l.urlColumns, column)
			foundNamed = foundNamed || holdsURLs
		case holdsURLs:
			unnamed = append(unnamed, column)
		}
	}
	switch {
	case foundNamed || unnamed == nil:
		for _, column := range unnamed {
			l.ignored = append(l.ignored, header.Cells[column])
		}
	case len(unnamed) == 1:
		l.urlColumns = append(unnamed, l.urlColumns...)
	default:
		return l, fmt.Errorf(`%s: the columns %q and %q both hold URLs; call the datasets' own "url"`,
			header.Place(), header.Cells[unnamed[0]], header.Cells[unnamed[1]])
	}
	if l.urlColumns == nil && l.width == 2 {
		l.urlColumns = []int{1 - l.idColumn}
	}
	return l, nil
}

// columnsWithURLs returns the columns in which any row has a URL.
func columnsWithURLs(rows []table.Row) (columns []int) {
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
