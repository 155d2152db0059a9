package demo

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/format/sky"
)

func sampleRepository(site string) config.Repository {
	return config.Repository{
		ID: "sample", Name: "Sample X-ray Archive", Prefix: "10.5555", Facilities: []string{"Sa.Demo"},
		DataCite: config.DataCite{URL: site, User: sampleUser, Password: samplePassword},
		Classes: map[string]config.Class{
			"all": {
				PublicRights: "Public Data", ProprietaryRights: "Proprietary Data",
				Fixed: json.RawMessage(
					`{"publisher": "Sample X-ray Archive", "HostingInstitution": "Sample Observatory"}`),
				Default: json.RawMessage(
					`{"creator": "Sample Observatory", "facility": "Sample Telescope", "band": "X-ray"}`),
			},
			"observation": {
				Suffix: "obs.{id:05}", Alias: "ADS/Sa.Demo#obs/{id:05}",
				Title: "Sample observation {id}", URL: site + "/data/observation-{id}",
				Fixed: json.RawMessage(`{"format": "FITS", "wavelength_min": "0.12 nm", "wavelength_max": "4.1 nm"}`),
			},
		},
	}
}

// chips returns a footprint of square detectors around a position.
func chips(center sky.Point, roll float64, columns, rows int) string {
	const side, gap = 0.14, 0.003
	tan := sky.TAN{Reference: center, ScaleX: -1, ScaleY: 1, Rotation: roll}
	region := sky.Region{Position: &center}
	for i := range columns * rows {
		x := (float64(i%columns) - float64(columns)/2 + 0.15) * (side + gap)
		y := (float64(i/columns) - float64(rows)/2 + 0.15) * (side + gap)
		square := sky.Polygon{tan.Sky(x, y), tan.Sky(x+side, y), tan.Sky(x+side, y+side), tan.Sky(x, y+side)}
		region.Polygons = append(region.Polygons, square)
	}
	return region.String()
}

// observations returns a table of made-up observations, of real places.
func observations() string {
	table := "id\ttitle\ttarget\tinstrument\tcollected\tcreated\tavailable\t" +
		"exposure (ks)\tversion\tquality\tfootprint\tabstract\n"
	for i, field := range []struct {
		title, target string
		at            sky.Point
	}{
		{"Flares at the centre of the Galaxy", "Sgr A*", sky.Point{RA: 266.4168, Dec: -29.0078}},
		{"X-ray binaries in Andromeda", "M31", sky.Point{RA: 10.6847, Dec: 41.2688}},
		{"The expansion of a young supernova remnant", "Cas A", sky.Point{RA: 350.85, Dec: 58.815}},
		{"A blank field on the zero meridian", "Field Zero", sky.Point{RA: 359.98, Dec: 12}},
		{"The corona of the pole star", "Polaris", sky.Point{RA: 37.9546, Dec: 89.2641}},
	} {
		for visit := range 5 {
			instrument := "Imager"
			columns, rows := 2, 2
			if visit%2 == 1 {
				instrument = "Spectrometer"
				columns, rows = 5, 1
			}
			year := 2008 + i + 3*visit
			available := year + 1
			if i == 4 && visit == 4 { // the last observation is still proprietary
				available = 2099
			}
			cells := []string{
				fmt.Sprint(101 + 5*i + visit), field.title, field.target, instrument,
				fmt.Sprintf("%d-03-%02d", year, 3+visit),
				fmt.Sprintf("%d-04-02", year),
				fmt.Sprintf("%d-04-02", available),
				fmt.Sprintf("%d.5", 18+11*visit), "1", "A",
				chips(field.at, float64(25+37*visit), columns, rows),
				fmt.Sprintf("Visit %d of five to %s. This record is a sample: "+
					"the position is real, and the observation is made up.", visit+1, field.target),
			}
			table += strings.Join(cells, "\t") + "\n"
		}
	}
	return table
}

