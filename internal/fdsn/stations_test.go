package fdsn_test

import (
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/testing/testenv"
)

const stationText = `#Network|Station|Latitude|Longitude|Elevation|SiteName|StartTime|EndTime
XQ|B|1|2|3|Second|2007-06-01T00:00:00|
XQ|A|1|2|3|First|2007-06-01T00:00:00|2008-01-01T00:00:00
XQ|EARLY|1|2|3|An earlier deployment's|2001-01-01T00:00:00|2002-01-01T00:00:00
XQ|LATE|1|2|3|The next deployment's|2012-06-01T00:00:00|
ZZ|OTHER|1|2|3|Another network's|2007-06-01T00:00:00|
`

func TestRefreshStations(t *testing.T) {
	var current atomic.Pointer[http.HandlerFunc]
	var calls atomic.Int32
	n := mintable("XQ", "2007")
	n.StationService = testenv.Serve(t, func(w http.ResponseWriter, r *http.Request) {
		calls.Add(1)
		if r.URL.Path != "/fdsnws/station/1/query" || r.FormValue("starttime") != "2007-01-01T00:00:00" {
			t.Errorf("the service was asked for %s", r.URL)
		}
		(*current.Load())(w, r)
	})
	f, ctx := newFixture(t), t.Context()
	f.admit(n, fdsn.Network{Code: "XQ_2012"})
	n = f.mapping().Find(fdsn.Name{Code: "XQ", Year: 2007})[0]

	text := func(body string) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, body) }
	}
	status := func(code int) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(code) }
	}
	strict := func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Query().Has("includerestricted") {
			w.WriteHeader(http.StatusBadRequest)
			return
		}
		fmt.Fprint(w, stationText)
	}
	const day = 24 * time.Hour
	for _, step := range []struct {
		name                  string
		service               http.HandlerFunc
		calls, codes, problem string
		dueIn                 time.Duration
	}{
		{"only the deployment's own are listed", text(stationText), "1", "[A B]", "", day},
		{"a failure keeps the list", status(http.StatusInternalServerError), "1", "[A B]", "500", 10 * time.Minute},
		{"no content empties it", status(http.StatusNoContent), "1", "[]", "", day},
		{"a refused parameter is dropped", strict, "2", "[A B]", "", day},
		{"a bad row is left out", text(stationText + "XQ|C"), "1", "[A B]", "rows are left out: line 7", day},
	} {
		t.Run(step.name, func(t *testing.T) {
			current.Store(&step.service)
			calls.Store(0)
			for range 2 { // The second round finds nothing due.
				more, err := f.RefreshStations(ctx)
				want(t, "more to do", []any{more, err}, "[false <nil>]")
			}
			stations, err := f.Stations(ctx, n)
			check(t, err)
			var codes []string
			for _, station := range stations.List {
				codes = append(codes, station.Code)
			}
			want(t, "stations", codes, step.codes)
			want(t, "calls", calls.Load(), step.calls)
			if !strings.Contains(stations.Problem, step.problem) || (stations.Problem == "") != (step.problem == "") {
				t.Errorf("the problem is %q, want %q", stations.Problem, step.problem)
			}
			want(t, "due in", time.Until(stations.DueAt).Round(10*time.Minute), step.dueIn.String())

			stations.DueAt = time.Unix(1, 0)
			check(t, f.db.Catalog().SaveStations(ctx, n.ID(), stations))
		})
	}
}

func TestParseTextAtEachLevel(t *testing.T) {
	for _, test := range []struct {
		name, text string
		want       fdsn.Station
	}{
		{
			"network", "#Network|Description|StartTime|EndTime|TotalStations\nGE|A|B|1993-01-01T00:00:00||75",
			fdsn.Station{Network: "GE", Site: "A|B", Start: "1993-01-01"},
		},
		{
			"channel", "GE|APE||BHZ|37.5|25.5|620.0|0|0|-90|STS-2|1|1|M/S|20|2004-01-01T00:00:00|2005-01-01T00:00:00",
			fdsn.Station{
				Network: "GE", Code: "APE", Latitude: 37.5, Longitude: 25.5, Elevation: "620",
				Start: "2004-01-01", End: "2005-01-01",
			},
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			if got, err := fdsn.ParseText([]byte(test.text), ""); err != nil || len(got) != 1 || got[0] != test.want {
				t.Errorf("got %+v, %v; want %+v", got, err, test.want)
			}
		})
	}
}

func TestWhatAMapShows(t *testing.T) {
	points := []fdsn.Point{{Latitude: 1, Longitude: 2}, {Latitude: 3, Longitude: 4}}
	box := &fdsn.Box{West: 0, East: 10, South: 0, North: 10}
	for _, test := range []struct {
		name     string
		network  fdsn.Network
		stations []fdsn.Station
		marks    int
		outline  bool
	}{
		{"stations before points", fdsn.Network{Points: points}, []fdsn.Station{{Code: "A"}}, 1, false},
		{"points before the box", fdsn.Network{Points: points, Box: box}, nil, 2, false},
		{"the box", fdsn.Network{Box: box}, nil, 0, true},
	} {
		t.Run(test.name, func(t *testing.T) {
			m := test.network.Map(test.stations)
			if len(m.Marks) != test.marks || (m.Outline != "") != test.outline {
				t.Errorf("marks %v, outline %q", m.Marks, m.Outline)
			}
		})
	}
}
