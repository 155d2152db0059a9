// Package fetch is datagate's only outbound HTTP client. The URLs that it is
// given come from strangers, so it refuses non-public addresses and caps
// redirects, time and size. Its errors are advice that a person can act on.
package fetch

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptrace"
	"net/netip"
	"net/url"
	"sync/atomic"
	"time"

	"github.com/datagate/datagate/internal/format/textio"
)

const (
	maxRedirects    = 5
	defaultMaxBytes = 16 << 20
	maxHeaderBytes  = 64 << 10
	maxURLLength    = 8192
)

// Options configure a [Client].
type Options struct {
	// Allow lists the non-public networks that requests may reach.
	Allow     []netip.Prefix
	UserAgent string
	// Timeout covers a whole request: its redirects and its body too.
	Timeout time.Duration
}

// Client sends requests over kept-alive connections. It ignores proxy
// variables, since a proxy would dial past the address guard.
type Client struct {
	options Options
	// allowed reaches public addresses and those of [Options.Allow].
	allowed *http.Client
	// public reaches public addresses only. It has its own connections, so that
	// it cannot reuse one that was opened to a private address.
	public *http.Client
	serial serialHosts
}

// New returns a client. Close it to release its connections.
func New(options Options) *Client {
	return &Client{
		options: options,
		allowed: newGuardedClient(options.Allow, options.Timeout),
		public:  newGuardedClient(nil, options.Timeout),
	}
}

// newGuardedClient returns a client that dials only public and allowed addresses, and follows no redirect.
func newGuardedClient(allow []netip.Prefix, timeout time.Duration) *http.Client {
	dialer := &net.Dialer{Control: guard(allow), Timeout: timeout + time.Second}
	return &http.Client{
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Transport: &http.Transport{
			DialContext:            dialer.DialContext,
			ForceAttemptHTTP2:      true,
			TLSHandshakeTimeout:    dialer.Timeout,
			MaxIdleConns:           1024,
			MaxIdleConnsPerHost:    32,
			IdleConnTimeout:        90 * time.Second,
			MaxResponseHeaderBytes: maxHeaderBytes,
			HTTP2:                  &http.HTTP2Config{SendPingTimeout: 30 * time.Second},
		},
	}
}

// Close releases idle connections.
func (c *Client) Close() {
	c.allowed.CloseIdleConnections()
	c.public.CloseIdleConnections()
}

// Request is one outbound call.
type Request struct {
	Method string // GET if empty
	URL    string
	Header http.Header
	Body   []byte
	// Repeatable marks a POST that changes nothing. It is sent again if the
	// server had closed the kept-alive connection.
	Repeatable bool
	// MaxBytes caps the answer after decompression; 16 MiB if zero.
	MaxBytes int64
	// Truncate keeps the start of a longer answer, instead of failing.
	Truncate bool
	// PublicOnly, if set, says of the URL and of each redirect whether it must
	// be public whatever [Options.Allow] lists.
	PublicOnly func(*url.URL) bool
}

// Response is a complete answer, of any status.
type Response struct {
	Status int
	Header http.Header
	Body   []byte
	// URL is where the redirects ended.
	URL *url.URL
	// NonPublic means that a non-public address took part.
	NonPublic bool
}

// Charset returns the charset that the answer's Content-Type names, if any.
func (r *Response) Charset() string { return textio.Charset(r.Header.Get("Content-Type")) }

// Do sends the request and reads the whole answer. Its error is an [*Error].
func (c *Client) Do(ctx context.Context, request Request) (*Response, error) {
	var body []byte
	response, err := c.Stream(ctx, request, func(_ *Response, r io.Reader) (err error) {
		limit := cmp.Or(request.MaxBytes, defaultMaxBytes)
		if request.Truncate {
			r = io.LimitReader(r, limit)
		}
		body, err = textio.ReadAll(r, limit)
		return err
	})
	if err != nil {
		return nil, err
	}
	response.Body = body
	return response, nil
}

