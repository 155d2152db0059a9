// Package api is the wire format of datagate's HTTP interfaces, shared by the
// gateway, the data-center toolkit and the command line's client.
package api

import (
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"strconv"
	"time"

	"github.com/datagate/datagate/profiles"
)

// Problem is an error as an RFC 9457 problem document.
type Problem struct {
	Type   string `json:"type"`
	Title  string `json:"title"`
	Status int    `json:"status"`
	Detail string `json:"detail"`
	// Problems lists what is wrong with a profile.
	Problems []profiles.Problem `json:"problems,omitempty"`

	// Errors lists what is wrong with a record.
	Errors []string `json:"errors,omitempty"`

	// RetryAfter travels in the header of that name.
	RetryAfter time.Duration `json:"-"`
}

// Problemf returns a problem with an HTTP status.
func Problemf(status int, format string, arguments ...any) *Problem {
	return &Problem{Type: "about:blank", Title: http.StatusText(status), Status: status, Detail: fmt.Sprintf(format, arguments...)}
}

func (p *Problem) Error() string { return p.Detail }

// Write sends the problem as the response.
func (p *Problem) Write(w http.ResponseWriter) {
	SetRetryAfter(w, p.RetryAfter)
	if p.Status == http.StatusUnauthorized {
		w.Header().Set("WWW-Authenticate", "Bearer")
	}
	writeJSON(w, p.Status, "application/problem+json", p)
}

// SetRetryAfter sets the header, unless wait is zero.
func SetRetryAfter(w http.ResponseWriter, wait time.Duration) {
	if wait > 0 {
		w.Header().Set("Retry-After", strconv.Itoa(int(math.Ceil(wait.Seconds()))))
	}
}

// WriteJSON sends a value as the response.
func WriteJSON[T any](w http.ResponseWriter, status int, value T) {
	writeJSON(w, status, "application/json", value)
}

func writeJSON[T any](w http.ResponseWriter, status int, contentType string, value T) {
	w.Header().Set("Content-Type", contentType)
	w.WriteHeader(status)
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // it fails only when the client has left
}

// WriteBytes sends a document as the response.
func WriteBytes(w http.ResponseWriter, status int, contentType string, document []byte) {
	w.Header().Set("Content-Type", contentType)
	w.WriteHeader(status)
	_, _ = w.Write(document) // it fails only when the client has left
}
