package votable

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

func TestSurveyDescribesColumns(t *testing.T) {
	file, err := Survey(document(`
		<COOSYS ID="icrs" system="ICRS" equinox="J2000"/>
		<TIMESYS ID="time" timeorigin="MJD-origin" timescale="TT" refposition="TOPOCENTER"/>
		<TABLE ID="main">
			<GROUP ref="icrs"><FIELDref ref="dec"/></GROUP>
			<FIELD name="ra" datatype="double" unit="deg" ucd="pos.eq.ra" ref="old"/>
			<FIELD ID="dec" datatype="float"/>
			<FIELD name="start" datatype="int" xtype="mjd" ref="time"/>
		</TABLE>
		<COOSYS ID="old" system="eq_FK4" equinox="B1950"/>
		<INFO name="QUERY_STATUS" value="OVERFLOW"/>`), "")
	if err != nil {
		t.Fatal(err)
	}
	clock := TimeSystem{Origin: "MJD-origin", Scale: "TT", Position: "TOPOCENTER"}
	want := &File{
		Tables: []*Stored{{Name: "main", Columns: []Column{
			{Name: "ra", Unit: "deg", UCD: "pos.eq.ra", IsFloat: true, Frame: "eq_FK4 B1950"},
			{Name: "dec", IsFloat: true, Frame: "ICRS"},
			{Name: "start", XType: "mjd", Time: clock},
		}}},
		Frames: []string{"ICRS", "eq_FK4 B1950"}, Times: []TimeSystem{clock}, Overflow: true,
	}
	if diff := cmp.Diff(want, file, cmpopts.IgnoreUnexported(Stored{}, Column{})); diff != "" {
		t.Error(diff)
	}
}

// storedRows returns the rows of a document's first table, with "|" between cells and ";" between rows.
func storedRows(document []byte) (string, error) {
	file, err := Survey(document, "")
	if err != nil {
		return "", err
	}
	var rows []string
	for cells, err := range file.Tables[0].Rows() {
		if err != nil {
			return "", err
		}
		rows = append(rows, strings.Join(cells, "|"))
	}
	return strings.Join(rows, ";"), nil
}

func tableData(fields, rows string) []byte {
	return document("<TABLE>" + fields + "<DATA><TABLEDATA>" + rows + "</TABLEDATA></DATA></TABLE>")
}

func fieldOf(datatype, arraysize string) string {
	return fmt.Sprintf(`<FIELD datatype=%q arraysize=%q/>`, datatype, arraysize)
}

func TestStoredRows(t *testing.T) {
	const nullable = `<FIELD datatype="int"><VALUES null="-1"/></FIELD>`
	for _, c := range []struct {
		name     string
		document []byte
		want     string
	}{
		{"no data", document("<TABLE>" + textField + "</TABLE>"), ""},
		{"text", tableData(textField, "<TR><TD> a&amp;b </TD></TR><TR><TD>0x1F</TD></TR>"), "a&b;0x1F"},
		{"null and hexadecimal", tableData(nullable+nullable, "<TR><TD>-1</TD><TD>0x1F</TD></TR>"), "|31"},
		{"NaN", tableData(fieldOf("float", "")+textField, "<TR><TD>NaN</TD><TD>NaN</TD></TR>"), "|NaN"},
		{"array of integers", stream("BINARY", fieldOf("short", "2"), []byte{0, 1, 0xff, 0xfe}), "1 -2"},
		{"float", stream("BINARY", fieldOf("float", ""), []byte{0x3f, 0xc0, 0, 0}), "1.5"},
		{"double", stream("BINARY", fieldOf("double", ""), []byte{0xc0, 4, 0, 0, 0, 0, 0, 0}), "-2.5"},
		{"padded text", stream("BINARY", fieldOf("char", "3"), []byte("a\x00xbcd")), "a;bcd"},
		{"wide text", stream("BINARY", fieldOf("unicodeChar", "*"), []byte{0, 0, 0, 1, 0x59, 0x29}), "天"},
		{"bits", stream("BINARY", fieldOf("bit", "3"), []byte{0xa0}), "a0"},
		{"null flag", stream("BINARY2", fieldOf("unsignedByte", ""), []byte{0x80, 7, 0, 200}), ";200"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got, err := storedRows(c.document); err != nil || got != c.want {
				t.Errorf("got %q, %v, want %q", got, err, c.want)
			}
		})
	}
}

func TestSurveyRefusals(t *testing.T) {
	for want, document := range map[string][]byte{
		"line 2 is not well-formed":    []byte("<VOTABLE>\n</TABLE>"),
		"reported an error there":      document(`<INFO name="QUERY_STATUS" value="ERROR"/>`),
		"inside another":               document("<TABLE><TABLE/></TABLE>"),
		"nested deeper":                document(strings.Repeat("<GROUP>", 100)),
		"more tables than the limit":   document(strings.Repeat("<TABLE/>", MaxTables+1)),
		"more fields than the limit":   tableData(strings.Repeat("<FIELD/>", MaxFields+1), ""),
		"its rows are in FITS":         document("<TABLE><DATA><FITS/></DATA></TABLE>"),
		"not inline base64":            document("<TABLE><DATA><BINARY><STREAM/></BINARY></DATA></TABLE>"),
		"row 2 has 0 cells":            tableData(textField, "<TR><TD/></TR><TR/>"),
		`in the encoding "base64"`:     tableData(textField, `<TR><TD encoding="base64">YQ==</TD></TR>`),
		"ends in the middle of a row":  stream("BINARY", fieldOf("int", ""), []byte{0}),
		"one with the arraysize 0":     stream("BINARY", fieldOf("char", "0"), []byte{0}),
		`the unusable arraysize "2x?"`: stream("BINARY", fieldOf("char", "2x?"), nil),
	} {
		t.Run(want, func(t *testing.T) {
			if _, err := storedRows(document); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("error %v", err)
			}
		})
	}
}

func TestParseFindsColumnsByNameAndType(t *testing.T) {
	fields := `<FIELD ID="id"/><FIELD name="URL" utype="ssa:Access.Reference"/>`
	table, err := Parse(tableData(fields, "<TR><TD>1</TD><TD> u </TD></TR>"), "")
	if err != nil {
		t.Fatal(err)
	}
	got := []int{table.Column("id"), table.Column("url"), table.ColumnOfType("access.reference"), table.Column("x")}
	if !cmp.Equal(got, []int{0, 1, 1, -1}) || !cmp.Equal(table.Rows, [][]string{{"1", "u"}}) {
		t.Errorf("columns %v, rows %q", got, table.Rows)
	}
}
