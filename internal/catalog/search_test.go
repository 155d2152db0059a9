package catalog_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/search"
	"github.com/datagate/datagate/internal/format/sky"
	"github.com/datagate/datagate/internal/testing/testenv"
)

// find returns the suffixes of all results, page by page.
func (w *world) find(query string) (found []string) {
	w.t.Helper()
	values, _ := url.ParseQuery(query)
	for {
		q, err := search.Parse(values)
		w.must(err)
		page, err := w.Search(w.ctx, q)
		w.must(err)
		for _, hit := range page.Results {
			found = append(found, hit.Identifier[len("10.5555/"):])
		}
		if values.Set("cursor", page.Cursor); page.Cursor == "" {
			return found
		}
	}
}

func TestSearchByWordsAndFacets(t *testing.T) {
	inWorlds(t, func(t *testing.T, w *world) {
		w.gives(publishA, `identifier,title,facility,instrument,type,quality,band,alias,collected
			10.5555/a,Novae in M31,Chandra,ACIS-S,Image,A,X-ray,ADS/Sa.A#first,2010-05-01/
			10.5555/b,Nébuleuse M 31 AND NOT,XMM Newton,EPIC,"Spectrum,Image",,Radio,,2010
			10.5555/c,超新星 "OR" M3,Chandra,HRC,Table,B,,,
			10.5555/gone,M31,,,,,,,`, "created")
		w.gives(publishB, `{"identifier": "10.5556/d", "title": "M31"}`, "created")
		w.gives(draftA, `{"identifier": "10.5555/draft", "title": "M31"}`, "created")
		w.did(w.Withdraw(w.ctx, keeperA, named("10.5555/gone"), ""))
		w.gives(publishA, `{"identifier": "10.5555/c", "instrument": "LETG"}`, "updated")
		for query, want := range map[string]string{
			"":                                  "d c b a",
			"q=m31&limit=1":                     "d b a",
			"q=M+031+nebuleuse":                 "b",
			"q=新星":                              "c",
			`q="OR*`:                            "c",
			"q=not+and":                         "b",
			"q=m31+hrc":                         "",
			"q=https://doi.org/10.5555/B":       "b",
			"repository=b":                      "d",
			"repository=x'--":                   "",
			"facility=CHANDRA":                  "c a",
			"facility=xmm-newton&facility=Sa.A": "b a",
			"facility=newton":                   "",
			"instrument=hrc":                    "",
			"instrument=letg":                   "c",
			"type=image&quality=u":              "b",
			"type=dataset&quality=A":            "a",
			"wavelength_max=1+nm":               "a",
			"wavelength_min=21+cm&wavelength_max=21+cm": "b",
			"from=2500":                         "a",
			"to=2010-04-30":                     "b",
			"from=2010-12-31T23:59:59Z&to=2011": "b a",
		} {
			if got := strings.Join(w.find(query), " "); got != want {
				t.Errorf("%s: %q, want %q", query, got, want)
			}
		}
	})
}

func TestSearchByVOKeywordsAndBibcodes(t *testing.T) {
	inWorlds(t, func(_ *testing.T, w *world) {
		w.gives(
			publishA,
			"id,Format,ContentLevel,Source\n1,FITS,Research,2010ApJS..189...37E\n2,csv,Informal Education,",
			"created",
		)
		w.cites(keeperA, publishA, catalog.Citing{Article: paper, Datasets: []string{"1"}}, "created")
		w.cites(keeperA, publishA, catalog.Citing{Article: paper, Bibcode: bibcode, Datasets: []string{"1"}}, "updated")
		for query, want := range map[string]string{
			"q=fits":                        "00001",
			"q=education":                   "00002",
			"q=2010ApJS..189...37E":         "00001",
			"q=" + url.QueryEscape(bibcode): "collection.1",
			"data_format=CSV":               "00002",
			"content_level=research":        "00001",
			"type=Observation":              "00002 00001",
			"type=collection":               "collection.1",
		} {
			w.wantFacts(query+" "+strings.Join(w.find(query), " "), query+" "+want)
		}
	})
}

