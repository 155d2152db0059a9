package output_test

import (
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/format/output"
)

func TestJSONIsIndentedAndKeepsURLsReadable(t *testing.T) {
	var got strings.Builder
	err := output.JSON(&got, struct{ URL string }{"https://a.example/?a&b<c"})
	const want = "{\n  \"URL\": \"https://a.example/?a&b<c\"\n}\n"
	if err != nil || got.String() != want {
		t.Errorf("got %q, %v", got.String(), err)
	}
}

func TestPrintable(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"ASCII", "ADS/Sa.CXO#obs/00927", "ADS/Sa.CXO#obs/00927"},
		{"other alphabets", "Genève 天", "Genève 天"},
		{"terminal escape", "\x1b[2J", "<U+001B>[2J"},
		{"line break", "a\r\nb", "a<U+000D><U+000A>b"},
		{"delete", "a\x7f", "a<U+007F>"},
		{"change of direction", "a\u202eb", "a<U+202E>b"},
		{"not UTF-8", "a\x9b", "a\ufffd"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := output.Printable(c.text); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func TestSpreadsheet(t *testing.T) {
	for _, c := range []struct{ name, cell, want string }{
		{"empty", "", ""},
		{"text with a comma", "Doe, J.", `"Doe, J."`},
		{"negative number", "-1", "-1"},
		{"number with a plus", "+1", "'+1"},
		{"formula", "=1+1", "'=1+1"},
		{"subtraction", "-1-1", "'-1-1"},
		{"function", "@SUM(A1)", "'@SUM(A1)"},
		{"formula after spaces", "  =1", "'  =1"},
		{"formula after a tab", "\t=1", "<U+0009>=1"},
		{"formula after a semicolon", "a;=1;@b", "a;'=1;'@b"},
	} {
		t.Run(c.name, func(t *testing.T) {
			var got strings.Builder
			err := output.Spreadsheet(&got, [][]string{{"id", c.cell}})
			if want := "id," + c.want + "\n"; err != nil || got.String() != want {
				t.Errorf("got %q, %v, want %q", got.String(), err, want)
			}
		})
	}
}
