// Package respond writes the responses of datagate's HTTP interfaces: JSON,
// problem documents and plain documents. A write fails only when the client has
// left, and then there is nobody to tell, so nothing here returns an error.
package respond

import (
	"encoding/json"
	"math"
	"net/http"
	"strconv"
	"time"

	"github.com/datagate/datagate/internal/api"
)

// JSON sends a value as the response.
func JSON[T any](w http.ResponseWriter, status int, value T) {
	writeJSON(w, status, "application/json", value)
}

// Problem sends a problem document, with the headers that go with it.
func Problem(w http.ResponseWriter, problem *api.Problem) {
	SetRetryAfter(w, problem.RetryAfter)
	if problem.Status == http.StatusUnauthorized {
		w.Header().Set("WWW-Authenticate", "Bearer")
	}
	writeJSON(w, problem.Status, "application/problem+json", problem)
}

// Bytes sends a document as the response.
func Bytes(w http.ResponseWriter, status int, contentType string, document []byte) {
	w.Header().Set("Content-Type", contentType)
	w.WriteHeader(status)
	_, _ = w.Write(document)
}

// SetRetryAfter sets the header, unless wait is zero.
func SetRetryAfter(w http.ResponseWriter, wait time.Duration) {
	if wait > 0 {
		w.Header().Set("Retry-After", strconv.Itoa(int(math.Ceil(wait.Seconds()))))
	}
}

func writeJSON[T any](w http.ResponseWriter, status int, contentType string, value T) {
	w.Header().Set("Content-Type", contentType)
	w.WriteHeader(status)
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value)
}
