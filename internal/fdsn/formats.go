package fdsn

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/datacite"
	"github.com/datagate/datagate/internal/record"
	"github.com/datagate/datagate/internal/stationxml"
	"github.com/datagate/datagate/internal/textio"
)

// Text returns the mapping service's lines. A network without a DOI has none.
func (m Mapping) Text() (text []byte) {
	for _, n := range m {
		if n.DOI != "" {
			text = fmt.Appendf(text, "%s,doi:%s\n", n.ID(), n.DOI)
		}
	}
	return text
}

// Listing is the JSON form of fdsn.org's networks service.
type Listing struct {
	Networks []Listed `json:"networks"`
}

// Listed is a network in that form. Its dates are null where there are none.
type Listed struct {
	Code  string  `json:"fdsn_code"`
	Title string  `json:"name"`
	Start *string `json:"start_date"`
	End   *string `json:"end_date"`
	DOI   string  `json:"doi"`
}

// Listing returns the JSON form.
func (m Mapping) Listing() (l Listing) {
	for _, n := range m {
		l.Networks = append(l.Networks, n.listed())
	}
	return l
}

// listed has whole days, so a year stands for its first or its last. Readers take
// the start year from the start date, so data that begin in a later year do not show.
func (n Network) listed() Listed {
	if n.firstYearOfData() > n.Year {
		n.Start = ""
	}
	listed, span := Listed{Code: n.Code, Title: n.Title, DOI: n.DOI}, n.Time()
	if !span.Start.IsZero() {
		listed.Start = new(span.Start.Format(time.DateOnly))
	}
	if !span.End.IsZero() {
		listed.End = new(span.End.AddDate(0, 0, -1).Format(time.DateOnly))
	}
	return listed
}

// Row is a network as a file has it, or why it cannot be read.
type Row struct {
	Imported
	Problem error
}

const maxMappingBytes = 32 << 20

// ReadMapping reads the text form, the JSON form, a table or StationXML.
func ReadMapping(r io.Reader, encoding string, order textio.DateOrder) ([]Row, error) {
	buffered := bufio.NewReader(r)
	start, _ := buffered.Peek(512) // a failure returns with the next read
	if first := textio.FirstCharacters(start); bytes.HasPrefix(first, []byte("<")) {
		return readInventory(buffered)
	}
	stream, err := textio.Stream(buffered, encoding)
	if err != nil {
		return nil, err
	}
	data, err := textio.ReadAll(stream, maxMappingBytes)
	if err != nil {
		return nil, err
	}
	if jsonStart.Match(data) {
		return readListing(data)
	}
	rows, err := readTable(data, order)
	if err == nil && rows == nil {
		err = errors.New(`it has no line such as II,doi:10.7914/SN/II, and no header with the columns "code" and "doi"`)
	}
	return rows, err
}

var jsonStart = regexp.MustCompile(`^\s*(\{|\[\s*[{\]])`)

func readInventory(r io.Reader) (rows []Row, _ error) {
	inventory, err := stationxml.Survey(r)
	for _, n := range inventory.Networks {
		row := Row{Imported: Imported{fmt.Sprint("line ", n.Line), Network{Code: n.Code, Title: n.Description, Start: n.Start, End: n.End}}}
		if len(n.DOIs) > 1 {
			row.Problem = fmt.Errorf("%s has several DOIs: %s", n.Code, strings.Join(n.DOIs, ", "))
		} else if n.DOIs != nil {
			row.Network.DOI = n.DOIs[0]
		}
		rows = append(rows, row)
	}
	return rows, err
}

func readListing(data []byte) (rows []Row, _ error) {
	if err := textio.Unicode(string(data)); err != nil {
		return nil, err
	}
	var l Listing
	var target any = &l
	if bytes.HasPrefix(bytes.TrimSpace(data), []byte("[")) {
		target = &l.Networks
	}
	err := json.Unmarshal(data, target)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fmt.Errorf("line %d is not JSON: %w", 1+bytes.Count(data[:syntax.Offset], []byte("\n")), err)
	}
	if err != nil || l.Networks == nil {
		return nil, errors.New(`it is not of the form {"networks": [{"fdsn_code": "GE", "name": "…", "start_date": "1993-01-01", "doi": "…"}]}`)
	}
	for i, listed := range l.Networks {
		n := Network{Code: listed.Code, Title: listed.Title, Start: *cmp.Or(listed.Start, new("")), End: *cmp.Or(listed.End, new("")), DOI: listed.DOI}
		rows = append(rows, Row{Imported: Imported{fmt.Sprint("network ", i+1), n}})
	}
	return rows, nil
}

