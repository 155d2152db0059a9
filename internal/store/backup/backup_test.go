package backup

import (
	"bytes"
	"compress/gzip"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/testing/testenv"
)

func written(rows ...[]any) []byte {
	var file bytes.Buffer
	w := NewWriter(&file)
	w.Begin(Header{Format: 1})
	w.Table(Table{"t", []Column{{"a", Integer}, {"b", Boolean}, {"c", Text}, {"d", Bytes}, {"e", Text}}})
	for _, row := range rows {
		w.Row(row)
	}
	w.Close()
	return file.Bytes()
}

func read(file []byte) (rows [][]any, err error) {
	_, _, err = Read(bytes.NewReader(file), func(_ *Table, row []any) error { rows = append(rows, row); return nil })
	return rows, err
}

func TestRowsComeBackOrTheFileIsRefused(t *testing.T) {
	row := rapid.Custom(func(t *rapid.T) []any {
		return []any{
			rapid.Int64().Draw(t, "a"), rapid.Bool().Draw(t, "b"), rapid.String().Draw(t, "c"),
			rapid.SliceOf(rapid.Byte()).Draw(t, "d"), nil,
		}
	})
	testenv.Property(t, func(t *rapid.T) {
		rows := rapid.SliceOfN(row, 1, 5).Draw(t, "rows")
		file := written(rows...)
		if got, err := read(file); err != nil || !reflect.DeepEqual(got, rows) {
			t.Fatalf("%v, %v", got, err)
		}
		at := rapid.IntRange(0, len(file)-1).Draw(t, "at")
		if _, err := read(file[:at]); err == nil {
			t.Fatal("a truncated file was taken")
		}
		// A few of gzip's bits say nothing of the content.
		file[at] ^= 1 << rapid.IntRange(0, 7).Draw(t, "bit")
		if got, err := read(file); err == nil && !reflect.DeepEqual(got, rows) {
			t.Fatal("an altered file was taken")
		}
	})
}

func FuzzRead(f *testing.F) {
	f.Add(`{"datagate_backup":1,"format":1}
{"table":"t","columns":[{"name":"a","type":"bytes"}]}
["AA=="]
{"rows":1,"sha256":""}
`)
	f.Fuzz(func(t *testing.T, content string) {
		var file bytes.Buffer
		w, _ := gzip.NewWriterLevel(&file, gzip.NoCompression)
		w.Write([]byte(content))
		w.Close()
		if _, err := read(file.Bytes()); err == nil {
			t.Errorf("%q was taken without a seal", content)
		}
	})
}
