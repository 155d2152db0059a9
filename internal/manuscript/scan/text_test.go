package scan

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/testing/testenv"
)

func scanned(name, content string) *Findings {
	s := New(Options{KeepEditable: true})
	s.ScanUploads(context.Background(), []Upload{{name, []byte(content)}})
	return s.Findings()
}

func inputs(f *Findings) []string {
	all := []string{}
	for _, item := range f.Items {
		all = append(all, item.Input)
	}
	return all
}

// digest writes each item as "input@lines", and then the problems. Before an item, "*" marks a dataset,
// "?" what is malformed, and "-" what is not cited. After a line, "!" marks a warning.
func digest(f *Findings) string {
	var words []string
	for _, item := range f.Items {
		var lines []string
		for _, o := range item.Occurrences {
			line := strings.TrimSpace(fmt.Sprint(o.Part, " ", o.Line))
			if o.Warning != "" {
				line += "!"
			}
			lines = append(lines, line)
		}
		mark := ""
		switch {
		case !item.Cited:
			mark = "-"
		case item.Identifier == "":
			mark = "?"
		case item.Dataset:
			mark = "*"
		}
		words = append(words, mark+item.Input+"@"+strings.Join(lines, ","))
	}
	for _, p := range f.Problems {
		level := ""
		if p.Unreadable {
			level = "unreadable "
		}
		words = append(words, fmt.Sprintf("[%s%s:%d %s]", level, p.File, p.Line, p.Message))
	}
	return strings.Join(words, " ")
}

// wantDigest takes "…" at the end of want for any rest.
func wantDigest(t *testing.T, what string, f *Findings, want string) {
	t.Helper()
	got := digest(f)
	if start, open := strings.CutSuffix(want, "…"); got != want && (!open || !strings.HasPrefix(got, start)) {
		t.Errorf("%.200s\n got %s\nwant %s", what, got, want)
	}
}

func TestCases(t *testing.T) {
	for _, c := range []struct {
		suffix, text string
		want         []string
	}{
		{".txt", "Data (see 10.1038/nphys1170) were used.", []string{"10.1038/nphys1170"}},
		{".txt", "As in 10.3319/TAO.2009.05.25.02(IWNOP) we find", []string{"10.3319/TAO.2009.05.25.02(IWNOP)"}},
		{".txt", "Available at https://doi.org/10.1021/acs.jctc.1c00456.", []string{"10.1021/acs.jctc.1c00456"}},
		{".tex", "We use ADS/JAO.ALMA\\#2018.1.01271.S. It is public.", []string{"ADS/JAO.ALMA#2018.1.01271.S"}},
		{".tex", "\\dataset [ADS/Sa.CXO#obs/05285] {ObsId 5285}", []string{"ADS/Sa.CXO#obs/05285"}},
		{".tex", "\\dataset[14539]{ADS/Sa.CXO\\#obs/14539}", []string{"ADS/Sa.CXO#obs/14539"}},
		{".tex", "\\dataset[doi:10.17909/T9RP4V]{\\doi{10.17909/T9RP4V}}", []string{"10.17909/T9RP4V"}},
		{".tex", "% \\dataset{ADS/Sa.CXO\\#obs/00001}\n50\\% of \\dataset{ADS/Sa.CXO\\#obs/00002}",
			[]string{"ADS/Sa.CXO#obs/00002"}},
		{".tex", "The flux ratio was 10.25/3.1 in 10.5 ks.", []string{}},
		{".bib", "@dataset{a, doi = {10.5281/zenodo.1\\_2}, url = {https://doi.org/10.5281/zenodo.1_2}}",
			[]string{"10.5281/zenodo.1_2"}},
		{".xml", "<article xmlns:xlink=\"http://www.w3.org/1999/xlink\"><body><p><related-object " +
			"content-type=\"dataset\" object-id=\"https://doi.org/10.5555/a&amp;b\"/></p></body></article>",
			[]string{"10.5555/a&b"}},
	} {
		if diff := cmp.Diff(c.want, inputs(scanned("paper"+c.suffix, c.text))); diff != "" {
			t.Errorf("%s\n%s", c.text, diff)
		}
	}
}

