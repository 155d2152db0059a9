package api_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/profiles"
)

func TestNetworkSubmission(t *testing.T) {
	for _, c := range []struct{ name, body, want string }{
		{"the fields that were given", `{"Code": "XQ", "year": 2007}`, "XQ 2007 [code year]"},
		{"a year as text", `{"code": "XQ", "year": "2007"}`, "XQ 2007 [code year]"},
		{"a fraction of a year", `{"year": 2007.5}`, "year: 2007.5 is not a year"},
		{"coordinates of zero", `{"code": "GE", "points": [{"latitude": 0, "longitude": 0}]}`, "GE 0 [code points]"},
		{"half a point", `{"points": [{"latitude": 0}]}`, "points 1: it needs both latitude and longitude"},
		{"half a box", `{"box": {"west": 1}}`, "box: it needs all of west, east, south and north"},
		{"an unknown field", `{"colour": 1}`, `unknown field "colour"`},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := describeSubmission(c.body); !strings.Contains(got, c.want) {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

func describeSubmission(body string) string {
	var given api.NetworkSubmission
	if err := json.Unmarshal([]byte(body), &given); err != nil {
		return err.Error()
	}
	s, err := given.Submission()
	if err != nil {
		return err.Error()
	}
	slices.Sort(s.Fields)
	return fmt.Sprintf("%s %d %v", s.Network.Code, s.Network.Year, s.Fields)
}

func TestWhoSeesWhatOfACenter(t *testing.T) {
	for _, c := range []struct {
		name                          string
		state                         profiles.State
		reviewer, seesName, seesEmail bool
	}{
		{"the public, of a pending center", profiles.Pending, false, false, false},
		{"the public, of an approved center", profiles.Approved, false, true, false},
		{"a reviewer, of a pending center", profiles.Pending, true, true, true},
	} {
		t.Run(c.name, func(t *testing.T) {
			center := profiles.Center{ID: "CDA", State: c.state}
			center.Profile = profiles.Profile{Name: "The Archive", Email: "private@archive.example"}
			encoded, err := json.Marshal(api.ViewCenter(profiles.Snapshot{}, center, c.reviewer))
			if err != nil {
				t.Fatal(err)
			}
			view := string(encoded)
			if strings.Contains(view, "The Archive") != c.seesName || strings.Contains(view, "private@") != c.seesEmail {
				t.Errorf("got %s", view)
			}
		})
	}
}

func TestOnlyTheTrustedHearOfNonPublicAddresses(t *testing.T) {
	var center profiles.Center
	center.Harvest.Findings = []profiles.Finding{{Message: "public"}, {Message: "private", NonPublic: true}}
	if got := api.Warnings(center, false); len(got) != 1 || got[0].Message != "public" {
		t.Errorf("a stranger got %v", got)
	}
	if got := api.Warnings(center, true); len(got) != 2 {
		t.Errorf("a reviewer got %v", got)
	}
}

func TestAnImportReportCountsEachEffect(t *testing.T) {
	var got api.ImportReport
	for _, outcome := range []catalog.Outcome{
		{Effect: catalog.Created}, {Effect: catalog.Created}, {Effect: catalog.Updated},
		{Effect: catalog.Unchanged}, {Effect: catalog.Refused},
	} {
		got.Count(outcome)
	}
	if got.Created != 2 || got.Updated != 1 || got.Unchanged != 1 || got.Refused != 1 {
		t.Errorf("got %+v", got)
	}
}

func TestTheMappingHasOnlyNetworksInForce(t *testing.T) {
	list := api.Networks{Networks: []fdsn.Case{
		{Network: &fdsn.Network{Code: "GE"}},
		{Proposed: &fdsn.Network{Code: "II"}},
	}}
	if got := list.Mapping(); len(got) != 1 || got[0].Code != "GE" {
		t.Errorf("got %+v", got)
	}
}
