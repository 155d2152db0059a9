package intake

import (
	"bytes"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/table"
	"github.com/datagate/datagate/internal/format/textio"
)

// otherFieldsHeading is that of an export's last column. It holds, as JSON, each
// field that the other columns cannot say in full.
const otherFieldsHeading = "other_fields"

// continued ends a cell of JSON that goes on in the next column, and starts that one.
const continued = "…"

var otherFieldsName = regexp.MustCompile(`(?i)^other[ _]fields([ _]\d+)?$`)

func isOtherFields(heading textio.Heading) bool {
	return otherFieldsName.MatchString(heading.Name) && heading.WantNotesAmong("json") == nil
}

// otherFields is that column of one row. A nil one is empty.
//
// A field that is in it is also shown in its usual columns, as far as they can. While
// those cells are as they were exported, the JSON stands for them. Once one is edited, they count.
type otherFields struct {
	description record.Description
	// names are those at the top of the JSON.
	names map[string]json.RawMessage
	// isUnedited has the key of each column that shows one of its fields.
	isUnedited map[string]bool
}

func (h *header) readOtherFields(row table.Row, f *record.Findings) *otherFields {
	var encoded []byte
	for _, i := range h.otherFields {
		piece := strings.TrimPrefix(textio.Value(row.Cell(i)), continued)
		encoded = append(encoded, strings.TrimSuffix(piece, continued)...)
	}
	if len(encoded) == 0 {
		return nil
	}
	heading := h.headings[h.otherFields[0]].Text
	rest := &otherFields{isUnedited: map[string]bool{}}
	decoder := json.NewDecoder(bytes.NewReader(encoded))
	decoder.DisallowUnknownFields()
	err := json.Unmarshal(encoded, &rest.names)
	if err == nil {
		err = decoder.Decode(&rest.description)
	}
	if err != nil {
		f.Problemf("%s: it is not a record's JSON as an export writes it: %v", heading, err)
		return nil
	}
	for _, group := range exportGroups() {
		shown := group.cellsOf(&rest.description)
		if strings.Join(shown, "") == "" {
			continue
		}
		edited := h.firstEdited(row, group.keys, shown)
		for _, key := range group.keys {
			rest.isUnedited[key] = edited < 0
		}
		if edited >= 0 && !isBlank(row.Cell(edited)) {
			f.Warnf("%s: it was edited, so details that %s has for it may be left out",
				h.headings[edited].Text, heading)
		}
	}
	return rest
}

// firstEdited returns the first of some columns whose cell is not the one that an export shows, or -1.
func (h *header) firstEdited(row table.Row, keys, shown []string) int {
	for i, column := range h.columns {
		if column == nil {
			continue
		}
		if place := slices.Index(keys, column.Key); place >= 0 && textio.Value(row.Cell(i)) != shown[place] {
			return i
		}
	}
	return -1
}

// standsFor reports whether a column only shows what the JSON has in full.
func (o *otherFields) standsFor(key string) bool { return o != nil && o.isUnedited[key] }

// hides reports whether a column may be empty only because it cannot show its field.
func (o *otherFields) hides(column *record.Column) bool {
	if o == nil {
		return false
	}
	_, isShown := o.isUnedited[column.Key]
	name, _, _ := strings.Cut(column.Field, ".")
	return !isShown && o.names[name] != nil
}

// deniesID reports whether the JSON says that the record has no id.
func (o *otherFields) deniesID() bool { return o != nil && string(o.names["id"]) == `""` }

// under returns the JSON's fields, and over them those of the row's other cells.
func (o *otherFields) under(cells *record.Description) record.Description {
	if o == nil {
		return *cells
	}
	return record.Overlay(&o.description, cells)
}

// otherFieldsCells writes fields in as many cells as a spreadsheet needs for them.
// That a record has no id is written too, since an import would otherwise take its number for one.
func otherFieldsCells(rest *record.Description, lacksID bool) ([]string, error) {
	fields := struct {
		ID *string `json:"id,omitempty"`
		*record.Description
	}{Description: rest}
	if lacksID || rest.ID != "" {
		fields.ID = &rest.ID
	}
	var buffer strings.Builder
	encoder := json.NewEncoder(&buffer)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(fields); err != nil {
		return nil, fmt.Errorf("its fields cannot be written: %w", err)
	}
	// A workbook would take _x000D_ for a character.
	text := strings.ReplaceAll(strings.TrimSpace(buffer.String()), "_x", `\u005fx`)
	if text == "{}" {
		return []string{""}, nil
	}
	var cells []string
	for len(text) > table.MaxCellLength {
		end := table.MaxCellLength - len(continued)
		for !utf8.RuneStart(text[end]) {
			end--
		}
		cells = append(cells, text[:end]+continued)
		text = continued + text[end:]
	}
	return append(cells, text), nil
}
