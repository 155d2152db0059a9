package e2e

import (
	"fmt"
	"html"
	"net/http"
	"regexp"
	"strings"
	"testing"
)

func startDemo(t *testing.T) *gateway {
	g := &gateway{t: t, process: start(t, binary, "demo", "--listen=127.0.0.1:0", "--admin-token="+adminToken)}
	eventually(t, "the whole tour", func() bool { return strings.Contains(g.output(), "Ctrl-C") })
	t.Cleanup(func() { g.interrupt() }) // so that it removes its folder
	return g
}

func TestEverythingThatTheDemoOffersWorks(t *testing.T) {
	t.Parallel()
	g := startDemo(t)
	home := g.send(200, "GET /", "").body
	var statuses []int
	for _, link := range regexp.MustCompile(`(?m)^  (http://\S+)$`).FindAllStringSubmatch(g.output(), -1) {
		wantText(t, home, `href="`+html.EscapeString(link[1])+`"`)
		answer, err := http.Get(link[1])
		if err != nil {
			t.Fatal(err)
		}
		answer.Body.Close()
		statuses = append(statuses, answer.StatusCode)
	}
	if fmt.Sprint(statuses) != "[200 200 200 200 404 200 200 200 200 200 200 200 200]" {
		t.Errorf("statuses %v", statuses)
	}
	if audit := g.send(
		200,
		"GET /api/v1/audit",
		"",
		asReviewer,
	).body; strings.Count(audit, `"registered"`) != 4 || strings.Count(audit, `"approved"`) != 4 {
		t.Errorf("audit trail: %s", audit)
	}
	wantText(
		t,
		run(t, 1, "", "verify", "--server", g.URL, obs, "ADS/Sa.HST#none"),
		"(XRAY)",
		"(MIRROR)",
		"1 known, 1 unknown",
	)
	wantText(
		t,
		run(t, 0, "", "verify", "--server", g.URL, "--metadata", "ADS/Sa.Sample#obs/42"),
		"a stand-in",
		"cite as https://doi.org/10.5555/sample.00042",
	)
	run(t, 3, "", "verify", "--server", g.URL, "10.25574/00927", "ivo://eso.org/ID?1")
	g.send(200, "GET /readyz", "")
	wantText(t, g.send(200, "GET /openapi.json", "").body, `"url": "`+g.URL+`"`)
	if code := g.interrupt(); code != 0 {
		t.Errorf("ended with %d", code)
	}
}
