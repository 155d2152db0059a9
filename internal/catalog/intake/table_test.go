package intake

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/sky"
	"github.com/datagate/datagate/internal/format/table"
	"github.com/datagate/datagate/internal/testing/testenv"
)

// wantRead matches a pattern against the JSON of a file's records, followed by all that was said.
func wantRead(t *testing.T, content string, options Options, pattern string) {
	t.Helper()
	all, said := readAll(content, options)
	encoded, _ := json.Marshal(all)
	if got := string(encoded) + said; !regexp.MustCompile("(?s)" + pattern).MatchString(got) {
		t.Errorf("%.200q gives %s, want %s", content, got, pattern)
	}
}

const (
	sgrA        = `\[266\.416[78]\d*,-29\.007[67]\d*\]\}\}\]$`
	orcid       = "0000-0002-1825-0097"
	otherORCID  = "0000-0001-5109-3700"
	ror         = "https://ror.org/042nb2s44"
	nothingSaid = `.*\]$`
)

func TestHeadingsAreHonouredOrRefusedByName(t *testing.T) {
	for _, c := range [][3]string{
		{"RA (FK4),Dec", "17:42:29.3,-28:59:18", sgrA},
		{"ra_b1950,DE1950", "17:42:29.3,-28:59:18", sgrA},
		{"ra,dec,equinox", "17:42:29.3,-28:59:18,B1950.0", sgrA},
		{"glon,glat", "359.94434,-0.04607", sgrA},
		{"RA (galactic),Dec (galactic) [deg]", "359.94434,-0.04607", sgrA},
		{"ra [h],dec [arcmin]", "10.5,90", `\[157.5,1.5\]`},
		{"RA (J2000; deg),dec", "10h30m,1", `\[157.5,1\]`},
		{"ra,dec,glon,glat", "10,20,0,0", `\[10,20\].*galactic coordinates are more than`},
		{"title,ra_h,ra_m", "T,17,45", `"ra_h" is not one of a record's`},
		{"RA (B1875),Dec (B1875)", "1,2", `^null.*RA \(B1875\): "B1875" is not understood`},
		{"RA (B1950),Dec (J2000)", "1,2", `^null.*both RA \(B1950\) and Dec \(J2000\), in one frame`},
		{"RAJ2000 (FK4),dec", "1,2", `^null.*both in ICRS and in FK4`},
		{"ra,dec (h)", "1,2", `^null.*only a right ascension`},
		{"ra (hh:mm:ss),dec", "174540,2", `^null.*not written as h:m:s`},
		{"glon,glat", "0,95", `^null.*95 is not between`},
		{"footprint (galactic)", "Circle 0 0 1", `\[266.40\d+,-28.93\d+\],"radius":1`},
		{"radius (rad),ra,dec", "0.01,1,2", `"radius":0.5729`},
		{"size [Mbyte],size (files)", "1.5,\"1,200\"", `"1.5 MB","1200 files"`},
		{"size (approx)", "1", `^null.*"approx" is not understood`},
		{"wavelength_min (Angstrom)", "5000", `Wavelength":5e-7`},
		{"wavelength_min (keV)", "5", `^null.*the unit "keV" is none of`},
		{"Resolution.Spectral (nm)", "5", `^null.*"nm" is not understood`},
		{"collected_mjd,Date (created)", "55966,2012", `"2012-02-09","date_type":"Collected".*"Created"`},
		{"Title (German),Keyword(s) (UAT),Year (required)", "T,a,2020",
			`"lang":"de".*"subject_scheme":"UAT"` + nothingSaid},
		{"title (old)", "T", `^null.*title \(old\): "old" is not understood`},
		{"title (old),version", ",2", `"version":"2"` + nothingSaid},
		{"version", "#REF!", `^null.*version: it holds the spreadsheet's error`},

		{"creator,orcid", "A; B; C,; " + orcid + ";",
			`"A"\},\{"name":"B","name_identifiers":[^]]*0097[^]]*\]\},\{"name":"C"\}`},
		{"creator,orcid", "A; B,\"" + orcid + ", " + otherORCID + "\"", `0097.*"B".*3700`},
		{"Authors,ORCID", "A; B," + orcid, `"B"\}.*ORCID: it is left out, .* each name in Authors`},
		{"creator,affiliation,ror", "A; B,MIT," + ror, `"A".*"MIT".*042nb2s44.*"B".*"MIT".*042nb2s44`},
		{"creator,affiliation", "A; B,MIT | CfA; ESO", `"MIT"\},\{"name":"CfA"\}\]\},\{"name":"B".*"ESO"`},
		{"creator,affiliation,ror", "A; B,MIT; ESO," + ror, `"ESO"\}.*ror: it is left out`},
		{"creator,affiliation", "A; B; C,MIT; ESO", `"C"\}.*affiliation: it is left out`},
		{"creator,affiliation", "\"Wang, Y.; Wang, Y.\",MIT; ESO", `"Wang, Y.".*"MIT".*"Wang, Y.".*"ESO"`},
		{"funder,award", "NASA,N1; N2", `"NASA","award_number":"N1"\},\{"funder_name":"NASA","award_number":"N2"`},
		{"funder,Funder (ROR),grant", "NASA; ESA,;" + ror + ",N1;", `"N1"\},\{"funder_name":"ESA".*"ROR"\}`},
		{"award", "N1", `"1"\}.*award: it is left out, since it needs a name in funder`},
		{"ra,dec,frame", "0,0,FK4", `\[0.640\d+,0.278\d+\]` + nothingSaid},
		{"ra,dec,frame", "1,2,17", `\[1,2\].*frame: it names no frame`},
		{"licence,Licence (SPDX),licence_url", "Open,CC0-1.0,https://a.example/l",
			`\[\{"rights":"Open","rights_uri":"https://a.example/l","rights_identifier":"CC0-1.0"`},

		{"access_format", "text/xml;content=datalink", `\["text/xml;content=datalink"\]`},
		{"obs_title,dataproduct_type,s_ra,s_dec,s_fov,t_min,t_max,t_exptime,em_min,s_resolution,access_estsize",
			"T,event,10,20,0.5,55966.25,55967,1500,1e-10,1.8,2048",
			`"T".*"1.50 ks Exposure Time","2048 kB".*"radius":0.25.*"EventList".*1e-10.*"2012-02-09T06:00:00Z".*` +
				`"2012-02-10".*0.0005` + nothingSaid},
	} {
		wantRead(t, "id,"+c[0]+"\n1,"+c[1], Options{}, c[2])
	}
}

