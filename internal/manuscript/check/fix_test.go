package check

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/manuscript/scan"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

// gateway knows every identifier that does not end in a full stop, and suggests the one without.
func gateway(inputs []string) ([]verifier.Result, error) {
	results := make([]verifier.Result, len(inputs))
	for i, input := range inputs {
		id, err := identifier.Parse(input)
		r := verifier.Result{Input: input, Status: verifier.Known, CiteAs: "https://g.example/resolve/" + id.Escaped()}
		switch {
		case err != nil || strings.HasSuffix(input, "."):
			r = verifier.Result{Input: input, Status: verifier.Unknown, Suggestion: strings.TrimSuffix(input, ".")}
		case id.Kind() == identifier.DOI:
			r.DOI, r.CiteAs = id.String(), id.DOIURL()
		case id.Facility() == "Old":
			r.DOI, r.CiteAs = "10.1234/new", "https://doi.org/10.1234/new"
		case id.Facility() == "Local":
			r.CiteAs = "http://127.0.0.1:8080/resolve/" + id.Escaped()
		}
		results[i] = r
	}
	return results, nil
}

func plan(t *testing.T, guesses Verify, paths ...string) *Fix {
	t.Helper()
	s := scan.New(scan.Options{KeepEditable: true})
	for _, path := range paths {
		s.ScanPath(t.Context(), path)
	}
	findings := s.Findings()
	report, _ := Run(findings, gateway)
	fix, err := Plan(findings, report, guesses)
	if err != nil {
		t.Fatal(err)
	}
	return fix
}

func write(t *testing.T, name, content string) {
	t.Helper()
	if err := os.WriteFile(name, []byte(content), 0o640); err != nil {
		t.Fatal(err)
	}
}

func wantFile(t *testing.T, name, want string) {
	t.Helper()
	if got, _ := os.ReadFile(name); string(got) != want {
		t.Errorf("%s\n got %q\nwant %q", name, got, want)
	}
}

const link = `https://g.example/resolve/ADS/A\%231`

func TestLinksArePutInOnceAndNothingElseChanges(t *testing.T) {
	wide := func(s string) string {
		encoded, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(s)
		return encoded
	}
	for _, c := range [][3]string{
		{"a.tex", "\\dataset [ADS/A#1]\r\n {Obs $[1]$} caf\xe9\x81", "\\dataset [{Obs $[1]$}]\r\n {" + link +
			"} caf\xe9\x81"},
		{"a.tex", "\xef\xbb\xbf\\dataset[x]{ ADS/A\\#1 }\\dataset{ADS/Old\\#1}", "\xef\xbb\xbf\\dataset[x]{ " + link +
			" }\\dataset{https://doi.org/10.1234/new}"},
		{"a.tex", `\href{http://vo.ads.harvard.edu/dv/DataResolver.cgi?ADS/A#1}{ADS/A\#1} ` +
			`\url{http://dx.doi.org/10.1234/a}`, `\href{` + link + `}{ADS/A\#1} \url{https://doi.org/10.1234/a}`},
		{"a.tex", "\\dataset[x]{% a note\n ADS/A\\#1}", "\\dataset[x]{% a note\n " + link + "}"},
		{"a.tex", `\dataset[ADS/A#1]{\myurl} \dataset[ADS/A#1]{www.a.example} \dataset[10.1234/a1]{10.1234/a 2}`},
		{"a.tex", wide("é \\dataset{ADS/A\\#1}"), wide("é \\dataset{" + link + "}")},
		{"a.bib", `@misc{k, url = "ADS/A#1", howpublished={\url{http://doi.org/10.1234/a}}}`,
			`@misc{k, url = "https://g.example/resolve/ADS/A%231", howpublished={\url{https://doi.org/10.1234/a}}}`},
		{"a.xml", `<article><named-content content-type="dataset" xlink:href='ADS/A#1'>ADS/A#1</named-content>` +
			`</article>`, `<article><named-content content-type="dataset" xlink:href='https://g.example/resolve/ADS/A%231'>` +
			`ADS/A#1</named-content></article>`},

		{"a.tex", `ADS/A\#1 % \dataset{ADS/A\#1}` + "\n" + `\dataset[x]{\doi{10.1234/a}} \doi{10.1234/b} ` +
			`\url{https://doi.org/10.1234/A\_1} \dataset{ADS/Local\#1} \dataset{ADS/A\#1.} \dataset[10.1234/c]{10.1234/d}`},
		{"a.bib", `@misc{k, doi = {10.1234/a}}`},
		{"a.xml", `<article><ext-link ext-link-type="doi" xlink:href="10.1234/a"/></article>`},
		{"a.html", `<html><a href="http://dx.doi.org/10.1234/a">`},
	} {
		path, want := filepath.Join(t.TempDir(), c[0]), c[2]
		if write(t, path, c[1]); want == "" {
			want = c[1]
		}
		if err := plan(t, nil, path).Write(); err != nil {
			t.Fatal(err)
		}
		wantFile(t, path, want)
		if again := plan(t, nil, path); again.Links != 0 {
			t.Errorf("a second run changes %q", again.Changes[0].New)
		}
		info, _ := os.Stat(path)
		if left, _ := os.ReadDir(filepath.Dir(path)); len(left) != 1 || info.Mode().Perm() != 0o640 {
			t.Errorf("left %v, with mode %v", left, info.Mode())
		}
	}
}

