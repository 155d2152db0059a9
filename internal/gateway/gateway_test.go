package gateway

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/demo/standin"
	"github.com/datagate/datagate/internal/store"
	"github.com/datagate/datagate/internal/testing/testenv"
)

const (
	adminToken  = "the-token-of-the-tests"
	datasetLink = "/resolve/ADS/Sa.CXO%23obs/927"
	datasetURL  = "https://archive.example/927"
	toArchive   = "POST /api/v1/repositories/archive/records"
	// cited are DataCite's mandatory fields, but for the identifier.
	cited = `"title": "T", "creator": "C", "publisher": "P", "year": 2020`
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%.2000s", part, text)
		}
	}
}

func loopback() []netip.Prefix { return []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")} }

// testSettings has a new database and one repository. A local server that knows
// nothing takes the place of the outside services, and no location is probed.
func testSettings(t *testing.T) config.Settings {
	outside := testenv.Serve(t, http.NotFound)
	s := config.Default()
	s.Listen = "127.0.0.1:0"
	s.Database = testenv.SQLite(t)
	s.AdminToken = adminToken
	s.AllowNetworks = loopback()
	s.UpstreamTimeout = 30 * time.Second
	s.HandleURL = outside
	s.RegistryURL = outside
	s.LinkInterval = 0
	s.Repositories = []config.Repository{{ID: "archive", Prefix: "10.5555", Facilities: []string{"Sa.Own"}}}
	return s
}

// logBuffer is a log that a test can read while a gateway writes it.
type logBuffer struct {
	mu   sync.Mutex
	text strings.Builder
}

func (l *logBuffer) Write(line []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(line)
}

func (l *logBuffer) has(text string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return strings.Contains(l.text.String(), text)
}

// running is a gateway that serves on loopback until stop is called or the test ends.
type running struct {
	Details
	t    *testing.T
	log  logBuffer
	stop func()
}

func start(t *testing.T, settings config.Settings) *running {
	t.Helper()
	g, err := tryStart(t, settings)
	must(t, err)
	return g
}

func tryStart(t *testing.T, settings config.Settings) (*running, error) {
	t.Helper()
	listener, err := net.Listen("tcp", settings.Listen)
	must(t, err)
	g := &running{t: t}
	started := make(chan Details, 1)
	ended := make(chan error, 1)
	options := Options{Logger: slog.New(slog.NewTextHandler(&g.log, nil)), Started: func(d Details) { started <- d }}
	ctx, cancel := context.WithCancel(t.Context())
	go func() { ended <- Run(ctx, listener, settings, options) }()
	select {
	case err := <-ended:
		cancel()
		return nil, err
	case g.Details = <-started:
	}
	g.stop = sync.OnceFunc(func() {
		cancel()
		if err := <-ended; err != nil {
			t.Errorf("stopping: %v", err)
		}
	})
	t.Cleanup(g.stop)
	return g, nil
}

// send makes a request such as "GET /centers" with the admin's token. It returns
// the target of a redirect, and otherwise the body.
func (g *running) send(wantStatus int, line, body string) string {
	g.t.Helper()
	method, path, _ := strings.Cut(line, " ")
	request, err := http.NewRequest(method, "http://"+g.Address.String()+path, strings.NewReader(body))
	must(g.t, err)
	request.Header.Set("Authorization", "Bearer "+adminToken)
	request.Close = true
	answer, err := new(http.Transport).RoundTrip(request)
	must(g.t, err)
	defer answer.Body.Close()
	content, err := io.ReadAll(answer.Body)
	must(g.t, err)
	if answer.StatusCode != wantStatus {
		g.t.Fatalf("%s: status %d, want %d:\n%.2000s", line, answer.StatusCode, wantStatus, content)
	}
	if wantStatus == http.StatusFound {
		return answer.Header.Get("Location")
	}
	return string(content)
}

// admitCenter registers and approves CDA, which holds one dataset. It returns the count of calls to its service.
func (g *running) admitCenter() *atomic.Int32 {
	g.t.Helper()
	var calls atomic.Int32
	site := testenv.Serve(g.t, func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/verify" {
			calls.Add(1)
			fmt.Fprintf(w, `{"results": [{"input": "ADS/Sa.CXO#obs/927", "status": "known", "locations": [{"url": %q}]}]}`,
				datasetURL)
			return
		}
		fmt.Fprintf(w, `<datacenter><id>CDA</id><name>Archive</name><description>All of it.</description>
			<maintainer>Operations</maintainer><email>ops@archive.example</email>
			<verifier protocol="rest">http://%s/verify</verifier>
			<facilities><item>Sa.CXO</item></facilities></datacenter>`, r.Host)
	})
	g.send(201, "POST /api/v1/centers", fmt.Sprintf(`{"profile_url": %q}`, site))
	g.send(200, "POST /api/v1/centers/CDA/approve", "")
	return &calls
}

