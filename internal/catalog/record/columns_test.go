package record_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/textio"
)

// row has headings and their cells in turn.
type row []string

func TestCellsFillADescription(t *testing.T) {
	for _, test := range []struct {
		name string
		row  row
		want string
	}{
		{"the DOI wins over an alias", row{"ds_ident", "ADS/Sa.CXO#obs/1", "DOI", "10.5555/x"},
			`{"identifier":"10.5555/x","aliases":["ADS/Sa.CXO#obs/1"]}`},
		{"a value given twice", row{"version", "1", "Version", "2"}, `refused: it is given twice, as "1" and as "2"`},
		{"a spreadsheet's year", row{"year", "2012.0"}, `{"publication_year":"2012"}`},
		{"a title's language", row{"Title (German)", "Sterne"}, `{"titles":[{"title":"Sterne","lang":"de"}]}`},
		{"an unknown language", row{"Title (short)", "x"},
			`refused: "short" is not understood for this column, which takes one language, such as en or English`},
		{"a vocabulary and a list note", row{"Keywords (UAT) (comma separated)", "a, b, a"},
			`{"subjects":[{"subject":"a","subject_scheme":"UAT"},{"subject":"b","subject_scheme":"UAT"}]}`},
		{"a unit as a suffix", row{"exposure_ks", "58.5"}, `{"sizes":["58.50 ks Exposure Time"]}`},
		{"an exposure without a unit", row{"exposure", "58"},
			`refused: it could be in s or in ks; name the unit, as in "58.5 ks" or in the heading "exposure (ks)"`},
		{"a negative exposure", row{"t_exptime", "-1"}, "refused: it cannot be negative"},
		{"a size's unit", row{"size (megabytes)", "12; 3 files"}, `{"sizes":["12 MB","3 files"]}`},
		{"two units", row{"radius (deg) [arcmin]", "1"}, `refused: it is said to be both in "deg" and in "arcmin"`},
		{"MJD", row{"t_min", "55966"}, `{"vo":{"Coverage.Temporal.StartTime":"2012-02-09"}}`},
		{"ObsCore", row{"dataproduct_type", "timeseries", "s_ra", "1", "s_dec", "2", "s_fov", "0.5"},
			`{"sky":{"position":[1,2],"radius":0.25},"vo":{"Type":["LightCurve"]}}`},
		{"hours", row{"ra (hours)", "1.5", "dec", "-00:30:00"}, `{"sky":{"position":[22.5,-0.5]}}`},
		{"a declination in hours", row{"dec (h)", "1"}, "refused: only a right ascension can be in hours"},
		{"a notation that is not kept", row{"ra (hh:mm:ss)", "10.5"}, `refused: "10.5" is not written as h:m:s`},
		{"radians", row{"ra (rad J2000)", "1", "dec (rad)", "0.5"}, `{"sky":{"position":[57.295779513,28.647889757]}}`},
		{"half a position", row{"glon", "10"}, "refused: a position needs both glon and glat, in one frame"},
		{"two frames in a heading", row{"ra_j2000 (B1950)", "10"}, "refused: it is said to be both in ICRS and in FK4"},
		{"an unknown equinox", row{"ra", "1", "dec", "2", "equinox", "1900"},
			`refused: equinox: its coordinates are in "1900", and only ICRS, FK5 J2000, FK4 B1950 and galactic ones ` +
				"are read"},
		{"frames that disagree", row{"ra", "1", "dec", "2", "glon", "0", "glat", "0"},
			`{"sky":{"position":[1,2]}} warning: its galactic coordinates are more than 0.1 degrees from ra and dec, ` +
				"and are left out"},
		{"a footprint", row{"footprint (STC-S) (ICRS)", "Circle 1 2 3"}, `{"sky":{"position":[1,2],"radius":3}}`},
		{"coverage in words", row{"Coverage.Spatial", "the north"},
			`{"vo":{"Coverage.Spatial":"the north"}} warning: Coverage.Spatial is kept as text, and no search of the ` +
				`sky will find it: it is not ICRS degrees such as "Circle ICRS 10.68 41.27 0.2" or "Polygon ICRS 10 41 11 ` +
				`41 11 42"`},
		{"one affiliation for all", row{"authors", "Doe, J.; Roe, R.", "affiliation", "MIT"},
			`{"creators":[{"name":"Doe, J.","affiliation":[{"name":"MIT"}]},{"name":"Roe, R.",` +
				`"affiliation":[{"name":"MIT"}]}]}`},
		{"an empty item keeps its place", row{"authors", "A; B", "orcid", "; 0000-0002-1825-0097"},
			`{"creators":[{"name":"A"},{"name":"B","name_identifiers":[{"name_identifier":"0000-0002-1825-0097",` +
				`"name_identifier_scheme":"ORCID","scheme_uri":"https://orcid.org"}]}]}`},
		{"too few ORCID iDs", row{"authors", "A; B", "orcid", "0000-0002-1825-0097"},
			`{"creators":[{"name":"A"},{"name":"B"}]} warning: orcid: it is left out, since it needs an item ` +
				`for each name in creator, in the same order and with ";" between them; an item may be empty`},
		{"an affiliation's ROR id", row{"author", "A", "affiliation", "U", "ror", "03c3r2d17"},
			`{"creators":[{"name":"A","affiliation":[{"name":"U","affiliation_identifier":"03c3r2d17",` +
				`"affiliation_identifier_scheme":"ROR","scheme_uri":"https://ror.org"}]}]}`},
		{"names that may be one", row{"observer", "Jane Doe, Rick Roe"},
			`{"contributors":[{"name":"Jane Doe, Rick Roe","contributor_type":"ProjectLeader"}]} warning: observer: ` +
				`"Jane Doe, Rick Roe" is read as one name; put ";" between names, or braces around one name, to settle it`},
		{"a funder's awards", row{"funder", "NASA", "funder_id", "10.13039/1", "award", "1; 2"},
			`{"funding_references":[{"funder_name":"NASA","funder_identifier":"10.13039/1",` +
				`"funder_identifier_type":"Crossref Funder ID","award_number":"1"},{"funder_name":"NASA",` +
				`"funder_identifier":"10.13039/1","funder_identifier_type":"Crossref Funder ID","award_number":"2"}]}`},
		{"an award without a funder", row{"award", "1"},
			"{} warning: award: it is left out, since it needs a name in funder"},
		{"a licence", row{"spdx", "MIT", "licence_url", "https://l.example/"},
			`{"rights_list":[{"rights":"MIT","rights_uri":"https://l.example/","rights_identifier":"MIT",` +
				`"rights_identifier_scheme":"SPDX","scheme_uri":"https://spdx.org/licenses/"}]}`},
		{"relationships", row{"sources", "10.1/a", "Relationship", "copy-of", "RelationshipID", "10.1/b"},
			`{"relationships":[{"type":"derived-from","identifier":"10.1/a"},{"type":"copy-of","identifier":"10.1/b"}]}`},
	} {
		t.Run(test.name, func(t *testing.T) {
			var f record.Filling
			for pair := range slices.Chunk(test.row, 2) {
				column, found := record.ColumnNamed(pair[0])
				if !found {
					t.Fatalf("%q is no column", pair[0])
				}
				if err := f.SetCell(column, pair[1]); err != nil {
					f.Problemf("%v", err)
				}
			}
			if f.Problems == nil {
				f.Finish()
			}
			wantText(t, outcome(t, &f.Description, f.Findings), test.want)
		})
	}
}

