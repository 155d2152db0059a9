package search

import (
	"encoding/hex"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/catalog/record"
)

func wantText(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("\ngot  %q\nwant %q", got, want)
	}
}

func entryOf(t *testing.T, description string) Entry {
	t.Helper()
	var f record.Filling
	f.ReadJSON([]byte(description))
	if err := f.Err(); err != nil {
		t.Fatal(err)
	}
	return NewEntry(&record.Record{Description: f.Description, Repository: "c-a"})
}

func parse(t *testing.T, query string) (Query, error) {
	t.Helper()
	values, err := url.ParseQuery(query)
	if err != nil {
		t.Fatal(err)
	}
	return Parse(values)
}

const observation = `{"doi": "10.5555/00927", "id": 927, "class": "observation", "alias": "ADS/Sa.CXO#obs/927",
	"title": "Étoile", "subtitle": "M31", "creator": "Doe, J.", "observer": "Roe", "abstract": "Deep", "year": 2013,
	"publisher": "Archive", "subject": "Stars", "Facility": "Chandra", "Instrument": "ACIS-I", "format": "FITS",
	"quality": "A", "ContentLevel": "Research", "ShortName": "short", "obs_publisher_did": "did",
	"related_identifiers": [{"related_identifier": "code", "related_identifier_type": "bibcode"}, "unsearched"]`

// Terms, extents and hits are in people's databases. If one of the next three tests fails, mend the code.

func TestStoredTermsStayWhatTheyWere(t *testing.T) {
	for _, test := range []struct{ name, given, want string }{
		{"nothing", `{}`, "qu r632d61"},
		{"words and names", observation + `}`,
			"cresearch fchandra fsacxo iacisi mfits qa r632d61 tobservation w10 w31 w5555 w927 wacis wads warchive " +
				"wchandra wcode wcxo wdeep wdid wdoe wetoile wfits wi wj wm wobs wresearch wroe wsa wshort wstars"},
		{"a day", `{"collected": "2012-02-09"}`, "da1x2288 da2x286 da3x35 da4x4 dc0x18306 qu r632d61"},
		{"years", `{"collected": "2001/2003"}`, "da3x34 da3x35 da4x4 dc2x278 dc2x279 dc2x280 qu r632d61"},
		{"an open end", `{"start_time": "2012"}`, "dc4x4 dc4x5 dc4x6 dc4x7 qu r632d61"},
		{"a band", `{"band": "Optical"}`, "la2x4 lc1x34 lc1x35 lc1x36 qu r632d61 woptical"},
		{"a position", `{"ra": 10.5, "dec": 41.25}`, "qu r632d61 sa1 sa12d sa12d89 sa12d9 sa13 sc12d89b"},
	} {
		t.Run(test.name, func(t *testing.T) { wantText(t, strings.Join(entryOf(t, test.given).Terms, " "), test.want) })
	}
}

func TestStoredExtentsStayWhatTheyWere(t *testing.T) {
	for _, test := range []struct{ name, given, want string }{
		{"nothing", `{}`, "000000"},
		{"a time", `{"collected": "2012-02-09"}`, "0141d3ccc32000000041d3cd177fc000000000"},
		{"wavelengths", `{"em_min": 1, "em_max": 2}`, "00013ff0000000000000400000000000000000"},
		{"a circle", `{"ra": 1, "dec": 2, "radius": 0.5}`,
			"0000023ff000000000000040000000000000003fe00000000000000000000000000000"},
		{"a polygon", `{"sky": {"polygons": [[[0, 0], [1, 0], [1, 2]]]}}`,
			"00000003000000000000000000000000000000003ff000000000000000000000000000003ff00000000000004000000000000000"},
	} {
		t.Run(test.name, func(t *testing.T) {
			stored := entryOf(t, test.given).Extent
			wantText(t, hex.EncodeToString(stored), test.want)
			if again := decodeExtent(stored).encode(); !slices.Equal(again, stored) {
				t.Errorf("it is decoded as %x", again)
			}
		})
	}
}

func TestAStoredHitStaysWhatItWas(t *testing.T) {
	entry := entryOf(t, observation+`, "collected": "2012", "ra": 1, "dec": 2}`)
	wantText(t, string(entry.Hit),
		`{"identifier":"10.5555/00927","title":"Étoile","subtitle":"M31","repository":"c-a","class":"observation",`+
			`"publication_year":"2013","facilities":["Chandra"],"instruments":["ACIS-I"],"types":["Observation"],`+
			`"quality":"A","collected":"2012","position":[1,2]}`)
}

