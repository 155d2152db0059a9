package server

import (
	"context"
	"net"
	"net/http"
	"runtime"
	"sync/atomic"
	"time"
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
	if err != nil {
		return nil, err
	}
	return &quickConn{Conn: conn, redirector: l.redirector}, nil
}

// Where a connection stands, as far as that is certain.
const (
	// The first request is always net/http's, whose timeouts and shutdown go by it.
	beforeFirstRequest = iota
	inFirstRequest
	betweenRequests
	inOfferedRequest
	// unsure is for good: only net/http knows where the next request starts.
	unsure
)

// quickConn answers redirects while net/http waits for the next request.
type quickConn struct {
	net.Conn
	redirector Redirector
	state      atomic.Int32

	// response starts with head bytes that hold for the Unix second.
	response []byte
	head     int
	second   int64
}

// CloseWrite lets net/http get a refusal to a client that is still sending.
func (c *quickConn) CloseWrite() error {
	if tcp, ok := c.Conn.(*net.TCPConn); ok {
		return tcp.CloseWrite()
	}
	return nil
}

func noteState(conn net.Conn, state http.ConnState) {
	if c, ok := conn.(*quickConn); ok && state == http.StateIdle {
		c.state.CompareAndSwap(inFirstRequest, betweenRequests)
		c.state.CompareAndSwap(inOfferedRequest, betweenRequests)
	}
}

type connKey struct{}

func withConn(ctx context.Context, conn net.Conn) context.Context {
	return context.WithValue(ctx, connKey{}, conn)
}

// WasOffered reports whether the [Redirector] has already passed on a request.
func WasOffered(r *http.Request) bool {
	c, ok := r.Context().Value(connKey{}).(*quickConn)
	return ok && c.state.Load() == inOfferedRequest
}

func (c *quickConn) Read(p []byte) (int, error) {
	for answered := false; ; answered = true {
		n, err := c.Conn.Read(p)
		if n == 0 {
			return n, err
		}
		next := int32(unsure)
		if state := c.state.Load(); state == beforeFirstRequest || state == betweenRequests {
			switch target, accept, plain := readPlainRequest(p[:n]); {
			case !plain:
			case state == beforeFirstRequest:
				next = inFirstRequest
			default:
				if done, err := c.redirect(target, accept, !answered); err != nil {
					return 0, err
				} else if done {
					runtime.Gosched() // under load the next request has then come, which saves a read that finds nothing
					continue
				}
				next = inOfferedRequest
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
	c.response, done = c.redirector.QuickRedirect(c.response[:c.head], string(target), string(accept), now)
	if !done {
		return false, nil
	}
	if first || newSecond {
		_ = c.SetDeadline(now.Add(idleTimeout)) // as above
	}
	c.response = append(c.response, "\r\n"...)
	_, err = c.Write(c.response)
	return true, err
}
