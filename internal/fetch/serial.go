package fetch

import (
	"context"
	"errors"
	"io"
	"maps"
	"net/http"
	"strings"
	"sync"
	"time"
)

const (
	serialFor = time.Hour
	maxHosts  = 10_000
)

// serialHosts are the servers that attend to one connection at a time, as
// SOAP::Lite's own daemon does. A connection kept alive to one of them starves
// all others, so each is closed after its request.
type serialHosts struct {
	mu    sync.Mutex
	hosts map[string]hostHistory
}

type hostHistory struct{ answeredAt, serialUntil time.Time }

func (s *serialHosts) isSerial(host string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return time.Now().Before(s.hosts[host].serialUntil)
}

// observe records how a request went, and reports whether that shows its host to be serial: by
// the server's name, or by timing out on a new connection while the host answered on another.
func (s *serialHosts) observe(host string, started time.Time, reused bool, answer *http.Response, err error) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	now := time.Now()
	history := s.hosts[host]
	var serial bool
	if err == nil {
		history.answeredAt = now
		server := answer.Header.Get("Server")
		serial = strings.HasPrefix(server, "SOAP::Lite") || strings.HasPrefix(server, "libwww-perl-daemon")
	} else {
		serial = errors.Is(err, context.DeadlineExceeded) && !reused && history.answeredAt.After(started)
	}
	if serial {
		history.serialUntil = now.Add(serialFor)
	}
	if s.hosts == nil {
		s.hosts = map[string]hostHistory{}
	} else if len(s.hosts) >= maxHosts {
		maps.DeleteFunc(s.hosts, func(_ string, h hostHistory) bool { return now.After(h.serialUntil) })
	}
	if len(s.hosts) < maxHosts {
		s.hosts[host] = history
	}
	return serial
}

// send makes one request, and sees to it that no idle connection blocks a serial host.
func (c *Client) send(client *http.Client, request *http.Request, trace *connectionTrace) (*http.Response, error) {
	host := request.URL.Host
	started := time.Now()
	request.Close = c.serial.isSerial(host)
	answer, err := client.Do(request)
	serial := c.serial.observe(host, started, trace.reused.Load(), answer, err)
	if !serial || request.Close {
		return answer, err
	}
	// The host has only now turned out to be serial, so its connections were opened to be kept.
	if err != nil {
		client.CloseIdleConnections()
	} else {
		answer.Body = &idleClosingBody{answer.Body, client}
	}
	return answer, err
}

// idleClosingBody is a body that, when it is closed, also closes its client's idle connections.
type idleClosingBody struct {
	io.ReadCloser
	client *http.Client
}

func (b *idleClosingBody) Close() error {
	defer b.client.CloseIdleConnections()
	return b.ReadCloser.Close()
}
