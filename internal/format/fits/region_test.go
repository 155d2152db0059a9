package fits_test

import (
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/datagate/datagate/internal/format/fits"
	"github.com/datagate/datagate/internal/format/sky"
)

// regionHeader describes one row, with five vertices. The pixel (100, 200) is at
// (30°, 0°), and a pixel is a thousandth of a degree, with east to the left.
const regionHeader = `NAXIS1=68 NAXIS2=1 TFIELDS=3 TTYPE1=shape TFORM1=8A
	TTYPE2=X TFORM2=5D TCTYP2=RA---TAN TCRVL2=30 TCRPX2=100 TCDLT2=-1D-3
	TTYPE3=Y TFORM3=5E TCTYP3=DEC--TAN TCRVL3=0 TCRPX3=200 TCDLT3=1D-3 `

func regionRow(shape string, x [5]float64, y [5]float32) string {
	return (shape + strings.Repeat("\x00", 8))[:8] + bigEndian(x, y)
}

func TestReadRegion(t *testing.T) {
	x, y := [5]float64{100, 110, 100, 100, 0}, [5]float32{200, 200, 210, 200, 0}
	closed := regionRow("Polygon", x, y)
	triangle := []sky.Polygon{{{RA: 30, Dec: 0}, {RA: 29.99, Dec: 0}, {RA: 30, Dec: 0.01}}}
	for _, c := range []struct {
		name, header, data string
		polygons           []sky.Polygon
		others             []string
	}{
		{"ends where it closes", "", closed, triangle, nil},
		{"ends at its padding", "", regionRow("POLYGON ", [5]float64{100, 110, 100, math.NaN()}, y), triangle, nil},
		{"other shapes are named", "NAXIS2=2", regionRow("Circle ", x, y) + closed, triangle, []string{"Circle"}},
		{"a further column of bits", "TFIELDS=4 TFORM4=9X NAXIS1=70", closed + "\x00\x00", triangle, nil},
		{
			"rotated", "TCROT3=180", closed,
			[]sky.Polygon{{{RA: 30, Dec: 0}, {RA: 30.01, Dec: 0}, {RA: 30, Dec: -0.01}}}, nil,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			polygons, others, err := fits.ReadRegion(headerOf(regionHeader+c.header), strings.NewReader(c.data))
			if err != nil || !cmp.Equal(c.others, others) {
				t.Errorf("other shapes %q, error %v", others, err)
			}
			if diff := cmp.Diff(c.polygons, polygons, cmpopts.EquateApprox(0, 1e-8)); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestReadRegionRefusals(t *testing.T) {
	for change, want := range map[string]string{
		"TFORM2=?":        "its TFORM2 is missing or wrong",
		"TTYPE3=Z":        "lacks one of the columns X, Y and SHAPE",
		"NAXIS1=67":       "its NAXIS1 is not the width of its columns",
		"NAXIS2=1000000":  "larger than the limit of 8 MiB",
		"TCTYP2=RA---SIN": `the projection "RA---SIN", "DEC--TAN"`,
		"TFORM3=5J":       "not unscaled floating-point arrays",
		"TSCAL2=2":        "not unscaled floating-point arrays",
		"TCRVL2=":         "its TCRVL2 is missing or no number",
		"NAXIS2=2":        "it is cut short",
	} {
		t.Run(change, func(t *testing.T) {
			oneRow := strings.NewReader(strings.Repeat(" ", 68))
			_, _, err := fits.ReadRegion(headerOf(regionHeader+change), oneRow)
			if !strings.Contains(errorText(err), want) {
				t.Errorf("error %v, want %q", err, want)
			}
		})
	}
}

func TestIsFieldOfView(t *testing.T) {
	for pairs, want := range map[string]bool{
		"TFIELDS=3 EXTNAME='fov'":    true,
		"TFIELDS=3 HDUCLAS2='FOV'":   true,
		"TFIELDS=3 EXTNAME='EVENTS'": false,
		"EXTNAME='FOV'":              false,
	} {
		if got := firstHeader(t, fits.IsRegionKeyword, keywords(pairs)...).IsFieldOfView(); got != want {
			t.Errorf("%s: %v", pairs, got)
		}
	}
}