func TestAColumnIsFoundByItsUCD(t *testing.T) {
	for _, test := range []struct {
		ucd, key string
		isMain   bool
	}{
		{"pos.eq.ra;meta.main", "ra", true},
		{"POS_EQ_DEC_MAIN", "dec", true},
		{"pos.galactic.lat", "glat", false},
		{"time.release", "available", false},
		{"phot.flux", "", false},
	} {
		t.Run(test.ucd, func(t *testing.T) {
			column, isMain, found := record.ColumnOfUCD(textio.Heading{Name: "c1", UCD: test.ucd})
			if column.Key != test.key || isMain != test.isMain || found != (test.key != "") || column.Refusal != nil {
				t.Errorf("key %q, main %t, found %t, refusal %v", column.Key, isMain, found, column.Refusal)
			}
		})
	}
}

func TestQuantity(t *testing.T) {
	for _, test := range []struct{ name, text, columnUnit, base, want string }{
		{"the column's unit", "30", "arcmin", "deg", "0.5"},
		{"the cell's unit wins", "2 hours", "ks", "s", "7200"},
		{"no rounding shows", "656.3 nm", "", "m", "6.563e-07"},
		{"case is forgiven", "2 KS", "", "s", "2000"},
		{"but not between milli and mega", "2 MS", "", "s",
			`the unit "MS" is none of Ms, d, h, ks, min, ms, ns, s, us, yr, µs, μs`},
		{"a unit on a plain number", "2 m", "", "", `it is a plain number, without a unit such as "m"`},
		{"no number", "deep", "", "Jy", `"deep" is not a number`},
	} {
		t.Run(test.name, func(t *testing.T) {
			value, err := record.Quantity(test.text, test.columnUnit, test.base)
			got := fmt.Sprint(value)
			if err != nil {
				got = err.Error()
			}
			wantText(t, got, test.want)
		})
	}
}