// Stream is [Client.Do] for a caller that reads the body itself, as it arrives.
// That caller must also cap the body's size.
func (c *Client) Stream(
	ctx context.Context, request Request, read func(*Response, io.Reader) error,
) (*Response, error) {
	target, err := ParseURL(request.URL)
	if err != nil {
		return nil, &Error{advice: fmt.Sprintf("%.200q cannot be fetched: %v", request.URL, err), cause: err}
	}
	ctx, cancel := context.WithTimeout(ctx, c.options.Timeout)
	defer cancel()
	var trace connectionTrace
	ctx = c.withTrace(ctx, &trace)

	answer, last, err := c.follow(ctx, request, target, &trace)
	failure := func(cause error) error {
		if ctx.Err() != nil {
			cause = ctx.Err() // which explains whatever the connection reported
		}
		advice := advise(cause, last.Host, c.options.Timeout)
		return &Error{NonPublic: trace.nonPublic.Load(), advice: advice, cause: cause}
	}
	if err != nil {
		return nil, failure(err)
	}
	defer answer.Body.Close()
	response := &Response{Status: answer.StatusCode, Header: answer.Header, URL: last, NonPublic: trace.nonPublic.Load()}
	if err := read(response, answer.Body); err != nil {
		return nil, failure(err)
	}
	return response, nil
}

// connectionTrace is what a request's connections showed.
type connectionTrace struct {
	// nonPublic means that a non-public address was contacted, over a new
	// connection or a kept one.
	nonPublic atomic.Bool
	reused    atomic.Bool
}

// withTrace returns a context whose requests record their connections in trace.
func (c *Client) withTrace(ctx context.Context, trace *connectionTrace) context.Context {
	note := func(address string) {
		target, err := netip.ParseAddrPort(address)
		if err == nil && !isPublic(target.Addr()) && within(c.options.Allow, target.Addr()) {
			trace.nonPublic.Store(true)
		}
	}
	return httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{
		ConnectStart: func(_, address string) { note(address) },
		GotConn: func(info httptrace.GotConnInfo) {
			note(info.Conn.RemoteAddr().String())
			trace.reused.Store(info.Reused)
		},
	})
}

// follow sends a request and follows its redirects. It returns the last URL that
// it tried, also with an error. It does not leave redirects to net/http, which
// turns a POST into a GET after a 301 or 302, and so would break every service
// that has moved to https.
func (c *Client) follow(
	ctx context.Context, request Request, target *url.URL, trace *connectionTrace,
) (*http.Response, *url.URL, error) {
	header := http.Header{}
	if request.Header != nil {
		header = request.Header.Clone()
	}
	header.Set("User-Agent", c.options.UserAgent)
	if request.Repeatable {
		header["Idempotency-Key"] = nil // lets net/http send the request again; a nil header is not sent
	}
	for redirects := 0; ; redirects++ {
		outbound, err := http.NewRequestWithContext(ctx, request.Method, target.String(), bytes.NewReader(request.Body))
		if err != nil {
			return nil, target, err
		}
		outbound.Header = header.Clone()
		client := c.allowed
		if request.PublicOnly != nil && request.PublicOnly(target) {
			client = c.public
		}
		answer, err := c.send(client, outbound, trace)
		if err != nil || !isRedirect(answer) {
			return answer, target, err
		}
		_ = answer.Body.Close()
		if redirects == maxRedirects {
			return nil, target, errRedirects
		}
		next, err := target.Parse(answer.Header.Get("Location"))
		if err == nil {
			next, err = ParseURL(next.String())
		}
		if err != nil {
			return nil, target, fmt.Errorf("it redirects to an address that cannot be fetched: %w", err)
		}
		if next.Host != target.Host || next.Scheme != target.Scheme {
			header.Del("Authorization")
		}
		if answer.StatusCode == http.StatusSeeOther && request.Method != http.MethodHead {
			request.Method = http.MethodGet
			request.Body = nil
			header.Del("Content-Type")
		}
		target = next
	}
}

func isRedirect(answer *http.Response) bool {
	switch answer.StatusCode {
	case http.StatusMovedPermanently, http.StatusFound, http.StatusSeeOther,
		http.StatusTemporaryRedirect, http.StatusPermanentRedirect:
		return answer.Header.Get("Location") != ""
	}
	return false
}

// ParseURL accepts an absolute http or https URL without credentials.
func ParseURL(address string) (*url.URL, error) {
	parsed, err := url.Parse(address)
	switch {
	case len(address) > maxURLLength:
		return nil, fmt.Errorf("it is longer than the limit of %d bytes", maxURLLength)
	case err != nil:
		return nil, errors.New("it is not a well-formed URL")
	case parsed.Scheme != "http" && parsed.Scheme != "https":
		return nil, errors.New("it must start with http:// or https://")
	case parsed.Hostname() == "":
		return nil, errors.New("it names no host")
	case parsed.User != nil:
		return nil, errors.New("it must not hold a user name or password")
	}
	return parsed, nil
}
