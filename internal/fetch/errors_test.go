package fetch

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestAdvice(t *testing.T) {
	for _, c := range []struct {
		name              string
		cause             error
		want              string
		stopsOnlyPrograms bool
	}{
		{"guard", ErrNotPublic, "h was not contacted: " + ErrNotPublic.Error(), true},
		{"timeout", context.DeadlineExceeded, "h gave no complete answer within 5s", false},
		{"cancelled", context.Canceled, "the request to h was cancelled", false},
		{
			"unknown name", &net.DNSError{Name: "n", IsNotFound: true},
			"the host name n does not exist; is it spelled right?", false,
		},
		{"broken resolver", &net.DNSError{Name: "n"}, "the host name n could not be looked up", false},
		{"refused", syscall.ECONNREFUSED, "h refused the connection; is the server running?", false},
		{"reset", syscall.ECONNRESET, "h closed the connection before its answer was complete", false},
		{
			"certificate", &tls.CertificateVerificationError{Err: errors.New("expired")},
			"the TLS certificate of h cannot be trusted: expired", true,
		},
		{"redirect loop", errRedirects, "the request to h failed: it redirects more than 5 times", true},
	} {
		t.Run(c.name, func(t *testing.T) {
			err := &url.Error{Op: "Get", URL: "https://h/", Err: c.cause}
			if got := advise(err, "h", 5*time.Second); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
			if got := StopsOnlyPrograms(err); got != c.stopsOnlyPrograms {
				t.Errorf("StopsOnlyPrograms = %v", got)
			}
		})
	}
}

func TestStatusError(t *testing.T) {
	for status, want := range map[int]string{
		403: "h answered HTTP 403 Forbidden; it must be open without a sign-in",
		404: "h answered HTTP 404 Not Found; is the URL's path right?",
		502: "h answered HTTP 502 Bad Gateway",
	} {
		response := Response{Status: status, URL: &url.URL{Host: "h"}}
		if got := response.StatusError().Error(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestParseURLRefusals(t *testing.T) {
	for address, want := range map[string]string{
		"https://a.example/%zz":  "it is not a well-formed URL",
		"ftp://a.example":        "it must start with http:// or https://",
		"https:///path":          "it names no host",
		"https://u:p@a.example/": "it must not hold a user name or password",

		"https://a.example/" + strings.Repeat("a", 8192): "it is longer than the limit of 8192 bytes",
	} {
		if _, err := ParseURL(address); fmt.Sprint(err) != want {
			t.Errorf("%.40s: error %v, want %q", address, err, want)
		}
	}
}
