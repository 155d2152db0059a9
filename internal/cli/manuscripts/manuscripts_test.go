package manuscripts

import (
	"cmp"
	"os"
	"strings"
	"testing"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/cli/exit"
	"github.com/datagate/datagate/internal/manuscript/scan"
	"github.com/datagate/datagate/verifier"
)

const (
	goodPaper = "Secret words. \\dataset[ADS/Sa.A#good]{ours}\n"
	link      = "https://g.example/resolve/good"
)

func writePaper(t *testing.T, text string) {
	t.Helper()
	t.Chdir(t.TempDir())
	if err := os.WriteFile("p.tex", []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func knowsOnlyGood(inputs []string) ([]verifier.Result, error) {
	var results []verifier.Result
	for _, input := range inputs {
		result := verifier.Result{Input: input, Identifier: input, Kind: identifier.ADS, Status: verifier.Unknown}
		if input == "ADS/Sa.A#good" {
			result.Status = verifier.Known
			result.Link = link
			result.CiteAs = link
			result.Locations = []verifier.Location{{URL: "https://a.example/1"}}
		}
		results = append(results, result)
	}
	return results, nil
}

func TestCheck(t *testing.T) {
	for _, test := range []struct {
		name, paper, path, stdout, stderr string
		options                           CheckOptions
		code                              int
	}{
		{name: "all well", paper: goodPaper, stdout: "known"},
		{name: "unknown", paper: `\dataset[ADS/Sa.A#bad]{x}`, stdout: "unknown", code: exit.Wrong},
		{name: "a missing file", path: "none.tex", stdout: "none.tex", code: exit.Usage},
		{name: "JSON", paper: goodPaper, options: CheckOptions{Format: "json"}, stdout: `"status": "known"`},
		{name: "a patch", paper: goodPaper, options: CheckOptions{Fix: true}, stdout: "+++ ", stderr: "to put in: 1."},
		{name: "in place", paper: goodPaper, options: CheckOptions{Write: true}, stderr: "Links put in: 1. Files: 1."},
		{name: "suggestions alone", options: CheckOptions{AcceptSuggestions: true}, stderr: "needs", code: exit.Usage},
	} {
		t.Run(test.name, func(t *testing.T) {
			writePaper(t, test.paper)
			test.options.Format = cmp.Or(test.options.Format, "text")
			var stdout, stderr strings.Builder
			paths := []string{cmp.Or(test.path, "p.tex")}
			code := exit.Report(&stderr, Check(t.Context(), &stdout, &stderr, paths, knowsOnlyGood, test.options))
			printedBoth := strings.Contains(stdout.String(), test.stdout) && strings.Contains(stderr.String(), test.stderr)
			if code != test.code || !printedBoth {
				t.Errorf("got %d with\n%s\nand\n%s", code, stdout.String(), stderr.String())
			}
			after, _ := os.ReadFile("p.tex")
			if strings.Contains(string(after), link) != test.options.Write {
				t.Errorf("the file is now %q", after)
			}
		})
	}
}

func TestPrintFindings(t *testing.T) {
	for _, test := range []struct {
		name, paper, format, stdout, stderr string
		code                                int
	}{
		{"text", goodPaper, "text", "ADS/Sa.A#good", "", exit.OK},
		{"JSON", goodPaper, "json", `"identifier": "ADS/Sa.A#good"`, "", exit.OK},
		{"macros", goodPaper + `\dataset[ADS/Sa.A#]{x}`, "aastex", `\dataset`, "ADS/Sa.A#", exit.Wrong},
		{"only a reference", `See \doi{10.5555/paper}.`, "text", "", "No dataset identifiers were found.", exit.OK},
	} {
		t.Run(test.name, func(t *testing.T) {
			writePaper(t, test.paper)
			selection := Selection{DatasetsOnly: test.code == exit.OK, CitedOnly: true}
			findings := Scan(t.Context(), []string{"p.tex"}, scan.Options{}, selection)
			var stdout, stderr strings.Builder
			code := exit.Report(&stderr, PrintFindings(&stdout, &stderr, findings, test.format, 2))
			printedBoth := strings.Contains(stdout.String(), test.stdout) && strings.Contains(stderr.String(), test.stderr)
			if code != test.code || !printedBoth {
				t.Errorf("got %d with\n%s\nand\n%s", code, stdout.String(), stderr.String())
			}
		})
	}
}