func TestALinkOutlivesARestart(t *testing.T) {
	t.Parallel()
	settings := testSettings(t)
	g := start(t, settings)
	if want := "http://" + g.Address.String(); g.BaseURL != want || g.NewAdminToken != "" {
		t.Errorf("started with %+v, want %s and no new token", g.Details, want)
	}
	calls := g.admitCenter()
	wantText(t, g.send(302, "GET "+datasetLink, ""), datasetURL)
	wantText(t, g.send(200, "GET /metrics", ""),
		`datagate_centers{state="approved"} 1`,
		`datagate_source_calls_total{outcome="ok",source="CDA"} 1`,
		"datagate_database_up 1",
	)
	if _, err := tryStart(t, settings); err == nil {
		t.Error("a second gateway started on the same SQLite file")
	}
	g.stop()

	g = start(t, settings)
	testenv.Eventually(t, "the redirect cache", func() bool { return g.log.has(`"links are in memory" count=1`) })
	wantText(t, g.send(302, "GET "+datasetLink, ""), datasetURL)
	if calls.Load() != 1 {
		t.Errorf("the center was asked %d times, want once", calls.Load())
	}
}

func TestAFailedStartDoesNotUseUpTheNewToken(t *testing.T) {
	t.Parallel()
	settings := testSettings(t)
	settings.AdminToken = ""
	broken := settings
	broken.SMTPURL = "://"
	if _, err := tryStart(t, broken); err == nil || err.Error() != "smtp_url is not a URL" {
		t.Fatalf("got %v", err)
	}
	first := start(t, settings)
	first.stop()
	second := start(t, settings)
	if first.NewAdminToken == "" || second.NewAdminToken != "" {
		t.Errorf("the starts showed %q and %q, want a token only at the first", first.NewAdminToken, second.NewAdminToken)
	}
}

func TestBadSettingsOpenNothing(t *testing.T) {
	settings := testSettings(t)
	settings.Repositories[0].Prefix = "nonsense"
	if _, err := tryStart(t, settings); err == nil || !store.IsMissing(settings.Database) {
		t.Errorf("got %v, want an error and no database", err)
	}
}

func TestEventsAreMailedAndRecordsDeposited(t *testing.T) {
	t.Parallel()
	mail := testenv.StartMailServer(t)
	agency := &standin.DataCite{User: "A.B", Password: "secret", Prefix: "10.5555"}
	settings := testSettings(t)
	settings.SMTPURL = "smtp://" + mail.Address
	settings.Contact = "operator@gateway.example"
	settings.HandleURL = testenv.Serve(t, agency.ServeHTTP)
	settings.DataCiteRate = 0
	settings.Repositories[0].DataCite = config.DataCite{URL: settings.HandleURL, User: "A.B", Password: "secret"}
	g := start(t, settings)
	g.admitCenter()
	g.send(201, toArchive+"?publish=true", `{"identifier": "10.5555/x", `+cited+`}`)

	testenv.Eventually(t, "two mails", func() bool { return len(mail.Received()) >= 2 })
	var got []string
	for _, m := range mail.Received() {
		got = append(got, fmt.Sprintf("%s to %s: %s", m.From, m.To, m.Header.Get("Subject")))
	}
	slices.Sort(got)
	want := []string{
		"operator@gateway.example to [operator@gateway.example]: [datagate] CDA waits for review",
		"operator@gateway.example to [ops@archive.example]: [datagate] CDA is approved",
	}
	if !slices.Equal(got, want) {
		t.Errorf("mailed %q, want %q", got, want)
	}
	testenv.Eventually(t, "the deposit", func() bool { return agency.DOIs()["10.5555/x"].URL != "" })
	if url := agency.DOIs()["10.5555/x"].URL; url != g.BaseURL+"/records/10.5555/x" {
		t.Errorf("the DOI leads to %s", url)
	}
	wantText(t, g.send(200, "GET /metrics", ""), `datagate_deposits_paused{repository="archive"} 0`)
}
