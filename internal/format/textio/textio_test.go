package textio

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/testing/testenv"
)

func encode(t *testing.T, enc encoding.Encoding, text string) []byte {
	t.Helper()
	data, err := enc.NewEncoder().Bytes([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("error %v, want one with %q", err, want)
	}
}

func list(data []byte, charset string) ([]string, error) {
	text, err := Decode(data, charset)
	if err != nil {
		return nil, err
	}
	return List(text)
}

func TestListInAnyEncoding(t *testing.T) {
	const text = "# a comment\r\n one \r\rtwö\n"
	for name, c := range map[string]struct {
		enc     encoding.Encoding
		charset string
	}{
		"UTF-8":                {unicode.UTF8, ""},
		"mark outranks header": {unicode.UTF8BOM, "iso-8859-1"},
		"UTF-16 LE":            {unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), ""},
		"UTF-16 BE, no mark":   {unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), ""},
		"UTF-32":               {utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), ""},
		"named code page":      {charmap.CodePage850, "cp850"},
	} {
		got, err := list(encode(t, c.enc, text), c.charset)
		if err != nil || !cmp.Equal(got, []string{"one", "twö"}) {
			t.Errorf("%s: %q, %v", name, got, err)
		}
	}
	_, err := list(encode(t, charmap.Windows1252, text), "")
	wantError(t, err, "line 4 is not UTF-8")
	_, err = list([]byte("PK\x03\x04abc"), "")
	wantError(t, err, "binary")
	_, err = list([]byte("a"), "klingon")
	wantError(t, err, "klingon")
	if got, err := list([]byte("# caf\xe9\none\xa0\n"), ""); err != nil || !cmp.Equal(got, []string{"one"}) {
		t.Errorf("legacy bytes outside the values: %q, %v", got, err)
	}
}

func TestXMLInAnyDeclaredCharset(t *testing.T) {
	for _, c := range []struct {
		enc                    encoding.Encoding
		declared, header, text string
	}{
		{charmap.ISO8859_1, "ISO-8859-1", "utf-8", "Genève"},
		{charmap.KOI8R, "koi8-r", "", "Пулково"},
		{japanese.ShiftJIS, "Shift_JIS", "", "天文台"},
		{unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "UTF-16", "", "Genève"},
		{unicode.UTF8, "UTF-16", "", "Genève"},
		{charmap.ISO8859_1, "UTF-8", "latin1", "Genève"},
	} {
		root, err := ParseXML(encode(t, c.enc, `<?xml version="1.1" encoding="`+c.declared+`"?><a>`+c.text+`</a>`), c.header)
		if err != nil || root.Text() != c.text {
			t.Errorf("%+v: %v, %v", c, root, err)
		}
	}
}

func TestXMLRefusals(t *testing.T) {
	for document, want := range map[string]string{
		"":                                     "empty",
		`{"a": 1}`:                             "not XML",
		"<!DOCTYPE html>\n<html><br>":          "web page",
		"<?xml version='1.0'?>\n<a>\n<b></a>":  "line 3",
		"<a>\n\xe9</a>":                        "line 2 is not UTF-8",
		"<a/>\n<a/>":                           "second root",
		"<a>x?b=1&c=2</a>":                     "&amp;",
		strings.Repeat("<a>", MaxXMLDepth+1):   "limit of 64",
		`<!DOCTYPE a [<!ENTITY e "x">]><a>&e;`: "not expanded",

		`<!DOCTYPE a [<!ENTITY e SYSTEM "file:///etc/hostname">]><a>&e;</a>`: "not expanded",
		"<a>" + strings.Repeat("<b/>", MaxXMLElements) + "</a>":              "more elements",
	} {
		_, err := ParseXML([]byte(document), "")
		wantError(t, err, want)
	}
}

