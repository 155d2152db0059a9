package fits_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/datagate/datagate/internal/format/fits"
)

// header returns the blocks of a header with these cards.
func header(cards ...string) string {
	var text strings.Builder
	for _, card := range cards {
		fmt.Fprintf(&text, "%-80s", card)
	}
	text.WriteString("END")
	return padded(text.String())
}

func padded(content string) string {
	return content + strings.Repeat(" ", (fits.BlockSize-len(content)%fits.BlockSize)%fits.BlockSize)
}

// keywords turns "NAXIS=0 BITPIX=8" into cards.
func keywords(pairs string) (cards []string) {
	for pair := range strings.FieldsSeq(pairs) {
		keyword, value, _ := strings.Cut(pair, "=")
		cards = append(cards, fmt.Sprintf("%-8s= %s", keyword, value))
	}
	return cards
}

func hdu(pairs string, dataSize int) string {
	return header(keywords(pairs)...) + padded(strings.Repeat("d", dataSize))
}

// headerOf turns "NAXIS=0 BITPIX=8" into a header that has been read. A later value replaces an earlier one.
func headerOf(pairs string) (h fits.Header) {
	for pair := range strings.FieldsSeq(pairs) {
		keyword, value, _ := strings.Cut(pair, "=")
		if i := slices.IndexFunc(h, func(c fits.Card) bool { return c.Keyword == keyword }); i >= 0 {
			h = slices.Delete(h, i, i+1)
		}
		h = append(h, fits.Card{Keyword: keyword, Value: value})
	}
	return h
}

func everyKeyword([]byte) bool { return true }

func errorText(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}