func TestProse(t *testing.T) {
	const sici = "10.1002/(sici)1099-050x(199823/24)37:3/4<197::aid-hrm2>3.0.co;2-#"
	for text, want := range map[string]string{
		"(" + sici + "), and":                             sici,
		"10.1890/0012-9658(2002)083[1421:SDEOLC]2.0.CO;2": "10.1890/0012-9658(2002)083[1421:SDEOLC]2.0.CO;2",
		"10.1234/ab1,10.1234/cd2;10.1234/ef3[4]":          "10.1234/ab1 10.1234/cd2 10.1234/ef3",
		`1,"10.1234/a1,b",10.1234/c1,2020`:                "10.1234/a1,b 10.1234/c1",
		"“10.1234/a1”—or 10.1234/b1。":                     "10.1234/a1 10.1234/b1",
		"10.1007/s10711–018–4.":                           "10.1007/s10711–018–4",
		"[x](https://doi.org/10.1234%2Fa1) <doi.org/10.1234/b1> _10.1234/c1_ **10.1234/d1**": "" +
			"10.1234/a1 10.1234/b1 10.1234/c1 10.1234/d1",
		"DOI:10.1234/12, doi:10/b6vnmd, https://doi.org/p54k and 10.25574/104": "" +
			"10.1234/12 10/b6vnmd 10/p54k 10.25574/104",
		"https://a.example/doi/full/10.1234/a1/abstract https://a.example/?id=doi:10.1234/b1&v=2": "10.1234/a1 10.1234/b1",
		"http://vo.ads.harvard.edu/dv/DataResolver.cgi?ADS/Sa.ROSAT#X/7.":                         "ADS/Sa.ROSAT#X/7",
		"ivo://org.gavo.dc/~?f/a.vot, FDSN:GE and FDSN:XQ2007.": "" +
			"ivo://org.gavo.dc/~?f/a.vot FDSN:GE FDSN:XQ2007",

		"10.2534/3.1 10.1234/12 10.1234/10.5678 10.1234/s 10.1234/cm^2 10.1234/km/s 10.1234/sqrt(2) 10.1234/deg2 " +
			"10.12345/2 110.1234/ab1 2.10.1234/ab1 10.0.0.0/8 10/12/2020": "",
		"NASA ADS/arXiv, uploads/a#b, FDSN:IU_ANMO, the FDSN:networks, https://a.example/badge/DOI/10.1234/ab1.svg " +
			"10.6847/41.26875 https://doi.org/": "",
	} {
		if got := strings.Join(inputs(scanned("a.txt", text)), " "); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestTeX(t *testing.T) {
	for text, want := range map[string]string{
		"\\dataset [ADS/A#1]\n{one}":                             "*ADS/A#1@1!",
		"\\dataset{ADS/A\\#1}":                                   "*ADS/A#1@1!",
		"\\dataset[]{https://g.example/resolve/ADS/A%231} % no":  "*ADS/A#1@1",
		"\\dataset[{[a]} b]{% note\n https://doi.org/10.1234/a}": "*10.1234/a@1",
		"\\dataset[10.1234/a1]{\\doi{10.1234/b}}":                "*10.1234/b@1! *10.1234/a1@1",
		"\\dataset[doi:10.1234/a]{https://archive.example/a}":    "*10.1234/a@1!",
		"\\dataset[x]{https://doi.org/10.1234/a.}":               "*10.1234/a.@1",
		"\\dataset[x]{https://archive.example/a}": "" +
			"[a.tex:1 the dataset at https://archive.example/a was not checked…",
		"\\dataset[ADS/A/1]{ObsId 1} \\dataset[x]{\\doi{10.123}}": "?ADS/A/1@1 ?10.123@1",
		"\\dataset[a]{b}\n\\dataset{}\n\\dataset[a] b":            `?\dataset[a]{b}@1 ?\dataset{}@2 ?\dataset[a] b@3`,

		"\\newcommand{\\obs}[1]{\\dataset[ObsId #1]{https://doi.org/10.25574/#1}}\\def\\dataset#1{}\\def\\x#1{\\doi{#1} " +
			"ADS/A\\#obs/#1}": "",

		"a&10.1234/a\\_1&b~10.1234/b1~c $10.1234/c1$ 10.1234/d1\\\\ " +
			"10.1234/e1%f\n": "10.1234/" +
			"a_1@1 10.1234/b1@1 10.1234/c1@1 10.1234/d1@1 10.1234/e1@1",
		"https://doi.org/10.1234%2Fa1 and \\href{http://x.example/%7e}{10.1234/b1}\\\\% " +
			"10.1234/no1": "10.1234/a1@1 10.1234/b1@1",
		"\\iffalse \\ifx a \\fi 10.1234/no1 \\else 10.1234/a1 \\fi\n\\begin{comment}\n10.1234/no2\n\\end{comment}\\verb|" +
			"%| 10.1234/b1\n\\end{document}\n10.1234/no3": "10.1234/a1@1 10.1234/b1@4",
		"\\citep[see][10.1234/a1]{10.1093/key1}\r\\dodoi{10.1234/b1}\r\n\\verb{doi}\n\\verb 10.1234/c1\n\\endverb " +
			"\\doi{n/a}": "10.1234/a1@1 10.1234/b1@2 10.1234/c1@4 [a.tex:5 \"n/a\" " +
			"is no DOI…",
		"\\dataset[10.1234/a1]{https//doi.org/" +
			"10.1234/b1}": "*10.1234/a1@1! ?https//doi.org/10.1234/b1@1",
		"\\dataset[ADS/A#1]{Obs \\#1, with " +
			"ADS/A\\#2}": "*ADS/A#1@1! *ADS/A#2@1",
		"\\dataset[ADS/" +
			"A#1]{\\doi{10.1234/a}}": "*10.1234/a@1! *ADS/A#1@1",
		"\\dataset[x % 10.1234/no1\n y]{%added\n" +
			"https://doi.org/" +
			"10.1234/a}": "*10.1234/a@1",
		"10.1234/zen\\-odo.\\allowbreak 1 \\Citet{10.1234/no1} a \\iffalse % \\fi\n10.1234/no2\\fi \\let\\ifx\\iffalse " +
			"10.1234/b1 \\fi": "10.1234/zenodo.1@1 10.1234/b1@2 [a.tex:1 the references for " +
			"\"10.1234/no1\" were not checked…",
		"\\url{https://doi.org/" +
			"10.1234a}": "[a.tex:1 \"https://doi.org/10.1234a\" is no DOI…",
		"\\import{tables/}{two}": "[a.tex:1 tables/two.tex was not checked…",
		"\\input{tables/one}":    "[a.tex:1 tables/one.tex was not checked, because the submission has no such text file]",
	} {
		wantDigest(t, text, scanned("a.tex", text), want)
	}
}

func TestOtherFormatsByContentAlone(t *testing.T) {
	for text, want := range map[string]string{
		"@misc{10.1234/key1, DOI = \"10.1234/a\",\n note = {a@b {10.1234/b1}} # x, year = 2020}\n%@misc{b, " +
			"doi={10.1234/no}}\n@comment{10.1234/no1}\n" +
			"@Dataset(c, url={{https://doi.org/10.1234/c}})\n@dataset{d, doi={none}}": "" +
			"*10.1234/c@5 ?none@6 10.1234/a@1 10.1234/b1@2",
		"@dataset{a, url={https://doi.org/10.1234a}}":                  "?https://doi.org/10.1234a@1",
		"@misc{a, title =\u00a0\"{T}\",\u00a0doi\u00a0= {10.1234/12}}": "10.1234/12@1",
		"@misc{a, title={T}},\n doi={10.1234/a}}":                      "[paper:2 this field was not checked…",
		"@misc{a, title={open,\n@misc{b, doi={10.1234/b}}":             "10.1234/b@2 [paper:1 this entry is not closed…",

		`<!DOCTYPE article SYSTEM "http://127.0.0.1:1/x.dtd" [<!ENTITY a "b">]>` +
			`<article><title>T <italic>10.1234/</italic>t1&nbsp;x</title>
			<!-- 10.1234/no1 --><p>a<![CDATA[ 10.1234/c&1 ]]>
			10.1234/a&lowbar;1<sup>2</sup></p><ref>` +
			`<element-citation publication-type="data">` +
			`<pub-id pub-id-type="doi">10.1234/12</pub-id></element-citation></ref>
			<named-content content-type="dataset" xlink:href="Obs/1">1</named-content>` +
			`<named-content content-type="dataset">a survey</named-content></article>`: "" +
			"*10.1234/12@3 ?Obs/1@4 ?<named-content>a survey@4 10.1234/t1@1 10.1234/c&1@2 10.1234/a_1@3",
		"<article><p>10.1234/a1": "10.1234/a1@1 [unreadable paper:0 it ends before…",
		`<FDSNStationXML><Network code="IU"><Identifier type="DOI">10.7914/SN/IU ` + "\n" +
			`</Identifier></Network></FDSNStationXML>`: "*10.7914/SN/IU@1",
		"<html><script>'10.1234/no1'</script><p>10.1234/<wbr>a1<br>b\n<a\n" +
			"href='https://doi.org/10.1234/b'>x</a>": "10.1234/a1@1 10.1234/b@3",
		"50% of \\dataset[x]{\\doi{10.1234/a}}\n% " +
			"10.1234/no1": "*10.1234/a@1",
		"id;size\nADS/A#1;12\n10.1234/a1;7": "*ADS/A#1@2 10.1234/a1@3",

		" \n":                                  "[unreadable paper:0 it is empty]",
		"{\\rtf1 a}":                           "",
		"\xd0\xcf\x11\xe0":                     "[unreadable paper:0 it is in an old Office format…",
		"\x89PNG\x00\x00\x00\x0d\x00\x00":      "[unreadable paper:0 it is a picture…",
		"\x01\x02\x00\x00\x00\x0d\x00\x00\x03": "[unreadable paper:0 it is damaged, or none of…",
	} {
		wantDigest(t, text, scanned("paper", text), want)
	}
}

func TestAnyEncodingGivesTheSame(t *testing.T) {
	const text = "Müller’s\r\n“10.1234/a–1” and \\doi{10.1234/b}"
	for _, enc := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		content, _ := enc.NewEncoder().String("% a\n" + text)
		wantDigest(t, fmt.Sprint(enc), scanned("a.tex", content), "10.1234/a–1@3 10.1234/b@3")
	}
	wantDigest(t, "mixed", scanned("a.tex", "% \xe9\n"+text), "10.1234/a–1@3 10.1234/b@3")
}

func TestWhatIsPutInIsFoundAndNothingElse(t *testing.T) {
	wrappers := map[string][]string{
		"a.tex": {"%s", "(%s).", `\dataset[x]{%s}`, `\url{%s}`, `a & %s \\`},
		"a.md":  {"%s,", "[x](%s)", "`%s`"},
		"a.xml": {"<p>%s.</p>", `<a href="%s"/>`},
		"a.bib": {"@misc{k, note = {see %s}}", "@misc{k, url = {%s}}"},
	}
	testenv.Property(t, func(t *rapid.T) {
		name := rapid.SampledFrom([]string{"a.tex", "a.md", "a.xml", "a.bib"}).Draw(t, "name")
		var text, want []string
		for i := range rapid.IntRange(1, 5).Draw(t, "count") {
			id := rapid.StringMatching(`(10\.[1-9]\d{3,4}/|ADS/Sa\.X#|ivo://abc/d\?)[a-z]{2}[a-z0-9./-]{0,4}[a-z]`).Draw(t,
				"id") + fmt.Sprint(i, "x")
			id = strings.ReplaceAll(id, "--", "-")
			noise := rapid.StringMatching(`1?10\.\d{1,4}/\d{1,2}(\.\d)?`).Draw(t, "noise")
			text = append(text, fmt.Sprintf(rapid.SampledFrom(wrappers[name]).Draw(t, "wrapper"), id)+" "+noise)
			want = append(want, fmt.Sprint(id, "@", i+1))
		}
		var got []string
		for _, item := range scanned(name, strings.Join(text, "\n")).Items {
			got = append(got, fmt.Sprint(item.Input, "@", item.Occurrences[0].Line))
		}
		if slices.Sort(got); !slices.Equal(got, slices.Sorted(slices.Values(want))) {
			t.Fatalf("%q gives %q", text, got)
		}
	})
}

// sound is what must hold of any scan.
func sound(t rapid.TB, f *Findings) {
	for _, item := range f.Items {
		if len(item.Occurrences) == 0 || item.Occurrences[0].Line < 1 {
			t.Errorf("%+v is nowhere", item)
		}
		for _, o := range item.Occurrences {
			if o.Doubt != nil && o.Doubt.reading(item.key).Key() != item.key {
				t.Errorf("%s is not among its own readings %v", item.Input, o.Doubt.Readings)
			}
		}
	}
	for _, file := range f.Editable {
		for _, slot := range file.Slots {
			if slot.Start < 0 || slot.Start > slot.End || slot.End > len(file.Source.Content) {
				t.Errorf("slot %+v is outside its file", slot)
			}
		}
	}
}

func fuzzText(f *testing.F, name string, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) { sound(t, scanned(name, text)) })
}

