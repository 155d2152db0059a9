package server

import (
	"context"
	"io"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// pipeListener is a listener in memory, so that the clock can be a fake.
type pipeListener chan net.Conn

func (p pipeListener) Accept() (net.Conn, error) {
	if conn, open := <-p; open {
		return conn, nil
	}
	return nil, net.ErrClosed
}

func (p pipeListener) Close() error {
	close(p)
	return nil
}

func (pipeListener) Addr() net.Addr { return &net.TCPAddr{} }

// connect runs a server until ctx ends, and returns a connection to it and the channel that gets Run's result.
func connect(ctx context.Context, handler http.HandlerFunc) (net.Conn, <-chan error) {
	listener := make(pipeListener)
	ended := make(chan error, 1)
	go func() { ended <- Run(ctx, listener, handler, slog.New(slog.DiscardHandler)) }()
	client, served := net.Pipe()
	listener <- served
	return client, ended
}

const wholeRequest = "GET / HTTP/1.1\r\nHost: a\r\n\r\n"

func TestSlowClientsAreCutOff(t *testing.T) {
	for _, c := range []struct {
		name, sent string
		want       time.Duration
	}{
		{"half a header", "GET / HTTP/1.1\r\nHo", 10 * time.Second},
		{"half a body", "POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\nx", 2 * time.Minute},
		{"no second request", wholeRequest, 2 * time.Minute},
	} {
		t.Run(c.name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				started := time.Now()
				client, _ := connect(t.Context(), func(_ http.ResponseWriter, r *http.Request) { io.ReadAll(r.Body) })
				go io.WriteString(client, c.sent)
				io.ReadAll(client)
				if took := time.Since(started).Truncate(time.Second); took != c.want {
					t.Errorf("cut off after %v, want %v", took, c.want)
				}
			})
		})
	}
}

func TestAStopWaitsForRequestsUnderWay(t *testing.T) {
	for _, c := range []struct {
		name         string
		takes        time.Duration
		wantAnswered bool
	}{
		{"within the drain time", drainTime - time.Second, true},
		{"beyond the drain time", drainTime + time.Second, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				ctx, stop := context.WithCancel(t.Context())
				defer stop()
				client, ended := connect(ctx, func(w http.ResponseWriter, r *http.Request) {
					stop()
					select {
					case <-time.After(c.takes):
						io.WriteString(w, "done")
					case <-r.Context().Done():
					}
				})
				go io.WriteString(client, wholeRequest)
				answer, _ := io.ReadAll(client)
				if answered := strings.HasSuffix(string(answer), "done"); answered != c.wantAnswered {
					t.Errorf("the client got %q", answer)
				}
				if err := <-ended; err != nil {
					t.Error(err)
				}
			})
		})
	}
}

func TestATakenAddressComesWithAdvice(t *testing.T) {
	first, err := Listen(t.Context(), "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer first.Close()
	_, err = Listen(t.Context(), first.Addr().String())
	if err == nil || !strings.Contains(err.Error(), "choose another address with --listen") {
		t.Errorf("got %v", err)
	}
}
