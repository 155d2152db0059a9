package toolkit

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

// examine returns the findings, one to a line. The settings name no outside service.
func examine(t *testing.T, target string, known ...string) string {
	t.Helper()
	var ids []identifier.ID
	for _, text := range known {
		id, err := identifier.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		ids = append(ids, id)
	}
	findings, err := Examine(t.Context(), config.Settings{UpstreamTimeout: time.Minute}, target, ids)
	if err != nil {
		return "error: " + err.Error()
	}
	var report strings.Builder
	for _, finding := range findings {
		fmt.Fprintf(&report, "%s: %s\n", finding.Grade, finding.Text)
	}
	return report.String()
}

// wantFindings also makes sure that nothing has failed unless a failure is wanted.
func wantFindings(t *testing.T, report string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(report, want) {
			t.Errorf("no %q in:\n%s", want, report)
		}
	}
	if strings.Contains(report, "FAILED") && !strings.Contains(fmt.Sprint(wanted), "FAILED") {
		t.Errorf("a check failed:\n%s", report)
	}
}

// runToolkit returns the URL of a service whose profile names that URL.
func runToolkit(t *testing.T, protocol string) string {
	server := httptest.NewUnstartedServer(nil)
	t.Cleanup(server.Close)
	url := "http://" + server.Listener.Addr().String() + "/verify"
	profile := profileWith(`<verifier protocol="` + protocol + `">` + url + `</verifier>` + claimsA)
	options, _ := filesFor(t, profile, twoDatasets)
	server.Config.Handler = mustOpen(t, options)
	server.Start()
	return url
}

func TestExamineTheToolkit(t *testing.T) {
	for _, c := range []struct{ name, protocol, suffix, known, want string }{
		{"SOAP service", "soap", "", "", "ok: It describes itself at ?WSDL."},
		{"REST service", "rest", "", "", "answers REST."},
		{"by its profile", "soap", "?Profile", "", "answers SOAP."},
		{"by its WSDL", "soap", "?WSDL", "", "answers SOAP."},
		{"at another URL", "soap", "/other", "", "warning: A gateway will call http://127.0.0.1:"},
		{"dataset without a URL", "soap", "", "ADS/Sa.A#2", "warning: It knows ADS/Sa.A#2, but gives no URL"},
		{"missing dataset", "rest", "", "ADS/Sa.A#3", "FAILED: It calls ADS/Sa.A#3 unknown, and must know it. Is the"},
	} {
		t.Run(c.name, func(t *testing.T) {
			wantFindings(t, examine(t, runToolkit(t, c.protocol)+c.suffix, strings.Fields(c.known)...), c.want,
				"ok: The profile of EXA is complete, and claims Sa.A.",
				"ok: It says no to a dataset that does not exist.",
				"ok: It knows ADS/Sa.A#1, at https://a.example/1 and https://b.example/1",
				fmt.Sprintf("ok: It answers %d identifiers in one call", verifier.BatchSize))
		})
	}
}

// restService gives one status to the first few identifiers of each call, and has no profile.
func restService(status string, most int) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var request struct{ Identifiers []string }
		if json.NewDecoder(r.Body).Decode(&request) != nil {
			http.NotFound(w, r)
			return
		}
		results := []string{}
		for _, input := range request.Identifiers[:min(most, len(request.Identifiers))] {
			results = append(results, fmt.Sprintf(`{"input": %q, "status": %q}`, input, status))
		}
		w.Header().Set("Content-Type", "application/json")
		fmt.Fprintf(w, `{"results": [%s]}`, strings.Join(results, ","))
	}
}

func TestExamineAFaultyCenter(t *testing.T) {
	brokenProfile := func(w http.ResponseWriter, _ *http.Request) { io.WriteString(w, "<datacenter></datacenter>") }
	for _, c := range []struct {
		name, path string
		handler    http.HandlerFunc
		want       []string
	}{
		{"no profile and no example", "", restService("unknown", verifier.BatchSize), []string{
			"warning: There is no profile at this URL", "answers REST.", "warning: No dataset that exists was tried.",
		}},
		{"says yes to everything", "", restService("known", verifier.BatchSize), []string{
			"FAILED: It claims to hold ADS/Test#datagate-test/no-such-dataset-1, which was made up. It must say no",
		}},
		{"gives no verdict", "", restService("unavailable", verifier.BatchSize), []string{
			"FAILED: It gave no verdict on", "warning: An identifier with & and < in it did not come back",
		}},
		{"cuts a batch short", "", restService("unknown", 2), []string{"FAILED: It answered 2 of"}},
		{"is no service", "", http.NotFound, []string{"FAILED: The service answers in neither protocol.", "As REST:"}},
		{"missing profile", "/profile.xml", http.NotFound, []string{"FAILED: http", "fetched", "HTTP 404"}},
		{"incomplete profile", "", brokenProfile, []string{"FAILED: In the profile, "}},
	} {
		t.Run(c.name, func(t *testing.T) {
			wantFindings(t, examine(t, testenv.Serve(t, c.handler)+c.path), c.want...)
		})
	}
}

func TestExamineAFileOfRules(t *testing.T) {
	const match = `match="(\d+)"`
	for _, c := range []struct {
		name, match   string
		statusOfOther int
		want          string
	}{
		{"the site says no", match, 404, "ok: Its site says no to a dataset that does not exist."},
		{"the site says yes to all", match, 200, "warning: Asked for a dataset that cannot exist"},
		{"a fixed id", `match="(1)"`, 404, "warning: 1 of the url rules were not tried on a made-up dataset: they"},
	} {
		t.Run(c.name, func(t *testing.T) {
			site := testenv.Serve(t, func(w http.ResponseWriter, r *http.Request) {
				if r.URL.Path != "/1" {
					w.WriteHeader(c.statusOfOther)
				}
			})
			profile := profileWith(`<rule facility="Sa.A" ` + c.match + ` url="` + site + `/{1}"/>`)
			path := save(t, filepath.Join(t.TempDir(), "profile.xml"), profile)
			wantFindings(t, examine(t, path), c.want, "ok: It knows ADS/Sa.A#1, at "+site+"/1")
		})
	}
}

func TestExamineRefusesWhatIsNoTarget(t *testing.T) {
	for target, want := range map[string]string{
		filepath.Join(t.TempDir(), "missing.xml"): "give a URL that starts with http:// or https://, or a profile's file",
		"http://": "cannot be tested: it names no host",
	} {
		wantFindings(t, examine(t, target), "error: ", want)
	}
}
