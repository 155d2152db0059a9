package tex_test

import (
	"strings"
	"testing"
	"unicode"

	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/format/tex"
	"github.com/datagate/datagate/internal/testing/testenv"
)

func TestText(t *testing.T) {
	for given, want := range map[string]string{
		"Hα within 5″":      `H{\ensuremath{\alpha}} within 5{\ensuremath{{}^{\prime\prime}}}`,
		"10⁻¹² H₂O":         `10{\ensuremath{{}^{-12}}} H{\ensuremath{{}_{2}}}O`,
		"M☉ 5 \u212b":       `M{\ensuremath{\odot}} 5 {\AA}`,
		"Mu\u0308ller Díaz": `M{\"{u}}ller D{\'{\i}}az`,
		"2–10 keV [a_b]":    `2--10 keV [a\_b{]}`,
		"ﬁeld ½\n\nЖуков":   "field 1/2  Zhukov",
		"星\u200b":           "{[U+661F]}",
	} {
		if got := tex.Text(given); got != want {
			t.Errorf("%q gives %s, want %s", given, got, want)
		}
	}
}

// isWellFormed reports whether a text is printable ASCII with its braces in pairs.
func isWellFormed(text string) bool {
	depth := 0
	for _, r := range strings.NewReplacer(`\{`, "", `\}`, "").Replace(text) {
		switch r {
		case '{':
			depth++
		case '}':
			depth--
		}
		if depth < 0 || r < ' ' || r > '~' {
			return false
		}
	}
	return depth == 0
}

func TestEveryCharacterBecomesWellFormedASCII(t *testing.T) {
	for r := range rune(unicode.MaxRune + 1) {
		if unicode.IsGraphic(r) && !isWellFormed(tex.Text(string(r))) {
			t.Fatalf("%U gives %q", r, tex.Text(string(r)))
		}
	}
	testenv.Property(t, func(t *rapid.T) {
		if text := tex.Text(rapid.String().Draw(t, "text")); !isWellFormed(text) {
			t.Fatalf("%q", text)
		}
	})
}

func FuzzText(f *testing.F) {
	f.Add("Hα e\u0301\u0328 {\\ ⁻¹ \xff")
	f.Fuzz(func(t *testing.T, given string) {
		if !isWellFormed(tex.Text(given)) || !isWellFormed(tex.URL(given)) {
			t.Errorf("%q, %q", tex.Text(given), tex.URL(given))
		}
	})
}