func FuzzProse(f *testing.F) {
	fuzzText(f, "a.txt", `"10.1234/(a)<1::b>;2-#" ADS/A\#1 ivo://abc?d FDSN:GE https://a.b/doi/10.1234/b&amp;`,
		"1. doi:10.\n1234/a-\nb.1+10.1234/c%3C1 .2\n2. a.org/?doi=10.1234%2Fd/-/e")
}

func FuzzMarkdown(f *testing.F) {
	fuzzText(f, "a.md", "---\nbibliography: [a.bib]\nreferences:\n- id: k\n  DOI: 10.1234/a\n---\n"+
		"[@k; -@{l}] [10.1234/a](<https://doi.org/10.1234/a\\_b.> 't') {cite}`m`\n```{include} b.md\n```\n[x]: "+
		"http://doi:10.1234/c")
}

func FuzzTypst(f *testing.F) {
	fuzzText(
		f,
		"a.typ",
		`@k #cite(<l>) <m> /* a */ #link("https://doi.org/10.1234/a.") // b`+"\n"+`#bibliography(("a.bib"), full: true)`,
	)
}

func FuzzJSON(f *testing.F) {
	fuzzText(f, "a.json", `[{"id":"k","type":"dataset","DOI":"10.1234\/a","URL":["http://doi:10.1234/b"]}]`,
		`{"cells":[{"source":["---\n","a: b\n","[@k](https://doi.org/10.1234/a.)"]}],"nbformat":4}`)
}