func TestBadQueriesNameTheParameter(t *testing.T) {
	for query, want := range map[string]string{
		"ra=1":                              "needs both",
		"ra=1&dec=91":                       "declination",
		"ra=1&dec=1&radius=181":             "radius",
		"ra=x&dec=1":                        "ra:",
		"from=2012&to=2011":                 "before from",
		"from=1/2/2012":                     "from:",
		"wavelength_min=2&wavelength_max=1": "wavelength_min",
		"limit=0":                           "limit",
		"cursor=x":                          "cursor",
		"q=*":                               "no letter",
		"q=" + strings.Repeat("a+", 201):    "limit of 200",
	} {
		values, _ := url.ParseQuery(query)
		if _, err := search.Parse(values); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", query, err)
		}
	}
}

func TestTheIndexFindsWhatAFullScanFinds(t *testing.T) {
	testenv.Slow(t)
	inWorlds(t, func(t *testing.T, w *world) {
		random := rand.New(rand.NewPCG(9, 27))
		place := func() sky.Point {
			around := []sky.Point{{RA: 0, Dec: 0}, {RA: 180, Dec: -30}, {RA: 10, Dec: 90}, {RA: 200, Dec: -89.8}}[random.IntN(4)]
			return sky.TAN{Reference: around, ScaleX: 1, ScaleY: 1}.Sky(random.NormFloat64(), random.NormFloat64())
		}
		stretch := func(least, most float64) [2]float64 {
			from := least + random.Float64()*(most-least)
			return [2]float64{from, from + math.Pow(random.Float64(), 6)*(most-least)}
		}
		date := func(day float64) string { return w.now.AddDate(0, 0, int(math.Floor(day))).Format("2006-01-02") }
		type coverage struct {
			region      sky.Region
			days, power [2]float64
		}
		all, table := make([]coverage, 200), "identifier,footprint,collected,wavelength_min,wavelength_max\n"
		for i := range all {
			c := coverage{days: stretch(-9000, 0), power: stretch(-12, 1)}
			if tan := (sky.TAN{Reference: place(), ScaleX: 1, ScaleY: 1}); i%3 == 0 {
				c.region = sky.Region{Position: &tan.Reference, Radius: float64(i%2) * random.Float64()}
			} else {
				c.region = sky.Region{
					Polygons: []sky.Polygon{{tan.Sky(0, 0), tan.Sky(0.3, 0), tan.Sky(0, random.Float64()*2+0.01)}},
				}
			}
			all[i] = c
			table += fmt.Sprintf(
				"10.5555/r%d,%s,%s/%s,%g,%g\n",
				i,
				c.region,
				date(c.days[0]),
				date(c.days[1]),
				math.Pow(10, c.power[0]),
				math.Pow(10, c.power[1]),
			)
		}
		w.gives(publishA, table, "created")
		hits := 0
		for round := range 120 {
			cone, days, power := sky.Cone{Center: place(), Radius: 3 * math.Pow(random.Float64(), 3)}, stretch(-9000, 0),
				stretch(-12, 1)
			query := []string{
				fmt.Sprintf("ra=%f&dec=%f&radius=%f", cone.Center.RA, cone.Center.Dec, cone.Radius),
				"from=" + date(days[0]) + "&to=" + date(days[1]),
				fmt.Sprintf("wavelength_min=%.20f&wavelength_max=%.20f", math.Pow(10, power[0]), math.Pow(10, power[1])),
			}[round%3]
			var want []string
			for i, c := range slices.Backward(all) {
				matches := []bool{
					cone.Touches(c.region),
					date(c.days[0]) <= date(days[1]) && date(days[0]) <= date(c.days[1]),
					c.power[0] <= power[1] && power[0] <= c.power[1],
				}
				if matches[round%3] {
					want = append(want, fmt.Sprint("r", i))
				}
			}
			if got := w.find(query + "&limit=15"); !slices.Equal(got, want) {
				t.Errorf("%s: %v, want %v", query, got, want)
			}
			hits += len(want)
		}
		if hits < 1000 {
			t.Errorf("only %d hits were compared", hits)
		}
	})
}
