package scan

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/testing/testenv"
)

// frames are the places where each format has an identifier. A file's name comes first.
var frames = [][2]string{
	{"a.tex", `\url{%s}`}, {"a.tex", `\doi{%s}`}, {"a.tex", `\dataset[x]{%s}`}, {"a.tex", `\href{%s}{x}`},
	{"a.bib", `@misc{k, doi={%s}}`}, {"a.bib", `@misc{k, url={%s}}`}, {"a.bib", `@misc{k, note={\url{%s}}}`},
	{"a.xml", `<article><a href="%s"/></article>`}, {"a.xml", `<article><uri>%s</uri></article>`},
	{"a.html", `<html><a href="%s">x</a>`}, {"a.md", `[x](%s)`}, {"a.typ", `#link("%s")`}, {"a.txt", `See %s`},
	{"a.json", `[{"id": "k", "DOI": "%s"}]`}, {"a.json", `[{"id": "k", "URL": "%s"}]`},
	{"a.yml", "k:\n  type: article\n  doi: '%s'"}, {"a.ris", "TY  - JOUR\nUR  - %s\nER  -"},
	{"a.rtf", `{\rtf1{\field{\*\fldinst HYPERLINK "%s"}}}`},
}

func TestSpacesAroundAValueChangeNothing(t *testing.T) {
	for _, frame := range frames {
		for _, value := range []string{" %s", "%s ", "  %s  "} {
			content := strings.Replace(frame[1], "%s", strings.Replace(value, "%s", "https://doi.org/10.1234/a1", 1), 1)
			if f := scanned(frame[0], content); !slices.Equal(inputs(f), []string{"10.1234/a1"}) {
				t.Errorf("%s gives %s", content, digest(f))
			}
		}
	}
}

func TestAnyJumbleOfPiecesIsReadSoundly(t *testing.T) {
	pieces := rapid.SampledFrom([]string{
		"10.1234/", "10.1234/a1", "ADS/Sa.A#1", "ivo://a.b/c", "https://doi.org/", "doi:", "http://a.example/doi/",
		" ", "\n", "\n\n", "\t", "\u00a0", "\u2010", "%", "%2F", "\\", `\_`, `\cite{k}`, "{", "}", "(", ")", "[", "]",
		"<", ">", "&amp;", ".", ",", ";", "-", "/", "?", "#", "+", "@k", "1", "2020", "a", "Word", `"`, "$",
	})
	testenv.Property(t, func(t *rapid.T) {
		value := strings.Join(rapid.SliceOfN(pieces, 0, 7).Draw(t, "value"), "")
		for _, frame := range frames {
			sound(t, scanned(frame[0], strings.Replace(frame[1], "%s", value, 1)))
		}
	})
}
