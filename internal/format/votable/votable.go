// Package votable reads the Virtual Observatory's tables: TABLEDATA, BINARY and
// BINARY2. [Parse] is for a service's answer, and [Survey] for a file of any length.
package votable

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/format/textio"
)

// Table is a service's result.
type Table struct {
	// Rows have a cell for each field. In a binary table, numbers are left empty.
	Rows [][]string
	// Width is the number of fields, and -1 for an answer that has only a status.
	Width int
	// Overflow means that the service cut the result short.
	Overflow bool

	fields []field
}

type field struct{ name, utype, datatype, arraysize string }

// Column returns the index of the field with the name in any case, or -1.
func (t *Table) Column(name string) int {
	return slices.IndexFunc(t.fields, func(f field) bool { return strings.EqualFold(f.name, name) })
}

// ColumnOfType is [Table.Column] by utype, whose prefix varies and is left out.
func (t *Table) ColumnOfType(utype string) int {
	return slices.IndexFunc(t.fields, func(f field) bool {
		return strings.EqualFold(f.utype[strings.IndexByte(f.utype, ':')+1:], utype)
	})
}

// ServiceError is a failure that a service reported inside a VOTable.
type ServiceError struct{ Message string }

func (e *ServiceError) Error() string { return fmt.Sprintf("it reported an error: %.200s", e.Message) }

// Parse reads the result in a document. An error that the service reports is a
// [*ServiceError], also when it follows the table and an earlier OK.
func Parse(data []byte, charset string) (*Table, error) {
	root, err := textio.ParseXML(data, charset)
	if err != nil {
		return nil, err
	}
	if !root.Is("VOTABLE") {
		return nil, errors.New("it is XML, but not a VOTable")
	}
	var s search
	s.visit(root)
	switch {
	case s.failure != nil:
		return nil, s.failure
	case s.table == nil && !s.ok:
		return nil, errors.New("its VOTable has neither a table nor a status")
	case s.table == nil:
		return &Table{Width: -1, Overflow: s.overflow}, nil
	}
	t := &Table{Overflow: s.overflow}
	for _, e := range s.table.Children {
		if e.Is("FIELD") {
			t.fields = append(t.fields, field{
				name:      cmp.Or(e.Attr("name"), e.Attr("ID")),
				utype:     e.Attr("utype"),
				datatype:  e.Attr("datatype"),
				arraysize: e.Attr("arraysize"),
			})
		}
	}
	t.Width = len(t.fields)
	if content := s.table.Child("DATA"); content != nil {
		err = t.read(content)
	}
	if err != nil {
		return nil, err
	}
	return t, nil
}

// search finds a document's result table and its statuses.
type search struct {
	table        *textio.Element
	failure      error
	ok, overflow bool
}

func (s *search) visit(parent *textio.Element) {
	for _, e := range parent.Children {
		switch {
		case e.Is("RESOURCE") && !strings.EqualFold(e.Attr("type"), "meta"), e.Is("DATA"):
			s.visit(e)
		case e.Is("TABLE"):
			s.table = cmp.Or(s.table, e)
			s.visit(e)
		case e.Is("INFO") && strings.EqualFold(e.Attr("name"), "Error"): // before QUERY_STATUS was agreed
			s.failure = &ServiceError{e.Attr("value")}
		case e.Is("INFO") && strings.EqualFold(e.Attr("name"), "QUERY_STATUS"):
			switch strings.ToUpper(e.Attr("value")) {
			case "OK":
				s.ok = true
			case "OVERFLOW":
				s.ok = true
				s.overflow = true
			default:
				s.failure = &ServiceError{cmp.Or(e.Text(), "without a message")}
			}
		}
	}
}

func (t *Table) read(content *textio.Element) error {
	for _, e := range content.Children {
		switch {
		case e.Is("TABLEDATA"):
			return t.readRows(e)
		case e.Is("BINARY"), e.Is("BINARY2"):
			return t.readStream(e)
		case e.Is("FITS"):
			return errors.New("its table is in FITS, which is not read")
		}
	}
	return nil
}

func (t *Table) readRows(data *textio.Element) error {
	for _, row := range data.Children {
		if len(row.Children) != len(t.fields) {
			return fmt.Errorf("line %d has %d cells for %d fields", row.Line, len(row.Children), len(t.fields))
		}
		cells := make([]string, len(t.fields))
		for i, cell := range row.Children {
			cells[i] = cell.Text()
		}
		t.Rows = append(t.Rows, cells)
	}
	return nil
}
