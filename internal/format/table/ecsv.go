package table

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/datagate/datagate/internal/format/textio"
)

// maxECSVHeader is in bytes.
const maxECSVHeader = 1 << 20

// ecsvHeader is the YAML in the comments that an ECSV file starts with.
type ecsvHeader struct {
	Delimiter string `yaml:"delimiter"`
	Datatype  []struct {
		Name     string    `yaml:"name"`
		Unit     string    `yaml:"unit"`
		Datatype string    `yaml:"datatype"`
		Subtype  string    `yaml:"subtype"`
		Meta     yaml.Node `yaml:"meta"`
	} `yaml:"datatype"`
	Meta yaml.Node `yaml:"meta"`
}

func readECSV(r io.Reader, options Options, emit emitFunc) error {
	text, err := textio.Stream(r, options.Encoding)
	if err != nil {
		return err
	}
	header, lines, err := readECSVHeader(text)
	if err != nil {
		return err
	}
	separator := ' '
	if header.Delimiter != "" {
		separator = rune(header.Delimiter[0])
	}
	columns := header.columns()
	details := detailsOf(columns)
	// Empty lines in place of the header keep the numbers of all others.
	body := io.MultiReader(strings.NewReader(strings.Repeat("\n", lines)), text)
	isFirst := true
	for cells, err := range textio.RowsSplitAt(body, separator) {
		if err != nil {
			return err
		}
		row := Row{Row: cells, isDescribed: true, details: details}
		if isFirst {
			isFirst = false
			row = headerOf(columns, cells.Line)
			if !slices.EqualFunc(cells.Cells, row.Cells, func(a, b string) bool { return textio.OneLine(a) == b }) {
				return fmt.Errorf("line %d does not name the columns of the ECSV header with %q between them",
					cells.Line, separator)
			}
		} else {
			header.spellOutLists(row.Cells)
		}
		if !emit(row) {
			break
		}
	}
	return nil
}

// readECSVHeader also returns how many lines it has read.
func readECSVHeader(text *bufio.Reader) (header ecsvHeader, lines int, _ error) {
	var document strings.Builder
	for {
		next, _ := text.Peek(1) // a failure returns with the next read
		if string(next) != "#" && string(next) != "\n" {
			break
		}
		line, err := readLine(text, maxECSVHeader-document.Len())
		if err != nil {
			return header, 0, fmt.Errorf("its ECSV header: %w", err)
		}
		lines++
		if !ecsvStart.MatchString(line) && !strings.HasPrefix(line, "##") {
			document.WriteString(strings.TrimPrefix(strings.TrimPrefix(line, "#"), " "))
		}
		document.WriteByte('\n')
	}
	if err := textio.Unicode(document.String()); err != nil {
		return header, 0, err
	}
	if err := yaml.Unmarshal([]byte(document.String()), &header); err != nil {
		return header, 0, fmt.Errorf("its ECSV header cannot be read: %.200s", textio.OneLine(err.Error()))
	}
	if len(header.Datatype) == 0 {
		return header, 0, errors.New("its ECSV header describes no columns")
	}
	if !slices.Contains([]string{"", " ", ",", "\t", ";", "|"}, header.Delimiter) {
		return header, 0, fmt.Errorf("its ECSV header has the unusable delimiter %.10q", header.Delimiter)
	}
	return header, lines, nil
}

func readLine(text *bufio.Reader, room int) (string, error) {
	var line []byte
	for {
		piece, hasMore, err := text.ReadLine()
		if err != nil && !errors.Is(err, io.EOF) {
			return "", err
		}
		line = append(line, piece...)
		if len(line) >= room {
			return "", &textio.TooLargeError{Limit: maxECSVHeader}
		}
		if !hasMore {
			return string(line), nil
		}
	}
}

