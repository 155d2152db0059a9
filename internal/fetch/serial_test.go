package fetch

import (
	"context"
	"io"
	"net/http"
	"testing"
	"time"
)

func TestConnectionsAreKeptUnlessTheServerIsSerial(t *testing.T) {
	for name, want := range map[string]int{"nginx": 1, "SOAP::Lite/Perl/1.27": 3, "libwww-perl-daemon/6.16": 3} {
		t.Run(name, func(t *testing.T) {
			server := serve(t, func(w http.ResponseWriter, r *http.Request) {
				w.Header().Set("Server", name)
				io.WriteString(w, r.RemoteAddr)
			})
			c := client(t, time.Minute, "127.0.0.0/8")
			peers := map[string]bool{}
			for range 3 {
				response, err := c.Do(t.Context(), Request{URL: server.URL})
				if err != nil {
					t.Fatal(err)
				}
				peers[string(response.Body)] = true
			}
			if len(peers) != want {
				t.Errorf("%d connections, want %d", len(peers), want)
			}
		})
	}
}

func TestATimeoutCanShowThatAHostIsSerial(t *testing.T) {
	for _, c := range []struct {
		name                      string
		answeredMeanwhile, reused bool
		want                      bool
	}{
		{"a new connection waits while another is answered", true, false, true},
		{"a kept connection is slow", true, true, false},
		{"the host answers nobody", false, false, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			var hosts serialHosts
			started := time.Now().Add(-time.Second)
			if c.answeredMeanwhile {
				hosts.observe("h", started, true, &http.Response{}, nil)
			}
			hosts.observe("h", started, c.reused, nil, context.DeadlineExceeded)
			if got := hosts.isSerial("h"); got != c.want {
				t.Errorf("isSerial = %v", got)
			}
		})
	}
}
