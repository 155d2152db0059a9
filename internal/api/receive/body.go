// Package receive reads the requests of datagate's HTTP interfaces, for the
// gateway and for the data-center toolkit. Every error that it returns is an
// [*api.Problem] that tells the sender what to correct.
package receive

import (
	"errors"
	"net/http"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/format/textio"
)

// Body reads a request's body of at most limit bytes.
func Body(r *http.Request, limit int64) ([]byte, error) {
	if r.ContentLength > limit {
		return nil, tooLarge(&textio.TooLargeError{Limit: limit})
	}
	body, err := textio.ReadAll(r.Body, limit)
	if _, ok := errors.AsType[*textio.TooLargeError](err); ok {
		return nil, tooLarge(err)
	}
	if err != nil {
		return nil, api.Problemf(http.StatusBadRequest, "the request's body did not arrive whole")
	}
	return body, nil
}

func tooLarge(cause error) *api.Problem {
	return api.Problemf(http.StatusRequestEntityTooLarge, "the request was refused: %v", cause)
}

// Unreadable returns the problem with a body that is malformed, or beyond a limit of its structure.
func Unreadable(what string, cause error) *api.Problem {
	status := http.StatusBadRequest
	if errors.Is(cause, textio.ErrBeyondLimit) {
		status = http.StatusUnprocessableEntity
	}
	return api.Problemf(status, "%s cannot be read: %v", what, cause)
}

// Charset returns the character encoding that a request declares, if any.
func Charset(r *http.Request) string { return textio.Charset(r.Header.Get("Content-Type")) }

func badBody(cause error) *api.Problem {
	return api.Problemf(http.StatusBadRequest, "the body cannot be read: %v", cause)
}