const samplePaper = "10.5555/paper.1"

// call is a POST to the gateway's API. SITE in its body stands for the address of the stand-ins.
type call struct{ path, body string }

// papers returns the calls that link made-up papers with their data.
func papers() (calls []call) {
	for i, paper := range []struct {
		title, date string
		datasets    []string
	}{
		{
			"Twelve years of flares from the Galactic centre", "2023-06-14",
			[]string{"101", "102", "103", "10.5555/agg.galactic-centre", "10.5555/cat.2"},
		},
		{"A first look at the Galactic centre", "2010-02", []string{"101"}},
		{"Bright binaries in Andromeda", "2014-09-01", []string{"106", "107"}},
		{"How fast does Cas A grow?", "2019", []string{"111", "112", "113"}},
		{"Variable sources in three fields", "2023-11-20", []string{"101", "106", "108", "116"}},
		{"A deep count of the zero-meridian field", "2021-05-05", []string{"116", "117", "118"}},
	} {
		body, _ := json.Marshal(catalog.Citing{
			Article:  fmt.Sprint("10.5555/paper.", i+1),
			Bibcode:  fmt.Sprintf("%sSampl...%d....1S", paper.date[:4], i+1),
			Title:    paper.title + " (a sample paper)",
			Authors:  []string{"Sample Collaboration"},
			Journal:  "Journal of Samples",
			Date:     paper.date,
			Datasets: paper.datasets,
		})
		calls = append(calls, call{"/repositories/sample/collections?publish=true", string(body)})
	}
	return calls
}

// fillCatalog goes through the API, as an archive would.
func fillCatalog(ctx context.Context, client *remote.Client, site string) error {
	const records = "/repositories/sample/records?publish=true"
	calls := []call{
		{records, observations()},
		{records, `{"id": "galactic-centre", "class": "merged", "title": "Merged image of the Galactic centre",
			"available": "2023-01-10", "version": "1",
			"abstract": "Five sample observations of Sgr A*, aligned and added.", "Type": ["Image", "Mosaic"],
			"url": "SITE/data/galactic-centre", "footprint": "Circle ICRS 266.4168 -29.0078 0.2",
			"sources": ["10.5555/obs.00101", "10.5555/obs.00102", "10.5555/obs.00103", "10.5555/obs.00104",
				"10.5555/obs.00105"]}`},
		{records, `{"id": "2", "class": "catalog", "title": "Sample Source Catalog, release 2",
			"available": "2024-06-01", "version": "2.0",
			"abstract": "The sources in the sample observations. Cite one as 10.5555/cat.2#name.",
			"url": "SITE/data/catalog", "entry_url": "SITE/data/source-{entry}",
			"Coverage.ObjectCount": 1250, "Uncertainty.Spatial": "0.4 arcsec",
			"sources": ["10.5555/agg.galactic-centre", "10.5555/obs.00101"]}`},
		{records, `{"identifier": "10.5555/europe.00101", "title": "European mirror of observation 101", "year": 2021,
			"url": "SITE/data/europe-101", "mirror-of": "10.5555/obs.00101"}`},
		{"/records/10.5555/obs.00101/reprocess", `{"updated": "2021-02-24", "sizes": ["96 MB Primary Data Package"]}`},
		{"/records/10.5555/obs.00115/withdraw", `{"reason": "The pointing was wrong throughout."}`},
	}
	for _, c := range append(calls, papers()...) {
		body := strings.ReplaceAll(c.body, "SITE", site)
		request := fetch.Request{Method: http.MethodPost, URL: c.path, Body: []byte(body)}
		report, err := remote.Send[api.ImportReport](ctx, client, request)
		for _, outcome := range report.Results {
			if outcome.Effect == catalog.Refused {
				err = errors.New(outcome.Error)
			}
		}
		if err != nil {
			return fmt.Errorf("filling the sample archive: %w", err)
		}
	}
	return nil
}
