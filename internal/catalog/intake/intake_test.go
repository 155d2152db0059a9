package intake

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/fits"
	"github.com/datagate/datagate/internal/format/sky"
	"github.com/datagate/datagate/internal/testing/testenv"
)

// readAll returns the usable descriptions, and everything that was said.
func readAll(content string, options Options) (all []record.Description, said string) {
	options.Warn = func(warning string) { said += warning + "\n" }
	file, err := Open(strings.NewReader(content), options)
	if err != nil {
		return nil, err.Error()
	}
	for s, err := range file.Submissions {
		if s.Description.Tidy(&s.Findings); err != nil {
			return all, said + err.Error()
		}
		for _, finding := range append(s.Problems, s.Warnings...) {
			said += s.Place + ": " + finding + "\n"
		}
		if s.Problems == nil {
			all = append(all, s.Description)
		}
	}
	return all, said
}

func TestEveryWayToSaveARecordGivesTheSame(t *testing.T) {
	const clean = "id,title,creator,collected,ra,dec,exposure (ks),Coverage.Depth\n" +
		"927,Étoile,\"Team, The\",2012-02-24,266.25,-0.5,1.5,0.002\n"
	const object = `{"id": 927, "titles": [{"title": "Étoile"}], "creators": "Team, The", ` +
		`"dates": {"date": "2012-02-24", "dateType": "Collected"},
		"sky": {"position": [266.25, -0.5]}, "sizes": ["1.50 ks Exposure Time"], "vo": {"Coverage.Depth": "2 mJy"}}`
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	var packed bytes.Buffer
	zipper := gzip.NewWriter(&packed)
	zipper.Write([]byte(clean))
	zipper.Close()
	want, _ := readAll(clean, Options{})
	for name, content := range map[string]string{
		"UTF-16": wide, "gzip": packed.String(),
		"old Mac": strings.ReplaceAll(clean, "\n", "\r"), "commented header": "#" + clean,
		"full width": strings.Replace(clean, "(ks)", "（ks）", 1),
		"spreadsheet": "\ufeff[Draft] Observations;;\r\n;;\r\n" +
			"Obs ID;TITLE;Authors;Start Date;RA (J2000);Dec;exposure_s;coverage depth [mJy];\r\n\r\n" +
			`="927"; Étoile ;Team, The;24.02.2012 00:00;17:45:00;-0,5;1500;2;` + "\r\n",
		"tabs": "id\ttitle\tcreator\tobserved\tCoverage.Spatial\texposure\tCoverage.Depth\tversion\n" +
			"927\tÉtoile\tTeam, The\tFeb 24, 2012\tPosition ICRS 266.25 -0.5\t25 min\t2e-3\tN/A\n",
		"object": object, "array": "[\n" + object + "]", "lines": strings.ReplaceAll(object, "\n", "") + "\n\n",
		"flat": `{"obsid": "927", "Title": "Étoile", "author": ["Team, The"], "collected": "2/24/2012", ` +
			`"ra": 266.25, "dec": -0.5, "exposure": "1.5 ks", "Coverage.Depth": 0.002, "state": "draft"}`,
	} {
		if got, said := readAll(content, Options{}); len(want) != 1 || said != "" || !cmp.Equal(got, want) {
			t.Errorf("%s: %s%s", name, said, cmp.Diff(want, got))
		}
	}
	if got, said := readAll(strings.Replace(clean, "É", "\xc9", 1), Options{Encoding: "latin1"}); !cmp.Equal(got, want) {
		t.Errorf("Latin-1: %s", said)
	}
}

