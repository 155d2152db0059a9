package scan

import (
	"fmt"
	"path"
	"strings"
	"testing"
)

// bibOf writes an entry for each key, whose DOI ends in the key.
func bibOf(keys ...string) string {
	var b strings.Builder
	for _, key := range keys {
		fmt.Fprintf(&b, "@misc{%s,\n  doi = {10.1234/%[1]s}}\n", key)
	}
	return b.String()
}

// cited writes the keys of [bibOf] that are cited, and then the problems without their places.
func cited(f *Findings) string {
	var words []string
	for _, item := range f.Items {
		if item.Cited {
			words = append(words, path.Base(item.Input))
		}
	}
	for _, p := range f.Problems {
		if p.Unreadable {
			words = append(words, "UNREADABLE")
		}
		words = append(words, "["+p.Message+"]")
	}
	return strings.Join(words, " ")
}

func texPaper(body string) string {
	return "\\documentclass{article}\n\\begin{document}\n" + body + "\n\\end{document}\n"
}

// wantCited checks a submission on disk by its first file and as a folder, zipped, and uploaded file by file.
func wantCited(t *testing.T, want string, files ...string) {
	t.Helper()
	root := folder(t, files...)
	uploaded := New(Options{})
	var uploads []Upload
	for i := 0; i < len(files); i += 2 {
		uploads = append(uploads, Upload{path.Base(files[i]), []byte(files[i+1])})
	}
	uploaded.ScanUploads(t.Context(), uploads)
	for way, f := range map[string]*Findings{
		"file": scannedPaths(t, root+"/"+files[0]), "folder": scannedPaths(t, root),
		"zip": scanned("s", zipped(files...)), "upload": uploaded.Findings(),
	} {
		if got := cited(f); got != want {
			t.Errorf("%s of %q\n got %s\nwant %s", way, files[1], got, want)
		}
	}
}

func TestWhatTeXCites(t *testing.T) {
	for body, want := range map[string]string{
		`\citep[see][p.~1]{a, b}% \cite{c}`:                   "a b",
		"\\cite{a,% c\n  b}":                                  "a b",
		`\citep[also \citet{b}][]{A}`:                         "a b",
		`\cite<e.g.,>[and more]{a} \citeA{b}`:                 "a b",
		`\parencites(see)()[1]{a}[2]{b} {c}`:                  "a b",
		`\citetext{\citealp{a}; c} \defcitealias{c}{Paper I}`: "a",
		`\newcommand{\see}[1]{\citep{#1}}\see{a}\see{b,lost}`: "a b",
		`\cite{a}\texttt{b}\code{c}\code{d}\code{e}`:          "a",
		`\cite{a}\iffalse\cite{b}\fi`:                         "a",
		`\dataset[\citet{a}]{\doi{10.1234/a}}`:                "a",
		`\cite{a,*[{see }][{ and, more}]b}`:                   "a b",
		`\volcite{3}[4]{a}\begin{displaycquote}{b}`:           "a b",
		`\nocite{*}`: "a b c",
		`\nocite{` + strings.Repeat("a,", 3000) + `b}`: "a b",
		`No citation.`: "[it cites no entry of refs.bib]",
		`\cite{a,lost}`: `a [the references for "lost" were not checked, because its bibliography has no entry with ` +
			`such a key; ` +
			`add the entry, or the .bib file that has it]`,
	} {
		wantCited(t, want, "ms.tex", texPaper(body+"\n\\bibliography{refs}"), "refs.bib", bibOf("a", "b", "c"))
	}
}

func TestAnEntryBringsOthersWithIt(t *testing.T) {
	wantCited(t, "b c", "ms.tex", texPaper(`\cite{alias}\addbibresource[label=x]{refs.bib}`),
		"refs.bib", `@misc{a, ids={alias}, crossref={b}, note={Corrected in \cite{c}}}`+"\n"+bibOf("b", "c", "d"))
}

