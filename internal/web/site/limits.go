package site

import (
	"context"
	"net/http"
	"net/netip"
	"slices"
	"strings"

	"golang.org/x/sync/semaphore"

	"github.com/datagate/datagate/internal/api"
)

const (
	// MaxUploadParts bounds the parts of a multipart form.
	MaxUploadParts = 200
	// MaxAPIPage is the most items that one page of a list in the API may have.
	MaxAPIPage = 1000

	// A manuscript is held in memory and never written to disk, so few uploads are read at once.
	maxUploadsAtOnce = 4
	// searchesPerReport is how many searches one bibliometric report counts as.
	searchesPerReport = 10
)

// limits are what one client may ask of the site, and how many uploads all of them together may send.
type limits struct {
	lookups, registrations, uploads, searches, badTokens *limiter
	uploadSlots                                          *semaphore.Weighted
}

func newLimits(rateLimit int) limits {
	// Searches follow rate_limit, so that one setting turns both limits off.
	searchesPerMinute := (rateLimit + 9) / 10
	return limits{
		lookups:       newLimiter(rateLimit, "uncached or refreshed identifiers"),
		registrations: newLimiter(60, "registrations"),
		uploads:       newLimiter(120, "uploads"),
		searches:      newLimiter(searchesPerMinute, "searches"),
		badTokens:     newLimiter(10, "wrong tokens"),
		uploadSlots:   semaphore.NewWeighted(maxUploadsAtOnce),
	}
}

// Client returns whom a request counts against: an IPv4 address, or an IPv6
// network of the size that one subscriber gets. Each trusted proxy is believed
// about the hop before it, and nobody else is.
func (s *Site) Client(r *http.Request) netip.Prefix {
	peer, _ := netip.ParseAddrPort(r.RemoteAddr)
	addr := peer.Addr().Unmap()
	hops := strings.Split(strings.Join(r.Header.Values("X-Forwarded-For"), ","), ",")
	for _, hop := range slices.Backward(hops) {
		previous, err := netip.ParseAddr(strings.TrimSpace(hop))
		if err != nil || !s.isTrustedProxy(addr) {
			break
		}
		addr = previous.Unmap()
	}
	network, _ := addr.Prefix(min(addr.BitLen(), 64))
	return network
}

func (s *Site) isTrustedProxy(addr netip.Addr) bool {
	return slices.ContainsFunc(s.options.TrustedProxies, func(proxies netip.Prefix) bool {
		return proxies.Contains(addr)
	})
}

// AdmitLookups returns the function that counts n identifiers against the
// client's allowance, before their sources are asked.
func (s *Site) AdmitLookups(r *http.Request) func(n int) error {
	return func(n int) error { return s.limits.lookups.take(s.Client(r), n) }
}

// AdmitRegistration counts the submission of a center or a network. Reviewers have no limit.
func (s *Site) AdmitRegistration(r *http.Request) error {
	if VisitorOf(r).IsReviewer() {
		return nil
	}
	return s.limits.registrations.take(s.Client(r), 1)
}

// AdmitSearch counts a search against the client's allowance.
func (s *Site) AdmitSearch(r *http.Request) error { return s.limits.searches.take(s.Client(r), 1) }

// AdmitReport counts a bibliometric report, which costs as much as many searches.
func (s *Site) AdmitReport(r *http.Request) error {
	searches := s.limits.searches
	return searches.take(s.Client(r), min(searchesPerReport, searches.perMinute))
}

// AdmitUpload waits for the client's turn to upload, which lasts until release is called.
func (s *Site) AdmitUpload(r *http.Request) (release func(), _ error) {
	if err := s.limits.uploads.take(s.Client(r), 1); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(r.Context(), RetryAfter)
	defer cancel()
	if err := s.limits.uploadSlots.Acquire(ctx, 1); err != nil {
		problem := api.Problemf(http.StatusServiceUnavailable,
			"the gateway is reading as many uploads as it can at once")
		problem.RetryAfter = RetryAfter
		return nil, problem
	}
	return func() { s.limits.uploadSlots.Release(1) }, nil
}
