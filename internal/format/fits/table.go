package fits

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"iter"
	"regexp"
	"strconv"
	"strings"
)

// IsTableKeyword accepts the keywords that describe a table, its coordinates and its times.
func IsTableKeyword(keyword []byte) bool {
	switch string(bytes.TrimRight(keyword, "0123456789")) {
	case "XTENSION", "EXTNAME", "TFIELDS", "THEAP", "TTYPE", "TFORM", "TBCOL", "TDIM", "TSCAL", "TZERO", "TNULL",
		"TUNIT", "TCUNI", "TUCD", "TBUCD", "TCTYP", "TXTYP", "RADE", "EQUI", "TRPOS", "COLFITS", "ZTABLE", "VOTMETA",
		"RADESYS", "RADECSYS", "EQUINOX", "TIMESYS", "TREFPOS", "MJDREF", "MJDREFI", "MJDREFF", "JDREF", "COMMENT":
		return true
	}
	return false
}

// IsTable reports whether an HDU is a binary or an ASCII table.
func (h Header) IsTable() bool {
	return h.Get("XTENSION") == "BINTABLE" || h.Get("XTENSION") == "TABLE"
}

// Table is a binary or an ASCII table, with its data.
type Table struct {
	Fields []Field

	keywords       map[string]string
	data           []byte
	rowSize, count int
}

// Field is a column of a [Table].
type Field struct {
	Name string
	// IsFloat means that it holds floating-point numbers.
	IsFloat bool

	// read makes a cell of the field's part of a row.
	read func(row []byte) (string, error)
}

// NewTable takes a header that was read with [IsTableKeyword], and all of the HDU's data.
func NewTable(h Header, data []byte) (*Table, error) {
	t := &Table{data: data, keywords: map[string]string{}}
	for _, card := range h {
		t.keywords[card.Keyword] = cmp.Or(t.keywords[card.Keyword], card.Value)
	}
	t.rowSize, _ = strconv.Atoi(t.Keyword("NAXIS1"))
	t.count, _ = strconv.Atoi(t.Keyword("NAXIS2"))
	fields, err := strconv.Atoi(t.Keyword("TFIELDS"))
	switch {
	case err != nil || fields < 0 || fields > 999:
		return nil, errors.New("its TFIELDS is missing or wrong")
	case t.Keyword("COLFITS") == "T" || t.Keyword("ZTABLE") == "T":
		return nil, errors.New("its table is compressed or stored by columns; save it as a plain FITS table")
	case t.rowSize <= 0 || t.count < 0:
		t.count = 0
	case t.count > len(data)/t.rowSize:
		return nil, errCutShort
	}
	offset := 0
	for number := 1; number <= fields; number++ {
		var field Field
		if t.Keyword("XTENSION") == "TABLE" {
			field, err = t.asciiField(number)
		} else {
			field, offset, err = t.binaryField(number, offset)
		}
		if err != nil {
			return nil, err
		}
		field.Name = t.FieldKeyword("TTYPE", number)
		t.Fields = append(t.Fields, field)
	}
	return t, nil
}

// Keyword returns a value of the table's header, or "".
func (t *Table) Keyword(name string) string { return t.keywords[name] }

// FieldKeyword returns a value such as TUNIT3, for the field with the number, from 1.
func (t *Table) FieldKeyword(stem string, number int) string {
	return strings.TrimSpace(t.keywords[stem+strconv.Itoa(number)])
}

// Rows returns a cell for each field, which is empty for a null. The numbers of
// an array have spaces between them. It ends with its first error.
func (t *Table) Rows() iter.Seq2[[]string, error] {
	return func(yield func([]string, error) bool) {
		for number := range t.count {
			row := t.data[number*t.rowSize:][:t.rowSize]
			cells := make([]string, len(t.Fields))
			for i, field := range t.Fields {
				var err error
				cells[i], err = field.read(row)
				if err != nil {
					yield(nil, fmt.Errorf("row %d, %s: %w", number+1, field.Name, err))
					return
				}
			}
			if !yield(cells, nil) {
				return
			}
		}
	}
}

var asciiForm = regexp.MustCompile(`^([AIFED])(\d{1,7})(?:\.(\d{1,2}))?$`)

func (t *Table) asciiField(number int) (Field, error) {
	form := asciiForm.FindStringSubmatch(t.FieldKeyword("TFORM", number))
	if form == nil {
		return Field{}, fmt.Errorf("its TFORM%d is missing or wrong", number)
	}
	width, _ := strconv.Atoi(form[2])
	start, _ := strconv.Atoi(t.FieldKeyword("TBCOL", number))
	if start < 1 || start > t.rowSize-width+1 {
		return Field{}, fmt.Errorf("its TBCOL%d is missing, or puts the column outside the row", number)
	}
	scale, err := t.scalingOf(number)
	null := t.FieldKeyword("TNULL", number)
	isFloat := strings.ContainsAny(form[1], "FED")
	decimals, _ := strconv.Atoi(form[3])
	return Field{IsFloat: isFloat, read: func(row []byte) (string, error) {
		cell := strings.Trim(string(row[start-1:][:width]), " \x00")
		switch {
		case cell == null, cell == "", isFloat && strings.EqualFold(cell, "nan"):
			return "", nil
		case form[1] == "A", !isFloat && scale.isNone():
			return cell, nil
		}
		value, isNumber := Number(cell)
		if !isNumber {
			return "", fmt.Errorf("%.40q is not a number", cell)
		}
		// As in Fortran, the form says where the point is in a number that has none.
		if isFloat && !strings.Contains(cell, ".") {
			value, _ = strconv.ParseFloat(fmt.Sprintf("%.0fe-%d", value, decimals), 64)
		}
		return scale.ofFloat(value, 64), nil
	}}, err
}
