package votable

import (
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/datagate/datagate/internal/format/textio"
)

var errCutShort = errors.New("its binary table ends in the middle of a row")

// layout is how a field lies in the stream.
type layout struct {
	datatype string
	bits     int64 // of one element
	// elements is their fixed number. A variable field starts with a count,
	// which multiplies it.
	elements int64
	variable bool
}

var bitsOfDatatype = map[string]int64{
	"bit": 1, "boolean": 8, "unsignedByte": 8, "char": 8, "short": 16, "unicodeChar": 16,
	"int": 32, "float": 32, "long": 64, "double": 64, "floatComplex": 64, "doubleComplex": 128,
}

func (f field) layout() (layout, error) {
	l := layout{datatype: f.datatype, elements: 1, bits: bitsOfDatatype[f.datatype]}
	if l.bits == 0 {
		return l, fmt.Errorf("its field %.40q has the unknown datatype %.40q", f.name, f.datatype)
	}
	for _, dimension := range strings.FieldsFunc(f.arraysize, func(r rune) bool { return r == 'x' }) {
		l.variable = strings.HasSuffix(dimension, "*")
		if l.variable {
			break
		}
		size, err := strconv.ParseInt(dimension, 10, 24)
		l.elements *= size
		if err != nil || size < 0 || l.elements > 1<<24 {
			return l, fmt.Errorf("its field %.40q has the unusable arraysize %.40q", f.name, f.arraysize)
		}
	}
	return l, nil
}

func (t *Table) readStream(e *textio.Element) error {
	stream := e.Child("STREAM")
	if stream == nil || stream.Attr("href") != "" || stream.Attr("encoding") != "base64" {
		return errors.New("its binary table is not inline base64")
	}
	r, err := newReader(stream.Text(), t.fields, decodeText)
	if err != nil {
		return err
	}
	for len(r.data) > 0 {
		if (len(t.Rows)+1)*(len(t.fields)+1) > textio.MaxXMLElements {
			return fmt.Errorf("its binary table has more cells than the limit of %d", textio.MaxXMLElements)
		}
		row := r.row(e.Is("BINARY2"))
		if r.short {
			return errCutShort
		}
		t.Rows = append(t.Rows, row)
	}
	return nil
}

// reader takes rows from the bytes of a binary table. It sets short if they end inside a row.
type reader struct {
	data    []byte
	layouts []layout
	// decode makes a cell of a field's bytes.
	decode func(datatype string, value []byte) string
	short  bool
}

func newReader(encoded string, fields []field, decode func(string, []byte) string) (*reader, error) {
	data, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(encoded), ""))
	if err != nil {
		return nil, errors.New("its binary table is damaged base64")
	}
	r := &reader{data: data, decode: decode, layouts: make([]layout, len(fields))}
	for i, f := range fields {
		r.layouts[i], err = f.layout()
		if err != nil {
			return nil, err
		}
	}
	return r, nil
}

func (r *reader) take(size int64) []byte {
	if size > int64(len(r.data)) {
		r.data = nil
		r.short = true
		return nil
	}
	taken := r.data[:size]
	r.data = r.data[size:]
	return taken
}

// row reads one row. In BINARY2 it starts with a bit for each field that is null.
func (r *reader) row(flagged bool) []string {
	layouts := r.layouts
	var nulls []byte
	if flagged {
		nulls = r.take(int64(len(layouts)+7) / 8)
	}
	cells := make([]string, len(layouts))
	for i, l := range layouts {
		if l.variable {
			if count := r.take(4); count != nil {
				l.elements = min(l.elements*int64(binary.BigEndian.Uint32(count)), 1<<40)
			}
		}
		value := r.take((l.elements*l.bits + 7) / 8)
		isNull := nulls != nil && nulls[i/8]&(0x80>>(i%8)) != 0
		if !isNull {
			cells[i] = r.decode(l.datatype, value)
		}
	}
	return cells
}

// decodeText returns the text of a field of characters, and "" for any other.
func decodeText(datatype string, value []byte) string {
	var s string
	switch datatype {
	case "char":
		s = strings.ToValidUTF8(string(value), "\ufffd")
	case "unicodeChar":
		units := make([]uint16, len(value)/2)
		for i := range units {
			units[i] = binary.BigEndian.Uint16(value[2*i:])
		}
		s = string(utf16.Decode(units))
	}
	s, _, _ = strings.Cut(s, "\x00") // a fixed field is padded
	return strings.TrimSpace(s)
}
