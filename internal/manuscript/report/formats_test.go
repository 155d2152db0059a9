package report

import (
	"encoding/csv"
	"os/exec"
	"strings"
	"testing"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/manuscript/check"
	"github.com/datagate/datagate/internal/manuscript/scan"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

func sample() *check.Report {
	at := func(dataset bool, file, warning string) scan.Mentions {
		return scan.Mentions{
			Dataset:     dataset,
			Cited:       true,
			Occurrences: []scan.Occurrence{{File: file, Line: 3, Warning: warning}, {File: file, Line: 9}},
		}
	}
	return &check.Report{
		Files:    []string{"a.tex"},
		Problems: []scan.Problem{{File: "b.docx", Message: "it is damaged", Unreadable: true}},
		Results: []check.Result{
			{Mentions: at(true, "a.tex", "old order"), Result: verifier.Result{
				Input:      "ADS/A#1",
				Identifier: "ADS/A#1",
				Status:     verifier.Known,
				DOI:        "10.1/new",
				CiteAs:     "https://doi.org/10.1/new",
				Locations:  []verifier.Location{{}},
			}},
			{
				Mentions: at(true, "@a,b:c\n::error.tex", ""),
				Result:   verifier.Result{Input: "=1+1;=2<script>\x1b[2J 5%", Status: verifier.Invalid, Suggestion: "ADS/A#2"},
			},
			{Mentions: at(false, "a.tex", ""), Result: verifier.Result{Input: "10.1/x", Status: verifier.Unavailable}},
		},
	}
}

func written(t *testing.T, name string) string {
	format, err := FormatNamed(name)
	var b strings.Builder
	if err == nil {
		err = format.Write(&b, sample())
	}
	if err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestEachFormatSaysItAllAndKeepsTextAsText(t *testing.T) {
	for name, parts := range map[string][]string{
		"text": {"Datasets\nknown        ADS/A#1  a.tex:3, 9\n             its DOI is 10.1/new",
			"\nOther references\n", "<U+001B>", "3 identifiers in 1 file: 1 known, 1 invalid, 1 unavailable. Not everything"},
		"json":  {`"dataset": false`, `"occurrences": [`, `"line": 9`},
		"csv":   {"'=1+1;'=2", `"'@a,b:c`},
		"junit": {`tests="4" failures="1" errors="1" skipped="1"`, `classname="references"`},
		"github": {"::notice file=a.tex,line=9::", "::error file=@a%2Cb%3Ac<U+000A>%3A%3Aerror.tex,line=3::", "5%25",
			"::warning file=a.tex,line=9::10.1/x is unavailable"},
		"html": {"&lt;script&gt;", "<h2>Other references</h2>", "--paper:"},
	} {
		got := written(t, name)
		for _, part := range append(parts, "https://doi.org/10.1/new", "ADS/A#2", "old order", "it is damaged") {
			if !strings.Contains(got, part) {
				t.Errorf("%s lacks %q:\n%.3000s", name, part, got)
			}
		}
		if name != "html" && strings.Contains(got, "\x1b") ||
			name == "html" && (strings.Contains(got, "<script") || strings.Contains(got, "<link")) {
			t.Errorf("%s is not inert:\n%s", name, got)
		}
	}
	if rows, err := csv.NewReader(strings.NewReader(written(t, "csv"))).ReadAll(); err != nil || len(rows) != 5 {
		t.Errorf("%q, %v", rows, err)
	}
	var coloured strings.Builder
	if Table(&coloured, sample(), true); !strings.Contains(coloured.String(), "\x1b[32mknown") {
		t.Error("no colour")
	}
}

func TestUncitedEntriesAreFoldedAndFailNothing(t *testing.T) {
	uncited := scan.Mentions{Occurrences: []scan.Occurrence{{File: "refs.bib", Line: 2}}}
	r := &check.Report{Files: []string{"refs.bib"}, Results: []check.Result{
		{Mentions: uncited, Result: verifier.Result{Input: "10.1/spare", Status: verifier.Unknown}},
		{Mentions: uncited, Result: verifier.Result{Input: "10.1/other", Status: verifier.Unavailable}},
	}}
	const folded = "2 identifiers in entries that the paper does not cite: 1 unknown, 1 unavailable"
	for name, want := range map[string]struct {
		text    string
		listsIt bool
	}{
		"text": {folded, false}, "github": {folded, false}, "junit": {`tests="0" failures="0"`, false},
		"html": {"<summary>" + folded, true}, "json": {`"cited": false`, true}, "csv": {",false\n", true},
	} {
		format, _ := FormatNamed(name)
		var got strings.Builder
		format.Write(&got, r)
		if !strings.Contains(got.String(), want.text) || strings.Contains(got.String(), "10.1/spare") != want.listsIt {
			t.Errorf("%s:\n%.2000s", name, got.String())
		}
	}
}

func TestJUnitIsWellFormed(t *testing.T) {
	lint := exec.Command(testenv.Program(t, "xmllint"), "--noout", "-")
	lint.Stdin = strings.NewReader(written(t, "junit"))
	if out, err := lint.CombinedOutput(); err != nil {
		t.Errorf("%v: %s", err, out)
	}
}

func TestAASTeX(t *testing.T) {
	o := &scan.Observation{
		Telescope:  "Chandra",
		Instrument: "ACIS",
		Grating:    "HETG",
		Number:     "785",
		Target:     "A_1 [b] & 50%",
		Exposure:   38600,
	}
	items := []*scan.Item{
		{Identifier: "ADS/Sa.CXO#obs/00785", Kind: identifier.ADS, Observation: o},
		{Identifier: "10.25574/a#1", Observation: o},
		{Input: "malformed"},
	}
	for _, item := range items {
		item.Cited = true
	}
	items = append(items, &scan.Item{Identifier: "10.1234/uncited"})
	const long = `Chandra ACIS/HETG observation number 785 of A\_1 [b{]} \& 50\% for 38.6 ksec`
	for detail, label := range []string{"", "ObsId 785", "Chandra ACIS/HETG ObsId 785", long} {
		want := `\dataset[` + label + `]{https://doi.org/10.25574/a\%231}` + "\n" +
			`\dataset[ADS/Sa.CXO\#obs/00785]{` + label + "}\n"
		if detail == 0 {
			want = `\dataset{https://doi.org/10.25574/a\%231}` + "\n" + `\dataset{ADS/Sa.CXO\#obs/00785}` + "\n"
		}
		var got strings.Builder
		if AASTeX(&got, items, detail); got.String() != want {
			t.Errorf("detail %d:\n%swant\n%s", detail, got.String(), want)
		}
	}
}
