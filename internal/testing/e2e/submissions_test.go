package e2e

import (
	"archive/zip"
	"bytes"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/datagate/datagate/internal/manuscript/check"
	"github.com/datagate/datagate/internal/testing/testenv"
)

// zipWithPDF packs a folder and a real paper's PDF, as a journal gets them.
func zipWithPDF(t *testing.T, folder, pdf string) string {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	if err := archive.AddFS(os.DirFS(folder)); err != nil {
		t.Fatal(err)
	}
	entry, _ := archive.Create("compiled.pdf")
	entry.Write(testenv.Sample(t, pdf))
	archive.Close()
	return writeFile(t, "submission.zip", packed.String())
}

func TestRealSubmissionsPassThroughAGatewayAndItsUploadPage(t *testing.T) {
	testenv.Program(t, "pdftotext")
	const pdf = "pdf/pareto_lake_area_manuscript.pdf"
	labels := decode[map[string]struct{ DOIs []string }](t, string(testenv.Sample(t, "papers/labels.json")))
	d := startDOIOrg(t, map[string]string{})
	g, b := startGateway(t, d.flag), startBrowser(t)

	for _, name := range slices.Sorted(maps.Keys(labels)) {
		if !strings.HasPrefix(name, "tex/") {
			continue
		}
		submission := zipWithPDF(t, filepath.Join(os.Getenv("DATAGATE_SAMPLES"), "papers", path.Dir(name)), "papers/"+pdf)
		// Only what the submission cites is registered, so its uncited entries are unknown.
		d.with(func() {
			for _, doi := range slices.Concat(labels[name].DOIs, labels[pdf].DOIs) {
				d.targets[doi] = "https://archive.example/"
			}
		})
		scanned, _ := command(binary, "scan", "--cited-only", "--format=json", submission).Output()
		for _, item := range decode[check.Report](t, string(scanned)).Results {
			if item.Occurrences[0].Part == "" { // the labels lack a few, and know nothing of a supplement
				d.with(func() { d.targets[strings.ToLower(item.Input)] = "https://archive.example/" })
			}
		}

		report := decode[check.Report](t, run(t, 0, "", "check", "--server", g.URL, "--refresh", "--format=json", submission))
		cited := report.Cited()
		for _, doi := range slices.Concat(labels[name].DOIs, labels[pdf].DOIs) {
			if !slices.ContainsFunc(cited, func(r check.Result) bool { return strings.EqualFold(r.Input, doi) }) {
				t.Errorf("%s lacks %s", name, doi)
			}
		}

		b.open(g.URL + "/check")
		b.sees("Drop files here")
		b.do(
			chromedp.SetUploadFiles(chromedp.CSS("#file"), []string{submission}),
			chromedp.Click(chromedp.CSS("#check button")),
		)
		b.sees(fmt.Sprintf("%d identifiers in %d files: %[1]d known.", len(cited), len(report.Files)))
	}
}

func TestUncitedEntriesAndMissingBibliographies(t *testing.T) {
	const (
		paper = "\\documentclass{aastex631}\n\\cite{used}\n\\bibliography{refs}"
		refs  = "@misc{used, doi={10.1234/used}}\n@misc{spare, doi={10.1234/spare}}"
	)
	d := startDOIOrg(t, map[string]string{"10.1234/used": "https://archive.example/"})
	g := startGateway(t, d.flag)
	manuscript, bibliography := writeFile(t, "ms.tex", paper), writeFile(t, "refs.bib", refs)

	wantText(
		t,
		run(t, 2, "", "check", "--server", g.URL, manuscript),
		"ms.tex:2: the references",
		"add refs.bib, or ms.bbl",
	)
	wantText(t, run(t, 0, "", "check", "--server", g.URL, manuscript, bibliography),
		"uncited      1 identifier in entries that the paper does not cite: 1 unknown", "!10.1234/spare")
	wantText(t, run(t, 0, "", "check", "--server", g.URL, "--cited-only", manuscript, bibliography), "1 known", "!uncited")
	wantText(t, run(t, 1, "", "check", "--server", g.URL, bibliography), "10.1234/spare")
	wantText(t, g.upload(200, "/api/v1/check", "ms.tex", paper, "refs.bib", refs), `"cited": false`)
	wantText(
		t,
		g.upload(200, "/api/v1/check?cited_only=true", "ms.tex", paper, "refs.bib", refs),
		"10.1234/used",
		"!10.1234/spare",
	)

	b := startBrowser(t)
	b.open(g.URL + "/check")
	b.sees("Drop files here")
	notes := writeFile(t, "notes.md", "[data](http://doi:10.1234/used), and doi:10.1234/used\n.2020")
	b.do(
		chromedp.SetUploadFiles(chromedp.CSS("#file"), []string{manuscript, bibliography, notes}),
		chromedp.Click(chromedp.CSS("#check button")),
	)
	b.sees("This link is dead")
	b.do(chromedp.Click(chromedp.CSS("#outcome summary")))
	b.sees("10.1234/spare")
	b.inspect("checked-uncited")
}
