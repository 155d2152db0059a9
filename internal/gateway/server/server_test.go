package server

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"log/slog"
	"math/rand/v2"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// pipes is a listener in memory, so that the clock can be a fake.
type pipes chan net.Conn

func (p pipes) Accept() (net.Conn, error) {
	if conn, open := <-p; open {
		return conn, nil
	}
	return nil, net.ErrClosed
}
func (p pipes) Close() error { close(p); return nil }
func (pipes) Addr() net.Addr { return &net.TCPAddr{} }

// site redirects /quick both ways, and says which way it was.
type site struct{}

func (site) QuickRedirect(lines []byte, target, accept string, _ time.Time) ([]byte, bool) {
	return append(lines, "Location: quickly"+accept+"\r\n"...), target == "/quick"
}

func (site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	w.Header().Set("Location", fmt.Sprintf("%s+%d", r.URL.Path, len(body)))
}

// talk sends the pieces with a pause after each, and returns all that comes back until the server hangs up.
func talk(t *testing.T, pause time.Duration, pieces ...string) (answers string, took time.Duration) {
	synctest.Test(t, func(t *testing.T) {
		ctx, stop := context.WithCancel(t.Context())
		defer stop()
		listener, started := make(pipes), time.Now()
		go Run(ctx, listener, site{}, slog.New(slog.DiscardHandler))
		client, served := net.Pipe()
		listener <- served
		var sending sync.WaitGroup
		defer sending.Wait()
		sending.Go(func() {
			for _, piece := range pieces {
				io.WriteString(client, piece)
				time.Sleep(pause)
			}
		})
		all, _ := io.ReadAll(client)
		answers, took = string(all), time.Since(started).Truncate(time.Second)
	})
	return answers, took
}

const quick, other = "GET /quick HTTP/1.1\r\nHost: a\r\n\r\n", "GET /other HTTP/1.1\r\nHost: a\r\n\r\n"

func TestSlowClientsAreCutOff(t *testing.T) {
	for sent, want := range map[string]time.Duration{
		"GET / HTTP/1.1\r\nHo": 10 * time.Second,
		"POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\nx": 2 * time.Minute,
		other: 2 * time.Minute,
		quick: 2 * time.Minute,
		quick + "|" + quick + "|GET / HTTP/1.1\r\nHo":   130 * time.Second,
		quick + "|" + quick + "|" + quick + "|" + quick: 5 * time.Minute,
	} {
		if _, took := talk(t, time.Minute, strings.Split(sent, "|")...); took != want {
			t.Errorf("%q was cut off after %v", sent, took)
		}
	}
}

func TestOnlyAWholeRequestAtItsStartIsAnsweredQuickly(t *testing.T) {
	post := fmt.Sprintf("POST /post HTTP/1.1\r\nHost: a\r\nContent-Length: %d\r\n\r\n", len(quick))
	for want, pieces := range map[string][]string{
		"quickly /other+0 quickly":   {quick, other, quick},
		"quicklytext/html":           {"GET /quick HTTP/1.1\r\nhost: a\r\nACCEPT:  text/html \r\nConnection: Keep-Alive\r\n\r\n"},
		"/post+32 /quick+0":          {post, quick, quick},
		"quickly /post+32":           {quick, post, quick},
		"/quick+0 /other+0 /quick+0": {quick + other, quick},
		"/quick+0 /quick+0":          {quick[:9], quick[9:], quick},
		"/other+0 /x+0":              {other + "GET /x HTTP/1.1\r\nX: ", quick},
		"/quick+0":                   {"GET /quick HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n"},
		"/quick+32":                  {strings.Replace(post, "POST /post", "GET /quick", 1), quick},
	} {
		answers, _ := talk(t, time.Second, append([]string{other}, pieces...)...)
		var got []string
		for stream := bufio.NewReader(strings.NewReader(answers)); ; {
			answer, err := http.ReadResponse(stream, nil)
			if err != nil {
				break
			}
			answer.Body.Close()
			if _, err := http.ParseTime(answer.Header.Get("Date")); err != nil {
				t.Error(err)
			}
			got = append(got, answer.Header.Get("Location"))
		}
		if strings.Join(got[1:], " ") != want {
			t.Errorf("%q got %q, want %s", pieces, got, want)
		}
	}
}

func TestARequestHasItsWholeTimeAfterManyQuickOnes(t *testing.T) {
	answers, _ := talk(t, time.Minute, quick, quick, quick, quick, "POST /post HTTP/1.1\r\nHost: a\r\nContent-Length: 1\r\n\r\n", "x")
	if strings.Count(answers, "quickly") != 3 || !strings.Contains(answers, "/post+1") {
		t.Error(answers)
	}
}

// wantAgreement holds a plain request to net/http's reading of it.
func wantAgreement(t testing.TB, data []byte) (plain bool) {
	target, accept, plain := readPlainRequest(data)
	if _, err := url.ParseRequestURI(string(target)); !plain || err != nil { // no such target is in a table
		return false
	}
	stream := bufio.NewReaderSize(bytes.NewReader(data), len(data))
	r, err := http.ReadRequest(stream)
	if err != nil || r.Method != http.MethodGet || r.RequestURI != string(target) || r.Header.Get("Accept") != string(accept) || r.Close || r.Body != http.NoBody || stream.Buffered() > 0 {
		t.Errorf("%q: %+v, %v", data, r, err)
	}
	return true
}

func TestPlainRequestsAreReadAsNetHTTPReadsThem(t *testing.T) {
	parts := []string{"Host: a\r\n", "Accept: b \r\n", "Accept:\r\n", "content-length: 1\r\n", "Transfer-Encoding : chunked\r\n", "Connection: close\r\n", " folded\r\n", "X: y\r\n", "X: y\n", "\r\n", "\r", "x"}
	random, plain := rand.New(rand.NewPCG(9, 27)), 0
	for range 5000 {
		request := "GET /a%23b?c HTTP/1.1\r\n"
		for range random.IntN(4) {
			request += parts[random.IntN(len(parts))]
		}
		if wantAgreement(t, []byte(request+"\r\n")) {
			plain++
		}
	}
	if plain == 0 {
		t.Error("none was plain")
	}
}

func FuzzPlainRequest(f *testing.F) {
	f.Add([]byte("GET /a HTTP/1.1\r\nHost: a\r\nAccept: */*\r\nConnection: keep-alive\r\n\r\n"))
	f.Fuzz(func(t *testing.T, data []byte) { wantAgreement(t, data) })
}