func TestBadRowsAreNamedAndTheRestIsRead(t *testing.T) {
	for content, want := range map[string]string{
		"id,collected\n1,2012\n2,02/09/2012": "line 3: collected: \"02/09/2012\" " +
			"could have the day or the month first",
		"id,title\n1,a\n2,\xe9":                      "line 3: it is not UTF-8",
		"id,title\n1,a\n2,b,c":                       "line 3: it has 3 cells",
		"id,title\n1,a\n,Total":                      "line 3: id: it is empty",
		"id,title\n1,a\n01,b":                        "line 3: line 2 describes the same record differently",
		"id,title,colour\n1,a,red":                   `line 1: the column "colour"`,
		"id,title\n1,a\n#2,b":                        "line 3 starts with #",
		"id,title\n1,a\n2,\"b":                       "line 3: a quoted cell is not closed",
		"id,exposure\n1,\n2,5":                       "line 3: exposure: it could be in s or in ks",
		"id,ra,dec\n1,,\n2,10":                       "needs both",
		"id,ra (pc),dec\n1,,\n2,10,1":                `ra (pc): "pc" is not understood`,
		"id,ra,dec\n1,,\n2,361,0":                    "not between 0 and 360",
		"id,Coverage.Depth\n1,\n2,5 MJY":             `the unit "MJY" is none of`,
		"id,Coverage.SkyFraction\n1,5%\n2,5":         "not between 0 and 1",
		"id,quality\n1,a\n2,D":                       "one of A, B, C and U",
		"id,url\n1,\n2,javascript:alert(1)":          "no address for readers",
		"id,title\n1,a\n2,b\x0bc":                    "control character",
		"id,Relationship\n1,primary\n2,mirror-of":    "needs an identifier",
		"{\"id\":1}\n{\"id\":2,\n":                   "line 2: it is not JSON",
		"{\"id\":1}\n{\"id\":2,\"tilte\":\"a\"}":     "line 2: tilte: a record has no such field",
		"[{\"id\":1},\n{\"titles\":[{\"text\":1}]}]": `line 2: titles 1: there is no field "text"`,
		"[{\"id\":1},\n{\n\"id\" 2}]":                "line 3 is not JSON",
		"[{\"id\":1}":                                "line 1 is not JSON",
	} {
		if all, said := readAll(content, Options{}); len(all) != 1 || !strings.Contains(said, want) {
			t.Errorf("%q: %d records, and %q; want %q", content, len(all), said, want)
		}
	}
	for content, want := range map[string]string{
		" \n": "empty", "PK\x03\x04": "binary", "a,b\n1,2": "no header", "<html>": "web page", "SIMPLE  = T": "cut short",
	} {
		if all, said := readAll(content, Options{}); all != nil || !strings.Contains(said, want) {
			t.Errorf("%q: %q", content, said)
		}
	}
}

func TestWhatIsWrittenAsJSONReadsBack(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		row := fmt.Sprintf(
			"id\ttitle\tcreators\tfootprint\tResolution.Spatial\tCoverage.ObjectCount\tsources\n"+
				"1\tx%sx\ta; b\tPolygon 0 0 1 0 1 1\t%g\t%d\t10.1234/a",
			rapid.StringMatching(`[\pL\pP\pS ]*`).Draw(t, "title"),
			rapid.Float64Range(0, 1e9).Draw(t, "number"),
			rapid.IntRange(0, 1e9).Draw(t, "count"),
		)
		want, said := readAll(row, Options{})
		encoded, _ := json.Marshal(want)
		if got, saidAgain := readAll(string(encoded), Options{}); len(want) != 1 || !cmp.Equal(got, want) {
			t.Fatal(said, saidAgain, cmp.Diff(want, got))
		}
	})
}

func TestFootprintsAreAstropys(t *testing.T) {
	python := testenv.Program(t, "/usr/bin/python3", "-c", "import astropy")
	checked := 0
	for _, sample := range testenv.SamplePaths(t, "fits") {
		if !strings.Contains(sample, "fov1") {
			continue
		}
		places := [][]string{nil}
		checked++
		if checked == 1 {
			places = append(places, []string{"0.01", "5"}, []string{"180", "-60"}, []string{"40", "89.95"})
		}
		for _, place := range places {
			path, arguments := sample, []string{"testdata/footprint.py", sample}
			if place != nil {
				path = filepath.Join(t.TempDir(), "moved.fits")
				arguments = append(append(arguments, place...), path)
			}
			out, err := exec.Command(python, arguments...).Output()
			var want []sky.Polygon
			if err != nil || json.Unmarshal(out, &want) != nil {
				t.Fatal(err, string(out))
			}
			content, _ := os.ReadFile(path)
			got, said := readAll(string(content), Options{})
			if len(got) != 1 || said != "" {
				t.Fatal(path, said)
			}
			isClose := cmp.Comparer(func(a, b sky.Point) bool { return a.Distance(b) < 1e-8 })
			if diff := cmp.Diff(want, got[0].Sky.Polygons, isClose); diff != "" {
				t.Error(sample, place, diff)
			}
		}
	}
	if checked != 3 {
		t.Errorf("%d fov1 files", checked)
	}
}