func FuzzYAML(f *testing.F) {
	fuzzText(f, "a.yml", "k:\n  type: article\n  doi: 10.1234/a\nreferences:\n- {id: l, DOI: 10.1234/b}\n")
}

func FuzzRTF(f *testing.F) {
	fuzzText(
		f,
		"a.rtf",
		`{\rtf1{\*\x a}{\field{\*\fldinst HYPERLINK "http://doi.org/10.1234/a"{\*\datafield `+
			`3c45}}}\u49?\'30.1234/b\bin1 x\par}`,
	)
}

func FuzzTeX(f *testing.F) {
	fuzzText(
		f,
		"a.tex",
		"\\dataset [ADS/A#1]{%\nx} \\href{http://doi.org/10.1/a%2F}{\\doi{10.1/b}}\n\\iffalse\\fi\\verb|a|\\input a "+
			"\\cite[a]{b}\\begin{comment}\\end{comment}",
		"\\documentclass{a}\\citep[\\cite<a>{b}]{c,%\nd}\\bibitem[a]{c} 10.1234/a$<$1:b{>}%\n 1\\x{c}\\verb{doi}\n"+
			"\\verb 10.1234/b\n"+
			"\\begin{filecontents}{a.bib}\n@misc{c,doi={10.1234/c}}\\end{filecontents}\\bibliography{\\jobname}",
	)
}

func FuzzBibTeX(f *testing.F) {
	fuzzText(
		f,
		"a.bib",
		"@dataset{k, doi = {{10.1/a}}, url = \"x\" # y, howpublished={\\url{ADS/A#1}}}\n@comment{a}%b",
		"@string{p={10.1234/}}@misc{k,ids={l},crossref={m},doi=p#{a&lt;1:b\\char62 .\n"+
			"1},note={\\cite{n}},abstract={10.1234/b1}}",
	)
}

func FuzzMarkup(f *testing.F) {
	fuzzText(
		f,
		"a.xml",
		`<a content-type="dataset" x:href='ADS/A#1'><i>10.1234/</i>a&amp;1<b pub-id-type="doi">x</b><![CDATA[FDSN:GE]]></a>`,
		"<html><script>a</script><br>",
	)
}
