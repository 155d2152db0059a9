package site

import (
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/gorilla/mux"

	"github.com/datagate/datagate/internal/api"
)

// Unescape decodes a part of a path, and leaves one with a stray "%" as it is.
func Unescape(part string) string {
	if decoded, err := url.PathUnescape(part); err == nil {
		return decoded
	}
	return part
}

// PathID returns the decoded {id} of the request's route.
func PathID(r *http.Request) string { return Unescape(mux.Vars(r)["id"]) }

// ParseForm fills r.PostForm from a body that has been read already.
func ParseForm(r *http.Request, body []byte) error {
	var err error
	r.PostForm, err = url.ParseQuery(string(body))
	if err != nil {
		return api.Problemf(http.StatusBadRequest, "the form cannot be read: %v", err)
	}
	return nil
}

// DecisionOf returns the decision in a reviewer's form.
func DecisionOf(r *http.Request) api.Decision {
	version, _ := strconv.Atoi(r.PostForm.Get("version"))
	return api.Decision{Reason: r.PostForm.Get("reason"), Version: version}
}

// Parameters reads a query and keeps the first error, so that a handler can
// read all that it needs and then look at [Parameters.Err] once.
type Parameters struct {
	url.Values
	err error
}

// ParametersOf returns the parameters in a request's query.
func ParametersOf(r *http.Request) *Parameters { return &Parameters{Values: r.URL.Query()} }

// Err returns the first problem that was found.
func (p *Parameters) Err() error { return p.err }

// Failf notes a problem, unless there is one already.
func (p *Parameters) Failf(format string, arguments ...any) {
	if p.err == nil {
		p.err = api.Problemf(http.StatusBadRequest, format, arguments...)
	}
}

// Only refuses all other names, so that a misspelt dry_run does not start a real run.
func (p *Parameters) Only(names ...string) {
	for name := range p.Values {
		if !slices.Contains(names, name) {
			p.Failf("there is no parameter %.40q here, only %s", name, strings.Join(names, ", "))
		}
	}
}

// Flag returns a parameter that is true or false. An absent one is false.
func (p *Parameters) Flag(name string) bool {
	value, err := strconv.ParseBool(p.Get(name))
	if err != nil && p.Has(name) {
		p.Failf("the parameter %s must be true or false", name)
	}
	return value
}

// Number returns a parameter that lies between 1 and most, or else fallback.
func (p *Parameters) Number(name string, fallback, most int64) int64 {
	if p.Get(name) == "" {
		return fallback
	}
	value, err := strconv.ParseInt(p.Get(name), 10, 64)
	if err != nil || value < 1 || value > most {
		p.Failf("the parameter %s must be a number from 1 to %d", name, most)
		return fallback
	}
	return value
}