func TestRowsAroundTheHeader(t *testing.T) {
	for content, want := range map[string]string{
		"id,ra,dec\n,rad,[rad]\n---,---,---\n1,0.5,0.5": `\[28.6478\d+,28.6478\d+\]` + nothingSaid,
		"id;ra;dec;exposure (s)\n1;10,5;2;58.500":       `^null.*the table has decimal commas`,
		"id;exposure (s)\n1;58.500":                     `58.5 s.*read with a decimal point`,
		"id,exposure (s)\n1,58.500":                     `58.5 s` + nothingSaid,
		"id,size\n1,5\nTotal,5":                         `^\[\{"id":"1"[^}]*\}\].*row of sums`,
		"id,ra,dec\n,pc,pc\n1,0.5,0.5":                  `^null.*"pc" is not understood`,
		"id,title,At (B1950)\nid,title,ra,dec\n1,a,1,2": `\[1,2\].*line 1 mentions B1950`,
		"id,title\n1,a\ntitle,id\nb,2":                  `line 3 is the header of another table`,
	} {
		wantRead(t, content, Options{}, want)
	}
}

func TestAVOTablesUCDsAndFrames(t *testing.T) {
	document := func(systems, first, second string) string {
		return `<VOTABLE>` + systems + `<TABLE><FIELD name="id"/><FIELD ` + first + `/><FIELD ` + second + `/><DATA>` +
			`<TABLEDATA><TR><TD>1</TD><TD>265.622083</TD><TD>-28.988333</TD></TR></TABLEDATA></DATA></TABLE></VOTABLE>`
	}
	const old = `<COOSYS ID="old" system="eq_FK4"/>`
	for content, want := range map[string]string{
		document(old, `name="ra"`, `name="dec"`):                                         sgrA,
		document(old, `name="x" ucd="pos.eq.ra;meta.main"`, `name="y" ucd="POS_EQ_DEC"`): sgrA,
		document(old, `name="RAJ2000"`, `name="DEJ2000"`):                                `\[265.622083,`,
		document(old+`<COOSYS system="ICRS"/>`, `name="ra"`, `name="dec"`):               `^null.*"eq_FK4 or ICRS"`,
		document(`<COOSYS ID="e" system="ecl_FK5"/>`, `name="ra" ref="e"`, `name="dec"`): `^null.*"ecl_FK5"`,
		document("", `name="ra" ucd="pos.ecliptic.lon"`, `name="dec"`):                   `^null.*pos.ecliptic.lon`,
		document("", `name="version" unit="m"`, `name="x" ucd="stat.error;pos.eq.dec"`):  `^null.*"m" is not`,
	} {
		wantRead(t, content, Options{}, want)
	}
}

