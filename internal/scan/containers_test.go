package scan

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/testenv"
)

// zipped takes pairs of name and content, as do tarred and folder.
func zipped(pairs ...string) string {
	var b bytes.Buffer
	archive := zip.NewWriter(&b)
	for i := 0; i < len(pairs); i += 2 {
		w, _ := archive.Create(pairs[i])
		w.Write([]byte(pairs[i+1]))
	}
	archive.Close()
	return b.String()
}

func tarred(pairs ...string) string {
	var b bytes.Buffer
	archive := tar.NewWriter(&b)
	for i := 0; i < len(pairs); i += 2 {
		archive.WriteHeader(&tar.Header{Name: pairs[i], Size: int64(len(pairs[i+1]))})
		archive.Write([]byte(pairs[i+1]))
	}
	archive.Close()
	return b.String()
}

func gzipped(content string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	w.Write([]byte(content))
	w.Close()
	return b.String()
}

func folder(t testing.TB, pairs ...string) string {
	root := t.TempDir()
	for i := 0; i < len(pairs); i += 2 {
		path := filepath.Join(root, pairs[i])
		os.MkdirAll(filepath.Dir(path), 0o700)
		if err := os.WriteFile(path, []byte(pairs[i+1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return root
}

func scannedPaths(t testing.TB, paths ...string) *Findings {
	s := New(Options{})
	for _, path := range paths {
		s.ScanPath(t.Context(), path)
	}
	return s.Findings()
}

var wordFile = zipped(
	"word/document.xml", `<w:document><w:p><w:r><w:t>See 10.12</w:t></w:r><w:del><w:delText>x</w:delText></w:del><w:moveFrom><w:t>y</w:t></w:moveFrom><w:r><w:t>34/a</w:t><w:noBreakHyphen/><w:t>1</w:t></w:r>
		<w:r><w:rPr><w:vertAlign w:val="superscript"/></w:rPr><w:t>7</w:t></w:r></w:p>
		<w:p><w:hyperlink r:id="r1" w:anchor="obs/1"><w:r><w:t>data</w:t></w:r></w:hyperlink>
		<w:instrText> HYPERLINK "https://doi.org/10.12</w:instrText><w:instrText>34/b" </w:instrText></w:p></w:document>`,
	"word/_rels/document.xml.rels", `<Relationships><Relationship Id="r1" Target="http://vo.ads.harvard.edu/dv/DataResolver.cgi?ADS/Sa.CXO"/>
		<Relationship Id="unused" Target="https://doi.org/10.1234/no"/></Relationships>`,
	"word/footnotes.xml", `<w:footnotes><w:p><w:t>10.1234/c1</w:t></w:p></w:footnotes>`)

func TestWord(t *testing.T) {
	wantDigest(t, "docx", scanned("paper", wordFile), "*ADS/Sa.CXO#obs/1@2 10.1234/a-1@1 10.1234/b@2 10.1234/c1@footnotes 1")
}

func TestASubmissionIsTheSameHoweverItIsPacked(t *testing.T) {
	files := []string{
		"a/main.tex", "\\input{table}\\bibliography{refs}\\input{lost}\n\\doi{10.1234/main}",
		"a/table.tex", "ADS/A\\#1",
		"b/broken.docx", "PK\x03\x04 not a zip",
		"b/data.out", fitsOf("DS_IDENT= 'ADS/A#2'"), "b/main.tex~", "10.1234/no4",
		"b/figure.png", "10.1234/no1", "b/journal.cls", "10.1234/no2", "b/unknown", "\x00\x01\x00\x02\x00\x00\x00", "b/empty.tex", "", "b/.hidden", "10.1234/no3",
		"c/refs.bib", "@misc{k, doi={10.1234/ref}}",
	}
	root := folder(t, files...)
	for name, f := range map[string]*Findings{
		root: scannedPaths(t, root), "s": scanned("s", zipped(files...)), "t": scanned("t", gzipped(tarred(files...))),
		"u/v": scanned("u", zipped("v", gzipped(tarred(files...)))),
	} {
		wantDigest(t, name, f, "*ADS/A#1@1 *ADS/A#2@HDU 0 4 10.1234/main@2 10.1234/ref@1 [unreadable "+name+"/b/broken.docx:0 it is damaged or cut short (zip: not a valid zip file)] "+
			"["+name+"/a/main.tex:1 lost.tex was not checked, because the submission has no such text file]")
		if len(f.Files) != 4 {
			t.Errorf("%s: read %q", name, f.Files)
		}
	}
}

func TestArchivesHaveLimits(t *testing.T) {
	many := make([]string, 0, 2*maxEntries+2)
	for i := range maxEntries + 1 {
		many = append(many, fmt.Sprint(i, ".png"), "")
	}
	whole := gzipped(tarred("a.txt", "10.1234/a1", "b.png", strings.Repeat(wordFile, 50)))
	for content, want := range map[string]string{
		zipped(many...):          "[unreadable s:0 it has more files than the limit of 10000]",
		gzipped(tarred(many...)): "[unreadable s:0 it has more files than the limit of 10000; the rest were not checked]",
		whole[:len(whole)-100]:   "10.1234/a1@1 [unreadable s:0 it is damaged or cut short (unexpected EOF)]",

		gzipped(gzipped(gzipped(gzipped(gzipped("a"))))): "[unreadable s:0 it is packed more often than the limit of 4 times]",
	} {
		wantDigest(t, want, scanned("s", content), want)
	}

	large := strings.Repeat("a ", 1<<16)
	for _, content := range []string{zipped("a.txt", large, "b.txt", large), gzipped(tarred("a.png", large)), gzipped(large)} {
		s, sub := New(Options{}), newSubmission()
		sub.unpacked = 1 << 16 // in place of a gibibyte
		s.scan(t.Context(), file{name: "s", content: strings.NewReader(content), size: int64(len(content)), in: sub, named: true})
		wantDigest(t, "bomb", s.Findings(), "[unreadable s:0 "+errUnpacked.Error()+"]")
	}
}

func TestIncludesStayInsideTheFolder(t *testing.T) {
	root := folder(t, "secret.tex", "10.1234/no1",
		"p/main.tex", "\\input sub/one \\input{../secret}\n\\include{link}\\bibliography{refs,shared}", "p/unused.tex", "10.1234/no2",
		"p/sub/one.tex", "\\input{main}\\input{two.def}10.1234/one1", "p/sub/two.def", "10.1234/two2 % 10.1234/no3", "p/main.bbl", "\\dodoi{10.1234/bbl}", "p/refs.bib", "@misc{k,doi={10.1234/bib}}")
	t.Chdir(root)
	if err := os.Symlink(filepath.Join(root, "secret.tex"), "p/link.tex"); err != nil {
		t.Skip(err)
	}
	const outside = " was not checked, because the manuscript's folder has no such file]"
	wantDigest(t, "main", scannedPaths(t, "p/main.tex", "p/sub/one.tex", "none.tex"), "10.1234/one1@1 10.1234/bib@1 10.1234/bbl@1 10.1234/two2@1 "+
		"[p/main.tex:1 ../secret.tex"+outside+" [p/main.tex:2 link.tex"+outside+" [unreadable none.tex:0 no such file or directory]")
	if got := digest(scannedPaths(t, "p")); strings.Contains(got, "no1") || !strings.Contains(got, "links to nothing inside") {
		t.Error(got)
	}
}

// pdfOf writes a page with lines of text and one link.
func pdfOf(link string, lines ...string) string {
	text := "BT /F 10 Tf 14 TL 20 700 Td (" + strings.Join(lines, ") Tj T* (") + ") Tj ET"
	pdf, table := "%PDF-1.4\n", "xref\n0 5\n0000000000 65535 f \n"
	for i, object := range []string{
		"<</Type/Catalog/Pages 2 0 R>>", "<</Type/Pages/Kids[3 0 R]/Count 1>>",
		"<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Contents 4 0 R/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>" +
			"/Annots[<</Type/Annot/Subtype/Link/Rect[0 0 9 9]/A<</S/URI/URI(" + link + ")>>>>]>>",
		fmt.Sprintf("<</Length %d>>stream\n%s\nendstream", len(text), text),
	} {
		table += fmt.Sprintf("%010d 00000 n \n", len(pdf))
		pdf += fmt.Sprintf("%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	return fmt.Sprintf("%s%strailer<</Size 5/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n", pdf, table, len(pdf))
}

func TestPDF(t *testing.T) {
	testenv.Program(t, "pdftotext")
	pdf := pdfOf("https://doi.org/10.25574/00927", "See 10.3847/1538-", "4365/aab76a and 10.1234/a1.", "More.")
	wantDigest(t, "PDF", scanned("paper", pdf), "10.3847/1538-4365/aab76a@page 1 1 10.1234/a1@page 1 2 10.25574/00927@links of page 1 1")
	pdf = pdfOf("https://doi.org/10.5676/DWD_GPCC", "10.5676/DWD GPCC 10.1117/1.", "JATIS.7.3 and 10.1234/a1.", "2019, a year")
	wantDigest(t, "broken", scanned("paper", pdf), "10.1117/1.JATIS.7.3@page 1 1 10.1234/a1@page 1 2 10.5676/DWD_GPCC@links of page 1 1")
	wantDigest(t, "damaged", scanned("paper", "%PDF-1.4"), "[unreadable paper:0 pdftotext cannot read it…")
}

func TestPDFWithoutPdftotext(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	wantDigest(t, "alone", scanned("paper.pdf", pdfOf("")), "[unreadable paper.pdf:0 reading PDF needs the program pdftotext…")
	wantDigest(t, "a figure", scanned("s", zipped("figure.pdf", pdfOf(""), "a.tex", "text")), "[s/figure.pdf:0 reading PDF needs…")
}

func FuzzContainers(f *testing.F) {
	for _, seed := range []string{wordFile, gzipped(tarred("a.tex", "\\input{b}")), tarred("a.zip", zipped("b", "10.1234/a1"))} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) { sound(t, scanned("s", content)) })
}

func FuzzWord(f *testing.F) {
	f.Add(`<w:p><w:hyperlink r:id="r" w:anchor="a"/><w:t>10.1234/a1</w:t><w:fldSimple w:instr='HYPERLINK "ivo://abc" \l "d"'/></w:p>`)
	f.Fuzz(func(t *testing.T, body string) { sound(t, scanned("s", zipped(wordBody, body))) })
}
