package e2e

import (
	"bufio"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/verifier"
)

func numbered(count int) (ids []string) {
	for i := range count {
		ids = append(ids, fmt.Sprint("ADS/Sa.CXO#obs/", i))
	}
	return ids
}

func TestEveryFormOfTheCall(t *testing.T) {
	t.Parallel()
	g, a := startGateway(t, "--base-url=https://gateway.example/data/"), startArchive(t, "CDA", "Sa.CXO")
	a.hold(obs, "https://archive.example/927")
	g.admit(a.profileURL)
	const input, link = "ivo://ads/sa.cxo#obs/927", "https://gateway.example/data" + obsLink

	want := `{"results":[{"input":"` + input + `","identifier":"` + obs + `","kind":"ads","status":"known","link":"` +
		link + `","cite_as":"` + link +
		`","locations":[{"url":"https://archive.example/927","center":"CDA"}],"centers":["CDA"],"checked_at":"`
	for _, answer := range []response{
		g.send(200, "POST /api/v1/verify", `{"identifiers": ["`+input+`"], "refresh": false}`,
			"Content-Type: application/json"),
		g.send(200, "POST /api/v1/verify", "\xef\xbb\xbf\r\n"+input+"\r\n\r\n", "Content-Type: text/plain"),
		g.send(200, "GET /api/v1/verify?id="+url.QueryEscape(input), ""),
	} {
		wantText(t, answer.body, want, `Z","stale":false,"notes":[]}]}`)
	}
	page := g.send(200, "POST /dv/DataVerifier.cgi", "identifiers="+url.QueryEscape(input+"\n<script>x</script>"), asForm)
	wantText(
		t,
		page.body,
		"1 known, 1 invalid",
		`href="`+link+`"`,
		"&lt;script&gt;",
		"!<script>",
		`href="/data/static/style.css"`,
	)
	wantText(t, page.Header.Get("Content-Security-Policy"), "default-src 'none'")
	if a.callCount() != 1 {
		t.Errorf("%d calls upstream", a.callCount())
	}
	wantText(t, g.send(200, "GET /metrics", "").body, `datagate_verdicts_total{cached="true",status="known"} 3`,
		`datagate_source_calls_total{outcome="ok",source="CDA"} 1`, `datagate_centers{state="approved"} 1`, "!obs/927")
}

func TestBadRequestsAreExplained(t *testing.T) {
	t.Parallel()
	g := startGateway(t)
	for _, c := range []struct {
		status           int
		line, body, want string
	}{
		{400, "POST /api/v1/verify", "{\n\"identifiers\": [,]}", "line 2"},
		{400, "POST /api/v1/verify", `{"identifers": []}`, "is missing"},
		{400, "POST /api/v1/verify", `{"identifiers": "x"}`, "cannot take a JSON string"},
		{415, "POST /api/v1/verify", obs, "text/plain"},
		{400, "GET /api/v1/verify", "", "id parameter"},
		{413, "POST /api/v1/verify", encode(api.VerifyRequest{Identifiers: numbered(10_001)}), "at most 10000"},
		{413, "POST /api/v1/centers", strings.Repeat(" ", api.MaxSmallBody+1), "limit of 64 KiB"},
		{422, "POST /api/v1/centers", "{}", "profile_url is missing"},
		{422, "POST /api/v1/centers", `{"profile_url": "file:///tmp/profile.xml"}`, "must start with http"},
		{404, "GET /api/v1/centers/none", "", "no such data center"},
		{404, "GET /api/v1/none", "", "nothing at this address"},
		{405, "DELETE /api/v1/verify", "", "DELETE"},
	} {
		answer := g.send(c.status, c.line, c.body)
		wantText(t, answer.Header.Get("Content-Type")+answer.body, "application/problem+json", c.want)
	}
}

func TestAFullBatch(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, g *gateway) {
		a, ids := startArchive(t, "CDA", "Sa.CXO"), numbered(verifier.MaxBatch+1)
		for i, id := range ids {
			a.hold(id, fmt.Sprint("https://archive.example/", i))
		}
		g.admit(a.profileURL)
		results := decode[api.VerifyResponse](
			t,
			run(t, 0, strings.Join(ids, "\n"), "verify", "--server", g.URL, "--format=json"),
		).Results
		for i, id := range ids {
			if results[i].Input != id || results[i].Locations[0].URL != fmt.Sprint("https://archive.example/", i) {
				t.Fatalf("result %d: %+v", i, results[i])
			}
		}
		if calls := a.callCount(); calls != verifier.MaxBatch/verifier.BatchSize+1 || len(a.connections) > 16 {
			t.Errorf("%d calls on %d connections", calls, len(a.connections))
		}
	})
}

// stall makes an archive wait until the returned function is called, and then fail.
func stall(t *testing.T, a *archive) (release func()) {
	released := make(chan struct{})
	a.with(func() {
		a.mishap = func(w http.ResponseWriter, _ *http.Request) { <-released; w.WriteHeader(http.StatusBadGateway) }
	})
	release = sync.OnceFunc(func() { close(released) })
	t.Cleanup(release)
	return release
}