func TestAFITSFileIsAnObservationUnlessItListsRecords(t *testing.T) {
	extension := func(second string) string {
		return hdu("1a2b", "XTENSION='BINTABLE'", "BITPIX=8", "NAXIS=2", "NAXIS1=2", "NAXIS2=2", "TFIELDS=2",
			"TTYPE1='ID'", "TFORM1='A'", "TTYPE2='"+second+"'", "TFORM2='A'")
	}
	const rows = `^\[\{"id":"1".*\{"id":"2"`
	records := primary() + extension("TITLE")
	var packed bytes.Buffer
	zipper := gzip.NewWriter(&packed)
	zipper.Write([]byte(records))
	zipper.Close()
	wantRead(t, records, Options{}, rows)
	wantRead(t, packed.String(), Options{}, rows)
	wantRead(t, primary("OBS_ID='7'")+extension("RA"), Options{}, `^\[\{"id":"7"`+nothingSaid)
	wantRead(t, primary("OBS_ID='7'")+extension("TITLE"), Options{}, `^\[\{"id":"7".*choose --sheet`)
	wantRead(t, primary("OBS_ID='7'")+extension("TITLE"), Options{Sheet: "1"}, rows)
	wantRead(t, primary()+extension("RA"), Options{}, "name no dataset")
	if file, err := Open(io.MultiReader(strings.NewReader(records)), Options{}); err != nil || !file.IsList {
		t.Errorf("from a pipe: %v", err)
	}
}

func anyDescription(t *rapid.T) record.Description {
	word := rapid.StringMatching(`(Doe, J\.| and |_x000D_|N/A|1E\+15|2012|\r\n|[=@'",;|{}…é1 \n-]){1,4}`)
	maybe := rapid.OneOf(rapid.Just(""), word)
	list := func(label string) []string { return rapid.SliceOfN(word, 0, 3).Draw(t, label) }
	kind := func(kinds ...string) string { return rapid.SampledFrom(kinds).Draw(t, "kind") }
	d := record.Description{Identifier: "10.5555/a", ID: maybe.Draw(t, "id"), Aliases: list("aliases")}
	d.Version, d.URL, d.Sizes = maybe.Draw(t, "version"), maybe.Draw(t, "url"), list("sizes")
	d.VO.Instrument, d.VO.StartTime = list("instruments"), maybe.Draw(t, "start")
	for _, name := range list("creators") {
		creator := datacite.Parties(name)[0]
		for _, place := range list("affiliations") {
			creator.Affiliations = append(creator.Affiliations, datacite.Affiliation{Text: place})
		}
		d.Creators = append(d.Creators, creator)
	}
	for _, text := range list("texts") {
		d.Titles = append(d.Titles, datacite.Title{Text: text, Type: kind("", "Subtitle", "Other")})
		d.Dates = append(d.Dates, datacite.Date{Text: text, Type: kind("Created", "Collected", "Valid")})
		d.FundingReferences = append(d.FundingReferences,
			datacite.Funding{Funder: text, AwardNumber: maybe.Draw(t, "award")})
		d.RightsList = append(d.RightsList, datacite.Rights{Text: maybe.Draw(t, "rights"), URI: text})
	}
	if rapid.Bool().Draw(t, "has a position") {
		angle := rapid.Float64Range(-90, 90)
		d.Sky.Position = &sky.Point{RA: angle.Draw(t, "ra"), Dec: angle.Draw(t, "dec")}
		d.Sky.Radius = rapid.Float64Range(0, 1).Draw(t, "radius")
	}
	return d
}

func TestAnyRecordComesBackFromAnExport(t *testing.T) {
	exporter := NewExporter()
	testenv.Property(t, func(t *rapid.T) {
		want := anyDescription(t)
		row, err := exporter.Row(&want)
		rows := exporter.Table([][]string{row})
		var csv, workbook bytes.Buffer
		if err != nil || table.WriteCSV(&csv, rows) != nil || table.WriteWorkbook(&workbook, "Ours", rows) != nil {
			t.Fatal("it cannot be written", err)
		}
		for _, content := range []io.Reader{&csv, &workbook} {
			file, _ := Open(content, Options{Warn: func(warning string) { t.Fatal(warning) }})
			count := 0
			for s, err := range file.Submissions {
				count++
				if err != nil || s.Problems != nil || !s.Description.Equal(&want) {
					t.Fatalf("%q: %v %v %s", row, err, s.Problems, cmp.Diff(want.Clone(), s.Description.Clone()))
				}
			}
			if count != 1 {
				t.Fatalf("%q has %d records", row, count)
			}
		}
	})
}
