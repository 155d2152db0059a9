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
	isNamedFOV := strings.EqualFold(h.Get("HDUCLAS2"), "FOV") || strings.EqualFold(h.Get("EXTNAME"), "FOV")
	return isNamedFOV && h.Get("TFIELDS") != ""
}

// column is a field of a binary table's rows.
type column struct {
	number, offset, repeat, width int
	code                          byte
}

var columnForm = regexp.MustCompile(`^(\d{0,7})([LXBIJKAEDCMPQ])`)

func (h Header) columns() (byName map[string]column, rowSize int, _ error) {
	count, _ := strconv.Atoi(h.Get("TFIELDS"))
	byName = map[string]column{}
	for number := 1; number <= min(count, 999); number++ {
		form := columnForm.FindStringSubmatch(h.Get(fmt.Sprint("TFORM", number)))
		if form == nil {
			return nil, 0, fmt.Errorf("its TFORM%d is missing or wrong", number)
		}
		c := column{number: number, offset: rowSize, code: form[2][0], width: elementSize[form[2]]}
		c.repeat, _ = strconv.Atoi(cmp.Or(form[1], "1"))
		if c.code == 'X' { // bits, which are packed into bytes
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
	first := h.Get(fmt.Sprint("TCTYP", x.number))
	second := h.Get(fmt.Sprint("TCTYP", y.number))
	if first != "RA---TAN" || second != "DEC--TAN" {
		return tan, fmt.Errorf("its X and Y have the projection %q, %q, and only RA---TAN, DEC--TAN is read", first, second)
	}
	for _, c := range []column{x, y} {
		isFloat := c.code == 'E' || c.code == 'D'
		isScaled := value("TSCAL", c, "1") != 1 || value("TZERO", c, "0") != 0
		if !isFloat || isScaled || c.repeat != x.repeat {
			return tan, errors.New("its X and Y are not unscaled floating-point arrays of one length")
		}
	}
	tan = sky.TAN{
		Reference: sky.Point{RA: value("TCRVL", x, ""), Dec: value("TCRVL", y, "")},
		Rotation:  value("TCROT", y, "0"),
		X:         value("TCRPX", x, ""),
		Y:         value("TCRPX", y, ""),
		ScaleX:    value("TCDLT", x, ""),
		ScaleY:    value("TCDLT", y, ""),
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
		name := characters(shape.cell(row))
		if !strings.EqualFold(name, "polygon") {
			others = append(others, name)
			continue
		}
		polygons = append(polygons, outline(row, x, y, tan))
	}
	return polygons, others, nil
}

// outline returns a row's polygon, which ends where the first vertex comes again or the padding of NaNs begins.
func outline(row []byte, x, y column, tan sky.TAN) (polygon sky.Polygon) {
	for i := range x.repeat {
		px, py := x.float(row, i), y.float(row, i)
		isPadding := math.IsNaN(px) || math.IsNaN(py)
		isClosed := i > 2 && px == x.float(row, 0) && py == y.float(row, 0)
		if isPadding || isClosed {
			break
		}
		polygon = append(polygon, tan.Sky(px, py))
	}
	return polygon
}
