package server

import (
	"context"
	"io"
	"log/slog"
	"net"
	"net/http"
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

func TestSlowClientsAreCutOff(t *testing.T) {
	for sent, want := range map[string]time.Duration{
		"GET / HTTP/1.1\r\nHo": 10 * time.Second,
		"POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\nx": 2 * time.Minute,
		"GET / HTTP/1.1\r\nHost: a\r\n\r\n":                        2 * time.Minute,
	} {
		synctest.Test(t, func(t *testing.T) {
			ctx, stop := context.WithCancel(t.Context())
			defer stop()
			listener, started := make(pipes), time.Now()
			go Run(ctx, listener, http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { io.Copy(io.Discard, r.Body) }), slog.New(slog.DiscardHandler))
			client, served := net.Pipe()
			listener <- served
			io.WriteString(client, sent)
			if io.Copy(io.Discard, client); time.Since(started).Truncate(time.Second) != want {
				t.Errorf("%q was cut off after %v", sent, time.Since(started))
			}
		})
	}
}
