package health

import (
	"fmt"
	"net/http"
	"net/netip"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/resolver"
)

func TestWhatAProbeShows(t *testing.T) {
	site := testenv.Serve(t, func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/no-head":
			if r.Method == http.MethodHead {
				w.WriteHeader(http.StatusNotFound)
			}
			w.Write(make([]byte, 1<<20))
		case "/wall":
			w.Header().Set("Cf-Mitigated", "challenge")
			w.WriteHeader(http.StatusServiceUnavailable)
		case "/cookies":
			http.Redirect(w, r, "/cookies", http.StatusFound)
		default:
			status, _ := strconv.Atoi(r.URL.Path[1:])
			w.WriteHeader(status)
		}
	})
	client := fetch.New(fetch.Options{Timeout: time.Minute, Allow: []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}})
	defer client.Close()
	l := &Links{client: client.Polite(fetch.Manners{AtOnce: 1})}
	for want, paths := range map[resolver.State]string{
		resolver.Up: "200 no-head", resolver.Down: "404 410 500 503", resolver.NotCheckable: "401 403 429 wall cookies",
	} {
		for path := range strings.FieldsSeq(paths) {
			if got := l.probe(t.Context(), Link{URL: site + "/" + path, Failures: failuresToDown - 1}, true); got.State != want {
				t.Errorf("%s: %+v", path, got)
			}
		}
	}
	for url, vouched := range map[string]bool{site + "/200": false, strings.Replace(site, "http", "ftp", 1): true} {
		if got := l.probe(t.Context(), Link{URL: url}, vouched); got.State != resolver.NotCheckable {
			t.Errorf("%s: %+v", url, got)
		}
	}
}

func TestFailingLinksAreProbedSooner(t *testing.T) {
	options, now := LinkOptions{Interval: 168 * time.Hour, Soon: 5 * time.Minute}, time.Now()
	link := Link{}.after(resolver.Up, "", now, options)
	history := []string{fmt.Sprint(link.State, " ", link.DueAt.Sub(now))}
	for i := range 12 {
		link = link.after(resolver.Down, "gone", now.Add(time.Hour), options)
		if i < 4 || i == 11 {
			history = append(history, fmt.Sprint(link.State, " ", link.DueAt.Sub(link.CheckedAt)))
		}
	}
	const want = "up 168h0m0s, up 5m0s, up 5m0s, down 5m0s, down 10m0s, down 6h0m0s"
	if got := strings.Join(history, ", "); got != want || !link.UpAt.Equal(now) {
		t.Errorf("%s; up at %v", got, link.UpAt)
	}
}

func TestASourceChangesStateOnce(t *testing.T) {
	var state SourceState
	var events []string
	for _, outcome := range "+--+-----++" {
		if event := state.advance(Sample{OK: outcome == '+'}, nil); event.Action != "" {
			events = append(events, event.Action)
		}
	}
	if fmt.Sprint(events) != "[service down service up]" {
		t.Error(events)
	}
}
