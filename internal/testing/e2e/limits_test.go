package e2e

import (
	"archive/zip"
	"bufio"
	"bytes"
	"fmt"
	"net"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

func TestABodyThatIsTooLargeIsRefusedBeforeItIsSent(t *testing.T) {
	t.Parallel()
	g := startGateway(t, minimal)
	for route, limit := range map[string]string{
		"/api/v1/verify": "16 MiB", "/dv/DataVerifier.cgi": "16 MiB", "/api/v1/centers": "64 KiB",
		"/api/v1/networks": "64 KiB", "/network/submit": "64 KiB", "/admin/sign-in": "64 KiB",
		"/api/v1/check": "100 MiB", "/api/v1/stationxml/annotate": "512 MiB", "/api/v1/citations": "512 MiB",
		"/api/v1/networks/imports":                 "16 MiB",
		"/api/v1/repositories/archive/collections": "4 MiB", "/api/v1/repositories/archive/imports": "16 MiB",
		"/api/v1/repositories/archive/records": "4 GiB",
	} {
		conn, err := net.Dial("tcp", strings.TrimPrefix(g.URL, "http://"))
		if err != nil {
			t.Fatal(err)
		}
		fmt.Fprintf(
			conn,
			"POST %s HTTP/1.1\r\nHost: gateway\r\n%s\r\nContent-Length: %d\r\nExpect: 100-continue\r\n\r\n",
			route,
			asReviewer,
			int64(5<<30),
		)
		answer, err := http.ReadResponse(bufio.NewReader(conn), nil)
		if err != nil {
			t.Fatal(err)
		}
		var body bytes.Buffer
		if body.ReadFrom(answer.Body); answer.StatusCode != http.StatusRequestEntityTooLarge ||
			!strings.Contains(body.String(), limit) {
			t.Errorf("%s: %s %.300s", route, answer.Status, &body)
		}
		answer.Body.Close()
		conn.Close()
	}
}

func zipped(count int, content string) string {
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	for i := range count {
		file, _ := w.Create(fmt.Sprint(i, ".tex"))
		file.Write([]byte(content))
	}
	w.Close()
	return packed.String()
}

func TestPassingALimitNamesIt(t *testing.T) {
	t.Parallel()
	g, deep, long := startGateway(t, minimal), strings.Repeat("<a>", 600), "ADS/Sa.CXO#"+strings.Repeat("x", 1024)
	for _, c := range []struct {
		status           int
		line, body, want string
	}{
		{413, "POST /api/v1/verify", encode(api.VerifyRequest{Identifiers: numbered(10_001)}), "10000"},
		{413, "POST /api/v1/repositories/archive/imports", `{"submissions": [{}` + strings.Repeat(",{}", 500) + `]}`, "500"},
		{413, toArchive, someRecords(10_001, "1"), "10000"},
		{413, "GET /api/v1/citations?networks=" + strings.ReplaceAll(strings.Join(numbered(1001), "+"), "ADS/Sa.CXO#obs/",
			"N"), "", "1000"},
		{422, toArchive, `{"identifier": "10.5555/` + long[11:] + `"}`, "1024 bytes"},
		{422, toArchive, `{"identifier": "10.5555/x", "aliases": ["` + strings.Join(numbered(101), `","`) + `"]}`,
			"limit of 100"},
		{422, toArchive, "<resource>" + deep, "limit of 64"},
		{422, "POST /api/v1/centers", encode(api.Registration{ProfileURL: publish(t, "<datacenter>"+deep)}), "limit of 64"},
		{422, "POST /api/v1/centers", encode(api.Registration{ProfileURL: publish(t, strings.Repeat(" ", 1<<20+1))}),
			"1 MiB"},
		{422, "POST /api/v1/stationxml/annotate", "<FDSNStationXML>" + deep, "limit of 64"},
		{422, "POST /api/v1/networks", `{"code": "GE", "name": "` + long + `"}`, "limit of 500"},
		{422, "POST /dv/DataVerifier.cgi", deep, "limit of 64"},
		// One identifier of a batch has a verdict of its own.
		{200, "POST /api/v1/verify", encode(api.VerifyRequest{Identifiers: []string{long}}), "1024 bytes"},
		{400, "GET /resolve/" + strings.Replace(long, "#", "%23", 1), "", "1024 bytes"},
	} {
		if answer := g.send(0, c.line, c.body, asReviewer); answer.StatusCode != c.status ||
			!strings.Contains(answer.body, c.want) {
			t.Errorf("%.60s: %s %.400s", c.line, answer.Status, answer.body)
		}
	}
	wantText(t, g.upload(422, "/api/v1/check", "many.zip", zipped(10_001, "text")), "10000")
	wantText(t, g.upload(422, "/api/v1/check", "bomb.zip", zipped(1, strings.Repeat(" ", 129<<20))), "128 MiB")
}

func TestPassingARateNamesIt(t *testing.T) {
	t.Parallel()
	g := startGateway(t, minimal, "--rate-limit=100", "--trusted-proxies=127.0.0.1")
	for i, c := range [][4]string{
		{"POST /api/v1/verify", encode(api.VerifyRequest{Identifiers: numbered(60), Refresh: true}), asBrowser,
			"100 uncached or refreshed identifiers"},
		{"GET /api/v1/search", "", asBrowser, "10 searches"},
		{"POST /api/v1/networks", `{"code": "?"}`, asBrowser, "60 registrations"},
		{"POST /api/v1/citations", "", asBrowser, "120 uploads"},
		{"POST /admin/sign-in", "token=guess", asForm, "10 wrong tokens"},
		{"GET /api/v1/audit", "", "Authorization: Bearer guess", "10 wrong tokens"},
	} {
		var answer response
		for tries := 0; tries == 0 || tries < 1000 && answer.StatusCode != http.StatusTooManyRequests; tries++ {
			answer = g.send(0, c[0], c[1], c[2], fmt.Sprint("X-Forwarded-For: 192.0.2.", i))
		}
		if answer.Header.Get("Retry-After") == "" || !strings.Contains(answer.body, c[3]) {
			t.Errorf("%s: %s %.300s", c[0], answer.Status, answer.body)
		}
		if g.send(
			0,
			c[0],
			c[1],
			c[2],
			fmt.Sprint("X-Forwarded-For: 198.51.100.", i),
		).StatusCode == http.StatusTooManyRequests {
			t.Errorf("%s: another client is refused too", c[0])
		}
	}
}

func TestOnlySoManySubmissionsWait(t *testing.T) {
	t.Parallel()
	g := startGateway(t, "--trusted-proxies=127.0.0.1")
	profiles := testenv.Serve(t, func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, profile(r.URL.Path[1:], "https://archive.example/", "", "Sa.X"))
	})
	for i := range 501 {
		status := 201
		if i >= 500 {
			status = 429
		}
		client := fmt.Sprint("X-Forwarded-For: 192.0.2.", i/20)
		said := g.send(
			status,
			"POST /api/v1/centers",
			encode(api.Registration{ProfileURL: fmt.Sprint(profiles, "/C", i)}),
			client,
		).body +
			g.send(
				status,
				"POST /api/v1/networks",
				fmt.Sprintf(`{"code": "N%d"}`, i),
				client,
			).body
		if status == http.StatusTooManyRequests && strings.Count(said, "limit is 500") != 2 {
			t.Error(said)
		}
	}
}