func (h *ecsvHeader) columns() []column {
	var columns []column
	for _, field := range h.Datatype {
		c := newColumn(field.Name, field.Unit, scalarAt(&field.Meta, "ucd"))
		c.isFloat = strings.HasPrefix(field.Datatype, "float")
		h.takeTime(&c)
		h.takeCoordinate(&c)
		c.takeKeywords(func(name string) string { return scalarAt(&h.Meta, name) })
		columns = append(columns, c)
	}
	return columns
}

// coordinateUCDs are for the parts of astropy's SkyCoord, which it writes as columns such as "target.ra".
var coordinateUCDs = map[string]string{
	"ra": "pos.eq.ra", "dec": "pos.eq.dec", "l": "pos.galactic.lon", "b": "pos.galactic.lat",
}

// object returns what astropy notes of the object that it wrote under a name, or nil.
func (h *ecsvHeader) object(name string) *yaml.Node {
	return childAt(childAt(&h.Meta, "__serialized_columns__"), name)
}

// takeTime honours the notes on a column that was a Time.
func (h *ecsvHeader) takeTime(c *column) {
	if object := h.object(c.Text); strings.HasSuffix(scalarAt(object, "__class__"), ".Time") {
		c.takeTimeSystem(scalarAt(object, "scale"), "")
		if format := scalarAt(object, "format"); format != "fits" && !strings.HasPrefix(format, "datetime") {
			c.TimeNotes = append(c.TimeNotes, format)
		}
	}
}

// takeCoordinate honours the notes on a column that was a part of a SkyCoord.
func (h *ecsvHeader) takeCoordinate(c *column) {
	name, component, _ := strings.Cut(c.Text, ".")
	if object := h.object(name); scalarAt(object, "frame") != "" && coordinateUCDs[component] != "" {
		c.UCD = coordinateUCDs[component]
		c.Frame = scalarAt(object, "frame")
		if c.Frame != "galactic" {
			c.Frame = frameOf(c.Frame, equinoxOf(childAt(object, "equinox")))
		}
	}
}

// equinoxOf reads a Time, which astropy writes as a Julian date in two parts.
func equinoxOf(time *yaml.Node) string {
	var whole, fraction float64
	if time == nil {
		return ""
	}
	if _, err := fmt.Sscan(scalarAt(time, "jd1")+" "+scalarAt(time, "jd2"), &whole, &fraction); err != nil {
		return "with an unreadable equinox"
	}
	const julianDateOf2000, daysInYear = 2451545, 365.25
	return fmt.Sprintf("%.1f", 2000+(whole+fraction-julianDateOf2000)/daysInYear)
}

// spellOutLists puts semicolons between the items of a list, which ECSV writes as JSON.
func (h *ecsvHeader) spellOutLists(cells []string) {
	for i, cell := range cells[:min(len(cells), len(h.Datatype))] {
		var items []json.RawMessage
		if h.Datatype[i].Subtype == "" || json.Unmarshal([]byte(cell), &items) != nil {
			continue
		}
		texts := make([]string, len(items))
		for j, item := range items {
			if json.Unmarshal(item, &texts[j]) != nil {
				texts[j] = string(item)
			}
		}
		cells[i] = strings.Join(texts, "; ")
	}
}

// childAt finds a key's value in a mapping, or in an ordered one, which is a list of mappings. It may return nil.
func childAt(node *yaml.Node, key string) *yaml.Node {
	if node == nil {
		return nil
	}
	mappings := []*yaml.Node{node}
	if node.Kind == yaml.SequenceNode {
		mappings = node.Content
	}
	for _, mapping := range mappings {
		for i := 0; mapping.Kind == yaml.MappingNode && i+1 < len(mapping.Content); i += 2 {
			if strings.EqualFold(mapping.Content[i].Value, key) {
				return cmp.Or(mapping.Content[i+1].Alias, mapping.Content[i+1])
			}
		}
	}
	return nil
}

func scalarAt(node *yaml.Node, key string) string {
	if child := childAt(node, key); child != nil && child.Tag != "!!null" {
		return child.Value
	}
	return ""
}
