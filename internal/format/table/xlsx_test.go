package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/testing/testenv"
)

func workbookOf(fill func(*excelize.File)) []byte {
	file := excelize.NewFile()
	defer file.Close()
	fill(file)
	saved, _ := file.WriteToBuffer()
	return saved.Bytes()
}

func archiveOf(files map[string]string) []byte {
	var saved bytes.Buffer
	archive := zip.NewWriter(&saved)
	for name, content := range files {
		w, _ := archive.Create(name)
		w.Write([]byte(content))
	}
	archive.Close()
	return saved.Bytes()
}

// workbookWith has a sheet of the XML, in which the style 1 has the format.
func workbookWith(sheet, format string) []byte {
	const space = ` xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"` +
		` xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"`
	relationship := `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">` +
		`<Relationship Id="a" Target="%s"/></Relationships>`
	return archiveOf(map[string]string{
		"[Content_Types].xml": `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"/>`,
		"_rels/.rels": fmt.Sprintf(strings.Replace(relationship, "Target", `Type="`+
			excelize.SourceRelationshipOfficeDocument+`" Target`, 1), "xl/workbook.xml"),
		"xl/workbook.xml": `<workbook` + space + `><sheets><sheet name="S" sheetId="1" r:id="a"/></sheets>` +
			`<calcPr fullCalcOnLoad="1"/></workbook>`,
		"xl/_rels/workbook.xml.rels":          fmt.Sprintf(relationship, "worksheets/sheet1.xml"),
		"xl/worksheets/_rels/sheet1.xml.rels": fmt.Sprintf(relationship, "https://a.example/1"),
		"xl/worksheets/sheet1.xml":            `<worksheet` + space + `>` + sheet + `</worksheet>`,
		"xl/styles.xml": `<styleSheet` + space + `><numFmts><numFmt numFmtId="164" formatCode="` +
			strings.NewReplacer(`"`, "&quot;", ">", "&gt;").Replace(format) +
			`"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>`,
	})
}

// said returns a value, or else the error.
func said(value string, err error) string {
	if err != nil {
		return "refused: " + err.Error()
	}
	return value
}

func wantSaid(t *testing.T, what, got, want string) {
	t.Helper()
	cause, isRefusal := strings.CutPrefix(want, "refused: ")
	if got != want && (!isRefusal || !strings.HasPrefix(got, "refused: ") || !strings.Contains(got, cause)) {
		t.Errorf("%s gives %q, want %q", what, got, want)
	}
}

func TestANumberIsWhatItsFormatMakesOfIt(t *testing.T) {
	for _, c := range []struct{ stored, format, value, name string }{
		{"928", "General", "928", "928"},
		{"928", "00000", "00928", "00928"},
		{"928", "0.00", "928.00", "928"},
		{"928", `"obs-"0000`, "obs-0928", "obs-0928"},
		{"1234567", "#,##0", "1234567", "1234567"},
		{"1234567", "0.00E+00", "1234567", "1234567"},
		{"1234", `_(* #,##0_);_(* \(#,##0\)`, "1234", "1234"},
		{"218250097", `0000\-0000\-0000\-0000`, "0000-0002-1825-0097", "0000-0002-1825-0097"},
		{"1.1", "0.00", "1.10", "1.10"},
		{"-29.007799999999999", "0.0", "-29.0078", "-29.0078"},
		{"58.5", `0 "ks"`, "58.5 ks", "58.5 ks"},
		{"58.5", `General\ "ks"`, "58.5 ks", "58.5 ks"},
		{"0.07", "0%", "7%", "7%"},
		{"1500000", `0.0,," MB"`, "refused: number format", "refused: number format"},
		{"1.2345678901234568E+17", "0", "1.23456789012346e+17", "refused: lost digits"},
		{"40948", "yyyy-mm-dd", "2012-02-09", "2012-02-09"},
		{"40948", "[$-409]d-mmm;@", "2012-02-09", "refused: as the date 2012-02-09"},
		{"40940", "mmm-yy", "2012-02", "refused: as the date"},
		{"40948.25", "m/d/yy", "2012-02-09 06:00:00", "refused: as the date"},
		{"60", "m/d/yy", "refused: no sure one", "refused: no sure one"},
		{"1.7195486111111111", "[h]:mm:ss", "41:16:09", "refused: as the time"},
		{"0.74004976851851856", "mm:ss.0", "17:45:40.3", "refused: as the time"},
	} {
		content := workbookWith(`<sheetData><row><c s="1"><v>`+c.stored+`</v></c></row></sheetData>`, c.format)
		rows, problem := readRows(content, Options{})
		if len(rows) != 1 {
			t.Fatal(c, problem)
		}
		wantSaid(t, c.stored+" as "+c.format, said(rows[0].Value(0)), c.value)
		wantSaid(t, c.stored+" as "+c.format+", for a name", said(rows[0].Name(0)), c.name)
	}
}

