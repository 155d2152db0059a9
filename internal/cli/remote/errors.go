package remote

import (
	"errors"
	"net/http"
	"slices"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/cli/exit"
	"github.com/datagate/datagate/internal/fetch"
)

// ErrNoToken says how to give a token.
var ErrNoToken = errors.New("the gateway needs a token, and got none or a wrong one; " +
	"give it as DATAGATE_TOKEN, or the admin's as DATAGATE_ADMIN_TOKEN")

// RefusedWith reports whether err is a gateway's refusal with one of these HTTP statuses.
func RefusedWith(err error, statuses ...int) bool {
	problem, refused := errors.AsType[*api.Problem](err)
	return refused && slices.Contains(statuses, problem.Status)
}

// WithExitCode gives the error of a call to a gateway its exit code. It leaves other errors as they are.
func WithExitCode(err error) error {
	if _, unreachable := errors.AsType[*fetch.Error](err); unreachable {
		return &exit.Error{Code: exit.Unavailable, Cause: err}
	}
	problem, refused := errors.AsType[*api.Problem](err)
	switch {
	case !refused:
		return err
	case problem.Status >= http.StatusInternalServerError:
		return &exit.Error{Code: exit.Unavailable, Cause: err}
	case problem.Status == http.StatusUnauthorized:
		return ErrNoToken
	default:
		return &exit.Error{Code: exit.Wrong, Cause: err}
	}
}
