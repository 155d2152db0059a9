package fetch

import (
	"bytes"
	"context"
	"crypto/tls"
	"errors"
	"net/http"
	"net/url"
	"strings"
)

const maxProbeBytes = 256 << 10

// Probe says how to find out whether a URL answers.
type Probe struct {
	URL string
	// NeedsBody asks for the start of the page even if the status is good.
	NeedsBody bool
	// PublicOnly is for a URL that nobody has reviewed, such as a DOI's.
	PublicOnly bool
}

// Probe tries HEAD. Many servers get that wrong, so anything but a success is
// confirmed by a GET that reads only the start of the body.
func (p *Polite) Probe(ctx context.Context, probe Probe) (*Response, error) {
	request := Request{
		Method:     http.MethodHead,
		URL:        probe.URL,
		Header:     http.Header{"Accept": {"*/*"}},
		MaxBytes:   maxProbeBytes,
		Truncate:   true,
		PublicOnly: func(*url.URL) bool { return probe.PublicOnly },
	}
	if !probe.NeedsBody {
		response, err := p.Do(ctx, request)
		settled := err == nil && (response.IsSuccess() || response.RetryAfter() > 0)
		notSent := errors.Is(err, ErrNotPublic) || errors.Is(err, ErrPaused)
		if settled || notSent {
			return response, err
		}
	}
	request.Method = http.MethodGet
	return p.Do(ctx, request)
}

// IsSuccess reports whether the answer is the page itself.
func (r *Response) IsSuccess() bool {
	return r.Status >= http.StatusOK && r.Status < http.StatusMultipleChoices && !r.IsRobotWall()
}

// IsRobotWall reports whether the answer is a challenge meant to keep programs
// out, which says nothing about the page behind it.
func (r *Response) IsRobotWall() bool {
	cloudflare := r.Header.Get("Cf-Mitigated") != ""
	amazon := r.Header.Get("X-Amzn-Waf-Action") != ""
	anubis := strings.Contains(r.Header.Get("Set-Cookie"), "-anubis")
	if cloudflare || amazon || anubis {
		return true
	}
	start := bytes.ToLower(r.Body[:min(len(r.Body), 4096)])
	return bytes.Contains(start, []byte("<title>just a moment")) ||
		bytes.Contains(start, []byte("<title>making sure you"))
}

// StopsOnlyPrograms reports whether a browser may get through where a request
// failed: it keeps cookies, completes certificate chains, and may be inside a
// private network.
func StopsOnlyPrograms(err error) bool {
	_, certificate := errors.AsType[*tls.CertificateVerificationError](err)
	return certificate || errors.Is(err, errRedirects) || errors.Is(err, ErrNotPublic)
}
