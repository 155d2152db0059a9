package scan

import (
	"encoding/base64"
	"encoding/hex"
	"html"
	"strings"
	"testing"
)

var sampleWord = zipped(
	"word/document.xml",
	`<w:document><w:p><w:r><w:t>See 10.12</w:t></w:r><w:del><w:delText>x</w:delText></w:del>`+
		`<w:moveFrom><w:t>y</w:t></w:moveFrom><w:r><w:t>34/a</w:t><w:noBreakHyphen/><w:t>1</w:t></w:r>
		<w:r><w:rPr><w:vertAlign w:val="superscript"/></w:rPr><w:t>7</w:t></w:r></w:p>
		<w:p><w:hyperlink r:id="r1" w:anchor="obs/1"><w:r><w:t>data</w:t></w:r></w:hyperlink>
		<w:instrText> HYPERLINK "https://doi.org/10.12</w:instrText><w:instrText>34/b" </w:instrText></w:p></w:document>`,
	"word/_rels/document.xml.rels",
	`<Relationships><Relationship Id="r1" Target="http://vo.ads.harvard.edu/dv/DataResolver.cgi?ADS/Sa.CXO"/>
		<Relationship Id="unused" Target="https://doi.org/10.1234/no"/></Relationships>`,
	"word/footnotes.xml",
	`<w:footnotes><w:p><w:t>10.1234/c1</w:t></w:p></w:footnotes>`,
)

func TestWord(t *testing.T) {
	wantDigest(
		t,
		"docx",
		scanned("paper", sampleWord),
		"*ADS/Sa.CXO#obs/1@2 10.1234/a-1@1 10.1234/b@2 10.1234/c1@footnotes 1",
	)
}

func wordOf(body string, otherParts ...string) string {
	return zipped(append([]string{"word/document.xml", "<w:document>" + body + "</w:document>"}, otherParts...)...)
}

// fieldOf writes a field whose instruction is split over runs.
func fieldOf(code string) string {
	half := len(code) / 2
	return `<w:fldChar w:fldCharType="begin"/><w:instrText>` + html.EscapeString(code[:half]) +
		`</w:instrText><w:instrText>` + html.EscapeString(code[half:]) +
		`</w:instrText><w:fldChar w:fldCharType="separate"/><w:t>[1]</w:t><w:fldChar w:fldCharType="end"/>`
}

const (
	cslCitation = `{"citationItems":[{"id":7,"itemData":{"DOI":"10.1234\/a\u003c1:b\u003e","abstract":"See ` +
		`10.1234/no1","type":"dataset"}},` +
		`{"itemData":{"type":"report","note":"Read 10.1234/no2\nDOI: 10.1234/b1"}}]}`
	cslDigest     = "*10.1234/a<1:b>@1 10.1234/b1@1"
	endNoteRecord = `<EndNote><Cite><record><ref-type name="Dataset">59</ref-type><abstract>10.1234/no1</abstract>` +
		`<electronic-resource-num><style face="normal">10.1234/a1 [doi]&#xD;S0092 [pii]</style>` +
		`</electronic-resource-num></record></Cite>` +
		`<Cite><record><electronic-resource-num>e1234</electronic-resource-num></record></Cite></EndNote>`
)

