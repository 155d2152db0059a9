package fetch

import (
	"compress/gzip"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

func TestClassifier(t *testing.T) {
	for want, addresses := range map[bool]string{
		true: "8.8.8.8 131.142.185.23 172.32.0.1 100.128.0.1 2606:4700::1 ::ffff:8.8.8.8 64:ff9b::808:808",
		false: `0.0.0.0 0.1.2.3 10.0.0.1 100.64.0.1 127.0.0.1 127.9.9.9 169.254.169.254 172.16.0.1 192.0.0.8 192.0.2.1
			192.168.1.1 198.18.0.1 203.0.113.1 224.0.0.1 240.0.0.1 255.255.255.255 :: ::1 ::10.0.0.1 ::ffff:127.0.0.1
			64:ff9b::a00:1 64:ff9b:1::1 100::1 2001::1 2001:db8::1 2002:a00:1::
			fc00::1 fd00:ec2::254 fe80::1%eth0 fec0::1 ff02::1`,
	} {
		for address := range strings.FieldsSeq(addresses) {
			if got := isPublic(netip.MustParseAddr(address)); got != want {
				t.Errorf("isPublic(%s) = %v", address, got)
			}
		}
	}
}

func client(t *testing.T, timeout time.Duration, allow ...string) *Client {
	options := Options{Timeout: timeout}
	for _, network := range allow {
		options.Allow = append(options.Allow, netip.MustParsePrefix(network))
	}
	c := New(options)
	t.Cleanup(c.Close)
	return c
}

func serve(t *testing.T, handler http.HandlerFunc) *httptest.Server {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server
}

func TestGuardRefusesAtDialTime(t *testing.T) {
	var calls atomic.Int32
	server := serve(t, func(http.ResponseWriter, *http.Request) { calls.Add(1) })
	for _, address := range []string{server.URL, strings.Replace(server.URL, "127.0.0.1", "localhost", 1)} {
		_, err := client(t, time.Minute).Do(t.Context(), Request{URL: address})
		if failure, _ := errors.AsType[*Error](err); !errors.Is(err, ErrNotPublic) || failure.NonPublic {
			t.Errorf("%s: %v", address, err)
		}
	}
	if calls.Load() != 0 {
		t.Error("the server was reached")
	}
}

func TestGuardCoversRedirects(t *testing.T) {
	inner := httptest.NewUnstartedServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("reached") }))
	listener, err := net.Listen("tcp", "127.0.0.2:0")
	if err != nil {
		t.Skipf("this system has one loopback address: %v", err)
	}
	inner.Listener.Close()
	inner.Listener = listener
	inner.Start()
	defer inner.Close()
	outer := serve(t, func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, inner.URL, http.StatusFound) })
	_, err = client(t, time.Minute, "127.0.0.1/32").Do(t.Context(), Request{URL: outer.URL})
	if !errors.Is(err, ErrNotPublic) {
		t.Errorf("error %v", err)
	}
}

func TestPostSurvivesAMoveOnOneConnection(t *testing.T) {
	peers := map[string]bool{}
	moved := serve(t, func(w http.ResponseWriter, r *http.Request) {
		peers[r.RemoteAddr] = true
		body, _ := io.ReadAll(r.Body)
		io.WriteString(w, r.Method+" "+string(body)+r.Header.Get("Authorization"))
	})
	old := serve(t, func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, moved.URL, http.StatusMovedPermanently)
	})
	c := client(t, time.Minute, "127.0.0.0/8")
	for range 3 {
		got, err := c.Do(
			t.Context(),
			Request{Method: "POST", URL: old.URL, Body: []byte("ids"), Header: http.Header{"Authorization": {"secret"}}},
		)
		if err != nil || string(got.Body) != "POST ids" || !got.NonPublic {
			t.Fatalf("%+v, %v", got, err)
		}
	}
	if len(peers) != 1 {
		t.Errorf("%d connections, want 1", len(peers))
	}
}

func TestOnlySeeOtherTurnsAPostIntoAGet(t *testing.T) {
	for status, want := range map[int]string{301: "POST ids", 302: "POST ids", 303: "GET ", 307: "POST ids"} {
		server := serve(t, func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Path != "/new" {
				http.Redirect(w, r, "/new", status)
				return
			}
			body, _ := io.ReadAll(r.Body)
			io.WriteString(w, r.Method+" "+string(body))
		})
		request := Request{Method: http.MethodPost, URL: server.URL, Body: []byte("ids")}
		got, err := client(t, time.Minute, "127.0.0.0/8").Do(t.Context(), request)
		if err != nil || string(got.Body) != want || got.URL.Path != "/new" {
			t.Errorf("%d: %+v, %v", status, got, err)
		}
	}
}

func TestCaps(t *testing.T) {
	server := serve(t, func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/loop":
			http.Redirect(w, r, "/loop", http.StatusFound)
		case "/file":
			http.Redirect(w, r, "file:///tmp/x", http.StatusFound)
		case "/bomb":
			w.Header().Set("Content-Encoding", "gzip")
			packer := gzip.NewWriter(w)
			packer.Write(make([]byte, 2<<20))
			packer.Close()
		case "/cut":
			w.Header().Set("Content-Length", "100")
		case "/drip":
			w.(http.Flusher).Flush()
			<-r.Context().Done()
		}
	})
	for path, want := range map[string]string{
		"/loop": "more than 5 times",
		"/file": "must start with http",
		"/bomb": "limit of 1 MiB",
		"/cut":  "closed the connection",
	} {
		_, err := client(t, time.Minute, "127.0.0.0/8").Do(t.Context(), Request{URL: server.URL + path, MaxBytes: 1 << 20})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want %q", path, err, want)
		}
	}
	_, err := client(t, 50*time.Millisecond, "127.0.0.0/8").Do(t.Context(), Request{URL: server.URL + "/drip"})
	if !errors.Is(err, context.DeadlineExceeded) || !strings.Contains(err.Error(), "within 50ms") {
		t.Errorf("drip: error %v", err)
	}
}