func TestFormulasErrorsAndLinks(t *testing.T) {
	const link = `<hyperlinks><hyperlink ref="A1" r:id="a"/></hyperlinks>`
	for _, c := range [][3]string{
		{`<c><f>1+1</f><v>2</v></c>`, "", "2"},
		{`<c t="str"><f>"a"</f><v>a</v></c>`, "", "a"},
		{`<c t="str"><f>""</f><v></v></c>`, "", ""},
		{`<c><f>1+1</f><v/></c>`, "", "refused: result was not saved"},
		{`<c><f>1+1</f><v>0</v></c>`, "", "refused: result was not saved"},
		{`<c t="e"><v>#REF!</v></c>`, "", "refused: #REF!"},
		{`<c t="e"><v>#N/A</v></c>`, "", ""},
		{`<c t="b"><v>1</v></c>`, "", "TRUE"},
		{`<c t="d"><v>2012-02-09T00:00:00Z</v></c>`, "", "2012-02-09"},
		{`<c t="str"><f>HYPERLINK("https://a.example/2","data")</f><v>data</v></c>`, "", "https://a.example/2"},
		{`<c t="inlineStr"><is><t>data</t></is></c>`, link, "https://a.example/1"},
		{`<c t="inlineStr"><is><t>https://a.example/1/</t></is></c>`, link, "https://a.example/1/"},
		{`<c t="inlineStr"><is><t>https://a.example/2</t></is></c>`, link, "refused: but links to"},
	} {
		content := workbookWith(`<sheetData><row>`+c[0]+`<c><v>1</v></c></row></sheetData>`+c[1], "")
		rows, problem := readRows(content, Options{})
		if len(rows) != 1 {
			t.Fatal(c, problem)
		}
		wantSaid(t, c[0], said(rows[0].Address(0)), c[2])
	}
}

func TestMergedCellsAndHiddenRows(t *testing.T) {
	content := workbookOf(func(file *excelize.File) {
		file.SetSheetRow("Sheet1", "A1", &[]any{1, "shared", "wide"})
		file.SetSheetRow("Sheet1", "A2", &[]any{2, nil, "c", "d"})
		file.MergeCell("Sheet1", "B1", "B2")
		file.MergeCell("Sheet1", "C1", "D1")
		file.SetRowVisible("Sheet1", 2, false)
	})
	rows, warnings := readRows(content, Options{})
	wantSaid(t, "the warning", warnings, "hidden or filtered rows are read like the others, and it has 1\n")
	wantSaid(t, "B2", said(rows[1].Value(1)), "shared")
	wantSaid(t, "D1", said(rows[0].Value(3)), "refused: merged")
}

