package votable

import (
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/testing/testenv"
)

func TestEachSerialisationAsAstropyWritesIt(t *testing.T) {
	python := testenv.Program(t, "/usr/bin/python3", "-c", "import astropy")
	for _, format := range []string{"tabledata", "binary", "binary2"} {
		document, err := exec.Command(python, "testdata/write.py", format).Output()
		if err != nil || !strings.Contains(string(document), "<"+strings.ToUpper(format)+">") {
			t.Fatalf("%s: %v\n%s", format, err, document)
		}
		table, err := Parse(document, "")
		if err != nil {
			t.Fatalf("%s: %v", format, err)
		}
		var got []string
		for _, row := range table.Rows {
			got = append(got, row[table.Column("fixed")], row[table.Column("Title")], row[table.Column("url")])
		}
		want := []string{"ab", "Genève 天", "https://a.example/?a&b", "12345678", "", "ftp://b.example"}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s:\n%s", format, diff)
		}
	}
}

func document(content string) []byte {
	const start = `<VOTABLE><RESOURCE type="results"><INFO name="QUERY_STATUS" value="OK"/>`
	return []byte(start + content + `</RESOURCE></VOTABLE>`)
}

func stream(element, fields string, data []byte) []byte {
	const table = `<TABLE>%s<DATA><%s><STREAM encoding="base64">%s</STREAM></%[2]s></DATA></TABLE>`
	return document(fmt.Sprintf(table, fields, element, base64.StdEncoding.EncodeToString(data)))
}

const textField = `<FIELD name="t" datatype="char" arraysize="*"/>`

func TestFailures(t *testing.T) {
	for _, c := range []struct {
		document []byte
		want     string
	}{
		{document(`<TABLE/><INFO name="QUERY_STATUS" value="ERROR">out of time</INFO>`), "reported an error: out of time"},
		{[]byte(`<VOTABLE><INFO name="Error" value="no such table"/></VOTABLE>`), "no such table"},
		{[]byte(`<VOTABLE/>`), "neither a table nor a status"},
		{[]byte(`<capabilities/>`), "not a VOTable"},
		{document(`<TABLE>` + textField + `<DATA><TABLEDATA><TR/></TABLEDATA></DATA></TABLE>`), "0 cells for 1 fields"},
		{stream("BINARY", textField, []byte{0xff, 0xff, 0xff, 0xff, 'a'}), "middle of a row"},
		{stream("BINARY", `<FIELD datatype="char" arraysize="0"/>`, []byte{1}), "more cells than the limit"},
		{stream("BINARY2", `<FIELD datatype="text"/>`, nil), "unknown datatype"},
		{document(`<TABLE><DATA><BINARY><STREAM href="file:///tmp/x"/></BINARY></DATA></TABLE>`), "not inline"},
	} {
		if _, err := Parse(c.document, ""); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: error %v, want %q", c.document, err, c.want)
		}
	}
}

func TestNullFlagsHideTheirCells(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		cells := rapid.SliceOfN(rapid.StringMatching(`[a-z]{1,5}`), 1, 20).Draw(t, "cells")
		data := make([]byte, (len(cells)+7)/8)
		for i, cell := range cells {
			data = append(binary.BigEndian.AppendUint32(data, uint32(len(cell))), cell...)
			if rapid.Bool().Draw(t, "null") {
				data[i/8] |= 0x80 >> (i % 8)
				cells[i] = ""
			}
		}
		table, err := Parse(stream("BINARY2", strings.Repeat(textField, len(cells)), data), "")
		if err != nil || !cmp.Equal(table.Rows, [][]string{cells}) {
			t.Fatalf("%+v, %v", table, err)
		}
	})
}

func FuzzParse(f *testing.F) {
	f.Add(
		"BINARY2",
		`<FIELD datatype="unicodeChar" arraysize="2x*"/><FIELD datatype="bit" arraysize="3"/>`,
		[]byte{0, 0, 0, 0, 1, 0, 'a', 0, 'b', 0},
	)
	f.Add("BINARY", textField, []byte{0, 0, 0, 1, 'a'})
	f.Fuzz(func(t *testing.T, element, fields string, data []byte) {
		table, err := Parse(stream(element, fields, data), "")
		for i := 0; err == nil && i < len(table.Rows); i++ {
			if len(table.Rows[i]) != len(table.fields) {
				t.Fatalf("row %d has %d cells", i, len(table.Rows[i]))
			}
		}
	})
}
