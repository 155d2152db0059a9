package web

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

// retryAfter is what a client is told to wait during an outage.
const retryAfter = 30 * time.Second

// statusClientLeft is nginx's code for it. Only the metrics ever see it.
const statusClientLeft = 499

var (
	errNoPage      = errors.New("there is nothing at this address")
	errNotReviewer = errors.New("this needs a reviewer's token, and a repository's reaches only its own records")
)

// problem is the one table from errors to statuses.
func (s *site) problem(r *http.Request, err error) *api.Problem {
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
		{errNoPage, http.StatusNotFound},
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
		{errNotReviewer, http.StatusForbidden},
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
		problem.RetryAfter = retryAfter
		return problem
	}
	return api.Problemf(http.StatusInternalServerError, "the gateway failed; its log has the cause")
}

// fail answers with an error, as a problem document or as a page.
func (s *site) fail(w http.ResponseWriter, r *http.Request, err error) {
	problem := s.problem(r, err)
	if strings.HasPrefix(r.URL.Path, "/api/") || prefersJSON(r) {
		respond.Problem(w, problem)
		return
	}
	respond.SetRetryAfter(w, problem.RetryAfter)
	if s.render(w, r, problem.Status, "error", problem.Title, problem) != nil {
		http.Error(w, problem.Detail, problem.Status)
	}
}
