package table

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/testing/testenv"
)

func isKnown(cell string) bool { return cell == "id" || cell == "title" }

// readRows also returns the warnings and the error, as one text.
func readRows(content []byte, options Options) (rows []Row, said string) {
	options.Recognise = isKnown
	options.Warn = func(warning string) { said += warning + "\n" }
	for row, err := range Read(bytes.NewReader(content), options) {
		if err != nil {
			return rows, said + err.Error()
		}
		rows = append(rows, row)
	}
	return rows, said
}

// summary has a line for each row, with all that a header says of its columns, and then what was said.
func summary(content []byte, options Options) string {
	rows, said := readRows(content, options)
	var text strings.Builder
	for _, row := range rows {
		cells := slices.Clone(row.Cells)
		for i, heading := range row.headings {
			notes := slices.Concat(heading.Notes, heading.TimeNotes, []string{heading.Frame, heading.TableFrame})
			cells[i] = strings.Join(strings.Fields(heading.Name+" "+strings.Join(notes, " ")), " ")
		}
		text.WriteString(strings.Join(cells, "|") + "\n")
	}
	return text.String() + said
}

func TestWhatAstropyWrites(t *testing.T) {
	python := testenv.Program(t, "/usr/bin/python3", "-c", "import astropy")
	folder := t.TempDir()
	if out, err := exec.Command(python, "testdata/write.py", folder).CombinedOutput(); err != nil {
		t.Fatal(err, string(out))
	}
	want := map[string]string{
		"objects.ecsv": "at tt mjd|target.ra deg fk4 1950.0|target.dec deg fk4 1950.0\n55966.25|10.0|41.0\n",
		"objects.fits": "at d TT JD-0|target.ra deg UTC fk4 1950.0|target.dec deg UTC fk4 1950.0\n2455966.75|10|41\n",
	}
	plain, _ := filepath.Glob(filepath.Join(folder, "plain-*"))
	for _, path := range plain {
		want[filepath.Base(path)] = "id|title|count|ra rad|exposure ks\n" +
			"9007199254740993|M31, \"deep\"|65535|0.18648|20.5\n-2|M33|0|1.5\n"
	}
	if len(want) != 10 {
		t.Fatalf("astropy wrote %v", plain)
	}
	for name, want := range want {
		content, _ := os.ReadFile(filepath.Join(folder, name))
		if got := summary(content, Options{}); got != want {
			t.Errorf("%s:\n%s\nwant\n%s", name, got, want)
		}
	}
}

const (
	sampleVOTable = `<VOTABLE><RESOURCE><TABLE name="ours"><FIELD name="id" datatype="int"><VALUES null="-1"/></FIELD>
		<FIELD name="title" datatype="char" arraysize="*"/><FIELD name="ra" datatype="double" unit="deg" ref="old"/>
		<FIELD name="at" datatype="double" unit="d" ref="clock"/>
		<DATA><TABLEDATA><TR><TD>0x1F</TD><TD>É &amp; <![CDATA[<b>]]></TD><TD>NaN</TD><TD>1</TD></TR>
		<TR><TD>-1</TD><TD>b</TD><TD/><TD/></TR></TABLEDATA></DATA></TABLE>
		<COOSYS ID="old" system="eq_FK4" equinox="B1950"/><TIMESYS ID="clock" timeorigin="MJD-origin" timescale="TT"/>
		</RESOURCE></VOTABLE>`
	sampleECSV = "# %ECSV 1.0\n# ---\n# datatype:\n# - {name: id, datatype: int64}\n" +
		"# - {name: title, datatype: string, subtype: 'string[null]'}\n# - {name: ra, unit: rad, datatype: float64}\n" +
		"# meta: !!omap\n# - {EQUINOX: 1950}\nid title ra\n1 \"[\"\"a\"\",\"\"b\"\"]\"  0.5\n"
)

// fitsOf makes a file of a table's cards, such as "NAXIS1=4", and its data.
func fitsOf(data string, cards ...string) string {
	header := func(cards ...string) string {
		text := ""
		for _, card := range cards {
			keyword, value, _ := strings.Cut(card, "=")
			text += fmt.Sprintf("%-8s= %-70s", keyword, value)
		}
		return fmt.Sprintf("%-2880s", text+"END")
	}
	cards = append(cards, "BITPIX=8", "NAXIS=2", "NAXIS2=1")
	return header("SIMPLE=T", "BITPIX=8", "NAXIS=0") + header(cards...) + data
}

var (
	binaryFITS = fitsOf("\x00\x05\xff\xff\x7f\xff\xff\xff\xff\xff\xff\xffab c", "XTENSION='BINTABLE'", "NAXIS1=16",
		"TFIELDS=4", "TTYPE1='ra'", "TFORM1='I'", "TSCAL1=0.1", "TZERO1=10", "TTYPE2='n'", "TFORM2='I'", "TNULL2=-1",
		"TTYPE3='id'", "TFORM3='K'", "TZERO3=9223372036854775808", "TTYPE4='title'", "TFORM4='4A'", "TDIM4='(2,2)'",
		"RADESYS='FK4'")
	asciiFITS = fitsOf(" 12345 1.5D2", "XTENSION='TABLE'", "NAXIS1=12", "TFIELDS=2", "TTYPE1='ra'", "TFORM1='F6.2'",
		"TBCOL1=1", "TTYPE2='at'", "TFORM2='D6.1'", "TBCOL2=7", "TUNIT2='s'", "MJDREF=50814.0", "TIMESYS='TT'")
)

