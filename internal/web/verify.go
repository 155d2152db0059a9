package web

import (
	"bufio"
	"encoding/json"
	"net/http"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/verifier"
)

// maxGateways is the longest chain of gateways that ask one another.
const maxGateways = 8

// stream verifies a batch for any of the protocols.
func (s *site) stream(r *http.Request, call api.VerifyRequest, idle func(), emit func(int, verifier.Result)) error {
	via, looped := s.chain(r)
	ctx := fetch.WithVia(r.Context(), append(slices.Clone(via), s.name))
	request := verifier.Request{Inputs: call.Identifiers, Refresh: call.Refresh, Via: via, Admit: s.admitLookups(r), Idle: idle}
	switch {
	case looped:
	case call.Metadata:
		return s.Describer.Stream(ctx, s.Verifier, request, emit)
	default:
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

// chain returns the gateways that the request has come through.
func (s *site) chain(r *http.Request) (via []string, looped bool) {
	header := strings.Join(r.Header.Values(fetch.ViaHeader), ",")
	via = strings.FieldsFunc(header, func(c rune) bool { return c == ',' || c <= ' ' || c > '~' })
	return via, slices.Contains(via, s.name) || len(via) >= maxGateways || len(header) > 64*maxGateways
}

func (s *site) verify(r *http.Request, call api.VerifyRequest) ([]verifier.Result, error) {
	results := make([]verifier.Result, len(call.Identifiers))
	return results, s.stream(r, call, nil, func(i int, result verifier.Result) { results[i] = result })
}

func (s *site) verifyREST(w http.ResponseWriter, r *http.Request) error {
	call, err := receive.VerifyRequest(r)
	if err != nil {
		return err
	}
	w.Header().Set("Cache-Control", "no-cache")
	if quality(r, api.NDJSON) > 0 {
		return s.verifyStreaming(w, r, call)
	}
	results, err := s.verify(r, call)
	return answer(w, api.VerifyResponse{Results: results}, err)
}

func (s *site) verifyStreaming(w http.ResponseWriter, r *http.Request, call api.VerifyRequest) error {
	w.Header().Set("Content-Type", api.NDJSON)
	w.Header().Set("X-Accel-Buffering", "no") // or nginx holds the lines back
	buffer := bufio.NewWriterSize(w, 64<<10)
	lines := json.NewEncoder(buffer)
	lines.SetEscapeHTML(false)
	// Writing fails only when the client has left, which also ends the request's context.
	flush := func() {
		if buffer.Buffered() > 0 && buffer.Flush() == nil {
			_ = http.NewResponseController(w).Flush()
		}
	}
	started := false
	defer flush()
	return s.stream(r, call, flush, func(i int, result verifier.Result) {
		if !started {
			started = true
			w.WriteHeader(http.StatusOK)
		}
		_ = lines.Encode(api.StreamedResult{Index: i, Result: result})
	})
}
