package scan

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/testing/testenv"
)

func wantInputs(t *testing.T, name, text, want string) {
	t.Helper()
	if got := strings.Join(inputs(scanned(name, text)), " "); got != want {
		t.Errorf("%s: %s\n got %s\nwant %s", name, text, got, want)
	}
}

func TestEveryWayToWriteABracketInTeX(t *testing.T) {
	places := [][2]string{
		{
			"a.bib",
			"@misc{k, doi = {%s}}",
		},
		{"a.bib", "@misc{k, url = {https://doi.org/%s}}"},
		{"a.bib", "@misc{k, note = {See doi:%s.}}"},
		{"a.tex", `\doi{%s}`},
		{"a.tex", `\href{https://doi.org/%s}{data}`},
		{"a.tex", `See doi:%s, and more.`},
		{"a.tex", `\dataset[x]{\doi{%s}}`},
		{"a.bbl", "\\verb{doi}\n\\verb %s\n\\endverb"},
	}
	for plain, spellings := range map[[2]string][][2]string{
		{"<", ">"}: {
			{`$<$`, `$>$`}, {`${<}$`, `${>}$`}, {`{$<$}`, `{$>$}`}, {`{<}`, `{>}`}, {`\(<\)`, `\(>\)`},
			{`$<`, `>$`}, {`\<`, `\>`},
			{`\ensuremath{<}`, `\ensuremath{>}`}, {`\textless `, `\textgreater `}, {`{\textless}`, `{\textgreater}`},
			{`\textless{}`, `\textgreater{}`}, {`$\lt$`, `$\gt$`}, {`$\langle$`, `$\rangle$`}, {`\char60{}`, `\symbol{62}`},
			{`\string<`, `\string>`}, {`&lt;`, `&gt;`}, {`\&lt;`, `\&gt;`}, {`{\&}lt;`, `{\&}gt;`}, {`&#60;`, `&#x3E;`},
			{`\&\#60;`, `{\&}{\#}62;`}, {`&amp;lt;`, `&amp;gt;`}, {`\%3C`, `{\%}3E`},
		},
		{"[", "]"}: {{`{[}`, `{]}`}, {`$[$`, `$]$`}, {`\lbrack `, `\rbrack{}`}, {`{\lbrack}`, `{\rbrack}`}, {`\[`, `\]`}},
	} {
		const doi = "10.1234/0493(1987)115%s1606:ABC%s2.0.CO;2"
		for _, spelling := range spellings {
			for _, place := range places {
				text := fmt.Sprintf(place[1], fmt.Sprintf(doi, spelling[0], spelling[1]))
				wantInputs(t, place[0], text, fmt.Sprintf(doi, plain[0], plain[1]))
			}
		}
	}
}

func TestOtherEscapes(t *testing.T) {
	for _, c := range [][3]string{
		{"a.tex", `10.1234/{ABC}.1{\_}2\slash 3 {10.1234/b1}{x}`, "10.1234/ABC.1_2/3 10.1234/b1"},
		{"a.tex", `doi:10.\allowbreak 1234/a\hspace{0pt}1\footnote{x}`, "10.1234/a1"},
		{"a.bib", `@string{p = "10.1234/"} @misc{k, doi = p # "a" # {1}} @misc{l, doi = {10.1234\%2Fb1}}`,
			"10.1234/a1 10.1234/b1"},
		{"a.md", `10\.1234/a\_b\*1 and [x](https://doi.org/10.1234/c\(1\)2){.class} 10.1234/d&lt;1:e&gt;`,
			"10.1234/a_b*1 10.1234/c(1)2 10.1234/d<1:e>"},
		{"a.tex", `\href {\doibase 10.1234/a.1} {x} \href{https://doi.org/\detokenize{10.1234/b_1}}{x}`,
			"10.1234/a.1 10.1234/b_1"},
		{"a.tex", `\mn@doi [x] {10.1234/a1\&2_3} doi:10.1234/b1\&2 & 10.1234\slash c\char` + "`" + `\_1`,
			"10.1234/a1&2_3 10.1234/b1&2 10.1234/c_1"},
		{"a.md", "_See doi:10.1234/a1_ and [10.1234/b\u20101](https://doi.org/10.1234/b-1)", "10.1234/a1 10.1234/b-1"},
		{"a.typ", "doi:10.1234/a1#footnote[x]", "10.1234/a1"},
		{"a.txt", "10.1234/1(1997)078\u23290248:a\u232a2.0.co;2", "10.1234/1(1997)078<0248:a>2.0.co;2"},
		{"a.txt", "10.\u200b1234/\u200ba1", "10.1234/a1"},
		{"a", `{"DOI": "10.1234\/a\u00201", "x": ["see 10.1234\/b1\nand more"]}`, "10.1234/a1 10.1234/b1"},
	} {
		wantInputs(t, c[0], c[1], c[2])
	}
}

