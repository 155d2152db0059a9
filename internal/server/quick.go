package server

import (
	"bytes"
	"context"
	"net"
	"net/http"
	"sync/atomic"
	"time"

	"golang.org/x/net/http/httpguts"
)

// Redirector is a handler that can answer some GET requests from their target and Accept header alone.
// Those then skip net/http, which would take over half of their time.
type Redirector interface {
	http.Handler
	// QuickRedirect appends the header lines of a 302, unless the request is for ServeHTTP.
	QuickRedirect(lines []byte, target, accept string, now time.Time) (_ []byte, ok bool)
}

type quickListener struct {
	net.Listener
	redirector Redirector
}

func (l quickListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if tcp, ok := conn.(*net.TCPConn); ok {
		return &quickConn{TCPConn: tcp, redirector: l.redirector}, nil
	}
	return conn, err
}

// Where a connection stands, as far as that is certain.
const (
	betweenRequests = iota
	inPlainRequest
	// unsure is for good: only net/http knows where the next request starts.
	unsure
)

// quickConn answers redirects while net/http waits for the next request.
type quickConn struct {
	*net.TCPConn
	redirector Redirector
	state      atomic.Int32

	// response starts with head bytes that hold for the Unix second.
	response []byte
	head     int
	second   int64
}

func noteState(conn net.Conn, state http.ConnState) {
	if c, ok := conn.(*quickConn); ok && state == http.StateIdle {
		c.state.CompareAndSwap(inPlainRequest, betweenRequests)
	}
}

type connKey struct{}

func withConn(ctx context.Context, conn net.Conn) context.Context {
	return context.WithValue(ctx, connKey{}, conn)
}

// WasOffered reports whether the [Redirector] has already passed on a request.
func WasOffered(r *http.Request) bool {
	c, ok := r.Context().Value(connKey{}).(*quickConn)
	return ok && c.state.Load() == inPlainRequest
}

func (c *quickConn) Read(p []byte) (int, error) {
	for answered := false; ; answered = true {
		n, err := c.TCPConn.Read(p)
		if n == 0 {
			return n, err
		}
		next := int32(unsure)
		if c.state.Load() == betweenRequests {
			if target, accept, plain := readPlainRequest(p[:n]); plain {
				if done, err := c.redirect(target, accept, !answered); err != nil {
					return 0, err
				} else if done {
					continue
				}
				next = inPlainRequest
			}
		}
		if c.state.Store(next); answered {
			_ = c.SetReadDeadline(time.Now().Add(headerTimeout)) // it fails only once the connection is closed
		}
		return n, err
	}
}

func (c *quickConn) redirect(target, accept []byte, first bool) (done bool, err error) {
	now := time.Now()
	newSecond := now.Unix() != c.second
	if newSecond {
		c.response = now.UTC().AppendFormat(append(c.response[:0], "HTTP/1.1 302 Found\r\nContent-Length: 0\r\nDate: "...), http.TimeFormat+"\r\n")
		c.head, c.second = len(c.response), now.Unix()
	}
	response, ok := c.redirector.QuickRedirect(c.response[:c.head], string(target), string(accept), now)
	if !ok {
		return false, nil
	}
	if first || newSecond {
		_ = c.SetDeadline(now.Add(idleTimeout)) // as above
	}
	c.response = append(response, "\r\n"...)
	_, err = c.Write(c.response)
	return true, err
}

// readPlainRequest accepts only what cannot be read in two ways: exactly one
// whole GET of HTTP/1.1, without a body, that leaves its connection open.
func readPlainRequest(data []byte) (target, accept []byte, plain bool) {
	line, rest, _ := cutLine(data)
	target, isGet := bytes.CutPrefix(line, []byte("GET "))
	target, isHTTP11 := bytes.CutSuffix(target, []byte(" HTTP/1.1"))
	if !isGet || !isHTTP11 || bytes.IndexByte(target, ' ') >= 0 {
		return nil, nil, false
	}
	for hosts := 0; ; {
		var whole bool
		if line, rest, whole = cutLine(rest); len(line) == 0 {
			return target, accept, whole && len(rest) == 0 && hosts == 1
		}
		name, value, found := bytes.Cut(line, []byte(":"))
		is := func(known string) bool { return len(name) == len(known) && bytes.EqualFold(name, []byte(known)) }
		switch value = bytes.Trim(value, " "); {
		case !found, !httpguts.ValidHeaderFieldName(string(name)), is("Content-Length"), is("Transfer-Encoding"), is("Expect"), is("Accept") && (accept != nil || len(value) == 0),
			is("Connection") && !bytes.EqualFold(value, []byte("keep-alive")), is("Host") && !httpguts.ValidHostHeader(string(value)):
			return nil, nil, false
		case is("Host"):
			hosts++
		case is("Accept"):
			accept = value
		}
	}
}

// cutLine finds a line only if it is printable ASCII up to its CRLF.
func cutLine(data []byte) (line, rest []byte, found bool) {
	for i, c := range data {
		if c < ' ' || c > '~' {
			if rest, found = bytes.CutPrefix(data[i:], []byte("\r\n")); found {
				return data[:i], rest, true
			}
			break
		}
	}
	return nil, nil, false
}
