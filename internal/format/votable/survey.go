package votable

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/format/textio"
)

// Limits on a file.
const (
	MaxFields = 2000
	MaxTables = 1000
)

// Column describes a FIELD.
type Column struct {
	Name, Unit, UCD, XType string
	// IsFloat means that it holds floating-point numbers.
	IsFloat bool
	// Frame is the system and equinox of the COOSYS that the field refers to.
	Frame string
	// Time is the TIMESYS that the field refers to.
	Time TimeSystem

	field
	id, ref, null string
}

// TimeSystem is a TIMESYS. Its origin is a Julian date, "MJD-origin" or "JD-origin".
type TimeSystem struct{ Origin, Scale, Position string }

// Stored is a table of a file. Its rows are decoded when they are asked for.
type Stored struct {
	Name    string
	Columns []Column

	// serialization is the name of the element in DATA, and content is that element's XML.
	serialization, content string
}

// File is what a document holds.
type File struct {
	Tables []*Stored
	// Frames are the different coordinate systems that it defines.
	Frames []string
	// Times are the time systems that it defines.
	Times []TimeSystem
	// Overflow means that the service which wrote it cut the result short.
	Overflow bool
}

// surveyor goes through a document once, without building a tree of it.
type surveyor struct {
	File
	document string
	decoder  *xml.Decoder
	// open has the elements around the current one, outermost first.
	open   []xml.StartElement
	frames map[string]string
	times  map[string]TimeSystem
	// groupRefs has, by a field's ID, what the GROUP around its FIELDref refers to.
	groupRefs map[string]string
	// dataStart is where the current table's rows begin in the document.
	dataStart int64
}

// Survey finds the tables of a document. It fetches nothing, and expands no entity.
func Survey(data []byte, charset string) (*File, error) {
	document, err := textio.DecodeXML(data, charset)
	if err != nil {
		return nil, err
	}
	s := surveyor{
		document: document, decoder: xml.NewDecoder(strings.NewReader(document)),
		frames: map[string]string{}, times: map[string]TimeSystem{}, groupRefs: map[string]string{},
	}
	for {
		offset := s.decoder.InputOffset()
		token, err := s.decoder.Token()
		if errors.Is(err, io.EOF) {
			s.resolveReferences()
			return &s.File, nil
		}
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return nil, fmt.Errorf("line %d is not well-formed XML: %.120s", syntax.Line, syntax.Msg)
		}
		switch token := token.(type) {
		case xml.StartElement:
			err = s.enter(token, offset)
			s.open = append(s.open, token)
		case xml.EndElement:
			s.open = s.open[:len(s.open)-1]
			s.leave(token)
		}
		if err != nil {
			line, _ := s.decoder.InputPos()
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
	}
}