func hdu(data string, cards ...string) string {
	var b strings.Builder
	for _, card := range append(cards, "END") {
		if keyword, value, hasValue := strings.Cut(card, "="); hasValue {
			card = fmt.Sprintf("%-8s= %s", keyword, value)
		}
		fmt.Fprintf(&b, "%-80s", card)
	}
	return fmt.Sprintf("%-*s%s", (b.Len()+fits.BlockSize-1)/fits.BlockSize*fits.BlockSize, b.String(), data)
}

func primary(cards ...string) string {
	return hdu("", append([]string{"SIMPLE=T", "BITPIX=8", "NAXIS=0"}, cards...)...)
}

func TestFITSHeaders(t *testing.T) {
	for header, want := range map[string]string{
		primary("OBS_ID='7'", "DATE-OBS='24/02/98'", "OBJECT='M31'",
			"RA='00:42:00'", "DEC=41.5"): `"title":"observation 7 of M31".*"1998-02-24".*\[10.5,41.5\]`,
		primary("OBS_ID='7'", "RA_NOM=1", "DEC_NOM=2", "EQUINOX=1950."): "positions are left out",
		primary("OBS_ID='7'", "DATE-OBS='soon'"):                        "DATE-OBS is left out",
		primary("DS_IDENT='10.5555/m'", "DS_ID001='ADS/Sa.CXO#obs/1'",
			"DS_ID002='ADS/Sa.CXO#obs/2'"): `"aggregate".*obs/1.*obs/2`,
		primary("DS_IDENT='Merged'", "OBS_ID='0'"): "name no dataset",
	} {
		all, said := readAll(header, Options{})
		if encoded, _ := json.Marshal(all); !regexp.MustCompile(want).MatchString(string(encoded) + said) {
			t.Errorf("%s%s; want %s", encoded, said, want)
		}
	}
}

func TestTheCardReadsBackAtAnyLength(t *testing.T) {
	for length := 1; length < 200; length++ {
		doi := "10.5555/" + strings.Repeat("x'", length)[:length]
		cards := fits.TextCards("DS_IDENT", doi, "a comment")
		header := fmt.Sprintf("%-2880s", primary()[:3*fits.CardSize]+strings.Join(cards, "")+"END")
		all, said := readAll(header, Options{})
		if len(all) != 1 || all[0].Identifier != doi || len(cards[len(cards)-1]) != fits.CardSize {
			t.Fatalf("%q: %v %s", cards, all, said)
		}
	}
}

func FuzzOpen(f *testing.F) {
	f.Add("id,title,ra,dec,footprint,exposure (ks)\n1,a,17:45:40,-1,Circle 1 2 3,5")
	f.Add(
		`[{"titles": "a", "sky": {"polygons": [[[0,0],[1,0],[1,1]]]}, ` +
			`"geo_locations": {"geo_location_point": {"point_longitude": 1}}, "vo": {"UCD": ["a;b"]}}]`,
	)
	f.Add(
		primary("OBS_ID=1") + hdu(
			"Polygon "+strings.Repeat("\x40\x01\x02\x03", 6),
			"XTENSION='BINTABLE'", "BITPIX=8", "NAXIS=2", "NAXIS1=32", "NAXIS2=1", "TFIELDS=3", "EXTNAME='FOV'",
			"TTYPE1='SHAPE'", "TFORM1='8A'", "TTYPE2='X'", "TFORM2='3E'", "TTYPE3='Y'", "TFORM3='3E'",
			"TCTYP2='RA---TAN'", "TCTYP3='DEC--TAN'", "TCRVL2=1", "TCRVL3=1", "TCRPX2=1", "TCRPX3=1", "TCDLT2=1", "TCDLT3=1",
		),
	)
	f.Fuzz(func(t *testing.T, content string) {
		all, _ := readAll(content, Options{MaxBytes: 1 << 20})
		for _, d := range all {
			var back record.Description
			if encoded, err := json.Marshal(d); err != nil || json.Unmarshal(encoded, &back) != nil || !d.Equal(&back) {
				t.Errorf("%s cannot be stored: %v", encoded, err)
			}
		}
	})
}

