package fetch

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"syscall"
	"time"

	"github.com/datagate/datagate/internal/format/textio"
)

// ErrNotPublic reports an address that the guard refused.
var ErrNotPublic = errors.New("the address is not public, and the allow_networks setting does not list it")

var errRedirects = fmt.Errorf("it redirects more than %d times", maxRedirects)

// Error is a request that got no complete answer, put as advice for a person.
type Error struct {
	// NonPublic means that a non-public address was contacted, so the message
	// tells something of a private network.
	NonPublic bool

	advice string
	cause  error
}

func (e *Error) Error() string { return e.advice }
func (e *Error) Unwrap() error { return e.cause }

// advise words a network error so that a person can tell what to do about it.
func advise(err error, host string, timeout time.Duration) string {
	var (
		dns         *net.DNSError
		certificate *tls.CertificateVerificationError
		tooLarge    *textio.TooLargeError
		wrapper     *url.Error
	)
	switch {
	case errors.Is(err, ErrNotPublic):
		return fmt.Sprintf("%s was not contacted: %v", host, ErrNotPublic)
	case errors.Is(err, context.DeadlineExceeded):
		return fmt.Sprintf("%s gave no complete answer within %v", host, timeout)
	case errors.Is(err, context.Canceled):
		return fmt.Sprintf("the request to %s was cancelled", host)
	case errors.As(err, &dns) && dns.IsNotFound:
		return fmt.Sprintf("the host name %s does not exist; is it spelled right?", dns.Name)
	case errors.As(err, &dns):
		return fmt.Sprintf("the host name %s could not be looked up", dns.Name)
	case errors.Is(err, syscall.ECONNREFUSED):
		return fmt.Sprintf("%s refused the connection; is the server running?", host)
	case errors.As(err, &certificate):
		return fmt.Sprintf("the TLS certificate of %s cannot be trusted: %v", host, certificate.Err)
	case errors.Is(err, http.ErrSchemeMismatch):
		return fmt.Sprintf("%s does not speak TLS; should the URL start with http://?", host)
	case errors.As(err, &tooLarge):
		return fmt.Sprintf("the answer of %s was dropped: %v", host, tooLarge)
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, syscall.ECONNRESET):
		return fmt.Sprintf("%s closed the connection before its answer was complete", host)
	case errors.As(err, &wrapper):
		err = wrapper.Err
	}
	return fmt.Sprintf("the request to %s failed: %.200s", host, err)
}

// StatusError describes an answer whose status the caller did not expect.
func (r *Response) StatusError() error {
	advice := ""
	switch r.Status {
	case http.StatusUnauthorized, http.StatusForbidden:
		advice = "; it must be open without a sign-in"
	case http.StatusNotFound, http.StatusMethodNotAllowed, http.StatusGone:
		advice = "; is the URL's path right?"
	}
	return fmt.Errorf("%s answered HTTP %d %s%s", r.URL.Host, r.Status, http.StatusText(r.Status), advice)
}
