package site

import (
	"context"
	"errors"
	"net/http"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/auth"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/store"
	"github.com/datagate/datagate/profiles"
)

// RetryAfter is what a client is told to wait during an outage.
const RetryAfter = 30 * time.Second

// statusClientLeft is nginx's code for a client that hung up. Only the metrics ever see it.
const statusClientLeft = 499

var (
	// ErrNoPage means that an address leads nowhere.
	ErrNoPage = errors.New("there is nothing at this address")
	// ErrNotReviewer refuses a repository's token where a reviewer's is needed.
	ErrNotReviewer = errors.New("this needs a reviewer's token, and a repository's reaches only its own records")
)

// Problem is the one table from errors to statuses. An error that it does not
// know is logged, and the client is not told its text.
func (s *Site) Problem(r *http.Request, err error) *api.Problem {
	if problem, ok := errors.AsType[*api.Problem](err); ok {
		return problem
	}
	if unusable, ok := errors.AsType[*profiles.UnusableError](err); ok {
		problem := api.Problemf(http.StatusUnprocessableEntity, "%v", err)
		problem.Problems = unusable.Problems
		return problem
	}
	if invalid, ok := errors.AsType[*record.InvalidError](err); ok {
		problem := api.Problemf(http.StatusUnprocessableEntity, "%v", err)
		problem.Errors = invalid.Problems
		return problem
	}
	if _, ok := errors.AsType[*record.OutsideError](err); ok {
		return api.Problemf(http.StatusUnprocessableEntity, "%v", err)
	}
	for _, row := range []struct {
		cause  error
		status int
	}{
		{ErrNoPage, http.StatusNotFound},
		{profiles.ErrNotFound, http.StatusNotFound},
		{profiles.ErrConflict, http.StatusConflict},
		{profiles.ErrInvalid, http.StatusUnprocessableEntity},
		{profiles.ErrFull, http.StatusTooManyRequests},
		{catalog.ErrNotFound, http.StatusNotFound},
		{catalog.ErrForbidden, http.StatusForbidden},
		{catalog.ErrConflict, http.StatusConflict},
		{catalog.ErrStale, http.StatusPreconditionFailed},
		{catalog.ErrBehind, http.StatusServiceUnavailable},
		{deposit.ErrUnreachable, http.StatusServiceUnavailable},
		{ErrNotReviewer, http.StatusForbidden},
		{auth.ErrNoToken, http.StatusNotFound},
		{auth.ErrConflict, http.StatusConflict},
		{auth.ErrTooMany, http.StatusUnprocessableEntity},
		{auth.ErrBadName, http.StatusUnprocessableEntity},
		{auth.ErrDenied, http.StatusUnauthorized},
		{context.Canceled, statusClientLeft},
	} {
		if errors.Is(err, row.cause) {
			return api.Problemf(row.status, "%v", err)
		}
	}
	s.Logger.ErrorContext(r.Context(), "request failed", "path", r.URL.Path, "error", err)
	if _, ok := errors.AsType[*store.Error](err); ok {
		problem := api.Problemf(http.StatusServiceUnavailable, "the gateway cannot use its database at present")
		problem.RetryAfter = RetryAfter
		return problem
	}
	return api.Problemf(http.StatusInternalServerError, "the gateway failed; its log has the cause")
}

// Refuse is [Site.Problem] for a handler that shows the problem itself, as a
// form does. It also sets the header Retry-After.
func (s *Site) Refuse(w http.ResponseWriter, r *http.Request, err error) *api.Problem {
	problem := s.Problem(r, err)
	respond.SetRetryAfter(w, problem.RetryAfter)
	return problem
}

// Fail answers with an error, as a problem document or as a page.
func (s *Site) Fail(w http.ResponseWriter, r *http.Request, err error) {
	problem := s.Refuse(w, r, err)
	if strings.HasPrefix(r.URL.Path, "/api/") || PrefersJSON(r) {
		respond.Problem(w, problem)
		return
	}
	if err := s.Render(w, r, problem.Status, "error", problem.Title, problem); err != nil {
		http.Error(w, problem.Detail, problem.Status)
	}
}
