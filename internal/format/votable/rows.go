package votable

import (
	"encoding/binary"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/datagate/datagate/internal/format/textio"
)

// Rows returns a cell for each column, which is empty for a null. The numbers of
// an array have spaces between them. It ends with its first error.
func (t *Stored) Rows() iter.Seq2[[]string, error] {
	return func(yield func([]string, error) bool) {
		emit := func(cells []string) bool {
			for i, column := range t.Columns {
				cells[i] = column.tidy(cells[i])
			}
			return yield(cells, nil)
		}
		var err error
		switch t.serialization {
		case "":
		case "TABLEDATA":
			err = t.readTableData(emit)
		case "BINARY", "BINARY2":
			err = t.readBinary(emit)
		default:
			err = fmt.Errorf("its rows are in %s, and only TABLEDATA, BINARY and BINARY2 are read", t.serialization)
		}
		if err != nil {
			yield(nil, err)
		}
	}
}

// tidy empties a null, and writes a hexadecimal integer in decimal.
func (c Column) tidy(cell string) string {
	cell = strings.TrimSpace(cell)
	if cell == c.null || (c.IsFloat && strings.EqualFold(cell, "NaN")) {
		return ""
	}
	isInteger := !c.IsFloat && numberWidths[c.datatype] > 0
	if digits, isHex := strings.CutPrefix(cell, "0x"); isHex && isInteger {
		if number, err := strconv.ParseInt(digits, 16, 64); err == nil {
			return strconv.FormatInt(number, 10)
		}
	}
	return cell
}

func (t *Stored) readTableData(emit func([]string) bool) error {
	decoder := xml.NewDecoder(strings.NewReader(t.content))
	var cells []string
	var cell strings.Builder
	number := 1
	for {
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		switch token := token.(type) {
		case xml.StartElement:
			if encoding := attribute(token, "encoding"); encoding != "" && encoding != "none" {
				return fmt.Errorf("row %d has a cell in the encoding %.20q, which is not read", number, encoding)
			}
			if nameOf(token.Name) == "TD" {
				cell.Reset()
			}
		case xml.CharData:
			cell.Write(token)
		case xml.EndElement:
			switch nameOf(token.Name) {
			case "TD":
				cells = append(cells, cell.String())
			case "TR":
				if len(cells) != len(t.Columns) {
					return fmt.Errorf("row %d has %d cells for %d fields", number, len(cells), len(t.Columns))
				}
				if !emit(cells) {
					return nil
				}
				cells = nil
				number++
			}
		}
	}
}

func (t *Stored) readBinary(emit func([]string) bool) error {
	var element struct {
		Stream struct {
			Encoding string `xml:"encoding,attr"`
			Content  string `xml:",chardata"`
		} `xml:"STREAM"`
	}
	if err := xml.Unmarshal([]byte(t.content), &element); err != nil {
		return err
	}
	if element.Stream.Encoding != "base64" {
		return errors.New("its binary table is not inline base64")
	}
	fields := make([]field, len(t.Columns))
	for i, column := range t.Columns {
		fields[i] = column.field
	}
	r, err := newReader(element.Stream.Content, fields, decodeValue)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(r.layouts, func(l layout) bool { return l.elements == 0 }) || len(fields) == 0 {
		return errors.New("its binary table has no fields, or one with the arraysize 0")
	}
	for len(r.data) > 0 {
		cells := r.row(t.serialization == "BINARY2")
		if r.short {
			return errCutShort
		}
		if !emit(cells) {
			break
		}
	}
	return nil
}

var numberWidths = map[string]int{"unsignedByte": 1, "short": 2, "int": 4, "long": 8, "float": 4, "double": 8}

// decodeValue leaves bytes that are not UTF-8 as they are, so that they can be refused.
func decodeValue(datatype string, value []byte) string {
	switch datatype {
	case "char", "boolean":
		characters, _, _ := strings.Cut(string(value), "\x00")
		return characters
	case "unicodeChar":
		return decodeText(datatype, value)
	}
	width := numberWidths[datatype]
	if width == 0 {
		return fmt.Sprintf("%x", value)
	}
	var numbers []string
	for element := range slices.Chunk(value, width) {
		if number := decodeNumber(datatype, element); number != "" {
			numbers = append(numbers, number)
		}
	}
	return strings.Join(numbers, " ")
}

func decodeNumber(datatype string, element []byte) string {
	switch datatype {
	case "float":
		return textio.FormatFloat(float64(math.Float32frombits(binary.BigEndian.Uint32(element))), 32)
	case "double":
		return textio.FormatFloat(math.Float64frombits(binary.BigEndian.Uint64(element)), 64)
	}
	return strconv.FormatInt(textio.BigEndianInteger(element), 10)
}
