package fdsn

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/fdsn/stationxml"
	"github.com/datagate/datagate/internal/format/table"
	"github.com/datagate/datagate/internal/format/textio"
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

// listed returns the network in the JSON form. That form has whole days, so a bare year becomes
// its first or its last day. Readers take the start year from the start date, so a start date in
// a later year is replaced by the start year.
func (n Network) listed() Listed {
	if n.firstYearOfData() > n.Year {
		n.Start = ""
	}
	listed := Listed{Code: n.Code, Title: n.Title, DOI: n.DOI}
	span := n.Time()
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

// ReadOptions settle what a file of networks leaves open.
type ReadOptions struct {
	Encoding  string
	DateOrder textio.DateOrder
	// Sheet chooses among the tables of one file.
	Sheet string
	// Warn is told what concerns the whole file. It may be nil.
	Warn func(warning string)
}

// ReadMapping reads the text form, the JSON form, a table or StationXML.
func ReadMapping(r io.Reader, options ReadOptions) ([]Row, error) {
	content, start, err := table.Peek(r, table.MaxSize)
	if err != nil {
		return nil, err
	}
	if table.Detect(start) != table.Text {
		data, err := textio.ReadAll(content, maxMappingBytes)
		if err != nil {
			return nil, err
		}
		return readTable(data, nil, options)
	}
	if bytes.HasPrefix(textio.FirstCharacters(start), []byte("<")) {
		return readInventory(content)
	}
	stream, err := textio.Stream(content, options.Encoding)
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
	options.Encoding = "" // it is decoded now
	return readTable(data, strings.Split(string(data), "\n"), options)
}

var jsonStart = regexp.MustCompile(`^\s*(\{|\[\s*[{\]])`)

func readInventory(r io.Reader) (rows []Row, _ error) {
	inventory, err := stationxml.Survey(r)
	for _, n := range inventory.Networks {
		network := Network{Code: n.Code, Title: n.Description, Start: n.Start, End: n.End}
		row := Row{Imported: Imported{Place: fmt.Sprint("line ", n.Line), Network: network}}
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
		return nil, errors.New(`it is not of the form ` +
			`{"networks": [{"fdsn_code": "GE", "name": "…", "start_date": "1993-01-01", "doi": "…"}]}`)
	}
	for i, listed := range l.Networks {
		n := Network{Code: listed.Code, Title: listed.Title, DOI: listed.DOI}
		if listed.Start != nil {
			n.Start = *listed.Start
		}
		if listed.End != nil {
			n.End = *listed.End
		}
		rows = append(rows, Row{Imported: Imported{fmt.Sprint("network ", i+1), n}})
	}
	return rows, nil
}