func TestADamagedExtentIsReadAsFarAsItGoes(t *testing.T) {
	stored := entryOf(t, `{"em_min": 1, "em_max": 2, "ra": 1, "dec": 2}`).Extent
	for length := range len(stored) {
		e := decodeExtent(stored[:length])
		const wavelengthsEnd = 2 + 16
		if e.region.Position != nil || (len(e.wavelengths) == 1) != (length >= wavelengthsEnd) {
			t.Errorf("%d bytes give %+v", length, e)
		}
	}
}

func TestWords(t *testing.T) {
	for _, test := range []struct{ name, text, want string }{
		{"case and accents", "Ångström's ÉTOILE", "angstrom s etoile"},
		{"letters and digits part", "M31 3C273", "m 31 3 c 273"},
		{"leading zeros", "obs/00927 000", "obs 927 0"},
		{"ideographs", "a銀河b", "a 銀 河 b"},
		{"ligatures", "ﬁeld²", "field 2"},
		{"a long word", strings.Repeat("x", 70), strings.Repeat("x", 60)},
		{"signs alone", "-+-", ""},
	} {
		t.Run(test.name, func(t *testing.T) { wantText(t, strings.Join(words(test.text), " "), test.want) })
	}
}

func TestAQueryFindsARecord(t *testing.T) {
	entry := entryOf(t, observation+`, "collected": "2012-02-09", "band": "X-ray", "ra": 359.99, "dec": 0,
		"footprint": "Polygon 20 20 21 20 21 21"}`)
	for query, want := range map[string]bool{
		"":                                        true,
		"q=etoile+m+31":                           true,
		"q=etoile+m32":                            false,
		"q=https://doi.org/10.5555/927":           true,
		"facility=Hubble&facility=chandra":        true,
		"facility=Sa.CXO":                         true,
		"instrument=acis+i&type=observation":      true,
		"instrument=acis":                         false,
		"quality=a&data_format=fits":              true,
		"content_level=amateur":                   false,
		"repository=c-a":                          true,
		"repository=ca":                           false,
		"ra=0&dec=0":                              true,
		"ra=0&dec=0&radius=30+arcsec":             false,
		"ra=20.9&dec=20.1":                        true,
		"ra=20.1&dec=20.9":                        false,
		"from=2012-02-09&to=2012-02-09":           true,
		"from=2012-02-10":                         false,
		"to=2012-02-08":                           false,
		"to=2012":                                 true,
		"wavelength_min=1+nm&wavelength_max=2+nm": true,
		"wavelength_min=11+nm":                    false,
	} {
		t.Run(query, func(t *testing.T) {
			q, err := parse(t, query)
			if err != nil {
				t.Fatal(err)
			}
			found := q.Accepts(entry.Extent)
			for _, group := range q.Groups {
				found = found && slices.ContainsFunc(group, func(term string) bool {
					return slices.Contains(entry.Terms, term)
				})
			}
			if found != want {
				t.Errorf("found: %t", found)
			}
		})
	}
}

func TestABadQueryIsRefusedByItsParameter(t *testing.T) {
	for _, test := range []struct{ name, query, want string }{
		{"no word", "q=--", "q: it has no letter or digit to search for"},
		{"no name", "facility=--", "facility: it has no letter or digit to search for"},
		{"too many words", "q=" + strings.Repeat("a+", 201), "the query has more words than the limit of 200"},
		{"half a cone", "ra=1", "ra and dec: a cone needs both"},
		{"beyond the pole", "ra=1&dec=91", "the cone: the declination 91 is not between -90 and 90 degrees"},
		{"a radius in metres", "ra=1&dec=1&radius=1+m", `radius: the unit "m" is none of arcmin, arcsec, deg, mas, rad`},
		{"a range as one end", "from=2011/2012", "from: it must be one date"},
		{"times out of order", "from=2012&to=2011", "to: it is before from"},
		{"wavelengths out of order", "wavelength_min=2&wavelength_max=1",
			"wavelength_min: it must be between zero and wavelength_max"},
		{"no results", "limit=0", "limit: it must be a number from 1 to 1000"},
		{"too many results", "limit=1001", "limit: it must be a number from 1 to 1000"},
		{"a made-up cursor", "cursor=x", "cursor: it is not one that an earlier page gave"},
	} {
		t.Run(test.name, func(t *testing.T) {
			_, err := parse(t, test.query)
			wantText(t, fmt.Sprint(err), test.want)
		})
	}
}

func TestPaging(t *testing.T) {
	for query, want := range map[string]string{"": "20 9223372036854775807", "limit=1000&cursor=7": "1000 7"} {
		t.Run(query, func(t *testing.T) {
			q, err := parse(t, query)
			if err != nil {
				t.Fatal(err)
			}
			wantText(t, fmt.Sprint(q.Limit, q.Before), want)
		})
	}
}