func TestResultsStreamPastAHungCenterAndThroughAShutdown(t *testing.T) {
	t.Parallel()
	g, hung, quick := startGateway(t), startArchive(t, "HUNG", "Sa.HST"), startArchive(t, "CDA", "Sa.CXO")
	g.admit(hung.profileURL)
	g.admit(quick.profileURL)
	release := stall(t, hung)

	request, _ := http.NewRequest(
		http.MethodPost,
		g.URL+"/api/v1/verify",
		strings.NewReader(`{"identifiers": ["ADS/Sa.HST#1", "`+obs+`"]}`),
	)
	request.Header.Set("Accept", api.NDJSON)
	answer, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer answer.Body.Close()
	lines := bufio.NewScanner(answer.Body)
	lines.Scan()
	wantText(t, lines.Text(), `"index":1`, `"status":"unknown"`)

	g.cmd.Process.Signal(syscall.SIGTERM)
	eventually(t, "the gateway to stop listening", func() bool {
		probe, err := http.Get(g.URL + "/healthz")
		if err == nil {
			probe.Body.Close()
		}
		return err != nil
	})
	release()
	lines.Scan()
	wantText(t, lines.Text(), `"index":0`, `"status":"unavailable"`, "HTTP 502")
	if <-g.ended; g.cmd.ProcessState.ExitCode() != 0 {
		t.Errorf("ended with %v", g.cmd.ProcessState)
	}
}

func TestAMisbehavingCenterIsAnOutage(t *testing.T) {
	t.Parallel()
	g := startGateway(t)
	for i, c := range [][3]string{
		{"rest", "<html>Sign in", "answered HTML"},
		{"soap", "<html>Sign in", "answered HTML, not SOAP"},
		{"soap", `{"results": []}`, `protocol="rest"`},
		{"rest", `{"error": "busy"}`, "not JSON of the form"},
		{"rest", `{"results": [{"input": "ADS/Other#1", "status": "known"}]}`, "left this identifier out"},
		{"rest", strings.Repeat(" ", 17<<20), "limit of 16 MiB"},
	} {
		facility := fmt.Sprint("Sa.F", i)
		g.admit(publish(t, profile(facility, publish(t, c[1]), `protocol="`+c[0]+`"`, facility)))
		wantText(t, g.wantStatus("ADS/"+facility+"#1", verifier.Unavailable).Notes[0], c[2])
	}
	g.wantStatus("ADS/Other#1", verifier.Unknown)
}

func TestGatewaysAsCentersOfEachOther(t *testing.T) {
	t.Parallel()
	for protocol, path := range map[string]string{"rest": "/api/v1/verify", "soap": "/dv/DataVerifier.cgi"} {
		inner, outer, a := startGateway(t), startGateway(t), startArchive(t, "CDA", "Sa.CXO")
		a.hold(obs, "https://archive.example/927")
		inner.admit(a.profileURL)
		outer.admit(publish(t, profile("INNER", inner.URL+path, `protocol="`+protocol+`"`, "Sa.CXO")))
		outer.wantStatus(obs+"0", verifier.Unknown)

		inner.admit(publish(t, profile("OUTER", outer.URL+path, `protocol="`+protocol+`"`, "Sa.CXO")))
		outer.wantStatus(obs, verifier.Known)
		outer.wantStatus(obs+"1", verifier.Unknown)

		// Neither may keep alive what it has only from the other.
		inner.refresh(obs)
		inner.review("CDA", "suspend")
		inner.wantStatus(obs, verifier.Unavailable)

		// Under another address a gateway is not recognised until the question comes back.
		outer.admit(publish(t, profile("SELF", outer.URL+path+"?alias", `protocol="`+protocol+`"`, "Sa.HST")))
		wantText(t, outer.wantStatus("ADS/Sa.HST#1", verifier.Unavailable).Notes[0], "loop of gateways")
	}
}

func TestTheRateLimitSparesWhatIsKnown(t *testing.T) {
	t.Parallel()
	g, a := startGateway(t, "--rate-limit=2", "--trusted-proxies=127.0.0.1"), startArchive(t, "CDA", "Sa.CXO")
	a.hold(obs, "https://archive.example/927")
	g.admit(a.profileURL)
	g.verify(api.VerifyRequest{Identifiers: []string{obs, obs + "0"}})
	refused := g.send(
		429,
		"POST /api/v1/verify",
		encode(api.VerifyRequest{Identifiers: numbered(2)}),
		"Accept: "+api.NDJSON,
	)
	if wantText(t, refused.body, "limit is 2"); refused.Header.Get("Retry-After") == "" {
		t.Error("no Retry-After")
	}
	g.wantRedirect(obsLink, "https://archive.example/927")
	g.send(404, "GET "+obsLink+"5", "", "X-Forwarded-For: 192.0.2.1")
	wantText(t, run(t, 3, strings.Join(numbered(3), "\n"), "verify", "--server", g.URL), "smaller batch")
}
