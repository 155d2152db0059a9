package publishers

import (
	"bufio"
	"encoding/json"
	"net/http"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/internal/web/site"
	"github.com/datagate/datagate/verifier"
)

func (h *Handlers) verifyREST(w http.ResponseWriter, r *http.Request) error {
	call, err := receive.VerifyRequest(r)
	if err != nil {
		return err
	}
	w.Header().Set("Cache-Control", "no-cache")
	if site.Quality(r, api.NDJSON) > 0 {
		return h.verifyStreaming(w, r, call)
	}
	results, err := h.Batches.Verify(r, call)
	return site.Answer(w, api.VerifyResponse{Results: results}, err)
}

// verifyStreaming sends a line for each result, so that a slow source does not hold the others back.
func (h *Handlers) verifyStreaming(w http.ResponseWriter, r *http.Request, call api.VerifyRequest) error {
	w.Header().Set("Content-Type", api.NDJSON)
	w.Header().Set("X-Accel-Buffering", "no") // or nginx holds the lines back
	buffer := bufio.NewWriterSize(w, 64<<10)
	lines := json.NewEncoder(buffer)
	lines.SetEscapeHTML(false)
	// Writing fails only when the client has left, which also ends the request's context.
	flush := func() {
		if buffer.Buffered() == 0 {
			return
		}
		if err := buffer.Flush(); err == nil {
			_ = http.NewResponseController(w).Flush()
		}
	}
	defer flush()
	// The status waits for the first result, so that a refusal can still take its place.
	started := false
	return h.Batches.Stream(r, call, flush, func(i int, result verifier.Result) {
		if !started {
			started = true
			w.WriteHeader(http.StatusOK)
		}
		_ = lines.Encode(api.StreamedResult{Index: i, Result: result})
	})
}