// doubts writes the readings of the first identifier: the likeliest first, with "~" before
// it if it is only inferred and "!" after it if it looks cut.
func doubts(f *Findings) string {
	if len(f.Items) == 0 {
		return ""
	}
	text, doubt := f.Items[0].Input, f.Items[0].Occurrences[0].Doubt
	if doubt == nil {
		return text
	}
	if doubt.Inferred {
		text = "~" + text
	}
	if doubt.LooksCut {
		text += "!"
	}
	for _, reading := range doubt.Readings {
		if reading.String() != f.Items[0].Input {
			text += " " + reading.String()
		}
	}
	return text
}

func TestBrokenLines(t *testing.T) {
	for _, c := range [][3]string{
		// The join is certain.
		{"a.bib", "@misc{k, doi = {doi: 10.1234/sky.\n   abc}}", "10.1234/sky.abc"},
		{"a.bib", "@misc{k, url = {https://doi.org/10.\n 1234/sky.%\n 17}}", "10.1234/sky.17"},
		{"a.tex", "\\doi{10.1234/sky.2020\n .17}", "10.1234/sky.2020.17"},
		{"a.tex", "\\url{https://doi.org/10.1234/sky.20%\n20.17}", "10.1234/sky.2020.17"},
		{"a.tex", "See doi:10.1234/sky.2020.% a note on 10.1234/no1\n%\n   17, and more.", "10.1234/sky.2020.17"},
		{"a.tex", "doi:10.12%\n34/sky.17", "10.1234/sky.17"},
		{"a.tex", "\\href{https://doi.org/10.1234/sky.17}{10.1234/sky\\ldots}", "10.1234/sky.17"},
		{"a.xml", "<article><pub-id pub-id-type=\"doi\">10.1234/sky.2020.\n  17</pub-id></article>", "10.1234/sky.2020.17"},
		{"a.html", "<html><a href=\"https://doi.org/10.1234/sky.\n  17\">10.1234/sky.<br>17</a>", "10.1234/sky.17"},
		{"a.txt", "https://doi.org/10.\n1234/sky.17 and", "10.1234/sky.17"},
		{"a.txt", "doi:10.1234/\nsky.17 and", "10.1234/sky.17"},

		// It is not.
		{"a.txt", "doi:10.1234/sky.2020.\n17 and more", "10.1234/sky.2020.17! 10.1234/sky.2020"},
		{"a.txt", "doi:10.1234/j.im-\r\nmuni.2018", "10.1234/j.immuni.2018! 10.1234/j.im-muni.2018 10.1234/j.im-"},
		{"a.txt", "doi:10.1234/s1(20)\n300-\n9.",
			"10.1234/s1(20)300-9! 10.1234/s1(20)300- 10.1234/s1(20)3009 10.1234/s1(20)"},
		{"a.txt", "doi:10.1234/sky.2020. 01.001", "10.1234/sky.2020! 10.1234/sky.2020.01.001"},
		{"a.txt", "doi:10.1234/a1\nand more", "10.1234/a1 10.1234/a1and"},
		{"a.txt", "doi:10.1234/sky.2020.\n\n05.001.", "10.1234/sky.2020! 10.1234/sky.2020.05.001"},
		{"a.md", "> doi:10.1234/sky.2020\n> .17", "10.1234/sky.2020.17! 10.1234/sky.2020"},
		{"a.tex", "doi:10.1234/sky.2020.\\\\\n17", "10.1234/sky.2020.17! 10.1234/sky.2020"},
		{"a.txt", "ADS/JAO.ALMA#2019.1.\n00001.S", "ADS/JAO.ALMA#2019.1.00001.S! ADS/JAO.ALMA#2019.1"},

		// Nothing is broken.
		{"a.bib", "@misc{k, doi = {10.1234/a1 (accessed 2020)}}", "10.1234/a1"},
		{"a.bib", "@misc{k, doi = {10.1234/a1\n PMID: 17}}", "10.1234/a1"},
		{"a.tex", "doi:10.1234/a1.%\nNext sentence", "10.1234/a1"},
		{"a.txt", "6. Doe, 10.5281/zenodo.123\n7. Roe", "10.5281/zenodo.123"},
		{"a.txt", "10.5281/zenodo.123\n[7] Roe", "10.5281/zenodo.123"},
		{"a.txt", "10.5281/zenodo.123.\nRoe, R. (2020)", "10.5281/zenodo.123"},
		{"a.txt", "10.5281/zenodo.123\n\n7 days later", "10.5281/zenodo.123"},
		{"a.txt", "10.5281/zenodo.123\n10.5281/zenodo.456", "10.5281/zenodo.123"},
		{"a.csv", "M 31,10.5281/zenodo.123\n47 Tuc,none", "10.5281/zenodo.123"},
		{"a.txt", "on page 10. 2019/2020 was, and 10.\n2019/2020 too", ""},
	} {
		if got := doubts(scanned(c[0], c[1])); got != c[2] {
			t.Errorf("%q\n got %s\nwant %s", c[1], got, c[2])
		}
	}
}

