package demo

import (
	"context"
	"fmt"
	"math"
	"net/http"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/cli/remote"
	"github.com/datagate/datagate/internal/fdsn"
)

const (
	networkPrefix = "10.5072"
	sampleNetwork = "ZZ_2019"
)

func networkRepository(site string) config.Repository {
	return config.Repository{
		ID: "networks", Name: "Sample seismic networks", Prefix: networkPrefix,
		Classes:  map[string]config.Class{"network": {}},
		DataCite: config.DataCite{URL: site, User: sampleUser, Password: samplePassword},
	}
}

// stationService lists made-up stations along Sicily.
func stationService(w http.ResponseWriter, _ *http.Request) {
	fmt.Fprintln(w, "#Network|Station|Latitude|Longitude|Elevation|SiteName|StartTime|EndTime")
	for i := range 12 {
		step := float64(i)
		fmt.Fprintf(w, "ZZ|S%02d|%.4f|%.4f|%d|Sample site %[1]d|2019-05-%02[1]dT00:00:00|2021-09-30T23:59:59\n",
			i+1, 37.85-0.045*step+(0.08+0.035*step)*math.Sin(2.2*step), 12.8+0.2*step, 120+67*i)
	}
}

// fillNetworks has a DOI minted for one deployment, gives an earlier one a self-minted DOI,
// and leaves a third for the reviewer.
func fillNetworks(ctx context.Context, client *remote.Client, site string) error {
	for i, n := range []fdsn.Network{
		{
			Code: "ZZ", Title: "A sample seismic transect across Sicily", Start: "2019-05-01", End: "2021-09-30",
			Mint:      true,
			Creators:  []string{"Sample Institute of Geophysics"},
			Publisher: "Sample Seismic Data Centre",
			Size:      "840 GB",
			Terms:     "Open data; please cite the DOI",
			Abstract: "Twelve broadband stations on a line across the island. " +
				"This record is a sample: the coast is real, and the network is made up.",
			Contributors:   []fdsn.Contributor{{Type: "Sponsor", Name: "Sample Instrument Pool"}},
			Box:            &fdsn.Box{West: 12.7, East: 15.1, South: 36.9, North: 38.1},
			Related:        []fdsn.Related{{Identifier: site + "/data/field-report"}},
			DataURL:        site + "/data/waveforms",
			StationService: site,
		},
		{Code: "ZZ", Title: "An earlier sample deployment", Start: "2012-03-01", End: "2013-06-30", DOI: sampleDOI},
		{
			Code: "ZZ", Title: "A sample deployment that waits for review", Start: "2026-02-01",
			DOI: "10.5555/not-registered",
		},
	} {
		submitted, err := remote.Post[fdsn.Case](ctx, client, "/networks", n)
		if err == nil && i < 2 {
			decision := api.Decision{Reason: "a sample network"}
			_, err = remote.Post[fdsn.Case](ctx, client, "/networks/"+submitted.ID+"/approve", decision)
		}
		if err != nil {
			return fmt.Errorf("submitting the sample networks: %w", err)
		}
	}
	return nil
}
