package scan

import (
	"fmt"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/testing/testenv"
)

// pdfOf writes a page with lines of text, and a link that covers the first of them.
func pdfOf(link string, lines ...string) string {
	text := "BT /F 10 Tf 14 TL 20 700 Td (" + strings.Join(lines, ") Tj T* (") + ") Tj ET"
	pdf, table := "%PDF-1.4\n", "xref\n0 5\n0000000000 65535 f \n"
	for i, object := range []string{
		"<</Type/Catalog/Pages 2 0 R>>", "<</Type/Pages/Kids[3 0 R]/Count 1>>",
		"<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Contents 4 0 R" +
			"/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>" +
			"/Annots[<</Type/Annot/Subtype/Link/Rect[10 697 590 710]/A<</S/URI/URI(" + link + ")>>>>]>>",
		fmt.Sprintf("<</Length %d>>stream\n%s\nendstream", len(text), text),
	} {
		table += fmt.Sprintf("%010d 00000 n \n", len(pdf))
		pdf += fmt.Sprintf("%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	return fmt.Sprintf("%s%strailer<</Size 5/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n", pdf, table, len(pdf))
}

func TestPDF(t *testing.T) {
	testenv.Program(t, "pdftotext")
	for name, c := range map[string]struct{ pdf, want string }{
		"a link without its identifier": {pdfOf("https://doi.org/10.25574/00927", "Data", "See 10.3847/1538-",
			"4365/aab76a and 10.1234/a1.", "More."),
			"10.3847/1538-4365/aab76a@page 1 2 10.1234/a1@page 1 3 10.25574/00927@links of page 1 1"},
		"an underscore that TeX drew": {pdfOf("https://doi.org/10.5676/DWD_GPCC", "10.5676/DWD GPCC"),
			"10.5676/DWD_GPCC@page 1 1,links of page 1 1"},
		"text that a link covers": {pdfOf("https://doi.org/10.1234/m9.figshare.1", "doi:10.1234/m9.gshare.1 here",
			"and 10.1234/m9 too"),
			"10.1234/m9@page 1 2 10.1234/m9.figshare.1@links of page 1 1"},
		"a link to another site": {pdfOf("https://a.example/", "10.1234/a1"), "10.1234/a1@page 1 1"},
		"a dead link": {pdfOf("https://doi.org/10.1234/a%5C_1", "Data"),
			"?https://doi.org/10.1234/a%5C_1@links of page 1 1"},
		"no text": {pdfOf(""), "[unreadable paper:0 its page has no text…"},
		"damaged": {"%PDF-1.4", "[unreadable paper:0 pdftotext cannot read it…"},
	} {
		wantDigest(t, name, scanned("paper", c.pdf), c.want)
	}
}

func TestFiguresGiveNoWarnings(t *testing.T) {
	testenv.Program(t, "pdftotext")
	const paper = `\includegraphics[width=5cm]{plots/damaged}\input{plot.pgf} 10.1234/a1`
	f := scanned(
		"s",
		zipped("a.tex", paper, "blank.pdf", pdfOf(""), "plots/damaged.pdf", "%PDF-1.4", "Thumbs.db", "\xd0\xcf\x11\xe0"),
	)
	wantDigest(t, "in a zip", f, "10.1234/a1@1")

	s := New(Options{})
	s.ScanUploads(
		t.Context(),
		[]Upload{{"a.png", []byte("\x89PNG\x00")}, {"blank.pdf", []byte(pdfOf(""))}, {"a.tex", []byte(paper)}},
	)
	wantDigest(t, "given by name", s.Findings(), "10.1234/a1@1")

	wantDigest(
		t,
		"nothing but a scan",
		scanned("s", zipped("a.pdf", pdfOf(""))),
		"[unreadable s/a.pdf:0 its page has no text…",
	)
	wantDigest(t, "nothing but figures", scanned("s", zipped("a.png", "")), "[unreadable s:0 it holds no manuscript…")
}

func TestPDFWithoutPdftotext(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	wantDigest(
		t,
		"alone",
		scanned("paper.pdf", pdfOf("")),
		"[unreadable paper.pdf:0 reading PDF needs the program pdftotext…",
	)
	wantDigest(
		t,
		"beside TeX",
		scanned("s", zipped("paper.pdf", pdfOf(""), "a.tex", "text")),
		"[s/paper.pdf:0 reading PDF needs…",
	)
	wantDigest(t, "a figure", scanned("s", zipped("f.pdf", pdfOf(""), "a.tex", `\includegraphics{f.pdf}`)), "")
}

// typeset returns the likeliest reading of each identifier in what pdftotext prints.
func typeset(text string) string {
	body, _ := splitMargins(strings.Split(asTyped(text), "\f"))
	var lines, ids []string
	for _, line := range body {
		lines = append(lines, line.text)
	}
	for h := range pdfText.find(strings.Join(lines, "\n") + "\n") {
		ids = append(ids, h.id.String())
	}
	return strings.Join(ids, " ")
}

func TestWhatTypesettingDoesIsUndone(t *testing.T) {
	page := func(number int, text string) string {
		return fmt.Sprintf("Submitted to the journal %d\n%s\n%d\n", number, text, number+100)
	}
	for text, want := range map[string]string{
		"10.1234/m9.\ufb01gshare\u20101\u200b7":                       "10.1234/m9.figshare-17",
		"doi:10.1234/0469(1996)053\u00a13143:TM\u00bf2.0.CO;2.":       "10.1234/0469(1996)053<3143:TM>2.0.CO;2",
		"doi: 10 . 1016 / j . icarus . 2009 - 1 _ 2. url: https : //": "10.1016/j.icarus.2009-1_2",
		"doi:10.1234/a1 - see also":                                   "10.1234/a1",
		"doi:10.1007/978-3-642-91440-9 4.":                            "10.1007/978-3-642-91440-9_4",
		"a\n5\nb\n6\n10.1234/978-1000-\n7\n7\n8\nc\n9":                "10.1234/978-1000-7",
		"a\n11\nb\n12\n10.5281/zenodo.123\n13\nc\n14":                 "10.5281/zenodo.123",
		"a 11\nb 12\n10.5281/zenodo. 13\n123 14\nc 15":                "10.5281/zenodo.123",
		"11 a\n12 b\n13 10.5281/zenodo.\n14 123\n15 c":                "10.5281/zenodo.123",

		page(1, "10.5281/zenodo.123") + "\f" + page(2, "10.5281/zenodo.") + "\f" + page(3, "456"): "" +
			"10.5281/zenodo.123 10.5281/zenodo.456",
	} {
		if got := typeset(text); got != want {
			t.Errorf("%q\n got %s\nwant %s", text, got, want)
		}
	}
}

func FuzzPDFText(f *testing.F) {
	f.Add("1\ndoi: 10 . 1234 / a-\n2\nb.1 2\n3\f10.\n1234/(c)\u00a11:\nd\u00bf")
	f.Fuzz(func(t *testing.T, text string) {
		for id := range strings.FieldsSeq(typeset(text)) {
			if len(id) < len("10/a") {
				t.Errorf("%q gives %q", text, id)
			}
		}
	})
}
