package fetch

import (
	"cmp"
	"errors"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"
)

func TestProbe(t *testing.T) {
	for _, c := range []struct {
		name       string
		needsBody  bool
		headStatus int
		header     string
		body       string
		methods    string
		success    bool
	}{
		{name: "HEAD suffices", headStatus: 200, methods: "HEAD", success: true},
		{name: "GET corrects HEAD", headStatus: 404, methods: "HEAD GET", success: true},
		{name: "a busy server is not asked again", headStatus: 429, header: "Retry-After", methods: "HEAD"},
		{name: "a long page", needsBody: true, body: strings.Repeat("a", maxProbeBytes+1), methods: "GET", success: true},
		{name: "a challenge in a header", headStatus: 200, header: "Cf-Mitigated", methods: "HEAD GET"},
		{name: "a challenge in the page", needsBody: true, body: "<TITLE>Just a moment...", methods: "GET"},
	} {
		t.Run(c.name, func(t *testing.T) {
			var methods []string
			server := serve(t, func(w http.ResponseWriter, r *http.Request) {
				methods = append(methods, r.Method)
				w.Header().Set(cmp.Or(c.header, "X-Other"), "60")
				if r.Method == http.MethodHead {
					w.WriteHeader(c.headStatus)
				}
				io.WriteString(w, c.body)
			})
			polite := client(t, time.Minute, "127.0.0.0/8").Polite(Manners{AtOnce: 1})
			response, err := polite.Probe(t.Context(), Probe{URL: server.URL, NeedsBody: c.needsBody})
			if err != nil {
				t.Fatal(err)
			}
			if got := strings.Join(methods, " "); got != c.methods || response.IsSuccess() != c.success {
				t.Errorf("asked with %s, and success is %v", got, response.IsSuccess())
			}
			if want := min(len(c.body), maxProbeBytes); len(response.Body) != want {
				t.Errorf("kept %d bytes, want %d", len(response.Body), want)
			}
		})
	}
}

func TestAPublicOnlyProbeDoesNotReuseAnAllowedConnection(t *testing.T) {
	server := serve(t, func(http.ResponseWriter, *http.Request) {})
	polite := client(t, time.Minute, "127.0.0.0/8").Polite(Manners{AtOnce: 1})
	if _, err := polite.Probe(t.Context(), Probe{URL: server.URL}); err != nil {
		t.Fatal(err)
	}
	if _, err := polite.Probe(t.Context(), Probe{URL: server.URL, PublicOnly: true}); !errors.Is(err, ErrNotPublic) {
		t.Errorf("error %v", err)
	}
}
