package api

import (
	"net/http"

	fastjson "github.com/segmentio/encoding/json"

	"github.com/datagate/datagate/verifier"
)

// ResultWriter sends a [VerifyResponse] while its results come, in whatever order.
// It has a faster encoder than the standard one, which would take much of a cached batch's time.
type ResultWriter struct {
	w       http.ResponseWriter
	buffer  []byte
	started bool
	next    int
	early   map[int]verifier.Result
	current verifier.Result // so that no result is moved to the heap
}

const resultsChunk = 64 << 10

// NewResultWriter sends nothing before the first result, so that a refusal can still take its place.
func NewResultWriter(w http.ResponseWriter) *ResultWriter {
	return &ResultWriter{w: w, buffer: []byte(`{"results":[`), early: map[int]verifier.Result{}}
}

// Add takes the result of the input with the index.
func (r *ResultWriter) Add(index int, result verifier.Result) {
	if index != r.next {
		r.early[index] = result
		return
	}
	for found := true; found; result, found = r.early[r.next] {
		if r.next > 0 {
			r.buffer = append(r.buffer, ',')
		}
		r.current = result
		r.buffer, _ = fastjson.Append(r.buffer, &r.current, 0) // a result has nothing that JSON cannot hold
		if r.next++; len(r.buffer) >= resultsChunk {
			r.flush()
		}
	}
}

// Close ends the response, after the last result.
func (r *ResultWriter) Close() {
	r.buffer = append(r.buffer, "]}\n"...)
	r.flush()
}

func (r *ResultWriter) flush() {
	if !r.started {
		r.started = true
		r.w.Header().Set("Content-Type", "application/json")
		r.w.WriteHeader(http.StatusOK)
	}
	_, _ = r.w.Write(r.buffer) // it fails only when the client has left
	r.buffer = r.buffer[:0]
}
