package fits_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/datagate/datagate/internal/format/fits"
)

// bigEndian returns values as FITS stores them.
func bigEndian(values ...any) string {
	var data []byte
	for _, value := range values {
		var err error
		data, err = binary.Append(data, binary.BigEndian, value)
		if err != nil {
			panic(err)
		}
	}
	return string(data)
}

// onlyCell reads a table of one row and one column, and returns its cell or its error.
func onlyCell(pairs, data string) string {
	defaults := fmt.Sprintf("XTENSION=BINTABLE TFIELDS=1 TTYPE1=col NAXIS1=%d NAXIS2=1 ", len(data))
	table, err := fits.NewTable(headerOf(defaults+pairs), []byte(data))
	if err != nil {
		return "error: " + err.Error()
	}
	for cells, err := range table.Rows() {
		if err != nil {
			return "error: " + err.Error()
		}
		return cells[0]
	}
	return "no rows"
}

func TestBinaryCells(t *testing.T) {
	const outside = "error: row 1, col: its array lies outside the table's heap"
	for _, c := range []struct{ name, header, data, want string }{
		{"padded text", "TFORM1=6A", "M31 \x00x", "M31"},
		{"array of texts", "TFORM1=6A TDIM1=(3,2)", "ab cd ", "ab; cd"},
		{"logical", "TFORM1=L", "T", "T"},
		{"bits", "TFORM1=9X", "\xff\x80", "ff80"},
		{"byte without a sign", "TFORM1=B", "\xff", "255"},
		{"negative short", "TFORM1=I", bigEndian(int16(-2)), "-2"},
		{"array without its nulls", "TFORM1=3J TNULL1=-1", bigEndian([]int32{1, -1, 3}), "1 3"},
		{
			"unsigned long", "TFORM1=K TZERO1=9223372036854775808",
			bigEndian(int64(math.MaxInt64)), "18446744073709551615",
		},
		{"scaled integer", "TFORM1=I TSCAL1=0.1", bigEndian(int16(3)), "0.3"},
		{"float", "TFORM1=E", bigEndian(float32(0.1)), "0.1"},
		{"scaled double", "TFORM1=D TSCAL1=2 TZERO1=1", bigEndian(1.25), "3.5"},
		{"NaN", "TFORM1=D", bigEndian(math.NaN()), ""},
		{"heap", "TFORM1=PA(3) NAXIS1=8", bigEndian([]int32{3, 1}) + "xabc", "abc"},
		{"heap after a gap", "TFORM1=QI NAXIS1=16 THEAP=18", bigEndian([]int64{1, 0}, []int16{0, 7}), "7"},
		{"array past the heap", "TFORM1=PA NAXIS1=8", bigEndian([]int32{4, 1}) + "xabc", outside},
		{"negative offset", "TFORM1=PA NAXIS1=8", bigEndian([]int32{1, -1}) + "x", outside},
		{"enormous array", "TFORM1=QD NAXIS1=16", bigEndian([]int64{1 << 61, 0}) + "x", outside},
		{"negative THEAP", "TFORM1=PA NAXIS1=8 THEAP=-1", bigEndian([]int32{1, 0}) + "x", outside},
		{"negative row count", "TFORM1=A NAXIS2=-1", "x", "no rows"},
		{"no form", "", "x", "error: its TFORM1 is missing or wrong"},
		{"too many fields", "TFIELDS=1000", "x", "error: its TFIELDS is missing or wrong"},
		{"narrow row", "TFORM1=J", "x", "error: its NAXIS1 is less than the width of its columns"},
		{"missing row", "TFORM1=A NAXIS2=2", "x", "error: it ends inside an HDU, so it is cut short"},
		{"bad scale", "TFORM1=B TSCAL1=x", "x", "error: its TSCAL1 or TZERO1 is not a number"},
		{
			"compressed", "ZTABLE=T", "x",
			"error: its table is compressed or stored by columns; save it as a plain FITS table",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := onlyCell(c.header, c.data); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func TestASCIICells(t *testing.T) {
	for _, c := range []struct{ name, header, data, want string }{
		{"text at its column", "TFORM1=A3 TBCOL1=3", "xxM31x", "M31"},
		{"integer keeps its zeros", "TFORM1=I5", "00927", "00927"},
		{"scaled integer", "TFORM1=I2 TZERO1=100", "27", "127"},
		{"exponent with a D", "TFORM1=D6.1", " 1.5D2", "150"},
		{"implied point", "TFORM1=F5.2", "12345", "123.45"},
		{"null", "TFORM1=I3 TNULL1=-99", "-99", ""},
		{"NaN", "TFORM1=F3.1", "NaN", ""},
		{"no number", "TFORM1=F3.1", "abc", `error: row 1, col: "abc" is not a number`},
		{"binary form", "TFORM1=3A", "abc", "error: its TFORM1 is missing or wrong"},
		{"past the row", "TFORM1=A3 TBCOL1=2", "abc", "error: its TBCOL1 is missing, or puts the column outside the row"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := onlyCell("XTENSION=TABLE TBCOL1=1 "+c.header, c.data); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func TestATableOfSeveralRowsAndFields(t *testing.T) {
	h := headerOf("XTENSION=BINTABLE NAXIS1=10 NAXIS2=2 TFIELDS=2 TTYPE1=id TFORM1=2A TTYPE2=ra TFORM2=D TUNIT2=deg")
	if !h.IsTable() || headerOf("XTENSION=IMAGE").IsTable() {
		t.Error("a table is not told from an image")
	}
	table, err := fits.NewTable(h, []byte("a1"+bigEndian(10.5)+"b2"+bigEndian(266.25)))
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for i, field := range table.Fields {
		got = append(got, fmt.Sprintf("%s [%s] float=%v", field.Name, table.FieldKeyword("TUNIT", i+1), field.IsFloat))
	}
	for cells, err := range table.Rows() {
		got = append(got, strings.Join(cells, ",")+errorText(err))
	}
	want := []string{"id [] float=false", "ra [deg] float=true", "a1,10.5", "b2,266.25"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}
