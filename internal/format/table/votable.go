package table

import (
	"strings"

	"github.com/datagate/datagate/internal/format/votable"
)

func readVOTable(data []byte, options Options, emit emitFunc) error {
	file, err := votable.Survey(data, options.Encoding)
	if err != nil {
		return err
	}
	if file.Overflow {
		options.Warn("the service that wrote it cut the table short (OVERFLOW), so rows may be missing")
	}
	var parts []part
	for _, stored := range file.Tables {
		parts = append(parts, part{name: stored.Name, read: func(emit emitFunc, _ func(string)) error {
			return emitDescribed(votableColumns(file, stored), stored.Rows(), options, emit)
		}})
	}
	return readChosen(parts, "table", options, emit)
}

func votableColumns(file *votable.File, stored *votable.Stored) []column {
	var columns []column
	for _, field := range stored.Columns {
		c := newColumn(field.Name, field.Unit, field.UCD)
		c.isFloat = field.IsFloat
		c.Frame = field.Frame
		c.TableFrame = strings.Join(file.Frames, " or ")
		c.takeXType(field.XType)

		system := field.Time
		if system == (votable.TimeSystem{}) && len(file.Times) == 1 {
			system = file.Times[0]
			if !c.isCount() {
				system.Origin = ""
			}
		}
		c.takeTimeSystem(system.Scale, system.Position)
		switch system.Origin {
		case "":
		case "MJD-origin", "JD-origin":
			c.TimeNotes = append(c.TimeNotes, strings.TrimSuffix(system.Origin, "-origin"))
		default:
			c.TimeNotes = append(c.TimeNotes, "JD-"+system.Origin)
		}
		columns = append(columns, c)
	}
	return columns
}
