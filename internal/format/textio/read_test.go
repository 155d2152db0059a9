package textio_test

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/format/textio"
)

func TestLimits(t *testing.T) {
	for _, c := range []struct {
		name  string
		size  int
		limit int64
		want  string
	}{
		{"at the limit", 1024, 1024, "<nil>"},
		{"one byte more", 1025, 1024, "it is larger than the limit of 1 KiB"},
		{"a limit that is not round", 2000, 1500, "it is larger than the limit of 1500 bytes"},
	} {
		t.Run(c.name, func(t *testing.T) {
			content := strings.Repeat("a", c.size)
			if _, err := textio.ReadAll(strings.NewReader(content), c.limit); fmt.Sprint(err) != c.want {
				t.Errorf("ReadAll: %v", err)
			}
			if _, err := io.ReadAll(textio.Limit(strings.NewReader(content), c.limit)); fmt.Sprint(err) != c.want {
				t.Errorf("Limit: %v", err)
			}
		})
	}
}

func TestReadFileNamesThePathOnce(t *testing.T) {
	path := filepath.Join(t.TempDir(), "missing")
	_, err := textio.ReadFile(path, 1)
	if !errors.Is(err, fs.ErrNotExist) || strings.LastIndex(err.Error(), path) != 0 {
		t.Errorf("error %v", err)
	}
}

func TestFormatFloat(t *testing.T) {
	for _, c := range []struct {
		number float64
		bits   int
		want   string
	}{
		{0, 64, "0"},
		{math.NaN(), 64, ""},
		{1e-7, 64, "1e-07"},
		{1 << 24, 64, "16777216"},
		{1 << 24, 32, "1.6777216e+07"},
		{1e15, 64, "1e+15"},
	} {
		if got := textio.FormatFloat(c.number, c.bits); got != c.want {
			t.Errorf("%v in %d bits is %q, want %q", c.number, c.bits, got, c.want)
		}
	}
}

func TestValue(t *testing.T) {
	for cell, want := range map[string]string{`="00927"`: "00927", "#N/A": "", "NaN": "", "--": "", "Nan": "Nan"} {
		if got := textio.Value(cell); got != want {
			t.Errorf("%s gives %q, want %q", cell, got, want)
		}
	}
}

func TestRowCheck(t *testing.T) {
	for cells, want := range map[string]string{
		"a,b":    "<nil>",
		"a,b, ,": "<nil>",
		"a,b,c":  "it has 3 cells and the header 2;",
		"\xe9":   "it is not UTF-8",
	} {
		err := textio.NewRow(1, strings.Split(cells, ",")).Check(2)
		if !strings.HasPrefix(fmt.Sprint(err), want) {
			t.Errorf("%q: error %v, want %s", cells, err, want)
		}
	}
}

func TestOverlaps(t *testing.T) {
	year, _ := textio.ParseSpan("2012")
	for text, want := range map[string]bool{"2012-12-31": true, "2013": false, "2011/": true, "/2011": false} {
		span, ok := textio.ParseSpan(text)
		if !ok || span.Overlaps(year) != want || year.Overlaps(span) != want {
			t.Errorf("%s and 2012: want %v", text, want)
		}
	}
}