// firstHeader reads a primary header that has these cards after its first two.
func firstHeader(t *testing.T, wanted func([]byte) bool, cards ...string) (first fits.Header) {
	t.Helper()
	file := header(append(keywords("SIMPLE=T NAXIS=0"), cards...)...)
	err := fits.Walk(strings.NewReader(file), wanted, func(_ int, h fits.Header, _ io.Reader) error {
		first = h
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return first
}

func TestCardValues(t *testing.T) {
	for _, c := range []struct{ name, cards, want string }{
		{"number with a comment", "KEY     =   12.5 / in seconds", "12.5"},
		{"slash in a string", "KEY     = 'ADS/Sa.CXO#obs/00927' / dataset", "ADS/Sa.CXO#obs/00927"},
		{"doubled quote", "KEY     = 'Barnard''s star'", "Barnard's star"},
		{"only leading spaces count", "KEY     = '  a   '", "  a"},
		{"unclosed string", "KEY     = 'open", "open"},
		{"no value", "KEY       'remark'", ""},
		{"first of two", "KEY     = 1\nKEY     = 2", "1"},
		{"long string", "KEY     = 'one&'\nCONTINUE  'two&'\nCONTINUE  'three'", "onetwothree"},
		{"CONTINUE without &", "KEY     = 'one'\nCONTINUE  'two'", "one"},
		{"CONTINUE after another card", "KEY     = 'one&'\nHISTORY x\nCONTINUE  'two'", "one&"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := firstHeader(t, everyKeyword, strings.Split(c.cards, "\n")...).Get("KEY"); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func TestOnlyWantedAndStructuralCardsAreKept(t *testing.T) {
	cards := slices.Repeat([]string{"OBJECT  = 'M31'"}, 40) // more than one block holds
	cards = append(cards, "TTYPE12 = 'ra'", "COMMENT a remark")
	want := fits.Header{
		{Keyword: "NAXIS", Value: "0", Number: 2},
		{Keyword: "TTYPE12", Value: "ra", Number: 43},
		{Keyword: "COMMENT", Value: "a remark", Number: 44},
	}
	if diff := cmp.Diff(want, firstHeader(t, fits.IsTableKeyword, cards...)); diff != "" {
		t.Error(diff)
	}
}

func TestWalk(t *testing.T) {
	const cutShort = "it ends inside an HDU, so it is cut short"
	empty := hdu("SIMPLE=T NAXIS=0 EXTNAME=a", 0)
	image := hdu("SIMPLE=T BITPIX=-32 NAXIS=2 NAXIS1=100 NAXIS2=300 EXTNAME=a", 120_000)
	groups := hdu("SIMPLE=T BITPIX=16 NAXIS=2 NAXIS1=0 NAXIS2=700 GROUPS=T PCOUNT=21 GCOUNT=2 EXTNAME=a", 2884)
	withHeap := hdu("XTENSION=BINTABLE BITPIX=8 NAXIS=2 NAXIS1=8 NAXIS2=1 PCOUNT=2880 EXTNAME=b", 2888)
	last := hdu("XTENSION=IMAGE NAXIS=0 EXTNAME=z", 0)
	for _, c := range []struct{ name, file, visited, err string }{
		{"empty file", "", "", ""},
		{"not FITS", "identifier,url\n", "", ""},
		{"large image", image + last, "0a 1z", ""},
		{"random groups", groups + last, "0a 1z", ""},
		{"table with a heap", empty + withHeap + last, "0a 1b 2z", ""},
		{"no last padding", image[:fits.BlockSize+120_000], "0a", ""},
		{"zeros after the end", empty + strings.Repeat("\x00", fits.BlockSize), "0a", ""},
		{"one byte missing", image[:fits.BlockSize+119_999], "0a", "HDU 0: " + cutShort},
		{"header cut short", empty + last[:3*fits.CardSize], "0a 1z", "HDU 1: " + cutShort},
		{"no NAXIS", hdu("SIMPLE=T", 0), "0", "HDU 0: a header's NAXIS is missing or wrong"},
		{
			"negative axis", hdu("SIMPLE=T BITPIX=8 NAXIS=1 NAXIS1=-1", 0),
			"0", "HDU 0: a header's NAXIS1 is missing or wrong",
		},
		{
			"impossible size", hdu("SIMPLE=T BITPIX=8 NAXIS=2 NAXIS1=4000000000 NAXIS2=4000000000", 0),
			"0", "HDU 0: a header gives an impossible size",
		},
	} {
		for kind, r := range map[string]io.Reader{
			"file": strings.NewReader(c.file),
			"pipe": bytes.NewBufferString(c.file), // which cannot seek
		} {
			t.Run(c.name+" from a "+kind, func(t *testing.T) {
				var visited []string
				err := fits.Walk(r, everyKeyword, func(number int, h fits.Header, _ io.Reader) error {
					visited = append(visited, fmt.Sprint(number, h.Get("EXTNAME")))
					return nil
				})
				if got := strings.Join(visited, " "); got != c.visited || errorText(err) != c.err {
					t.Errorf("visited %q with the error %v, want %q and %q", got, err, c.visited, c.err)
				}
			})
		}
	}
}

func TestAVisitorGetsItsDataAndCanEndTheWalk(t *testing.T) {
	file := hdu("SIMPLE=T BITPIX=8 NAXIS=1 NAXIS1=3", 3) + hdu("XTENSION=IMAGE NAXIS=0", 0)
	enough := errors.New("enough")
	var seen []string
	err := fits.Walk(strings.NewReader(file), everyKeyword, func(_ int, _ fits.Header, data io.Reader) error {
		content, _ := io.ReadAll(data)
		seen = append(seen, string(content))
		return enough
	})
	if !errors.Is(err, enough) || !slices.Equal(seen, []string{"ddd"}) {
		t.Errorf("saw %q, with the error %v", seen, err)
	}
}

func TestNumber(t *testing.T) {
	for text, want := range map[string]float64{"1.5": 1.5, "-2E3": -2000, "1.25D2": 125} {
		if got, ok := fits.Number(text); !ok || got != want {
			t.Errorf("%s gives %v, %v", text, got, ok)
		}
	}
	for _, text := range []string{"", "T", "NaN", "Inf", "1D999"} {
		if got, ok := fits.Number(text); ok {
			t.Errorf("%q is taken for %v", text, got)
		}
	}
}

func TestIsPlaceholder(t *testing.T) {
	for value, want := range map[string]bool{
		"": true, "Merged": true, "N/A": true, "ADS/Sa.CXO#obs/00000": true, "10.25574/00000": true,
		"ADS/Sa.CXO#obs/01000": false, "10.25574/00927": false, "0": false, "M31": false,
	} {
		if got := fits.IsPlaceholder(value); got != want {
			t.Errorf("IsPlaceholder(%q) = %v", value, got)
		}
	}
}

func TestTextCards(t *testing.T) {
	for _, c := range []struct {
		name, value string
		cards       int
		hasComment  bool
	}{
		{"short", "M31", 1, true},
		{"a full card", strings.Repeat("a", 68), 1, false},
		{"one character more", strings.Repeat("a", 69), 2, true},
		{"a quote where it is split", strings.Repeat("a", 66) + "'bcd", 2, true},
		{"only quotes", strings.Repeat("'", 80), 3, true},
	} {
		t.Run(c.name, func(t *testing.T) {
			cards := fits.TextCards("DS_IDENT", c.value, "dataset")
			text := strings.Join(cards, "")
			if len(text) != c.cards*fits.CardSize || strings.Contains(text, "/ dataset") != c.hasComment {
				t.Errorf("got %q", cards)
			}
			if got := firstHeader(t, everyKeyword, cards...).Get("DS_IDENT"); got != c.value {
				t.Errorf("it is read back as %q", got)
			}
		})
	}
}
