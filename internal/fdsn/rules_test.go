package fdsn

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
)

func TestTheFormKeepsTheYear(t *testing.T) {
	for _, old := range []Network{
		{Code: "QE", Year: 1995}, {Code: "QE", Year: 1995, Start: "1995-03-01"},
		{Code: "QE", Year: 1995, Start: "1998-03-01"},
		{Code: "XF", Year: 2008, Start: "2009-01-15"}, {Code: "SEIS2018", Year: 2018},
	} {
		form := old.Form()
		form.Set("name", "Renamed")
		var f record.Findings
		s, _ := ReadForm(form)
		s.Network.identify(&f)
		n, _, err := new(Registry).propose(Entry{InForce: &old}, &s, nil, &f)
		if got := fmt.Sprint(differences(old, n), err); got != "[{name  Renamed}] <nil>" {
			t.Errorf("%+v: %s", old, got)
		}
	}
}

func TestTheServicesQueryAddress(t *testing.T) {
	for given, want := range map[string]string{
		"https://a.example/":                                 "https://a.example/fdsnws/station/1",
		"https://fdsnws":                                     "https://fdsnws/fdsnws/station/1",
		"https://a.example/eida/fdsnws/":                     "https://a.example/eida/fdsnws/station/1",
		"https://fdsnws.example.org/fdsnws/station/1/query":  "https://fdsnws.example.org/fdsnws/station/1",
		"https://a.example/fdsnws-x/fdsnws/station/1/":       "https://a.example/fdsnws-x/fdsnws/station/1",
		"https://a.example/ph5ws/station/1/query?network=XQ": "https://a.example/ph5ws/station/1",
	} {
		var f record.Findings
		n := Network{Code: "GE", Mint: true, StationService: given}
		if n.tidy(&f); f.Err() != nil || !strings.HasPrefix(n.stationQuery(), want+"/query?format=") {
			t.Errorf("%s: %s, %v", given, n.stationQuery(), f.Err())
		}
	}
}

func TestAStationServicesProblemIsLogged(t *testing.T) {
	var log bytes.Buffer
	r := &Registry{options: Options{Logger: slog.New(slog.NewTextHandler(&log, nil))}}
	s := r.afterCall(t.Context(), "GE", Stations{}, []Station{{Code: "A"}}, errors.New("line 3"))
	logged := strings.Contains(log.String(), `network=GE problem="rows are left out: line 3"`)
	if !s.IsPartial() || len(s.List) != 1 || !logged {
		t.Errorf("%+v, %s", s, &log)
	}
	s = r.afterCall(t.Context(), "GE", s, nil, errors.New("down"))
	if s.IsPartial() || len(s.List) != 1 || s.Problem != "down" {
		t.Errorf("%+v", s)
	}
}

func TestAnImportWarns(t *testing.T) {
	reviewed := Network{Code: "XQ", Year: 2007, End: "2009", Title: "Reviewed"}
	run := new(Registry).newImport([]Entry{{ID: "XQ_2007", InForce: &reviewed}})
	for _, test := range []struct {
		network Network
		want    string
	}{
		{
			Network{Code: "XQ", Start: "2008-05-01", End: "2008-06-01"},
			"created [it overlaps the deployment XQ_2007, which runs from 2007 to 2009]",
		},
		{Network{Code: "XQ", Start: "2010-05-01", End: "2010-06-01"}, "created []"},
		{Network{Code: "XQ_2010", Title: "First"}, "updated []"},
		{Network{Code: "XQ_2010", Title: "Second"}, `updated [name: "First" is replaced by "Second"]`},
		{Network{Code: "ZU_2008"}, "created [ZU is a temporary code, and the deployment has no end date]"},
		{Network{Code: "ZU_2009"}, "created [ZU is a temporary code, and the deployment has no end date]"},
	} {
		_, outcome := run.take(Imported{Network: test.network})
		if fmt.Sprint(outcome.Effect, " ", outcome.Warnings) != test.want {
			t.Errorf("%+v: %+v", test.network, outcome)
		}
	}
}

func TestImportingTheListingChangesNothing(t *testing.T) {
	for _, n := range []Network{
		{Code: "QE", Year: 1995}, {Code: "XQ", Year: 2007, End: "2009"},
		{Code: "XF", Year: 2008, Start: "2009-01-15"}, {Code: "GE", Year: 1993, Start: "1993-04"},
	} {
		listing, _ := json.Marshal(Mapping{n}.Listing())
		rows, _ := readListing(listing)
		_, outcome := new(Registry).newImport([]Entry{{ID: n.ID(), InForce: &n}}).take(rows[0].Imported)
		if outcome.Effect != catalog.Unchanged {
			t.Errorf("%s: %+v", listing, outcome)
		}
	}
}
