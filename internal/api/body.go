package api

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/datagate/datagate/internal/format/textio"
)

// Limits on a request's body, in bytes.
const (
	// MaxBatchBody has room for a full batch of the longest identifiers.
	MaxBatchBody = 16 << 20
	// MaxSmallBody is for every other request.
	MaxSmallBody = 64 << 10
)

// ReadBody reads a request's body, or returns a [*Problem].
func ReadBody(r *http.Request, limit int64) (body []byte, err error) {
	if r.ContentLength > limit {
		err = &textio.TooLargeError{Limit: limit}
	} else {
		body, err = textio.ReadAll(r.Body, limit)
	}
	if _, ok := errors.AsType[*textio.TooLargeError](err); ok {
		return nil, Problemf(http.StatusRequestEntityTooLarge, "the request was refused: %v", err)
	}
	if err != nil {
		return nil, Problemf(http.StatusBadRequest, "the request's body did not arrive whole")
	}
	return body, nil
}

// Unreadable returns the problem with a body that is malformed, or beyond a limit of its structure.
func Unreadable(what string, cause error) *Problem {
	status := http.StatusBadRequest
	if errors.Is(cause, textio.ErrBeyondLimit) {
		status = http.StatusUnprocessableEntity
	}
	return Problemf(status, "%s cannot be read: %v", what, cause)
}

func charset(r *http.Request) string { return textio.Charset(r.Header.Get("Content-Type")) }

// ReadJSON reads a small JSON body into target, or returns a [*Problem]. An
// empty body leaves target as it is.
func ReadJSON[T any](r *http.Request, target *T) error {
	return readJSON(r, target, MaxSmallBody, false)
}

// ReadExactJSON is [ReadJSON] with another limit, and refuses a field that target lacks.
func ReadExactJSON[T any](r *http.Request, target *T, limit int64) error {
	return readJSON(r, target, limit, true)
}

func readJSON[T any](r *http.Request, target *T, limit int64, exact bool) error {
	body, err := ReadBody(r, limit)
	if err != nil || len(body) == 0 {
		return err
	}
	text, err := textio.Decode(body, charset(r))
	if err != nil {
		return Problemf(http.StatusBadRequest, "the body cannot be read: %v", err)
	}
	if decoder := json.NewDecoder(strings.NewReader(text.Content)); exact {
		decoder.DisallowUnknownFields()
		err := decoder.Decode(target)
		if name, unknown := strings.CutPrefix(fmt.Sprint(err), "json: unknown field "); unknown {
			return Problemf(http.StatusBadRequest, "this request has no field %.80s; see /openapi.json", name)
		}
		if err == nil && !decoder.More() && text.CertainThroughout() == nil {
			return nil
		}
	}
	return decodeJSON(text, target)
}

func decodeJSON[T any](text textio.Text, target *T) error {
	if err := text.CertainThroughout(); err != nil {
		return Problemf(http.StatusBadRequest, "the body cannot be read: %v", err)
	}
	err := json.Unmarshal([]byte(text.Content), target)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + strings.Count(text.Content[:syntax.Offset], "\n")
		return Problemf(http.StatusBadRequest, "line %d of the body is not JSON: %v", line, syntax)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && mismatch.Field != "" {
		return Problemf(http.StatusBadRequest, "the field %q cannot take a JSON %s; see /openapi.json", mismatch.Field, mismatch.Value)
	}
	if err != nil {
		return Problemf(http.StatusBadRequest, "the body must be a JSON object; see /openapi.json")
	}
	return nil
}