func TestADOIBrokenAnywhereIsAmongItsReadings(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		doi := rapid.StringMatching(`10\.[1-9]\d{3,4}/[a-z]{1,5}([.-][a-z]{0,2}\d{1,4}){1,3}`).Draw(t, "doi")
		at := rapid.IntRange(1, len(doi)-1).Draw(t, "break")
		ending := rapid.SampledFrom([]string{"\n", "\r\n", "\n    "}).Draw(t, "line ending")
		text := "Doe (2020). A title. doi:" + doi[:at] + ending + doi[at:] + ".\nRoe (2021)."
		readings := strings.Fields(strings.NewReplacer("!", "", "~", "").Replace(doubts(scanned("a.txt", text))))
		for _, reading := range readings {
			if reading == doi {
				return
			}
		}
		t.Fatalf("%q gives %q", text, readings)
	})
}

func TestDOIsInAddresses(t *testing.T) {
	for address, want := range map[string]string{
		"https://hdl.handle.net/10.1234/a1":                                              "10.1234/a1",
		"https://dx-doi-org.proxy.uni.example:2048/10.1234/a1":                           "10.1234/a1",
		"https://proxy.uni.example/login?url=https%3A%2F%2Fdoi.org%2F10.1234%2Fa1":       "10.1234/a1",
		"https://doi.pangaea.de/10.1234/a1?format=textfile":                              "10.1234/a1",
		"https://a.example/get?x=1&doi=10.1234%2Fa%281%292&y=2":                          "10.1234/a(1)2",
		"https://a.example/dataset.xhtml?persistentId=doi:10.1234/A/B1&version=2":        "10.1234/A/B1",
		"https://a.example/stash/dataset/doi:10.1234/a1":                                 "10.1234/a1",
		"https://a.example/article/info%3Adoi%2F10.1234%2Fa1":                            "10.1234/a1",
		"https://urldefense.com/v3/__https://doi.org/10.1234/a1__;!!x":                   "10.1234/a1",
		"https://urldefense.proofpoint.com/v2/url?u=https-3A__doi.org_10.1234_a-2D1&d=x": "10.1234/a-1",
		"https://a.example/info%3Adoi%2F10.1234%2Fa1;jsessionid=A":                       "10.1234/a1",
		"https://web.archive.org/web/2020/https://doi.org/10.1234/a1":                    "10.1234/a1",
		"https://doi.org/10.1234/a1#section":                                             "10.1234/a1 10.1234/a1#section",

		"https://a.example/doi/abs/10.1234/a1":                           "~10.1234/a1",
		"www.a.example/cgi/doi/10.1234/a1":                               "~10.1234/a1",
		"https://a.example/article?id=10.1234/a1":                        "~10.1234/a1",
		"https://doi.acm.org/10.5555/1.2":                                "~10.5555/1.2",
		"https://a.example/article/10.1234/a1/pdf":                       "~10.1234/a1 10.1234/a1/pdf",
		"https://a.example/content/10.1101/2020.01.01.1v2.full":          "~10.1101/2020.01.01.1 10.1101/2020.01.01.1v2.full",
		"https://a.example/lookup/suppl/doi:10.1234/a1/-/DCSupplemental": "~10.1234/a1 10.1234/a1/-/DCSupplemental",
		"https://doi.org/10.1234/a1/-/DCSupplemental":                    "~10.1234/a1 10.1234/a1/-/DCSupplemental",

		"https://a.example/badge/DOI/10.1234/a1.svg":  "",
		"https://a.example/summary?doi=10.1.1.12.345": "",
		"https://doi.org/10.13039/100000001":          "",
	} {
		for name, form := range map[string]string{
			"a.txt": "See %s.", "a.md": "[x](%s)", "a.bib": "@misc{k, url={%s}}",
			"a.tex": `\url{%s}`, "a.html": `<a href="%s">x</a>`,
		} {
			if got := doubts(scanned(name, fmt.Sprintf(form, address))); got != want {
				t.Errorf("%s in %s\n got %s\nwant %s", address, name, got, want)
			}
		}
	}
}