func TestABibliographyGathersAnArticlesRows(t *testing.T) {
	const code = "2010ApJS..189...37E"
	for table, want := range map[string]string{
		"article,dataset\n10.1/a,ADS/X#1\n10.1/b,10.2/x\ndoi:10.1/A,\"10.2/y; 10.2/(s;i,ci)\"": "10.1/a [ADS/X#1 " +
			"10.2/y 10.2/(s;i,ci)] [] 10.1/b [10.2/x] [] ",
		"10.1/a\t10.2/x\n": "10.1/a [10.2/x] [] ",
		"Our papers;;\nBibcode;ObsID;DOI\n" + code + ";927, 928;\n2010ApJS..189…37E;5;10.1/a": "10.1/a" + code +
			" [927 928 5] [] ",
		"article,bibcode,dataset\n10.1/a,,1\n," + code + ",2\n10.1/a," + code + ",3": "10.1/a" + code + " [1 2 3] [] ",
		"bibcode,doi\n" + code + ",10.2/x":                                           code + " [10.2/x] [] ",
		"paper,data\nnone,1\n10.1/a,": `[line 2: paper: "none" is neither ` +
			`a full DOI nor a bibcode of 19 characters, such as ` + code +
			"] 10.1/a [] [line 3: data: it names no dataset] ",
		"a,b\n1,2": "no header",
	} {
		papers, err := ReadBibliography(strings.NewReader(table), Options{Warn: func(warning string) { t.Error(warning) }})
		got := ""
		for _, p := range papers {
			got += fmt.Sprint(p.Article, p.Bibcode, " ", p.Datasets, p.Problems, " ")
		}
		if !strings.Contains(got+fmt.Sprint(err), want) {
			t.Errorf("%q: %s%v", table, got, err)
		}
	}
}

func TestABibliographyNamesItsCollections(t *testing.T) {
	for table, want := range map[string]string{
		"article,identifier,obsid\n10.1/a,,1\n10.1/b,,2\n10.1/b,10.2/c,3": "10.1/b=10.2/c[2 3][] 10.1/a=[1][] ",
		"article,identifier\n10.1/a,10.2/x":                               "10.1/a=[10.2/x][] ",
		"article,collection,obsid\n10.1/a,10.2/c,1\n10.1/a,10.2/d,2": "10.1/a=10.2/c[1 2][line 3: " +
			"one article is given the collections 10.2/c and 10.2/d] ",
	} {
		papers, err := ReadBibliography(strings.NewReader(table), Options{Warn: func(warning string) { t.Error(warning) }})
		got := ""
		for _, p := range papers {
			got += fmt.Sprintf("%s=%s%v%v ", p.Article, p.Identifier, p.Datasets, p.Problems)
		}
		if got != want {
			t.Errorf("%q: %s%v", table, got, err)
		}
	}
}

func FuzzBibliography(f *testing.F) {
	f.Add("article,bibcode,dataset,date\n10.1/a,2010ApJS..189...37E,1;2,2010")
	f.Fuzz(func(t *testing.T, table string) {
		papers, _ := ReadBibliography(strings.NewReader(table), Options{Warn: func(string) {}})
		for _, p := range papers {
			if p.Problems == nil && (p.Datasets == nil || !isArticle(p.Article) && !isArticle(p.Bibcode)) {
				t.Errorf("%+v", p)
			}
		}
	})
}