func TestReferenceManagersInWord(t *testing.T) {
	encoded := func(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }
	bookmarked := "ZOTERO_ITEM CSL_CITATION " + cslCitation
	for name, c := range map[string]struct{ file, want string }{
		"Zotero":   {wordOf("<w:p>" + fieldOf(" ADDIN ZOTERO_ITEM CSL_CITATION "+cslCitation) + "</w:p>"), cslDigest},
		"Mendeley": {wordOf("<w:p>" + fieldOf("ADDIN CSL_CITATION "+cslCitation) + "</w:p>"), cslDigest},
		"a simple field": {wordOf(`<w:p><w:fldSimple w:instr='ADDIN CSL_CITATION ` + html.EscapeString(cslCitation) +
			`'/></w:p>`), cslDigest},
		"Mendeley Cite": {wordOf(`<w:p><w:sdtPr><w:tag w:val="MENDELEY_CITATION_v3_` + encoded(cslCitation) +
			`"/></w:sdtPr></w:p>`), cslDigest},
		"Citavi": {wordOf("<w:p>" + fieldOf("ADDIN CitaviPlaceholder{"+encoded(
			`{"Reference":{"Doi":"10.1234/a1"}}`)+"}") + "</w:p>"), "10.1234/a1@1"},
		"EndNote": {wordOf("<w:p/><w:p>" + fieldOf(" ADDIN EN.CITE "+endNoteRecord) + "</w:p>"), "*10.1234/a1@2"},
		"EndNote's data": {wordOf("<w:p><w:fldData>" + encoded(endNoteRecord)[:76] + "\r\n" + encoded(endNoteRecord +
			"\x00")[76:] + "</w:fldData></w:p>"), "*10.1234/a1@1"},
		"deleted": {wordOf("<w:p><w:del><w:fldData>" + encoded(endNoteRecord) + "</w:fldData></w:del></w:p>"), ""},
		"Zotero's bookmarks": {wordOf(`<w:p><w:bookmarkStart w:name="ZOTERO_BREF_a"/></w:p>`, "docProps/custom.xml",
			`<Properties>`+
				`<property name="ZOTERO_BREF_a_2"><vt:lpwstr>`+bookmarked[70:]+`</vt:lpwstr></property>`+
				`<property name="ZOTERO_BREF_a_1"><vt:lpwstr>`+bookmarked[:70]+`</vt:lpwstr></property>`+
				`<property name="ZOTERO_BREF_gone_1"><vt:lpwstr>{"DOI":"10.1234/no3"}</vt:lpwstr></property>`+
				`</Properties>`), cslDigest},
		"Word's own": {wordOf("<w:p>"+fieldOf(` CITATION Doe20 \l 1033 `)+"</w:p>", "customXml/item1.xml",
			`<b:Source><b:Tag>Doe20</b:Tag><b:DOI>10.1234/a1</b:DOI></b:Source><b:Source><b:Tag>Roe</b:Tag><b:DOI>`+
				`10.1234/no</b:DOI></b:Source>`), "10.1234/a1@1"},
		"another name for the body": {zipped("word/document2.xml", "<w:p><w:t>10.12</w:t><w:t>34/a1</w:t></w:p>"),
			"10.1234/a1@1"},
		"a broken line": {wordOf("<w:p><w:t>doi:10.1234/a.</w:t><w:br/><w:t>2020.1</w:t></w:p>"),
			"10.1234/a.2020.1@1"},
		"the cells of a table": {wordOf("<w:tc><w:p><w:t>10.1234/a1</w:t></w:p></w:tc><w:tc><w:p><w:t>7</w:t></w:p>" +
			"</w:tc>"), "10.1234/a1@1"},
		"a citation after a DOI": {wordOf("<w:p><w:t>10.1234/a1</w:t>" + strings.Replace(fieldOf(
			"ADDIN CSL_CITATION {}"), "[1]", "(1)", 1) + "</w:p>"), "10.1234/a1@1"},
		"not yet formatted": {wordOf("<w:p><w:t>As known {Doe, 2020 #12}.</w:t></w:p>"),
			"[paper:1 citations such as {Doe, 2020 #12} were not checked…"},
		"a dead link": {wordOf("<w:p>" + fieldOf(`HYPERLINK "http://doi:10.1234/a1"`) + "</w:p>"),
			"?http://doi:10.1234/a1@1"},
		"LibreOffice": {zipped("content.xml", `<?xml version="1.0"?><text:p><text:reference-mark-start `+
			`text:name='ZOTERO_ITEM CSL_CITATION `+
			html.EscapeString(cslCitation)+` RNDabc'/></text:p>`), cslDigest},
	} {
		wantDigest(t, name, scanned("paper", c.file), c.want)
	}
}

func TestRTF(t *testing.T) {
	for text, want := range map[string]string{
		`{\rtf1{\fonttbl{\f0 10.1234/no1;}}{\*\generator 10.1234/no2}a\par 10.12{\b 34}/a\_1` + "\r\n" +
			`\'32\uc1\u51?.{\super 7}}`: "10.1234/a-123@2",
		`{\rtf1{\deleted 10.1234/no1 }{\pict\bin3 }{} ` +
			`10.1234/no2}10.1234/a\-b1\cell 7}`: "10.1234/ab1@1",
		`{\rtf1{\field{\*\fldinst{HYPERLINK "https://doi.}{org/10.1234/a1"}}{\fldrslt ` +
			`data}}}`: "10.1234/a1@1",
		`{\rtf1{\field{\*\fldinst ADDIN ZOTERO_ITEM CSL_CITATION ` +
			`\{"itemData":\{"DOI":"10.1234\\/a1"\}\}}{\fldrslt 1}}}`: "10.1234/a1@1",
		`{\rtf1{\field{\*\fldinst ADDIN EN.CITE.DATA {\*\datafield 0000` + hex.EncodeToString([]byte(endNoteRecord)) +
			`}}}}`: "*10.1234/a1@1",
		`{\rtf1{10.1234/a1 b`: "10.1234/a1@1 [unreadable paper:0 it ends before its groups are closed…",
	} {
		wantDigest(t, text, scanned("paper", text), want)
	}
}

func FuzzWord(f *testing.F) {
	f.Add(
		`<w:p><w:hyperlink r:id="r" w:anchor="a"/><w:t>10.1234/a1</w:t><w:fldSimple w:instr='HYPERLINK "ivo://abc" \l ` +
			`"d"'/></w:p>`,
	)
	f.Add("<w:p>" + fieldOf("ADDIN CSL_CITATION "+cslCitation) + fieldOf("ADDIN EN.CITE "+endNoteRecord) + "</w:p>")
	f.Fuzz(func(t *testing.T, body string) { sound(t, scanned("s", zipped("word/document.xml", body))) })
}