func TestDOIsThatRunTogetherAreSplit(t *testing.T) {
	for _, between := range []string{"+", "", ".", "/", "&", "doi:", ".https://doi.org/", "http://dx.doi.org/"} {
		wantInputs(t, "a.txt", "10.1234/abc.123"+between+"10.1234/def-456", "10.1234/abc.123 10.1234/def-456")
		wantInputs(t, "a.bib", "@misc{k, doi={10.1234/abc.123"+between+"10.1234/def-456}}", "10.1234/abc.123 10.1234/def-456")
	}
	for _, after := range []string{".PMID:99", "PMCID:PMC9", "%3C/p%3E", ".Accessed", "https://a.example/x"} {
		wantInputs(t, "a.txt", "https://doi.org/10.1234/abc.123"+after, "10.1234/abc.123")
	}
}

func TestADatasetAtItsArchivesAddressIsWarnedOf(t *testing.T) {
	const warning = " the dataset at https://archive.example/a was not checked…"
	wantDigest(t, "TeX", scanned("a.tex", `\dataset[x]{\url{https://archive.example/a}}`), "[a.tex:1"+warning)
	wantDigest(
		t,
		"JATS",
		scanned("a.xml", `<article><ext-link content-type="dataset" xlink:href="https://archive.example/a"/></article>`),
		"[a.xml:1"+warning,
	)
	wantDigest(
		t,
		"a macro",
		scanned("a.tex", `\dataset[x]{\archive}`),
		`[a.tex:1 \archive was not checked, because macros are not expanded]`,
	)
	wantDigest(
		t,
		"a resolver",
		scanned("a.tex", `\dataset[x]{https://g.example/resolve/ADS/A}`),
		"?https://g.example/resolve/ADS/A@1",
	)
}
