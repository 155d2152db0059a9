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

func TestASubmissionIsTheSameHoweverItIsPacked(t *testing.T) {
	files := []string{
		"a/main.tex",
		"\\input{table}\\cite{k}\\bibliography{refs}\\input{lost}\n\\doi{10.1234/main}",
		"a/table.tex",
		"ADS/A\\#1",
		"b/broken.docx",
		"PK\x03\x04 not a zip",
		"b/data.out",
		fitsOf("DS_IDENT= 'ADS/A#2'"),
		"b/main.tex~",
		"10.1234/no4",
		"b/figure.png",
		"10.1234/no1",
		"b/journal.cls",
		"10.1234/no2",
		"b/unknown",
		"\x00\x01\x00\x02\x00\x00\x00",
		"b/empty.tex",
		"",
		"b/.hidden",
		"10.1234/no3",
		"c/refs.bib",
		"@misc{k, doi={10.1234/ref}}",
	}
	root := folder(t, files...)
	for name, f := range map[string]*Findings{
		root: scannedPaths(t, root), "s": scanned("s", zipped(files...)), "t": scanned("t", gzipped(tarred(files...))),
		"u/v": scanned("u", zipped("v", gzipped(tarred(files...)))),
	} {
		wantDigest(
			t,
			name,
			f,
			"*ADS/A#1@1 *ADS/A#2@HDU 0 4 10.1234/main@2 10.1234/ref@1 [unreadable "+name+
				"/b/broken.docx:0 it is damaged or cut short (zip: not a valid zip file)] "+
				"["+name+"/a/main.tex:1 lost.tex was not checked, because the submission has no such text file]",
		)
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
	whole := gzipped(tarred("a.txt", "10.1234/a1", "b.png", strings.Repeat(sampleWord, 50)))
	for content, want := range map[string]string{
		zipped(many...):          "[unreadable s:0 it has more files than the limit of 10000]",
		gzipped(tarred(many...)): "[unreadable s:0 it has more files than the limit of 10000; the rest were not checked]",
		whole[:len(whole)-100]:   "10.1234/a1@1 [unreadable s:0 it is damaged or cut short (unexpected EOF)]",

		gzipped(gzipped(gzipped(gzipped(gzipped("a"))))): "" +
			"[unreadable s:0 it is packed more often than the limit of 4 times]",
	} {
		wantDigest(t, want, scanned("s", content), want)
	}

	large := strings.Repeat("a ", 1<<16)
	for _, content := range []string{zipped("a.txt", large, "b.txt", large), gzipped(tarred(
		"a.png", large)), gzipped(large)} {
		s, sub := New(Options{}), newSubmission()
		sub.unpacked = 1 << 16 // in place of a gibibyte
		s.scan(
			t.Context(),
			file{name: "s", content: strings.NewReader(content), size: int64(len(content)), in: sub, named: true},
		)
		wantDigest(t, "bomb", s.Findings(), "[unreadable s:0 "+errUnpacked.Error()+"]")
	}
}

func TestIncludesStayInsideTheFolder(t *testing.T) {
	root := folder(
		t,
		"secret.tex",
		"10.1234/no1",
		"p/main.tex",
		"\\input sub/one \\input{../secret}\n\\include{link}\\bibliography{refs,shared}",
		"p/unused.tex",
		"10.1234/no2",
		"p/sub/one.tex",
		"\\input{main}\\input{two.def}10.1234/one1",
		"p/sub/two.def",
		"10.1234/two2 % 10.1234/no3",
		"p/main.bbl",
		"\\dodoi{10.1234/bbl}",
		"p/refs.bib",
		"@misc{k,doi={10.1234/bib}}",
	)
	t.Chdir(root)
	if err := os.Symlink(filepath.Join(root, "secret.tex"), "p/link.tex"); err != nil {
		t.Skip(err)
	}
	const outside = " was not checked, because the submission has no such text file]"
	wantDigest(
		t,
		"main",
		scannedPaths(t, "p/main.tex", "p/sub/one.tex", "none.tex"),
		"10.1234/one1@1 10.1234/bib@1 10.1234/bbl@1 10.1234/two2@1 "+
			"[unreadable none.tex:0 no such file or directory] [p/main.tex:1 ../secret.tex"+outside+
			" [p/main.tex:2 link.tex"+outside,
	)
	if got := digest(scannedPaths(t, "p")); strings.Contains(got, "no1") ||
		!strings.Contains(got, "links to nothing inside") {
		t.Error(got)
	}
}

func FuzzContainers(f *testing.F) {
	for _, seed := range []string{sampleWord, gzipped(tarred("a.tex", "\\input{b}")), tarred("a.zip", zipped("b",
		"10.1234/a1"))} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) { sound(t, scanned("s", content)) })
}
