package site

import (
	"net/http"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/works"
	"github.com/datagate/datagate/verifier"
)

// maxGateways is the longest chain of gateways that ask one another.
const maxGateways = 8

// BatchVerifier verifies identifiers on behalf of a request, whatever its
// protocol. It holds the client to its rate limit, and ends loops of gateways.
type BatchVerifier struct {
	Site      *Site
	Verifier  *verifier.Verifier
	Describer *works.Describer
}

// Verify returns one result for each identifier, in their order.
func (b *BatchVerifier) Verify(r *http.Request, call api.VerifyRequest) ([]verifier.Result, error) {
	results := make([]verifier.Result, len(call.Identifiers))
	err := b.Stream(r, call, nil, func(i int, result verifier.Result) { results[i] = result })
	return results, err
}

// Stream passes each result to emit as soon as it is settled. If idle is not
// nil, it is called before each wait for further results.
func (b *BatchVerifier) Stream(
	r *http.Request, call api.VerifyRequest, idle func(), emit func(int, verifier.Result),
) error {
	via, looped := b.gatewaysPassed(r)
	if looped {
		// An error would count against this gateway's circuit breaker at the
		// other one, and "unknown" would be cached there.
		for i, input := range call.Identifiers {
			emit(i, verifier.Result{
				Input:     input,
				Status:    verifier.Unavailable,
				Locations: []verifier.Location{},
				Notes:     []string{"The question went round a loop of gateways."},
			})
		}
		return nil
	}
	ctx := fetch.WithVia(r.Context(), append(slices.Clone(via), b.Site.gatewayName))
	request := verifier.Request{
		Inputs:  call.Identifiers,
		Refresh: call.Refresh,
		Via:     via,
		Admit:   b.Site.AdmitLookups(r),
		Idle:    idle,
	}
	if call.Metadata {
		return b.Describer.Stream(ctx, b.Verifier, request, emit)
	}
	return b.Verifier.Stream(ctx, request, emit)
}

// gatewaysPassed returns the gateways that the request has come through. A chain
// that is too long counts as a loop.
func (b *BatchVerifier) gatewaysPassed(r *http.Request) (via []string, looped bool) {
	header := strings.Join(r.Header.Values(fetch.ViaHeader), ",")
	via = strings.FieldsFunc(header, func(c rune) bool { return c == ',' || c <= ' ' || c > '~' })
	tooLong := len(via) >= maxGateways || len(header) > 64*maxGateways
	return via, tooLong || slices.Contains(via, b.Site.gatewayName)
}
