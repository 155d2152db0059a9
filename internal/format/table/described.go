package table

import (
	"cmp"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/datagate/datagate/internal/format/textio"
)

// column is one of a format that describes its columns.
type column struct {
	textio.Heading
	isFloat bool
	// shape is the STC-S shape, such as "Polygon", whose numbers the column holds.
	shape string
}

func newColumn(name, unit, ucd string) column {
	c := column{Heading: textio.ParseHeading(name)}
	c.UCD = ucd
	// VizieR puts quotes around what is a notation and not a unit, as in "h:m:s".
	if len(unit) > 2 {
		unit = strings.Trim(unit, `"'`)
	}
	c.AddNotes(unit)
	return c
}

// takeXType honours the extended types of the Virtual Observatory's DALI.
func (c *column) takeXType(xtype string) {
	switch strings.ToLower(xtype) {
	case "point":
		c.shape = "Position"
	case "circle", "polygon":
		c.shape = xtype
	case "mjd", "jd":
		c.TimeNotes = append(c.TimeNotes, xtype)
	}
}

// isCount reports whether the column's unit is one in which dates are counted from an origin.
func (c *column) isCount() bool {
	return slices.Contains(c.Notes, "d") || slices.Contains(c.Notes, "s")
}

// takeTimeSystem notes a time scale, and a place at which clocks differ from the Earth's by minutes.
func (c *column) takeTimeSystem(scale, position string) {
	if scale != "" && !strings.EqualFold(scale, "unknown") {
		c.TimeNotes = append(c.TimeNotes, scale)
	}
	if upper := strings.ToUpper(position); strings.HasPrefix(upper, "BARY") || strings.HasPrefix(upper, "HELIO") {
		c.TimeNotes = append(c.TimeNotes, position)
	}
}

// frameOf joins a system and its equinox, as FITS keywords give them.
func frameOf(system, equinox string) string {
	if strings.EqualFold(system, "ICRS") {
		return system
	}
	return strings.TrimSpace(system + " " + equinox)
}

// takeKeywords honours the FITS keywords that hold for a whole table. An ECSV file keeps them in its meta.
func (c *column) takeKeywords(keyword func(name string) string) {
	c.TableFrame = frameOf(cmp.Or(keyword("RADESYS"), keyword("RADECSYS")), keyword("EQUINOX"))
	if c.TimeNotes == nil {
		c.takeTimeSystem(keyword("TIMESYS"), keyword("TREFPOS"))
	}
	// A column whose name says what it counts does not count from the table's origin.
	name := strings.ToLower(c.Text)
	if !c.isCount() || strings.Contains(name, "jd") || name == "t_min" || name == "t_max" {
		return
	}
	number := func(name string) float64 {
		value, _ := strconv.ParseFloat(strings.ReplaceAll(keyword(name), "D", "E"), 64)
		return value
	}
	switch {
	case keyword("MJDREFI") != "":
		c.TimeNotes = append(c.TimeNotes, "MJD-"+textio.FormatFloat(number("MJDREFI")+number("MJDREFF"), 64))
	case keyword("MJDREF") != "":
		c.TimeNotes = append(c.TimeNotes, "MJD-"+textio.FormatFloat(number("MJDREF"), 64))
	case keyword("JDREF") != "":
		c.TimeNotes = append(c.TimeNotes, "JD-"+textio.FormatFloat(number("JDREF"), 64))
	}
}

func headerOf(columns []column, line int) Row {
	header := Row{Row: textio.Row{Line: line}}
	for _, c := range columns {
		header.Cells = append(header.Cells, c.Text)
		header.headings = append(header.headings, c.Heading)
	}
	return header
}

// detailsOf returns what holds for each cell of the columns. All rows share it.
func detailsOf(columns []column) []detail {
	details := make([]detail, len(columns))
	for i, c := range columns {
		details[i].isNumber = c.isFloat
	}
	return details
}

// emitDescribed emits a header, and then rows that have a cell for each column.
func emitDescribed(columns []column, rows iter.Seq2[[]string, error], options Options, emit emitFunc) error {
	if len(columns) == 0 || !emit(headerOf(columns, 0)) {
		return nil
	}
	details := detailsOf(columns)
	number := 0
	var size int64
	for cells, err := range rows {
		if err != nil {
			return err
		}
		number++
		for i, cell := range cells {
			// The cells of a FITS table can all point at the same long text.
			size += int64(len(cell))
			if size > 4*options.MaxSize {
				return &textio.TooLargeError{Limit: options.MaxSize}
			}
			cells[i], err = columns[i].finish(cell, options.Encoding)
			if err != nil {
				return err
			}
		}
		row := Row{Row: textio.NewRow(number, cells), isNumbered: true, isDescribed: true, details: details}
		if len(row.Cells) > 0 && !emit(row) {
			break
		}
	}
	return nil
}

// finish puts the shape's name before a region's numbers, and decodes a cell that is not UTF-8.
func (c *column) finish(cell, encoding string) (string, error) {
	if c.shape != "" && c.isFloat && cell != "" {
		return c.shape + " " + cell, nil
	}
	if encoding == "" || textio.Unicode(cell) == nil {
		return cell, nil
	}
	text, err := textio.Decode([]byte(cell), encoding)
	return text.Content, err
}
