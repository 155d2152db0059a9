package web

import (
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/gorilla/mux"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/respond"
	"github.com/datagate/datagate/internal/catalog"
)

// answer sends a value as JSON, unless there is an error.
func answer[T any](w http.ResponseWriter, value T, err error) error {
	if err == nil {
		respond.JSON(w, http.StatusOK, value)
	}
	return err
}

// unescaped decodes a part of a path, and leaves one with a stray "%" as it is.
func unescaped(part string) string {
	if decoded, err := url.PathUnescape(part); err == nil {
		return decoded
	}
	return part
}

// parameters reads a query, and keeps the first error.
type parameters struct {
	url.Values
	err error
}

func parametersOf(r *http.Request) *parameters { return &parameters{Values: r.URL.Query()} }

func (p *parameters) failf(format string, arguments ...any) {
	if p.err == nil {
		p.err = api.Problemf(http.StatusBadRequest, format, arguments...)
	}
}

// only refuses other names, since a misspelt dry_run must not pass for none.
func (p *parameters) only(names ...string) {
	for name := range p.Values {
		if !slices.Contains(names, name) {
			p.failf("there is no parameter %.40q here, only %s", name, strings.Join(names, ", "))
		}
	}
}

func (p *parameters) flag(name string) bool {
	value, err := strconv.ParseBool(p.Get(name))
	if err != nil && p.Has(name) {
		p.failf("the parameter %s must be true or false", name)
	}
	return value
}

func (p *parameters) number(name string, fallback, most int64) int64 {
	if p.Get(name) == "" {
		return fallback
	}
	value, err := strconv.ParseInt(p.Get(name), 10, 64)
	if err != nil || value < 1 || value > most {
		p.failf("the parameter %s must be a number from 1 to %d", name, most)
		return fallback
	}
	return value
}

// targetOf returns the record that the route names, at the revision in If-Match.
func targetOf(r *http.Request) catalog.Target {
	target := catalog.Target{Name: unescaped(mux.Vars(r)["id"])}
	// A proxy that compresses marks an ETag as weak.
	if tag := strings.Trim(strings.TrimPrefix(r.Header.Get("If-Match"), "W/"), `" `); r.Header["If-Match"] != nil && tag != "*" {
		if target.Revision, _ = strconv.ParseInt(tag, 10, 64); target.Revision == 0 {
			target.Revision = -1 // which no record has
		}
	}
	return target
}

func setETag(w http.ResponseWriter, revision int64) {
	w.Header().Set("ETag", `"`+strconv.FormatInt(revision, 10)+`"`)
}
