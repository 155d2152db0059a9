package toolkit

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/datagate/datagate/verifier"
)

const (
	soapVerifier = `<verifier protocol="soap">https://archive.example/verify</verifier>` + claimsA
	claimsA      = `<facilities><item>Sa.A</item></facilities>`
	twoDatasets  = "identifier,url\nADS/Sa.A#1,https://a.example/1\nADS/Sa.A#1,https://b.example/1\nADS/Sa.A#2,\n"
)

// profileWith returns a profile that says how to verify its datasets, and whose example is ADS/Sa.A#1.
func profileWith(verification string) string {
	return `<datacenter><id>EXA</id><name>Example Archive</name><description>Tests.</description>
		<maintainer>Operations</maintainer><email>ops@archive.example</email>` +
		verification + `<example>ADS/Sa.A#1</example></datacenter>`
}

// save writes a file and dates it back, so that a service need not wait for it to settle.
func save(t *testing.T, path, content string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	past := time.Now().Add(-time.Hour)
	if err := os.Chtimes(path, past, past); err != nil {
		t.Fatal(err)
	}
	return path
}

// filesFor returns the options of a service with these files, and its log.
func filesFor(t *testing.T, profile, table string) (Options, *strings.Builder) {
	folder := t.TempDir()
	log := &strings.Builder{}
	return Options{
		ProfilePath:  save(t, filepath.Join(folder, "profile.xml"), profile),
		HoldingsPath: save(t, filepath.Join(folder, "holdings.csv"), table),
		Logger:       slog.New(slog.NewTextHandler(log, nil)),
	}, log
}

func mustOpen(t *testing.T, options Options) *Service {
	t.Helper()
	service, err := Open(options)
	if err != nil {
		t.Fatal(err)
	}
	return service
}

func call(service *Service, method, target, body string) *httptest.ResponseRecorder {
	response := httptest.NewRecorder()
	service.ServeHTTP(response, httptest.NewRequest(method, target, strings.NewReader(body)))
	return response
}

func TestServiceRoutes(t *testing.T) {
	options, _ := filesFor(t, profileWith(soapVerifier), twoDatasets)
	service := mustOpen(t, options)
	const soapCall = `<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body>
		<verify><identifiers><item>ADS/Sa.A#1</item></identifiers></verify></Body></Envelope>`
	for _, c := range []struct {
		name, method, target, body string
		status                     int
		want                       string
	}{
		{"usage", "GET", "/", "", 200, "verification service of Example Archive"},
		{"profile at any path", "GET", "/any/path?Profile", "", 200, profileWith(soapVerifier)},
		{"WSDL", "GET", "/?wsdl=", "", 200, `location="https://archive.example/verify"`},
		{"query", "GET", "/?id=ADS/Sa.A%231", "", 200, "https://b.example/1"},
		{"SOAP without a label has the mirror", "POST", "/", soapCall, 200, ">https://b.example/1</"},
		{"broken SOAP", "POST", "/", "<Envelope", 500, "faultstring"},
		{"query without an id", "GET", "/?other", "", 400, `"status":400`},
		{"other method", "DELETE", "/", "", 405, "takes GET and POST"},
	} {
		t.Run(c.name, func(t *testing.T) {
			response := call(service, c.method, c.target, c.body)
			if response.Code != c.status || !strings.Contains(response.Body.String(), c.want) {
				t.Errorf("got %d %s\nwant %d with %s", response.Code, response.Body, c.status, c.want)
			}
		})
	}
}

func TestServiceVerdicts(t *testing.T) {
	options, _ := filesFor(t, profileWith(soapVerifier), twoDatasets)
	options.Matching.IgnoreZeros = true
	service := mustOpen(t, options)
	for _, c := range []struct {
		name, input string
		status      verifier.Status
		identifier  string
		locations   int
	}{
		{"with a mirror", "ADS/Sa.A#1", verifier.Known, "ADS/Sa.A#1", 2},
		{"in another spelling", "ads/sa.a#001", verifier.Known, "ADS/Sa.A#1", 2},
		{"without a URL", "ADS/Sa.A#2", verifier.Known, "ADS/Sa.A#2", 0},
		{"not held", "ADS/Sa.A#3", verifier.Unknown, "", 0},
		{"no identifier", "nonsense", verifier.Invalid, "", 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			response := call(service, http.MethodPost, "/", `{"identifiers": ["`+c.input+`"]}`)
			var answer struct{ Results []verifier.Result }
			if err := json.Unmarshal(response.Body.Bytes(), &answer); err != nil || len(answer.Results) != 1 {
				t.Fatalf("%s: %v", response.Body, err)
			}
			got := answer.Results[0]
			if got.Status != c.status || got.Identifier != c.identifier || len(got.Locations) != c.locations {
				t.Errorf("got %+v", got)
			}
		})
	}
}

func TestOpenSaysWhatIsWrong(t *testing.T) {
	const rule = `<rule facility="Sa.A" match="(\d+)" url="https://archive.example/{1}"/>`
	for _, c := range []struct{ name, verification, table, wantError, wantLog string }{
		{name: "rules", verification: rule, table: twoDatasets, wantError: "profile.xml: it has rules"},
		{name: "empty table", verification: soapVerifier, wantError: "holdings.csv: it is empty"},
		{
			name: "unclaimed holdings", verification: soapVerifier, table: twoDatasets + "ADS/Sa.B#1,\nADS/Sa.C#1,\n",
			wantLog: "count=2 first=ADS/Sa.B#1 line=5",
		},
		{name: "no example", verification: soapVerifier, table: "ADS/Sa.A#2", wantLog: "example is not in the table"},
	} {
		t.Run(c.name, func(t *testing.T) {
			options, log := filesFor(t, profileWith(c.verification), c.table)
			_, err := Open(options)
			if (err != nil) != (c.wantError != "") || !strings.Contains(fmt.Sprint(err), c.wantError) {
				t.Errorf("error %v, want %q", err, c.wantError)
			}
			if !strings.Contains(log.String(), c.wantLog) {
				t.Errorf("log %s, want %q", log, c.wantLog)
			}
		})
	}
}

func TestAChangedTableCountsOnlyIfItIsGood(t *testing.T) {
	options, log := filesFor(t, profileWith(soapVerifier), twoDatasets)
	service := mustOpen(t, options)
	for _, step := range []struct{ name, table, want string }{
		{"a dataset is added", twoDatasets + "ADS/Sa.A#3,\n", "EXA with 3 datasets"},
		{"a row is broken", twoDatasets + "oops,\n", "EXA with 3 datasets"},
		{"the row is removed", twoDatasets, "EXA with 2 datasets"},
	} {
		save(t, options.HoldingsPath, step.table)
		if got := service.Summary(); got != step.want {
			t.Errorf("after %s: %s", step.name, got)
		}
	}
	if err := os.Remove(options.HoldingsPath); err != nil {
		t.Fatal(err)
	}
	if got := service.Summary(); got != "EXA with 2 datasets" {
		t.Errorf("after the file is removed: %s", got)
	}
	if strings.Count(log.String(), "its last good content stays") != 1 {
		t.Errorf("the broken row must be logged once:\n%s", log)
	}
}