func TestABigBatchAtAHungCenterKeepsNoReaderWaiting(t *testing.T) {
	t.Parallel()
	g, a := startGateway(t, "--rate-limit=10001", "--upstream-timeout=10m"), startArchive(t, "CDA", "Sa.CXO")
	a.hold("ADS/Sa.CXO#read", "https://archive.example/")
	g.admit(a.profileURL)
	g.wantStatus("ADS/Sa.CXO#read", verifier.Known)
	release, done := stall(t, a), make(chan struct{})
	go func() {
		defer close(done)
		g.send(0, "POST /api/v1/verify", encode(api.VerifyRequest{Identifiers: numbered(10_000)}))
	}()
	eventually(t, "the center's every slot to be taken", func() bool { return a.callCount() > 8 })
	for range 500 {
		g.wantRedirect("/resolve/ADS/Sa.CXO%23read", "https://archive.example/")
	}
	release()
	<-done
}

func TestOnlySoManyTokensAndPendingVersions(t *testing.T) {
	t.Parallel()
	g, version := startGateway(t), new(atomic.Int32)
	changing := encode(api.Registration{ProfileURL: testenv.Serve(t, func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, profile("CDA", fmt.Sprint("https://archive.example/", version.Add(1)), "", "Sa.X"))
	})})
	for want, send := range map[string]func(int) response{
		"limit of 50 versions": func(int) response { return g.send(0, "POST /api/v1/centers", changing) },
		"limit is 1000 tokens": func(i int) response {
			return g.send(0, "POST /api/v1/tokens", fmt.Sprintf(`{"name": "t%d"}`, i), asReviewer)
		},
	} {
		answer := send(0)
		for i := 1; i <= 1000 && answer.StatusCode < http.StatusBadRequest; i++ {
			answer = send(i)
		}
		wantText(t, answer.Status+answer.body, "422", want)
	}
}