func TestBibliographiesAreFollowed(t *testing.T) {
	refs := bibOf("a", "b")
	for _, files := range [][]string{
		{"paper/ms.tex", texPaper(`\input{paper/text}\bibliography{paper/refs}`), "paper/text.tex", `\cite{a}`,
			"paper/refs.bib", refs},
		{"src/ms.tex", texPaper(`\input{parts/text}\bibliography{bib/refs}`), "parts/text.tex", `\cite{a}`,
			"bib/refs.bib", refs},
		{"paper/ms.tex", texPaper(`\cite{a}\bibliography{IEEEabrv,../refs}`), "refs.bib", refs},
		{"ms.tex", texPaper(`\cite{a}\bibliography{/nowhere/library/refs}`), "refs.bib", refs},
		{"ms.tex", texPaper(`\cite{a}\bibliography{\jobname}`), "ms.bib", refs},
		{"ms.tex", texPaper(`\newcommand{\folder}{bib}\cite{a}\bibliography{\folder/Refs}`), "bib/refs.bib", refs},
		{"ms.tex", texPaper(`\usepackage{url,mine}\ours`), "mine.sty",
			`\def\ours{\cite{a}}\addbibresource{x/refs.bib} 10.1234/no1`, "x/refs.bib", refs},
		{"ms.tex", texPaper(`\cite{a}\printbibliography`), "refs.bib", refs},
		{"ms.tex", "\\begin{filecontents*}{refs.bib}\n" + refs + "\\end{filecontents*}\n" + texPaper(
			`\cite{a}\bibliography{refs}`)},
		{"ms.tex", texPaper(`\cite{a}\bibliography{refs}`), "ms.bbl", `\bibitem[{` + strings.Repeat("Doe, ", 2000) +
			`}]{a} \doi{10.1234/a}`},
		{"ms.tex", texPaper(`\cite{a}\addbibresource{refs.bib}`), "ms.bbl",
			"\\entry{a}{misc}{}\n\\verb{doi}\n\\verb 10.1234/a\n\\endverb"},
		{"ms.tex", texPaper(`\cite{a}\begin{thebibliography}{}\bibitem{a} \doi{10.1234/a}\end{thebibliography}`)},

		{"ms.qmd", "---\nbibliography: refs.bib\n---\n@a says [@fig-1], to me@b.example. `@b`\n```r\n@b\n```\n",
			"refs.bib", refs},
		{"ms.qmd", "---\r\ntitle: T\r\nbibliography:\r\n  - \"x/refs.bib\"\r\n---\r\n{{< include _text.qmd >}}",
			"_text.qmd", "[see -@a, p. 1]", "x/refs.bib", refs},
		{"part/ms.qmd", "[@a] <!-- [@b] -->", "_quarto.yml", "project:\n  type: book\nbibliography: refs.bib",
			"refs.bib", refs},
		{"ms.Rmd", "---\nbibliography: \"`r here('refs.bib')`\"\n---\n[@{a}]", "refs.bib", refs},
		{"ms.md", "---\ntitle: Not: YAML\nbibliography: refs.bib\n---\n\\citep{a}", "refs.bib", refs},
		{"ms.md", "---\nbibliography: [refs.json]\n---\n[@a]", "refs.json",
			`[{"id":"a","DOI":"10.1234\/a"},{"DOI":"10.1234/b","id":"b"}]`},
		{"ms.md", "---\nbibliography: refs.yaml\n---\n[@a]", "refs.yaml",
			"references:\n- id: a\n  DOI: 10.1234/a\n- id: b\n  DOI: 10.1234/b\n"},
		{"ms.md", "---\nbibliography: refs.ris\n---\n[@a]", "refs.ris",
			"TY  - JOUR\nID  - a\nDO  - 10.1234/a\nER  -\nTY  - JOUR\nID  - b\nDO  - 10.1234/b\nER  -"},
		{"ms.md", "---\nreferences:\n- id: a\n  DOI: 10.1234/a\n- id: b\n  DOI: 10.1234/b\ntitle: T\n---\n[@a]"},
		{"index.qmd", "Preface.", "_quarto.yml", "book:\n  chapters: [index.qmd, one.qmd]\nbibliography: refs.bib",
			"one.qmd", "@a", "refs.bib", refs},
		{"index.Rmd", "---\nsite: bookdown::bookdown_site\nbibliography: refs.bib\n---\n", "01.Rmd", "@a", "refs.bib", refs},
		{"ms.Rmd", "---\rbibliography: refs.bib\r---\r```{r, child=c('one.Rmd')}\r```", "one.Rmd", "@a", "refs.bib", refs},
		{"ms.qmd", "---\nmetadata-files: [more.yml]\n---\n[@a]", "more.yml", "bibliography: x/refs.bib", "x/refs.bib", refs},
		{"ms.org", "#+bibliography: x/refs.bib\nSee [cite:@a].", "x/refs.bib", refs},
		{"ms.rst", "See :cite:`a`.\n\n.. bibliography:: x/refs.bib", "x/refs.bib", refs},
		{"ms.typ", "#import \"look.typ\": *\n#ref(<a>)", "look.typ", `#let file = "x/refs.bib"`, "x/refs.bib", refs},
		{"ms.md", "As [@a] shows.", "library.bib", refs},
		{"ms.md", "{cite:p}`{see}a{p. 2}`\n\n```{bibliography} x/refs.bib\n```", "x/refs.bib", refs},
		{"doc/ms.md", "{cite}`a`", "myst.yml", "version: 1\nproject:\n  title: T", "refs.bib", refs},
		{"ms.ipynb", `{"cells": [{"source": ["---\n",` + "\n" + `"bibliography: refs.bib\n",` + "\n" + `"---"]},` +
			"\n" + `{"source": ["[@a]"]}], "nbformat": 4}`, "refs.bib", refs},

		{"ms.typ", "#import \"@preview/x:1.0.0\": *\n@a. See @plot. // @b\n#figure[] <plot>\n" +
			"#bibliography(\"refs.bib\")", "refs.bib", refs},
		{"src/ms.typ", "#show: x.with(bibliography: bibliography((\n\"/refs.yml\",\n)))\n#include \"text.typ\"",
			"src/text.typ", "#cite(<a>)",
			"refs.yml", "a:\n  type: article\n  serial-number:\n    doi: 10.1234/a\nb:\n  type: article\n  doi: 10.1234/b\n"},
	} {
		wantCited(t, "a", files...)
	}
	wantCited(t, "a b", "ms.md", "---\nbibliography: refs.bib\nnocite: |\n  @*\n---\n", "refs.bib", refs)
	wantCited(t, "a b", "ms.typ", `#bibliography("refs.bib", full: true)`, "refs.bib", refs)
	wantCited(t, "a b", "refs.bib", refs)
	withSpare := zipped(
		"ms.tex",
		texPaper(`\cite{a}\bibliography{refs}`),
		"refs.bib",
		refs,
		"spare.ris",
		"TY  - JOUR\nDO  - 10.1234/c\nER  -",
	)
	if got := cited(scanned("s", withSpare)); got != "a" {
		t.Errorf("with a spare library: %s", got)
	}
	wantCited(t, "a b", "refs.bib", refs, "README.md", "Thanks to @someone and [@other](https://a.example).")
}

