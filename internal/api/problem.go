package api

import (
	"fmt"
	"net/http"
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
	return &Problem{
		Type:   "about:blank",
		Title:  http.StatusText(status),
		Status: status,
		Detail: fmt.Sprintf(format, arguments...),
	}
}

func (p *Problem) Error() string { return p.Detail }
