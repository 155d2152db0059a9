package upstream

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/version"
	"github.com/datagate/datagate/profiles"
)

func TestUserAgent(t *testing.T) {
	for _, test := range []struct{ name, baseURL, contact, want string }{
		{"nobody", "", "", ""},
		{"a gateway", "https://g.example", "", " (+https://g.example)"},
		{"a person", "", "a@g.example", " (mailto:a@g.example)"},
		{"both", "https://g.example", "a@g.example", " (+https://g.example; mailto:a@g.example)"},
	} {
		got := UserAgent(config.Settings{BaseURL: test.baseURL, Contact: test.contact})
		if got != "datagate/"+version.Version()+test.want {
			t.Errorf("%s: got %q", test.name, got)
		}
	}
}

func TestTheDirectoryHasTheListedCentersAndThenTheBuiltInSources(t *testing.T) {
	claim, err := identifier.ParseScope("Sa.CXO")
	if err != nil {
		t.Fatal(err)
	}
	center := func(id string, state profiles.State, example string, service *profiles.Service) profiles.Center {
		return profiles.Center{ID: id, State: state, Profile: profiles.Profile{
			Name: "Archive help@a.example", Claims: []identifier.Scope{claim}, Example: example, Service: service,
		}}
	}
	soap := &profiles.Service{URL: "https://a.example/soap", Protocol: profiles.SOAP}
	rest := &profiles.Service{URL: "https://g.example/api/v1/verify", Protocol: profiles.REST}
	set := New(config.Default())
	defer set.Close()
	providers, facilities := set.Directory(profiles.Snapshot{
		Facilities: []profiles.Facility{{ID: claim}},
		Centers: []profiles.Center{
			center("SOAP", profiles.Approved, "ADS/sa.cxo#1", soap),
			center("WAITS", profiles.Pending, "", soap),
			center("REST", profiles.Suspended, "ADS/Other#1", rest),
			center("RULES", profiles.Approved, "", nil),
		},
	})
	var got []string
	for _, p := range providers {
		got = append(got, fmt.Sprintf("%s, %s, example %q, suspended %t, one at a time %t",
			p.Name, p.Title, p.Example.String(), p.Suspended, p.Steps > 0))
	}
	want := []string{
		`SOAP, Archive, example "ADS/Sa.CXO#1", suspended false, one at a time false`,
		`REST, Archive, example "", suspended true, one at a time false`,
		`RULES, Archive, example "", suspended false, one at a time true`,
		`doi.org, The DOI's registered address, example "", suspended false, one at a time true`,
		`vo-registry, Virtual Observatory, example "", suspended false, one at a time true`,
	}
	if !slices.Equal(got, want) || len(facilities) != 1 {
		t.Errorf("got %v and\n%s", facilities, strings.Join(got, "\n"))
	}
}

func TestAServiceIsAGatewayByItsRoute(t *testing.T) {
	for service, want := range map[string]string{
		"https://g.example/api/v1/verify":       fetch.GatewayName("https://g.example"),
		"https://g.example/dv/DataVerifier.cgi": fetch.GatewayName("https://g.example"),
		"https://g.example/verify":              "",
	} {
		if got := gatewayAt(service); got != want {
			t.Errorf("%s: got %q, want %q", service, got, want)
		}
	}
}
