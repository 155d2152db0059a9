package fits

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/datagate/datagate/internal/format/sky"
)

const maxRegionBytes = 8 << 20

// IsRegionKeyword accepts the keywords that [ReadRegion] needs.
func IsRegionKeyword(keyword []byte) bool {
	switch string(bytes.TrimRight(keyword, "0123456789")) {
	case "EXTNAME", "HDUCLAS", "TFIELDS", "TTYPE", "TFORM", "TSCAL", "TZERO", "TCTYP", "TCRVL", "TCRPX", "TCDLT", "TCROT":
		return true
	}
	return false
}

// IsFieldOfView reports whether an HDU is the region table of a fov1 file.
func (h Header) IsFieldOfView() bool {
	return h.Get("TFIELDS") != "" && (strings.EqualFold(h.Get("HDUCLAS2"), "FOV") || strings.EqualFold(h.Get("EXTNAME"), "FOV"))
}

// column is a field of a binary table's rows.
type column struct {
	number, offset, repeat, width int
	code                          byte
}

var columnForm = regexp.MustCompile(`^(\d{0,7})([LXBIJKAEDCMPQ])`)

func (h Header) columns() (byName map[string]column, rowSize int, _ error) {
	widths := map[byte]int{'I': 2, 'J': 4, 'E': 4, 'K': 8, 'D': 8, 'C': 8, 'P': 8, 'M': 16, 'Q': 16}
	count, _ := strconv.Atoi(h.Get("TFIELDS"))
	byName = map[string]column{}
	for number := 1; number <= min(count, 999); number++ {
		form := columnForm.FindStringSubmatch(h.Get(fmt.Sprint("TFORM", number)))
		if form == nil {
			return nil, 0, fmt.Errorf("its TFORM%d is missing or wrong", number)
		}
		c := column{number: number, offset: rowSize, code: form[2][0], width: max(1, widths[form[2][0]])}
		if c.repeat, _ = strconv.Atoi(cmp.Or(form[1], "1")); c.code == 'X' {
			c.repeat = (c.repeat + 7) / 8
		}
		byName[strings.ToUpper(h.Get(fmt.Sprint("TTYPE", number)))] = c
		rowSize += c.repeat * c.width
	}
	return byName, rowSize, nil
}

func (c column) cell(row []byte) []byte { return row[c.offset : c.offset+c.repeat*c.width] }

func (c column) float(row []byte, i int) float64 {
	if c.code == 'E' {
		return float64(math.Float32frombits(binary.BigEndian.Uint32(c.cell(row)[4*i:])))
	}
	return math.Float64frombits(binary.BigEndian.Uint64(c.cell(row)[8*i:]))
}

// projection returns the TAN projection of the columns X and Y.
func (h Header) projection(x, y column) (tan sky.TAN, err error) {
	value := func(keyword string, c column, fallback string) float64 {
		name := fmt.Sprint(keyword, c.number)
		number, ok := Number(cmp.Or(h.Get(name), fallback))
		if !ok {
			err = fmt.Errorf("its %s is missing or no number, so its pixels cannot be put on the sky", name)
		}
		return number
	}
	if first, second := h.Get(fmt.Sprint("TCTYP", x.number)), h.Get(fmt.Sprint("TCTYP", y.number)); first != "RA---TAN" || second != "DEC--TAN" {
		return tan, fmt.Errorf("its X and Y have the projection %q, %q, and only RA---TAN, DEC--TAN is read", first, second)
	}
	for _, c := range []column{x, y} {
		if c.code != 'E' && c.code != 'D' || c.repeat != x.repeat || value("TSCAL", c, "1") != 1 || value("TZERO", c, "0") != 0 {
			return tan, errors.New("its X and Y are not unscaled floating-point arrays of one length")
		}
	}
	tan = sky.TAN{
		Reference: sky.Point{RA: value("TCRVL", x, ""), Dec: value("TCRVL", y, "")}, Rotation: value("TCROT", y, "0"),
		X: value("TCRPX", x, ""), Y: value("TCRPX", y, ""), ScaleX: value("TCDLT", x, ""), ScaleY: value("TCDLT", y, ""),
	}
	return tan, err
}

// ReadRegion returns the polygons of a region table, on the sky, and the names
// of the other shapes, which it passes over.
func ReadRegion(h Header, data io.Reader) (polygons []sky.Polygon, others []string, _ error) {
	columns, rowSize, err := h.columns()
	if err != nil {
		return nil, nil, err
	}
	x, y, shape := columns["X"], columns["Y"], columns["SHAPE"]
	rows, _ := strconv.Atoi(h.Get("NAXIS2"))
	switch {
	case x.repeat == 0 || y.repeat == 0 || shape.repeat == 0:
		return nil, nil, errors.New("its region table lacks one of the columns X, Y and SHAPE")
	case h.Get("NAXIS1") != strconv.Itoa(rowSize):
		return nil, nil, errors.New("its NAXIS1 is not the width of its columns")
	case rows > maxRegionBytes/rowSize || rowSize > maxRegionBytes:
		return nil, nil, fmt.Errorf("its region table is larger than the limit of %d MiB", maxRegionBytes>>20)
	}
	tan, err := h.projection(x, y)
	if err != nil {
		return nil, nil, err
	}
	row := make([]byte, rowSize)
	for range rows {
		if _, err := io.ReadFull(data, row); err != nil {
			return nil, nil, cutShort(err)
		}
		if name, _, _ := strings.Cut(string(shape.cell(row)), "\x00"); !strings.EqualFold(strings.TrimSpace(name), "polygon") {
			others = append(others, strings.TrimSpace(name))
			continue
		}
		polygons = append(polygons, outline(row, x, y, tan))
	}
	return polygons, others, nil
}

// outline ends where the first vertex returns or the padding begins.
func outline(row []byte, x, y column, tan sky.TAN) (polygon sky.Polygon) {
	for i := range x.repeat {
		px, py := x.float(row, i), y.float(row, i)
		if math.IsNaN(px) || math.IsNaN(py) || i > 2 && px == x.float(row, 0) && py == y.float(row, 0) {
			break
		}
		polygon = append(polygon, tan.Sky(px, py))
	}
	return polygon
}
