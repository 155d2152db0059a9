package demo

import (
	"bufio"
	"context"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/datagate/datagate/config"
)

// startDemo runs the demo until the test ends, and returns the addresses of its tour, and all that it printed.
func startDemo(t *testing.T) (links []string, printed string) {
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	settings := config.Default()
	settings.Listen = anyPort
	settings.AdminToken = "a-token-for-the-tests-of-the-demo"
	ctx, stop := context.WithCancel(t.Context())
	output, out := io.Pipe()
	ended := make(chan error, 1)
	go func() {
		defer out.Close()
		ended <- Run(ctx, settings, out, slog.New(slog.DiscardHandler))
	}()
	t.Cleanup(func() {
		stop()
		output.Close()
		if err := <-ended; err != nil {
			t.Errorf("the demo ended with %v", err)
		}
		if left, _ := os.ReadDir(temporary); len(left) > 0 {
			t.Errorf("the demo left %v", left)
		}
	})
	for lines := bufio.NewScanner(output); lines.Scan(); {
		printed += lines.Text() + "\n"
		if strings.HasPrefix(lines.Text(), "  http://127.0.0.1:") {
			links = append(links, strings.TrimSpace(lines.Text()))
		}
		if strings.Contains(lines.Text(), "Ctrl-C") {
			return links, printed
		}
	}
	t.Fatalf("the demo printed no whole tour:\n%s", printed)
	return nil, ""
}

func TestEachLinkOfTheTourShowsWhatItPromises(t *testing.T) {
	links, printed := startDemo(t)
	if !strings.Contains(printed, "with the token a-token-for-the-tests-of-the-demo") {
		t.Errorf("the tour lacks the token:\n%s", printed)
	}
	cases := []struct {
		name   string
		status int
		text   string
	}{
		{"one archive", 200, "optical"},
		{"a menu", 200, "Sample X-ray Archive"},
		{"a link from print", 200, "701576n00"},
		{"a VO identifier", 200, "optical"},
		{"a mistyped facility", 404, "ADS/Sa.CXO#obs/05285"},
		{"a DOI", 200, "sample-00042"},
		{"a rule", 200, sampleDOI},
		{"an observation", 200, "Flares at the centre of the Galaxy"},
		{"a paper", 200, "Twelve years of flares"},
		{"an archive's figures", 200, "Sample X-ray Archive"},
		{"a cone", 200, "10.5555/obs.00116"},
		{"a network", 200, "A sample seismic transect across Sicily"},
		{"the switch", 200, "switch"},
	}
	if len(links) != len(cases) {
		t.Fatalf("the tour has %d links, want %d:\n%s", len(links), len(cases), printed)
	}
	client := &http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
	for i, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			response, err := client.Get(strings.Replace(links[i], "#", "%23", 1))
			if err != nil {
				t.Fatal(err)
			}
			defer response.Body.Close()
			body, _ := io.ReadAll(response.Body)
			if response.StatusCode != c.status || !strings.Contains(string(body), c.text) {
				t.Errorf("%s: want %d with %q, got %d:\n%s", links[i], c.status, c.text, response.StatusCode, body)
			}
		})
	}
}

// exchange is a request, as a method and a path, with the status and a part of its answer.
type exchange struct {
	request string
	status  int
	text    string
}

func (e exchange) check(t *testing.T, site http.Handler) {
	t.Helper()
	method, path, _ := strings.Cut(e.request, " ")
	w := httptest.NewRecorder()
	site.ServeHTTP(w, httptest.NewRequest(method, path, nil))
	if w.Code != e.status || !strings.Contains(w.Body.String(), e.text) {
		t.Errorf("%s: want %d with %q, got %d: %s", e.request, e.status, e.text, w.Code, w.Body)
	}
}

func TestTheSwitchTakesASiteDownAndBringsItBack(t *testing.T) {
	site := withSwitch(landing("mirror", "https://gateway.example"), "https://gateway.example")
	for _, e := range []exchange{
		{"GET /data/1", 200, "mirror"},
		{"GET /switch?down", 200, "switch"},
		{"GET /data/1", 200, "mirror"},
		{"POST /switch?down", 303, ""},
		{"GET /data/1", 503, "switched off"},
		{"GET /switch", 200, "switch"},
		{"POST /switch?up", 303, ""},
		{"GET /data/1", 200, "mirror"},
	} {
		e.check(t, site)
	}
}

func TestTheStandInsSpeakOnlyForTheSamples(t *testing.T) {
	site := standIns("https://site.example", "https://gateway.example")
	for _, e := range []exchange{
		{"GET /api/handles/10.5555/SAMPLE.00042", 200, "https://site.example/data/sample-00042"},
		{"GET /api/handles/10.5555/paper.3", 200, "https://site.example/data/sample-paper"},
		{"GET /api/handles/10.5555/none", 404, `"responseCode": 100`},
		{"GET /api/handles/10.5072/none", 404, `"responseCode": 100`},
		{"GET /api/handles/10.25574/00927", 400, "knows only its sample prefixes"},
		{"GET /10.5555/sample.00042", 200, "Sample observation 42"},
		{"POST /tap/sync", 200, "holds no records"},
		{"GET /fdsnws/station/1/query", 200, "|857|Sample site 12|2019-05-12T00:00:00|"},
	} {
		t.Run(e.request, func(t *testing.T) { e.check(t, site) })
	}
}