func TestASheetIsChosenOrAskedFor(t *testing.T) {
	sheets := func(names ...string) []byte {
		return workbookOf(func(file *excelize.File) {
			file.SetCellValue("Sheet1", "A1", "Read me first")
			for _, name := range names {
				file.NewSheet(name)
				file.SetSheetRow(name, "B3", &[]any{"id", "title", name})
				file.SetSheetVisible(name, name != "Old")
			}
		})
	}
	for _, c := range []struct {
		content     []byte
		sheet, want string
	}{
		{sheets("Old", "New"), "",
			"|id|title|New\n" + `only the sheet "New" is read, and not "Sheet1" and "Old" (hidden)` + "\n"},
		{sheets("A", "B"), "", `it has several sheets, "A" and "B"; choose one with --sheet`},
		{sheets("A", "B"), "b", "|id|title|B\n"},
		{sheets("Old"), "2", "|id|title|Old\n"},
		{sheets("A"), "C", `it has no sheet "C", but "Sheet1" and "A"`},
	} {
		wantSaid(t, "the sheet "+c.sheet, summary(c.content, Options{Sheet: c.sheet}), c.want)
	}
}

func TestWorkbooksBeyondALimitOrDamagedAreRefused(t *testing.T) {
	const cell = `<sheetData><row><c><v>1</v></c></row></sheetData>`
	var sparse strings.Builder
	for row := 1; row <= MaxCells/MaxColumns+1; row++ {
		fmt.Fprintf(&sparse, `<row><c r="BXX%d"><v>1</v></c></row>`, row)
	}
	for want, content := range map[string][]byte{
		"the limit of 1 MiB":          workbookWith(cell+strings.Repeat(" ", 1<<20), ""),
		"more columns than the limit": workbookWith(strings.Replace(cell, "<c>", `<c r="XFD1">`, 1), ""),
		"more cells than the limit":   workbookWith("<sheetData>"+sparse.String()+"</sheetData>", ""),
		"damaged workbook: XML":       workbookWith(cell[:30], ""),
		"out of order":                workbookWith(`<sheetData><row r="2"/><row r="1"/></sheetData>`, ""),
		"a text that it lacks":        workbookWith(strings.Replace(cell, "<c>", `<c t="s">`, 1), ""),
		"cut short":                   workbookWith(cell, "")[:200],
		"save it as .xlsx":            archiveOf(map[string]string{"mimetype": "application/vnd.oasis"}),
		"no xlsx workbook":            archiveOf(map[string]string{"a.csv": "id,title"}),
	} {
		rows, problem := readRows(content, Options{MaxSize: 1 << 20})
		if rows != nil || !strings.Contains(problem, want) {
			t.Errorf("%q, want %q", problem, want)
		}
	}
}

func TestADateComesBackInBothSystems(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		at := time.Unix(rapid.Int64Range(-2e9, 4e9).Draw(t, "seconds"), 0).UTC()
		from1904 := rapid.Bool().Draw(t, "from 1904")
		rows, problem := readRows(workbookOf(func(file *excelize.File) {
			file.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904})
			file.SetCellValue("Sheet1", "A1", at)
			dateAndTime, _ := file.NewStyle(&excelize.Style{NumFmt: 22})
			file.SetCellStyle("Sheet1", "A1", "A1", dateAndTime)
		}), Options{})
		want := at.Format(time.DateTime)
		if len(rows) != 1 || rows[0].Cell(0) != want {
			t.Fatalf("%s gives %v %s", want, rows, problem)
		}
	})
}

// FuzzSheet varies a sheet's XML and a number format, since a changed archive only fails its checksum.
func FuzzSheet(f *testing.F) {
	f.Add(`<sheetData><row r="2" hidden="1"><c r="B2" s="1"><f>HYPERLINK("a")</f><v>40948.5</v></c>`+
		`<c t="inlineStr"><is><t>a</t></is></c></row></sheetData><mergeCells><mergeCell ref="B2:C3"/></mergeCells>`+
		`<hyperlinks><hyperlink ref="A1:C2" r:id="a"/></hyperlinks>`, `[Red]"a"00\-0.0#%;yyyy [h]:mm`)
	f.Fuzz(func(t *testing.T, sheet, format string) { wantUsableRows(t, workbookWith(sheet, format)) })
}