func TestSuggestionsAreAppliedOnlyWhenAsked(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "a.tex", `\dataset[x]{ADS/A\#1.} \doi{10.1234/a.}`)
	if err := plan(t, gateway, "a.tex").Write(); err != nil {
		t.Fatal(err)
	}
	wantFile(t, "a.tex", `\dataset[x]{`+link+`} \doi{10.1234/a}`)
}

func TestThePatchIsOneThatPatchAndGitApply(t *testing.T) {
	for _, program := range [][]string{{"patch", "-p1", "--binary"}, {"git", "apply"}} {
		t.Chdir(t.TempDir())
		filler := strings.Repeat("caf\xe9\r\n", 9)
		write(t, "my paper.tex", `\dataset{ADS/A\#1}\bibliography{r}`+"\r\n"+filler+`\dataset{ADS/A\#1}`)
		write(t, "r.bib", "@misc{k,\n url={ADS/Old#1}}\n")
		patch, _ := plan(t, nil, "my paper.tex").Patch()
		apply := exec.Command(testenv.Program(t, program[0]), program[1:]...)
		apply.Stdin = strings.NewReader(string(patch))
		if out, err := apply.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s\n%s", err, out, patch)
		}
		wantFile(t, "my paper.tex", `\dataset{`+link+`}\bibliography{r}`+"\r\n"+filler+`\dataset{`+link+`}`)
		wantFile(t, "r.bib", "@misc{k,\n url={https://doi.org/10.1234/new}}\n")
	}
}

func TestNothingIsWrittenUnlessAllCanBe(t *testing.T) {
	t.Chdir(t.TempDir())
	const original = `\dataset{ADS/A\#1}`
	write(t, "a.tex", original)
	write(t, "b.tex", original)
	fix := plan(t, nil, "a.tex", "b.tex")
	write(t, "b.tex", original+" edited meanwhile")
	if err := fix.Write(); err == nil || !strings.Contains(err.Error(), "b.tex: it has changed") {
		t.Errorf("error %v", err)
	}
	wantFile(t, "a.tex", original)
	if left, _ := os.ReadDir("."); len(left) != 2 {
		t.Errorf("left %v", left)
	}
}

func TestALabelWithAnotherDOIThanItsLinkIsWarnedOf(t *testing.T) {
	s := scan.New(scan.Options{})
	s.ScanStream(
		t.Context(),
		"a.tex",
		strings.NewReader("\\dataset[ADS/Old\\#1]{\\doi{10.1234/new}}\n\\dataset[ADS/Old\\#1]{\\doi{10.1234/other}}"),
	)
	report, _ := Run(s.Findings(), gateway)
	if right, wrong := report.Results[0].Occurrences[0], report.Results[2].Occurrences[0]; right.Warning != "" ||
		wrong.Warning != scan.Mismatch {
		t.Errorf("%+v and %+v", right, wrong)
	}
}