func TestAPaperWithoutItsBibliographyIsUnreadable(t *testing.T) {
	const unchecked = `UNREADABLE [the references for "a" were not checked, because `
	const lost = unchecked + "its bibliography was not found; add refs.bib"
	wantCited(t, lost+", or ms.bbl]", "ms.tex", texPaper(`\cite{a}\bibliography{refs}`))
	wantCited(
		t,
		"b "+lost+", or ms.bbl]",
		"ms.tex",
		texPaper(`\cite{a,b}\bibliography{refs,more}`),
		"more.bib",
		bibOf("b"),
	)
	wantCited(t, lost+"]", "ms.qmd", "---\nbibliography: refs.bib\n---\n@a shows it in @fig-1.")
	wantCited(t, lost+"]", "ms.typ", `@a #bibliography("refs.bib")`)
	wantCited(t, unchecked+"no bibliography was found; add its .bib file]", "ms.md", "As is known [@a].")
	wantCited(t, unchecked+"no bibliography was found; add its .bib file]", "ms.typ", "As is known @a.")
	wantCited(
		t,
		strings.Replace(unchecked, `"a"`, `"doe2020"`, 1)+"no bibliography was found; add its .bib file]",
		"ms.qmd",
		"As @doe2020 and @me say.",
	)
	wantCited(t, unchecked+"no bibliography was found; add its .bib file, or ms.bbl]", "ms.tex", texPaper(`\cite{a}`))
	wantCited(t, unchecked+"its bibliography has no entry with such a key; add the entry, or the .bib file that has it]",
		"ms.tex", texPaper(`\cite{a}\bibliography{refs}`), "refs.bib", bibOf("b"))

	wantCited(t, "", "table.tex", "% A table.\n\\begin{deluxetable}{c}\\cite{a}\\end{deluxetable}")
	for name, f := range map[string]*Findings{
		"a chapter": scanned("methods.tex", `\section{Methods}\cite{a}`),
		"a template beside the paper": scanned("s", zipped("sample.tex", texPaper(`\cite{x}\bibliography{sample}`),
			"ms.tex", texPaper(`\cite{a,b}\bibliography{refs}`), "refs.bib", bibOf("a", "b"))),
	} {
		if len(f.Problems) != 1 || f.Problems[0].Unreadable {
			t.Errorf("%s should get one warning: %s", name, cited(f))
		}
	}
}

func TestFilesGivenTogetherAreOnePaper(t *testing.T) {
	t.Chdir(folder(t, "ms.md", "[@a]", "x/refs.bib", bibOf("a", "b"), "x/other.bib", bibOf("c")))
	if got := cited(scannedPaths(t, "x/refs.bib", "ms.md", "x/other.bib")); got != "a c" {
		t.Errorf("cited: %s", got)
	}
	s := New(Options{})
	s.ScanStream(t.Context(), "standard input", strings.NewReader(texPaper(`\cite{b}\bibliography{x/refs}`)))
	if got := cited(s.Findings()); got != "b" {
		t.Errorf("cited from a pipe: %s", got)
	}
}

func TestAnUncitedEntryGivesNoWarning(t *testing.T) {
	wantCited(
		t,
		"a",
		"ms.tex",
		texPaper(`\cite{a}\bibliography{refs}`),
		"refs.bib",
		bibOf("a")+"@misc{b, doi={pending}} @dataset{c, doi={none}}",
	)
}
