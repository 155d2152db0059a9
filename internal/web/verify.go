package web

import (
	"bufio"
	"context"
	"encoding/json"
	"net/http"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/verifier"
)

// maxGateways is the longest chain of gateways that ask one another.
const maxGateways = 8

// stream verifies a batch for any of the protocols.
func (s *site) stream(r *http.Request, request verifier.Request, emit func(int, verifier.Result)) error {
	ctx, looped := s.passThrough(r)
	if !looped {
		request.Admit = s.admitLookups(r)
		return s.Verifier.Stream(ctx, request, emit)
	}
	// Not an error, which would count against this gateway's circuit breaker,
	// and not "unknown", which the other gateway would remember.
	for i, input := range request.Inputs {
		emit(i, verifier.Result{Input: input, Status: verifier.Unavailable, Locations: []verifier.Location{},
			Notes: []string{"The question went round a loop of gateways."}})
	}
	return nil
}

// passThrough adds this gateway to those that the request has been through.
func (s *site) passThrough(r *http.Request) (ctx context.Context, looped bool) {
	header := strings.Join(r.Header.Values(fetch.ViaHeader), ",")
	chain := strings.FieldsFunc(header, func(c rune) bool { return c == ',' || c <= ' ' || c > '~' })
	looped = slices.Contains(chain, s.name) || len(chain) >= maxGateways || len(header) > 64*maxGateways
	return fetch.WithVia(r.Context(), append(chain, s.name)), looped
}

func (s *site) verify(r *http.Request, request verifier.Request) ([]verifier.Result, error) {
	results := make([]verifier.Result, len(request.Inputs))
	return results, s.stream(r, request, func(i int, result verifier.Result) { results[i] = result })
}

func (s *site) verifyREST(w http.ResponseWriter, r *http.Request) error {
	call, err := api.ReadVerifyRequest(r)
	if err != nil {
		return err
	}
	w.Header().Set("Cache-Control", "no-cache")
	request := verifier.Request{Inputs: call.Identifiers, Refresh: call.Refresh}
	if quality(r, api.NDJSON) > 0 {
		return s.verifyStreaming(w, r, request)
	}
	results, err := s.verify(r, request)
	if err == nil {
		api.WriteJSON(w, http.StatusOK, api.VerifyResponse{Results: results})
	}
	return err
}

func (s *site) verifyStreaming(w http.ResponseWriter, r *http.Request, request verifier.Request) error {
	w.Header().Set("Content-Type", api.NDJSON)
	w.Header().Set("X-Accel-Buffering", "no") // or nginx holds the lines back
	buffer := bufio.NewWriterSize(w, 64<<10)
	lines := json.NewEncoder(buffer)
	lines.SetEscapeHTML(false)
	// Writing fails only when the client has left, which also ends the request's context.
	request.Idle = func() {
		if buffer.Buffered() > 0 && buffer.Flush() == nil {
			_ = http.NewResponseController(w).Flush()
		}
	}
	started := false
	defer request.Idle()
	return s.stream(r, request, func(i int, result verifier.Result) {
		if !started {
			started = true
			w.WriteHeader(http.StatusOK)
		}
		_ = lines.Encode(api.StreamedResult{Index: i, Result: result})
	})
}
