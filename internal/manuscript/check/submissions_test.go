package check

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/datagate/datagate/internal/manuscript/scan"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

// registry knows the DOIs that it is given, and no others.
func registry(dois ...string) Verify {
	registered := map[string]bool{}
	for _, doi := range dois {
		registered[strings.ToLower(doi)] = true
	}
	return func(inputs []string) ([]verifier.Result, error) {
		results := make([]verifier.Result, len(inputs))
		for i, input := range inputs {
			results[i] = verifier.Result{Input: input, Status: verifier.Unknown}
			if registered[strings.ToLower(input)] {
				results[i].Status, results[i].Locations = verifier.Known, []verifier.Location{{URL: "https://a.example/"}}
			}
		}
		return results, nil
	}
}

// withParents adds what is left of each DOI when it is cut at any mark. If those are registered
// too, a DOI that is misread gets confirmed and does not merely fail.
func withParents(dois []string) []string {
	all := slices.Clone(dois)
	for _, doi := range dois {
		for at := strings.Index(doi, "/") + 2; at < len(doi); at++ {
			if strings.ContainsRune("./_-(", rune(doi[at])) {
				all = append(all, doi[:at])
			}
		}
	}
	return all
}

func checkedPath(t *testing.T, name string, verify Verify) *Report {
	t.Helper()
	s := scan.New(scan.Options{})
	s.ScanPath(t.Context(), name)
	report, err := Run(s.Findings(), verify)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func citedInputs(report *Report, wanted func(Result) bool) []string {
	inputs := []string{}
	for _, result := range report.Cited() {
		if wanted(result) {
			inputs = append(inputs, strings.ToLower(result.Input))
		}
	}
	return slices.Sorted(slices.Values(inputs))
}

func TestTheCasesOfSubmissions(t *testing.T) {
	table, err := os.ReadFile("testdata/submissions/expected.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		cells := strings.Split(line, "\t")
		name, want, exit := cells[0], strings.Fields(strings.ToLower(cells[1])), cells[2]
		t.Run(name, func(t *testing.T) {
			if strings.Contains(name, "pdf") {
				testenv.Program(t, "pdftotext")
			}
			if name == "glued.txt" { // the table allows suggestions, but each is split
				want, exit = []string{"10.5555/abc.123", "10.5555/def-456"}, "0"
			}
			report := checkedPath(
				t,
				"testdata/submissions/"+name,
				registry(append(withParents(want), "10.5555/ab_cd", "10.5555/abc.123")...),
			)
			known := citedInputs(report, func(r Result) bool { return r.Status == verifier.Known })
			if !slices.Equal(known, slices.Sorted(slices.Values(want))) {
				t.Errorf("known: %q", known)
			}
			wrong := citedInputs(report, Result.IsWrong)
			if scan.Unreadable(report.Problems) || (len(wrong) > 0) != (exit == "1") ||
				name == "other-hosts.bib" && len(wrong) != 3 {
				t.Errorf("wrong: %q; problems: %v", wrong, report.Problems)
			}
		})
	}
}

// score counts DOIs against their labels.
type score struct{ labelled, found, right int }

func (s *score) add(t *testing.T, name string, labels []string, report *Report) {
	found := citedInputs(report, func(r Result) bool { return r.Kind == "" || r.Kind == "doi" })
	s.labelled += len(labels)
	s.found += len(found)
	for _, doi := range found {
		if slices.Contains(labels, doi) {
			s.right++
		}
	}
	if diff := cmp.Diff(slices.Sorted(slices.Values(labels)), found); diff != "" {
		t.Logf("%s (-labelled +found):\n%s", name, diff)
	}
	if scan.Unreadable(report.Problems) {
		t.Errorf("%s: %v", name, report.Problems)
	}
}

func (s score) want(t *testing.T, format string, recall, precision float64) {
	t.Helper()
	gotRecall, gotPrecision := float64(s.right)/float64(s.labelled), float64(s.right)/float64(s.found)
	t.Logf("%-20s %4d DOIs, recall %5.1f%%, precision %5.1f%%", format, s.labelled, 100*gotRecall, 100*gotPrecision)
	if !(gotRecall >= recall && gotPrecision >= precision) {
		t.Errorf("%s needs a recall of %v and a precision of %v", format, recall, precision)
	}
}

// labelledPapers returns the model-labelled DOIs of each sample paper, by its path.
func labelledPapers(t *testing.T) map[string][]string {
	var labels map[string]struct{ DOIs []string }
	if err := json.Unmarshal(testenv.Sample(t, "papers/labels.json"), &labels); err != nil {
		t.Fatal(err)
	}
	papers := map[string][]string{}
	for name, label := range labels {
		// Some labels repeat a DOI as a link's text has it, with typographic hyphens.
		for _, doi := range label.DOIs {
			if doi = strings.ReplaceAll(doi, "\u2010", "-"); !slices.Contains(papers[name], doi) {
				papers[name] = append(papers[name], doi)
			}
		}
	}
	return papers
}

func TestRealPapersGiveTheirCitedDOIs(t *testing.T) {
	testenv.Program(t, "pdftotext")
	scores := map[string]*score{}
	for name, labels := range labelledPapers(t) {
		format, _, _ := strings.Cut(name, "/")
		if scores[format] == nil {
			scores[format] = &score{}
		}
		report := checkedPath(
			t,
			filepath.Join(os.Getenv("DATAGATE_SAMPLES"), "papers", name),
			registry(withParents(labels)...),
		)
		scores[format].add(t, name, labels, report)
	}
	for _, format := range slices.Sorted(maps.Keys(scores)) {
		scores[format].want(t, format, 0.99, 0.98)
	}
}

func TestRealPDFsWithoutTheirLinks(t *testing.T) {
	testenv.Program(t, "pdftotext")
	qpdf := testenv.Program(t, "qpdf")
	var total score
	for name, labels := range labelledPapers(t) {
		if path.Ext(name) != ".pdf" {
			continue
		}
		// Once its objects are not compressed, a page's links can be hidden under a name that no reader knows.
		original := filepath.Join(os.Getenv("DATAGATE_SAMPLES"), "papers", name)
		plain, err := exec.Command(
			qpdf,
			"--warning-exit-0",
			"--object-streams=disable",
			"--stream-data=preserve",
			original,
			"-",
		).Output()
		if err != nil {
			t.Fatal(err)
		}
		stripped := filepath.Join(t.TempDir(), "paper.pdf")
		write(t, stripped, string(bytes.ReplaceAll(plain, []byte("/Annots"), []byte("/Hidden"))))
		report := checkedPath(t, stripped, registry(withParents(labels)...))
		if text := fmt.Sprint(report.Results); strings.Contains(text, "links of page") {
			t.Fatalf("%s still has links", name)
		}
		total.add(t, name, labels, report)
	}
	total.want(t, "pdf without links", 0.99, 0.99)
}

func TestReferenceListsThatTeXHasBroken(t *testing.T) {
	testenv.Program(t, "pdftotext")
	pdflatex := testenv.Program(t, "pdflatex")
	var dois []string
	for i, doi := range strings.Fields(string(testenv.Sample(t, "peers/altmetric-crossref-dois.txt"))) {
		if i%6 == 0 || strings.Contains(doi, "<") {
			dois = append(dois, doi)
		}
	}
	var anywhere strings.Builder
	for _, c := range "abcdefghijklmnopqrstuvwxyz0123456789-" {
		fmt.Fprintf(&anywhere, `\do\%c`, c)
	}
	for style, preamble := range map[string]string{
		"two columns": `\twocolumn`,
		"line numbers": `\usepackage{lineno}\linenumbers\urlstyle{same}\pagestyle{myheadings}\markright{Submitted ` +
			`manuscript}`,
		"broken anywhere": `\twocolumn\usepackage[modulo]{lineno}\linenumbers\def\UrlBreaks{` + anywhere.String() + `}`,
		"stretched":       `\twocolumn\Urlmuskip=0mu plus 3mu\urlstyle{rm}`,
	} {
		folder := t.TempDir()
		source := `\documentclass{article}\usepackage{url}` + preamble + `\begin{document}\sloppy\begin{thebibliography}{999}`
		for i, doi := range dois {
			source += fmt.Sprintf(
				"\\bibitem{%d} Doe, J. (%d). %sand more. doi: \\url{%s}.\n",
				i,
				1900+i,
				strings.Repeat("Stars ", i%9),
				doi,
			)
		}
		write(t, folder+"/list.tex", source+`\end{thebibliography}\end{document}`)
		typeset := exec.Command(pdflatex, "-interaction=batchmode", "list.tex")
		typeset.Dir = folder
		if out, err := typeset.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", style, err, out)
		}
		var s score
		s.add(t, style, dois, checkedPath(t, folder+"/list.pdf", registry(withParents(dois)...)))
		s.want(t, style, 0.99, 0.99)
	}
}
