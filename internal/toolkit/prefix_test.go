package toolkit

import (
	"bytes"
	"fmt"
	"log/slog"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/format/table"
)

func TestOwnIDsGetThePrefix(t *testing.T) {
	const url, held = "https://a.example/1", "ADS/A#obs/00927 [https://a.example/1]"
	var workbook bytes.Buffer
	table.WriteWorkbook(&workbook, "Ours", [][]string{{"Our holdings"}, {"ObsID", "URL"}, {"00927", url}})
	for content, want := range map[string]string{
		"obsid,url\n00927," + url:                    held,
		"00927\t" + url:                              held,
		"id;Obs ID;doi;link\n1;00927;10.1/a;" + url:  held,
		"obsid,url\nADS/A#obs/00927," + url:          held,
		workbook.String():                            held,
		"obsid,url\n927.0," + url:                    `line 2: "927.0" looks like a number`,
		"obsid,url\n1.23457E+17," + url:              "may have lost digits",
		"obsid;url\n12.345;" + url:                   "looks like a number",
		"obsid,url\n９２７," + url:                      "looks like a number",
		"obsid,url\n#REF!," + url:                    "the spreadsheet's error #REF!",
		"obsid,url\n***":                             "it is no id",
		"obsid,url\n," + url:                         `line 2: "" is not an identifier`,
		"obsid (hex),url\n1f," + url:                 `"hex" is not understood`,
		"Our holdings\nNummer,Adresse\n00927," + url: `a header such as "obsid,url"`,
		`<VOTABLE><TABLE><FIELD name="obs_id" datatype="double"/><FIELD name="access_url"/><DATA><TABLEDATA><TR>` +
			`<TD>927.0</TD><TD>` + url + `</TD></TR></TABLEDATA></DATA></TABLE></VOTABLE>`: "ADS/A#obs/927 [" + url,
	} {
		all, err := parseHoldings([]byte(content), Options{Prefix: "ADS/A#obs/", Logger: slog.New(slog.DiscardHandler)})
		got := fmt.Sprint(err)
		for _, h := range all {
			got += fmt.Sprint(h.id, " ", h.urls)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%.60q gives %s, want %s", content, got, want)
		}
	}
	if _, err := read("obsid,url\n927,"+url, Matching{}); err == nil || !strings.Contains(err.Error(), "--prefix") {
		t.Errorf("without a prefix: %v", err)
	}
}

func TestAPrefixMustMakeAnIdentifier(t *testing.T) {
	for prefix, isGood := range map[string]bool{
		"ADS/Sa.CXO#obs/": true, "ADS/Sa.CXO#": true, "10.25574/": true, "ivo://a.example/data?": true,
		"ADS/Sa.CXO": false, "obs/": false, "ivo://a.example/data": false,
	} {
		if err := checkPrefix(prefix); (err == nil) != isGood {
			t.Errorf("%s: %v", prefix, err)
		}
	}
}