func TestXMLTextSurvives(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		text := rapid.StringMatching(`[a-z<>&"'é天\]]{1,20}`).Draw(t, "text")
		var escaped bytes.Buffer
		_ = xml.EscapeText(&escaped, []byte(text))
		root, err := ParseXML([]byte(`<n:A xmlns:n="urn:x" B="`+escaped.String()+`"><c>`+escaped.String()+`</c></n:A>`), "")
		if err != nil || !root.Is("a") || root.Attr("b") != text || root.Child("C").Text() != text {
			t.Fatalf("%q came back as %+v, %v", text, root, err)
		}
	})
}

func isWord(cell string) bool { return strings.HasPrefix(cell, "w") && len(cell) == 2 }

func allRows(text Text) ([]Row, error) {
	var all []Row
	for row, err := range RowsWithoutComments(strings.NewReader(text.Content), isWord) {
		if err != nil {
			return all, err
		}
		all = append(all, Row{Line: row.Line, Cells: row.Cells})
	}
	return all, nil
}

func TestTable(t *testing.T) {
	for content, want := range map[string][]Row{
		"w1,w2\n\n,,\n# no\nw3\n": {{Line: 1, Cells: []string{"w1", "w2"}}, {Line: 5, Cells: []string{"w3"}}},
		"w1;a,b,c,d\n":            {{Line: 1, Cells: []string{"w1", "a,b,c,d"}}},
		"w1\t\tw2\t\n":            {{Line: 1, Cells: []string{"w1", "", "w2"}}},
		"sep=|\na|b,c":            {{Line: 2, Cells: []string{"a", "b,c"}}},
		"w1, \"a,b\"\nw2,5\" x\nw3,": {
			{Line: 1, Cells: []string{"w1", "a,b"}}, {Line: 2, Cells: []string{"w2", `5" x`}},
			{Line: 3, Cells: []string{"w3"}},
		},
	} {
		if got, err := allRows(Text{Content: content}); err != nil || !cmp.Equal(got, want) {
			t.Errorf("%q: %v, %v", content, got, err)
		}
	}
	_, err := allRows(Text{Content: "w1,w2\nw3,\"open\nw4,w5\n"})
	wantError(t, err, "line 2: a quoted cell is not closed")
}

func TestTableReadsWhatSpreadsheetsWrite(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		var saved bytes.Buffer
		writer := csv.NewWriter(&saved)
		writer.Comma = rapid.SampledFrom([]rune("\t,;|")).Draw(t, "separator")
		writer.UseCRLF = rapid.Bool().Draw(t, "crlf")
		var want []Row
		for i, cell := range rapid.SliceOfN(rapid.StringMatching(`a[a,;|"é]{0,6}`), 1, 5).Draw(t, "cells") {
			want = append(want, Row{Line: i + 1, Cells: []string{"w1", cell}})
			_ = writer.Write(want[i].Cells)
		}
		writer.Flush()
		text, _ := Decode(saved.Bytes(), "")
		if got, err := allRows(text); err != nil || !cmp.Equal(got, want) {
			t.Fatalf("%q: %v, %v", saved.String(), got, err)
		}
	})
}

func FuzzDecoders(f *testing.F) {
	for _, seed := range []string{
		"a,b\n\"c\",d\"\n", "\xff\xfea\x00", "<?xml encoding='latin1'?><a b='c'>\xe9<d/></a>", "sep=;\na;b",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if root, err := ParseXML(data, ""); err == nil && !utf8.ValidString(root.Text()) {
			t.Errorf("XML text is not UTF-8: %q", root.Text())
		}
		text, err := Decode(data, "")
		if err != nil {
			return
		}
		if !utf8.ValidString(text.Content) {
			t.Errorf("text is not UTF-8: %q", text.Content)
		}
		rows, _ := allRows(text)
		for _, row := range rows {
			if row.Line < 1 || row.Cells[len(row.Cells)-1] == "" {
				t.Errorf("bad row %+v", row)
			}
		}
	})
}