func TestWhatAFormatSaysOfItsColumns(t *testing.T) {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(sampleVOTable)
	var packed bytes.Buffer
	zipper := gzip.NewWriter(&packed)
	zipper.Write([]byte(sampleVOTable))
	zipper.Close()
	const votable = "id TT eq_FK4 B1950|title TT eq_FK4 B1950|ra deg TT eq_FK4 B1950 eq_FK4 B1950|" +
		"at d TT MJD eq_FK4 B1950\n31|É & <b>||1\n|b\n"
	for content, want := range map[string]string{
		sampleVOTable: votable, wide: votable, packed.String(): votable,
		sampleECSV: "id 1950|title 1950|ra rad 1950\n1|a; b|0.5\n",
		binaryFITS: "ra FK4|n FK4|id FK4|title FK4\n10.5||18446744073709551615|ab; c\n",
		asciiFITS:  "ra TT|at s TT MJD-50814\n123.45|150\n",
	} {
		if got := summary([]byte(content), Options{}); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func TestBadFilesAreRefusedByTheirCause(t *testing.T) {
	changed := func(content, old, replacement string) string { return strings.Replace(content, old, replacement, 1) }
	second := `</TABLE><TABLE><FIELD name="id"/><FIELD name="title"/></TABLE>`
	for _, c := range [][2]string{
		{"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "save it as .xlsx"},
		{`<?xml version="1.0"?><Workbook/>`, "save it as .xlsx"},
		{sampleVOTable[:400], "not well-formed XML"},
		{changed(sampleVOTable, "<TD/>", ""), "row 2 has 3 cells for 4 fields"},
		{changed(sampleVOTable, "</TABLE>", second), `several tables, "ours" and "2"`},
		{changed(sampleVOTable, "</TABLE>", `</TABLE><INFO name="QUERY_STATUS" value="OVERFLOW"/>`),
			"cut the table short"},
		{strings.ReplaceAll(sampleVOTable, "TABLEDATA", "FITS"), "its rows are in FITS"},
		{changed(sampleECSV, "id title ra", "id;title;ra"), "line 9 does not name the columns"},
		{changed(sampleECSV, "int64}", "int64"), "ECSV header cannot be read"},
		{"# %ECSV 1.0\n#" + strings.Repeat("x", maxECSVHeader), "limit of 1 MiB"},
		{binaryFITS[:len(binaryFITS)-1], "cut short"},
		{changed(binaryFITS, "'4A'", "'5A'"), "NAXIS1"},
		{changed(asciiFITS, "12345", "12x45"), `row 1, ra: "12x45" is not a number`},
	} {
		if _, said := readRows([]byte(c[0]), Options{}); !strings.Contains(said, c[1]) {
			t.Errorf("%q, want %q", said, c[1])
		}
	}
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		text := rapid.StringMatching(`(_x000D_|00|[=+@'",;|#<&é1. \t\n-]){1,6}`).Filter(Keeps)
		want := append([][]string{{"id", "title"}}, rapid.SliceOfN(rapid.SliceOfN(text, 2, 2), 0, 4).Draw(t, "rows")...)
		var csv, workbook bytes.Buffer
		if WriteCSV(&csv, want) != nil || WriteWorkbook(&workbook, "Ours", want) != nil {
			t.Fatal("the table cannot be written")
		}
		for _, content := range [][]byte{csv.Bytes(), workbook.Bytes()} {
			got, said := readRows(content, Options{})
			hasCells := func(row Row, cells []string) bool { return slices.Equal(row.Cells, cells) }
			if !slices.EqualFunc(got, want, hasCells) {
				t.Fatalf("%.2q gives %v %s", content, got, said)
			}
		}
	})
}

func TestNoTextIsWrittenAsAFormula(t *testing.T) {
	var csv bytes.Buffer
	WriteCSV(&csv, [][]string{{"=1+1", "+x", "-x", "@x", "'=x", "-29.5", "'s"}})
	if want := "\ufeff'=1+1,'+x,'-x,'@x,''=x,-29.5,'s\n"; csv.String() != want {
		t.Errorf("%q", csv.String())
	}
}

func FuzzRead(f *testing.F) {
	binary := `<VOTABLE><TABLE><FIELD name="a" datatype="short" arraysize="*"/><DATA><BINARY2>` +
		`<STREAM encoding="base64">AAAAAAEABQ==</STREAM></BINARY2></DATA></TABLE></VOTABLE>`
	heap := fitsOf("\x00\x00\x00\x02\x00\x00\x00\x00ab", "XTENSION='BINTABLE'", "NAXIS1=8", "PCOUNT=2", "TFIELDS=1",
		"TFORM1='PA'")
	for _, seed := range []string{sampleVOTable, binary, sampleECSV, binaryFITS, asciiFITS, heap, "id,title\n1,'=a"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(wantUsableRows)
}

func wantUsableRows(t *testing.T, content []byte) {
	rows, _ := readRows(content, Options{MaxSize: 1 << 20})
	for _, row := range rows {
		if len(row.Cells) == 0 || len(row.Headings()) != len(row.Cells) {
			t.Errorf("%+v", row)
		}
		for i := range row.Cells {
			row.Name(i)
			row.Address(i)
		}
	}
}
