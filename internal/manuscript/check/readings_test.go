package check

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/manuscript/scan"
	"github.com/datagate/datagate/verifier"
)

// withOutage makes some inputs unavailable.
func withOutage(verify Verify, down ...string) Verify {
	return func(inputs []string) ([]verifier.Result, error) {
		results, err := verify(inputs)
		for i, input := range inputs {
			if slices.Contains(down, input) {
				results[i] = verifier.Result{Input: input, Status: verifier.Unavailable}
			}
		}
		return results, err
	}
}

func TestTheLongestRegisteredReadingCounts(t *testing.T) {
	const (
		broken      = "doi:10.1234/sky.2020.\n17 and more"
		cut, joined = "10.1234/sky.2020", "10.1234/sky.2020.17"
		publishers  = "https://a.example/doi/10.1234/sky.2020/full"
	)
	for name, c := range map[string]struct {
		text   string
		verify Verify
		want   string
	}{
		"both": {broken, registry(cut, joined), joined + " known [It is broken over a line or a space, and was read as " +
			"the longest identifier that is registered. " + cut + " is registered too.]"},
		"only the cut one": {broken, registry(cut), cut + " known [] only the part before the break is registered; " +
			"if the text means " + joined + ", that is not"},
		"neither": {broken, registry(), joined + " unknown [The text may be broken here. It was also tried as " + cut + ".]"},
		"an outage does not confirm the cut one": {broken, withOutage(registry(cut), joined), joined +
			" unavailable [The text is broken after " +
			cut + ", which is registered. Whether it goes on could not be found out.]"},
		"an outage is not unknown": {broken, withOutage(registry(), cut), cut + " unavailable []"},
		"an ordinary next word":    {"doi:" + cut + "\nand more", registry(cut), cut + " known []"},
		"also written whole": {broken + " " + joined, registry(), joined +
			" unknown [The text may be broken here. It was also tried as " + cut + ".]"},
		"inferred": {publishers, registry(cut), cut + " known []"},
		"inferred in vain": {publishers, registry(), cut + " looks like a DOI, but is not registered; " +
			"it does not count, since it is not cited as a DOI"},
		"inferred, and also cited": {publishers + "\n\ndoi:" + cut, registry(), cut + " unknown [] " + cut +
			" looks like a DOI, but is not registered; it does not count, since it is not cited as a DOI"},
	} {
		s := scan.New(scan.Options{})
		s.ScanUploads(t.Context(), []scan.Upload{{Name: "a.txt", Content: []byte(c.text)}})
		report, _ := Run(s.Findings(), c.verify)
		var said []string
		for _, r := range report.Results {
			said = append(
				said,
				strings.TrimSpace(fmt.Sprint(r.Input, " ", r.Status, " ", r.Notes, " ", r.Occurrences[0].Warning)),
			)
		}
		for _, p := range report.Problems {
			said = append(said, p.Message)
		}
		if got := strings.Join(said, " "); got != c.want {
			t.Errorf("%s\n got %s\nwant %s", name, got, c.want)
		}
	}
}

func TestADeadLinkFailsAndIsMended(t *testing.T) {
	const good = "https://doi.org/10.1234/a_1"
	verify := registry("10.1234/a_1", "10.1234/stop.")
	fix := func(path string) *Report {
		s := scan.New(scan.Options{KeepEditable: true})
		s.ScanPath(t.Context(), path)
		report, _ := Run(s.Findings(), verify)
		planned, err := Plan(s.Findings(), report, nil)
		if err == nil {
			err = planned.Write()
		}
		if err != nil {
			t.Fatal(err)
		}
		return report
	}
	for _, place := range [][2]string{
		{"a.html", `<html><a href="%s">data</a>`}, {"a.xml", `<article><ext-link xlink:href="%s">data</ext-link></article>`},
		{"a.md", "<!-- é -->[data](%s)"}, {"a.md", "<%s>"}, {"a.md", "[data]\n\n[data]: %s\n"}, {"a.md",
			`A <a href="%s">link</a>`},
		{"a.tex", `\href{%s}{data}`}, {"a.tex", `\dataset[data]{%s}`}, {"a.bib", "@misc{k, url = {%s}}"}, {"a.typ",
			`#link("%s")[data]`},
	} {
		path := filepath.Join(t.TempDir(), place[0])
		for _, dead := range []string{good + ".", "https://doi.org/10.1234/a%5C_1", "http://doi:10.1234/a_1",
			"https://10.1234/a_1", good + "%E2%80%8B"} {
			write(t, path, fmt.Sprintf(place[1], dead))
			if r := fix(path).Results; len(r) != 1 || !r[0].IsWrong() || r[0].Suggestion != "10.1234/a_1" {
				t.Errorf("%s in %s: %+v", dead, place[1], r)
			}
			wantFile(t, path, fmt.Sprintf(place[1], good))
		}
		for _, working := range []string{good, "https://doi.org/10.1234/stop."} {
			write(t, path, fmt.Sprintf(place[1], working))
			if r := fix(path).Results; len(r) != 1 || r[0].IsWrong() {
				t.Errorf("%s in %s: %+v", working, place[1], r)
			}
			wantFile(t, path, fmt.Sprintf(place[1], working))
		}
	}
}
