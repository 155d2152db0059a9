package verifying

import (
	"fmt"
	"net/http"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/cli/exit"
	"github.com/datagate/datagate/internal/cli/terminal"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

func TestAGatewayThatFailsIsAnOutageUnlessTheRequestIsWrong(t *testing.T) {
	const first = `{"index": 0, "status": "known"}`
	for _, test := range []struct {
		name   string
		status int
		body   string
		// want has the two statuses, or is empty for an error.
		want, wantNote string
	}{
		{"a whole answer", 200, first + `{"index": 1, "status": "unknown"}`, "known unknown", ""},
		{"cut short", 200, first, "known unavailable", "The gateway could not be asked: "},
		{"one left out", 200, first + first, "known unavailable", "its answer left this identifier out"},
		{"down", 503, `{"detail": "stopping"}`, "unavailable unavailable", "could not be asked: stopping"},
		{"limited", 429, `{"detail": "slow down"}`, "unavailable unavailable", "slow down"},
		{"a wrong URL", 404, "", "", ""},
	} {
		t.Run(test.name, func(t *testing.T) {
			site := testenv.Serve(t, func(w http.ResponseWriter, _ *http.Request) {
				w.Header().Set("Content-Type", "application/x-ndjson")
				w.WriteHeader(test.status)
				fmt.Fprint(w, test.body)
			})
			results, err := Verify(t.Context(), []string{"a", "b"}, Options{Server: site})
			if (err != nil) != (test.want == "") {
				t.Fatalf("got %v, %v", results, err)
			}
			if err != nil {
				return
			}
			got := fmt.Sprintf("%s %s", results[0].Status, results[1].Status)
			if got != test.want || !strings.Contains(strings.Join(results[1].Notes, " "), test.wantNote) {
				t.Errorf("got %s with %q", got, results[1].Notes)
			}
		})
	}
}

func writeFile(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestAloneItAsksTheCentersOfLocalProfiles(t *testing.T) {
	site := testenv.Serve(t, func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/1" {
			http.NotFound(w, r)
		}
	})
	profile := writeFile(t, `<datacenter><id>A</id><name>A</name><description>A</description>
		<maintainer>A</maintainer><email>a@a.example</email>
		<rule facility="Sa.A" match="(\d+)" url="`+site+`/{1}"/></datacenter>`)
	settings := config.Default()
	settings.HandleURL = site
	settings.RegistryURL = site
	settings.AllowNetworks = []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}

	inputs := []string{"ADS/Sa.A#1", "ADS/Sa.A#2", "ADS/Sa.Other#1"}
	results, err := Verify(t.Context(), inputs, Options{Profiles: []string{profile}, Settings: settings})
	if err != nil {
		t.Fatal(err)
	}
	for asJSON, want := range map[bool]string{false: "1 known, 1 unknown, 1 unavailable", true: `"results": [`} {
		var out strings.Builder
		err := Print(terminal.Output{Writer: &out, JSON: asJSON}, results)
		if err != nil || !strings.Contains(out.String(), want) {
			t.Errorf("got %v, and no %q in\n%s", err, want, out.String())
		}
	}

	for want, options := range map[string]Options{
		"another profile has the id A too": {Profiles: []string{profile, profile}},
		"the profile cannot be used":       {Profiles: []string{writeFile(t, "<html/>")}},
		"cannot go with --server":          {Profiles: []string{profile}, Server: site},
	} {
		options.Settings = settings
		if _, err := Verify(t.Context(), inputs, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestReadList(t *testing.T) {
	for content, want := range map[string][]string{"# a comment\na\n\nb\n": {"a", "b"}, "\n": nil} {
		file, err := os.Open(writeFile(t, content))
		if err != nil {
			t.Fatal(err)
		}
		got, err := ReadList(file, "")
		file.Close()
		if !slices.Equal(got, want) || (err != nil) != (want == nil) {
			t.Errorf("%q gave %q, %v", content, got, err)
		}
	}
}

func TestExitCode(t *testing.T) {
	good := verifier.Result{Status: verifier.Known, Locations: []verifier.Location{{URL: "https://a.example"}}}
	down := verifier.Result{Status: verifier.Unavailable}
	for _, test := range []struct {
		name    string
		results []verifier.Result
		want    int
	}{
		{"all well", []verifier.Result{good}, exit.OK},
		{"an outage", []verifier.Result{down, good}, exit.Unavailable},
		{"nowhere to go", []verifier.Result{{Status: verifier.Known}}, exit.Wrong},
		{"wrong outranks an outage", []verifier.Result{{Status: verifier.Withdrawn}, down}, exit.Wrong},
	} {
		if got := ExitCode(test.results); got != test.want {
			t.Errorf("%s: got %d, want %d", test.name, got, test.want)
		}
	}
}