func nameOf(name xml.Name) string { return strings.ToUpper(name.Local) }

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if strings.EqualFold(a.Name.Local, name) {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

// isIn reports whether the innermost open elements have the names.
func (s *surveyor) isIn(names ...string) bool {
	if len(s.open) < len(names) {
		return false
	}
	return slices.EqualFunc(s.open[len(s.open)-len(names):], names, func(e xml.StartElement, name string) bool {
		return nameOf(e.Name) == name
	})
}

// current returns the table that started last.
func (s *surveyor) current() *Stored { return s.Tables[len(s.Tables)-1] }

func (s *surveyor) enter(e xml.StartElement, offset int64) error {
	if len(s.open) >= textio.MaxXMLDepth {
		return fmt.Errorf("elements are nested deeper than the limit of %d", textio.MaxXMLDepth)
	}
	switch name := nameOf(e.Name); name {
	case "TABLE":
		return s.addTable(e)
	case "FIELD":
		return s.addField(e)
	case "VALUES":
		if s.isIn("TABLE", "FIELD") {
			columns := s.current().Columns
			columns[len(columns)-1].null = attribute(e, "null")
		}
	case "FIELDREF":
		if s.isIn("GROUP") {
			id := attribute(e, "ref")
			s.groupRefs[id] = cmp.Or(attribute(s.open[len(s.open)-1], "ref"), s.groupRefs[id])
		}
	case "COOSYS", "TIMESYS":
		return s.addSystem(e)
	case "INFO":
		return s.takeStatus(e)
	case "TABLEDATA", "BINARY", "BINARY2", "FITS", "PARQUET":
		if s.isIn("TABLE", "DATA") {
			s.current().serialization = name
			s.dataStart = offset
		}
	}
	return nil
}

func (s *surveyor) leave(e xml.EndElement) {
	if s.isIn("TABLE", "DATA") && nameOf(e.Name) == s.current().serialization {
		s.current().content = s.document[s.dataStart:s.decoder.InputOffset()]
	}
}

func (s *surveyor) addTable(e xml.StartElement) error {
	if len(s.Tables) == MaxTables {
		return fmt.Errorf("it has more tables than the limit of %d", MaxTables)
	}
	if slices.ContainsFunc(s.open, func(outer xml.StartElement) bool { return nameOf(outer.Name) == "TABLE" }) {
		return errors.New("a TABLE stands inside another")
	}
	s.Tables = append(s.Tables, &Stored{Name: cmp.Or(attribute(e, "name"), attribute(e, "ID"))})
	return nil
}

func (s *surveyor) addField(e xml.StartElement) error {
	if !s.isIn("TABLE") {
		return nil
	}
	table := s.current()
	if len(table.Columns) == MaxFields {
		return fmt.Errorf("it has more fields than the limit of %d", MaxFields)
	}
	name := cmp.Or(attribute(e, "name"), attribute(e, "ID"))
	datatype := attribute(e, "datatype")
	table.Columns = append(table.Columns, Column{
		Name: name, Unit: attribute(e, "unit"), UCD: attribute(e, "ucd"), XType: attribute(e, "xtype"),
		IsFloat: datatype == "float" || datatype == "double",
		field:   field{name: name, datatype: datatype, arraysize: attribute(e, "arraysize")},
		id:      attribute(e, "ID"), ref: attribute(e, "ref"),
	})
	return nil
}

func (s *surveyor) addSystem(e xml.StartElement) error {
	if len(s.Frames)+len(s.Times) == MaxTables {
		return fmt.Errorf("it has more systems of coordinates and time than the limit of %d", MaxTables)
	}
	id := attribute(e, "ID")
	if nameOf(e.Name) == "TIMESYS" {
		s.times[id] = TimeSystem{attribute(e, "timeorigin"), attribute(e, "timescale"), attribute(e, "refposition")}
		s.Times = append(s.Times, s.times[id])
		return nil
	}
	frame := attribute(e, "system")
	// These two have no equinox, though some files give one.
	if !strings.EqualFold(frame, "ICRS") && !strings.EqualFold(frame, "galactic") {
		frame = strings.TrimSpace(frame + " " + attribute(e, "equinox"))
	}
	s.frames[id] = frame
	if frame != "" && !slices.Contains(s.Frames, frame) {
		s.Frames = append(s.Frames, frame)
	}
	return nil
}

func (s *surveyor) takeStatus(e xml.StartElement) error {
	if !strings.EqualFold(attribute(e, "name"), "QUERY_STATUS") {
		return nil
	}
	switch strings.ToUpper(attribute(e, "value")) {
	case "OVERFLOW":
		s.Overflow = true
	case "ERROR":
		return errors.New("the service that wrote it reported an error there")
	}
	return nil
}

// resolveReferences comes last, since a system may be defined after the fields that refer to it.
func (s *surveyor) resolveReferences() {
	for _, table := range s.Tables {
		for i := range table.Columns {
			column := &table.Columns[i]
			if ref := cmp.Or(column.ref, s.groupRefs[column.id]); ref != "" {
				column.Frame = s.frames[ref]
				column.Time = s.times[ref]
			}
		}
	}
}