// column returns what a heading names, or "".
func column(heading string) string {
	for field, names := range map[string]string{
		"code": "code network net fdsncode networkcode", "doi": "doi identifier", "name": "name title description networkname",
		"year": "year startyear", "start": "start startdate starttime", "end": "end enddate endtime endyear",
	} {
		if slices.Contains(strings.Fields(names), datacite.Fold(heading)) {
			return field
		}
	}
	return ""
}

// textLine is the text form, in which a DOI may hold commas. The document's own examples escape "_".
var textLine = regexp.MustCompile(`(?i)^\s*([^\s,"]+)\s*,\s*(doi:\s*\S*)\s*$`)

// meantAsRow tells a bad line from a title: it has a DOI, or starts with a classic code and goes on to another cell.
var meantAsRow = regexp.MustCompile(`(?i:doi:)|\b10\.\d+/|^\s*([A-Z][A-Z0-9]?|\d[A-Z])(\\?_\d{4})?\s*[,;\t]\s*[^\s,;]`)

func readTable(data []byte, order textio.DateOrder) (rows []Row, _ error) {
	var fields []string
	lines := strings.Split(string(data), "\n")
	for row, err := range textio.Rows(bytes.NewReader(data), func(cell string) bool { return column(cell) != "" || strings.HasPrefix(record.Key(cell), "10.") }) {
		if err != nil {
			return nil, err
		}
		named := make([]string, len(row.Cells))
		for i, cell := range row.Cells {
			named[i] = column(cell)
		}
		next := Row{Imported: Imported{Place: fmt.Sprint("line ", row.Line)}}
		_, notAName := ParseName(row.Cells[0])
		switch match := textLine.FindStringSubmatch(lines[row.Line-1]); {
		case slices.Contains(named, "code") && (slices.Contains(named, "doi") || slices.Contains(named, "name")):
			fields = named
			continue
		case strings.HasPrefix(row.Cells[0], "#"):
			continue
		case fields != nil:
			next.Network, next.Problem = readRow(row, fields, order)
		case match != nil:
			next.Network = Network{Code: strings.ReplaceAll(match[1], `\_`, "_"), DOI: strings.TrimRight(match[2], ",")}
			if strings.Contains(next.Network.DOI, ",") && hasColumnsThroughout(lines) {
				next.Problem = errors.New("its DOI seems to be followed by further columns; give the table a header, such as code,doi")
			}
		case notAName == nil && len(row.Cells) == 2 && strings.HasPrefix(record.Key(row.Cells[1]), "10."):
			next.Network = Network{Code: row.Cells[0], DOI: row.Cells[1]}
		case len(row.Cells) == 2 && strings.HasPrefix(record.Key(row.Cells[0]), "10."):
			next.Network = Network{Code: row.Cells[1], DOI: row.Cells[0]}
		case rows == nil && !meantAsRow.MatchString(lines[row.Line-1]): // a title
			continue
		default:
			next.Problem = errors.New("it is not of the form II,doi:10.7914/SN/II")
		}
		next.Problem = cmp.Or(row.Check(len(row.Cells)), next.Problem)
		rows = append(rows, next)
	}
	return rows, nil
}

// hasColumnsThroughout tells a table from the rare DOI with a comma in it.
func hasColumnsThroughout(lines []string) bool {
	lines = slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return !strings.Contains(line, ",") })
	return len(lines) > 1 && !slices.ContainsFunc(lines, func(line string) bool { return strings.Count(line, ",") == 1 })
}

func readRow(row textio.Row, fields []string, order textio.DateOrder) (n Network, err error) {
	err = row.Check(len(fields))
	for i, field := range fields {
		switch cell := textio.Value(row.Cell(i)); {
		case cell == "" || err != nil:
		case field == "code":
			n.Code = cell
		case field == "doi":
			n.DOI = cell
		case field == "name":
			n.Title = cell
		case field == "year":
			var year float64
			year, err = textio.Number(cell, true)
			n.Year = int(year)
		case field == "start":
			n.Start, err = textio.Date(cell, order)
		case field == "end":
			n.End, err = textio.Date(cell, order)
		}
	}
	return n, err
}
