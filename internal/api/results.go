package api

import (
	"net/http"
	"strconv"
	"time"

	fastjson "github.com/segmentio/encoding/json"

	"github.com/datagate/datagate/verifier"
)

// ResultWriter sends a [VerifyResponse] while its results come, in whatever order.
type ResultWriter struct {
	w       http.ResponseWriter
	buffer  []byte
	started bool
	next    int
	early   map[int]verifier.Result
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
		r.buffer = appendResult(r.buffer, &result)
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

// appendResult writes what encoding/json would, without its reflection. A test holds the two together.
func appendResult(b []byte, r *verifier.Result) []byte {
	b = appendText(append(b, `{"input":`...), r.Input)
	b = appendOptional(b, `,"identifier":`, r.Identifier)
	b = appendOptional(b, `,"kind":`, string(r.Kind))
	b = appendText(append(b, `,"status":`...), string(r.Status))
	b = appendOptional(b, `,"link":`, r.Link)
	b = appendOptional(b, `,"cite_as":`, r.CiteAs)
	b = appendOptional(b, `,"doi":`, r.DOI)
	if r.Metadata != nil {
		b, _ = fastjson.Append(append(b, `,"metadata":`...), r.Metadata, 0) // it has nothing that JSON cannot hold
	}
	b = appendList(append(b, `,"locations":`...), r.Locations, appendLocation)
	if len(r.Centers) > 0 {
		b = appendList(append(b, `,"centers":`...), r.Centers, appendText)
	}
	if len(r.LastKnown) > 0 {
		b = appendList(append(b, `,"last_known":`...), r.LastKnown, appendLocation)
	}
	b = appendTime(b, `,"last_known_at":`, r.LastKnownAt)
	b = appendOptional(b, `,"suggestion":`, r.Suggestion)
	b = appendTime(b, `,"checked_at":`, r.CheckedAt)
	b = strconv.AppendBool(append(b, `,"stale":`...), r.Stale)
	return append(appendList(append(b, `,"notes":`...), r.Notes, appendText), '}')
}

func appendText(b []byte, text string) []byte { return fastjson.AppendEscape(b, text, 0) }

func appendOptional(b []byte, name, text string) []byte {
	if text == "" {
		return b
	}
	return appendText(append(b, name...), text)
}

func appendTime(b []byte, name string, t time.Time) []byte {
	if t.IsZero() {
		return b
	}
	return append(t.AppendFormat(append(append(b, name...), '"'), time.RFC3339Nano), '"')
}

func appendLocation(b []byte, l verifier.Location) []byte {
	b = appendText(append(appendText(append(b, `{"url":`...), l.URL), `,"center":`...), l.Center)
	if l.Stale {
		b = append(b, `,"stale":true`...)
	}
	return append(b, '}')
}

func appendList[T any](b []byte, items []T, appendItem func([]byte, T) []byte) []byte {
	if items == nil {
		return append(b, "null"...)
	}
	b = append(b, '[')
	for i, item := range items {
		if i > 0 {
			b = append(b, ',')
		}
		b = appendItem(b, item)
	}
	return append(b, ']')
}
