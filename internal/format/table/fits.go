package table

import (
	"bytes"
	"cmp"
	"io"
	"iter"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/datagate/datagate/internal/format/fits"
	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/internal/format/votable"
)

func readFITS(data []byte, options Options, emit emitFunc) error {
	var parts []part
	// TOPCAT and STILTS describe a file's tables in a VOTable, which is the primary HDU's data.
	described := &votable.File{}
	err := fits.Walk(bytes.NewReader(data), fits.IsTableKeyword, func(hdu int, h fits.Header, r io.Reader) error {
		isDescription := hdu == 0 && h.Get("VOTMETA") == "T"
		if !h.IsTable() && !isDescription {
			return nil
		}
		content, err := io.ReadAll(r)
		if err != nil {
			return err
		}
		if isDescription {
			described, err = votable.Survey(content, "")
			return err
		}
		number := len(parts)
		parts = append(parts, part{name: h.Get("EXTNAME"), read: func(emit emitFunc, _ func(string)) error {
			table, err := fits.NewTable(h, content)
			if err != nil {
				return err
			}
			columns := fitsColumns(table)
			objects := astropyNotes(h)
			for i := range columns {
				objects.takeCoordinate(&columns[i])
			}
			if number < len(described.Tables) && len(described.Tables[number].Columns) == len(columns) {
				addSystems(columns, votableColumns(described, described.Tables[number]))
			}
			return emitDescribed(columns, joinTimes(columns, table.Rows()), options, emit)
		}})
		return nil
	})
	if err != nil {
		return err
	}
	return readChosen(parts, "table", options, emit)
}

// astropyNotes returns the ECSV header that astropy keeps in a table's comments, or an empty one.
func astropyNotes(h fits.Header) *ecsvHeader {
	var comments strings.Builder
	for _, card := range h {
		if card.Keyword == "COMMENT" {
			comments.WriteString(card.Value + "\n")
		}
	}
	_, text, _ := strings.Cut(comments.String(), "--BEGIN-ASTROPY-SERIALIZED-COLUMNS--\n")
	text, _, _ = strings.Cut(text, "--END-ASTROPY-SERIALIZED-COLUMNS--")
	var notes ecsvHeader
	// A line that is too long for a card ends in a backslash, and goes on in the next.
	text = strings.ReplaceAll(text, "\\\n", "")
	if len(text) > maxECSVHeader || yaml.Unmarshal([]byte(text), &notes) != nil {
		return &ecsvHeader{} // the columns that it would explain stay unknown
	}
	return &notes
}

var timeScales = []string{"UTC", "UT1", "TAI", "TT", "TDT", "TDB", "TCG", "TCB", "GPS", "LOCAL"}

func fitsColumns(table *fits.Table) []column {
	var columns []column
	for i, field := range table.Fields {
		own := func(stem string) string { return table.FieldKeyword(stem, i+1) }
		c := newColumn(field.Name, cmp.Or(own("TUNIT"), own("TCUNI")), cmp.Or(own("TUCD"), own("TBUCD")))
		c.isFloat = field.IsFloat
		c.Frame = frameOf(own("RADE"), own("EQUI"))
		axis := own("TCTYP")
		switch {
		case slices.Contains(timeScales, axis):
			c.takeTimeSystem(axis, cmp.Or(own("TRPOS"), table.Keyword("TREFPOS")))
		case strings.HasPrefix(axis, "GLON"), strings.HasPrefix(axis, "GLAT"):
			c.Frame = "galactic"
		case strings.HasPrefix(axis, "ELON"), strings.HasPrefix(axis, "ELAT"):
			c.Frame = "ecliptic"
		}
		c.takeKeywords(table.Keyword)
		c.takeXType(own("TXTYP"))
		columns = append(columns, c)
	}
	return columns
}

// addSystems gives columns the frames and time systems that a second description of them has.
func addSystems(columns, described []column) {
	for i, other := range described {
		c := &columns[i]
		c.Frame = cmp.Or(c.Frame, other.Frame)
		c.TableFrame = cmp.Or(c.TableFrame, other.TableFrame)
		c.shape = cmp.Or(c.shape, other.shape)
		c.TimeNotes = append(c.TimeNotes, other.TimeNotes...)
	}
}

// joinTimes adds up a time that is stored, for precision, as a pair of a whole and a fraction.
func joinTimes(columns []column, rows iter.Seq2[[]string, error]) iter.Seq2[[]string, error] {
	return func(yield func([]string, error) bool) {
		for cells, err := range rows {
			for i, cell := range cells {
				if c := &columns[i]; !c.isFloat || c.TimeNotes == nil || !c.isCount() {
					continue
				}
				first, second, _ := strings.Cut(cell, " ")
				whole, hasWhole := fits.Number(first)
				fraction, hasFraction := fits.Number(second)
				if hasWhole && hasFraction {
					cells[i] = textio.FormatFloat(whole+fraction, 64)
				}
			}
			if !yield(cells, err) {
				return
			}
		}
	}
}
