package fdsn

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/table"
	"github.com/datagate/datagate/internal/format/textio"
)

// columnNames has the folded headings of each field.
var columnNames = map[string]string{
	"code": "code network net fdsncode networkcode", "doi": "doi identifier",
	"name": "name title description networkname", "year": "year startyear",
	"start": "start startdate starttime", "end": "end enddate endtime endyear",
}

// fieldNamed returns what a heading names, or "".
func fieldNamed(heading textio.Heading) string {
	for _, name := range []string{heading.Text, heading.Name} {
		for field, names := range columnNames {
			if slices.Contains(strings.Fields(names), datacite.Fold(name)) {
				return field
			}
		}
	}
	return ""
}

// column is one of a table of networks. Its field is "" if it is unknown.
type column struct {
	field, heading string
	dates          textio.DateNotation
	// refusal says what in the heading cannot be honoured.
	refusal error
}

// columnsOf returns nil for a row that is no header.
func columnsOf(row table.Row) []column {
	var columns []column
	var fields []string
	for _, heading := range row.Headings() {
		c := column{field: fieldNamed(heading), heading: heading.Text}
		// What stands in brackets may be a part of the name, as in "Start (year)".
		isWholeName := heading.Name != heading.Text && fieldNamed(textio.Heading{Text: heading.Text}) != ""
		switch {
		case c.field == "" || isWholeName:
		case c.field == "start" || c.field == "end":
			c.dates, c.refusal = textio.DateNotationOf(heading)
		default:
			c.refusal = heading.WantNotesAmong("fdsn", "doi", "url", "yyyy", "yr", "a")
		}
		columns = append(columns, c)
		fields = append(fields, c.field)
	}
	hasDOIOrName := slices.Contains(fields, "doi") || slices.Contains(fields, "name")
	if !slices.Contains(fields, "code") || !hasDOIOrName {
		return nil
	}
	return columns
}

func isDOI(cell string) bool { return strings.HasPrefix(record.Key(cell), "10.") }

var (
	// textLine is the text form, in which a DOI may hold commas. The document's own examples escape "_".
	textLine = regexp.MustCompile(`(?i)^\s*([^\s,"]+)\s*,\s*(doi:\s*\S*)\s*$`)
	// meantAsRow tells a bad line from a title: it has a DOI, or starts with a classic code
	// and goes on to another cell.
	meantAsRow = regexp.MustCompile(`(?i:doi:)|\b10\.\d+/|^\s*([A-Z][A-Z0-9]?|\d[A-Z])(\\?_\d{4})?\s*[,;\t]\s*[^\s,;]`)
)

// readTable reads a table in any format, and the text form. Lines are those of a plain text, or else nil.
func readTable(data []byte, lines []string, options ReadOptions) (rows []Row, _ error) {
	var columns []column
	recognise := func(cell string) bool { return fieldNamed(textio.ParseHeading(cell)) != "" || isDOI(cell) }
	reading := table.Options{Encoding: options.Encoding, Sheet: options.Sheet, Warn: options.Warn, Recognise: recognise}
	for row, err := range table.Read(bytes.NewReader(data), reading) {
		if err != nil {
			return nil, err
		}
		line := strings.Join(row.Cells, "\t")
		if row.Line > 0 && row.Line <= len(lines) {
			line = lines[row.Line-1]
		}
		next := Row{Imported: Imported{Place: row.Place()}}
		header := columnsOf(row)
		switch {
		case header != nil:
			columns = header
			warnOfUnknown(row, columns, options.Warn)
			continue
		case row.IsComment(), row.IsRule():
			continue
		case columns != nil:
			next.Network, next.Problem = readRow(row, columns, options.DateOrder)
		default:
			next.Network, next.Problem = readPair(row, line, lines)
			isTitle := errors.Is(next.Problem, errNoPair) && rows == nil && !meantAsRow.MatchString(line)
			if isTitle {
				continue
			}
		}
		next.Problem = cmp.Or(row.Check(len(row.Cells)), next.Problem)
		rows = append(rows, next)
	}
	if rows == nil {
		return nil, errors.New(`it has no line such as II,doi:10.7914/SN/II, ` +
			`and no header with the columns "code" and "doi"`)
	}
	return rows, nil
}

func warnOfUnknown(header table.Row, columns []column, warn func(string)) {
	for _, c := range columns {
		if c.field == "" && c.heading != "" && warn != nil {
			warn(fmt.Sprintf("%s: the column %.60q is not one of a network's, and is left out",
				header.Place(), c.heading))
		}
	}
}

var errNoPair = errors.New("it is not of the form II,doi:10.7914/SN/II")

// readPair reads a code and a DOI, in a file without a header.
func readPair(row table.Row, line string, lines []string) (Network, error) {
	_, notAName := ParseName(row.Cells[0])
	match := textLine.FindStringSubmatch(line)
	switch {
	case match != nil:
		n := Network{Code: strings.ReplaceAll(match[1], `\_`, "_"), DOI: strings.TrimRight(match[2], ",")}
		if strings.Contains(n.DOI, ",") && hasColumnsThroughout(lines) {
			return n, errors.New("its DOI seems to be followed by further columns; " +
				"give the table a header, such as code,doi")
		}
		return n, nil
	case len(row.Cells) != 2:
	case notAName == nil && isDOI(row.Cells[1]):
		return Network{Code: row.Cells[0], DOI: row.Cells[1]}, nil
	case isDOI(row.Cells[0]):
		return Network{Code: row.Cells[1], DOI: row.Cells[0]}, nil
	}
	return Network{}, errNoPair
}

// hasColumnsThroughout tells a table from the rare DOI with a comma in it.
func hasColumnsThroughout(lines []string) bool {
	lines = slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return !strings.Contains(line, ",") })
	hasOneComma := func(line string) bool { return strings.Count(line, ",") == 1 }
	return len(lines) > 1 && !slices.ContainsFunc(lines, hasOneComma)
}

func readRow(row table.Row, columns []column, order textio.DateOrder) (n Network, _ error) {
	if err := row.Check(len(columns)); err != nil {
		return n, err
	}
	for i, c := range columns {
		if c.field == "" {
			continue
		}
		cell, err := row.Value(i)
		if c.field == "code" {
			cell, err = row.Name(i)
		}
		if err == nil && cell != "" {
			err = c.set(&n, cell, order)
		}
		if err != nil {
			return n, fmt.Errorf("%s: %w", c.heading, err)
		}
	}
	return n, nil
}

func (c column) set(n *Network, cell string, order textio.DateOrder) (err error) {
	if c.refusal != nil {
		return c.refusal
	}
	switch c.field {
	case "code":
		n.Code = cell
	case "doi":
		n.DOI = cell
	case "name":
		n.Title = cell
	case "year":
		var year float64
		year, err = textio.Number(cell, true)
		n.Year = int(year)
	case "start":
		n.Start, err = c.dates.Read(cell, order)
	case "end":
		n.End, err = c.dates.Read(cell, order)
	}
	return err
}
