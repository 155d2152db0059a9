package record

import (
	"cmp"
	"errors"
	"net/url"
	"regexp"
	"strconv"
	"strings"
)

// template is a text around a record's own id, which may be padded with zeros.
type template struct {
	before, after string
	width         int
	// serial means that the gateway numbers records which come without an id.
	serial bool
	match  *regexp.Regexp
}

var placeholder = regexp.MustCompile(`^([^{}]*)\{(id|serial)(?::(0\d))?\}([^{}]*)$`)

// parseTemplate returns nil for "".
func parseTemplate(text string) (*template, error) {
	if text == "" {
		return nil, nil
	}
	parts := placeholder.FindStringSubmatch(text)
	if parts == nil {
		return nil, errors.New("it needs one of {id}, {id:05} and {serial}, and no other braces")
	}
	t := &template{before: parts[1], after: parts[4], serial: parts[2] == "serial"}
	t.width, _ = strconv.Atoi(parts[3])
	id := `(.+)`
	if t.width > 0 {
		id = `0*(\d+)`
	}
	t.match = regexp.MustCompile(`(?i)^` + regexp.QuoteMeta(t.before) + id + regexp.QuoteMeta(t.after) + `$`)
	return t, nil
}

// normalise returns an id as the record keeps it, if the template can take it.
func (t *template) normalise(id string) (string, bool) {
	if t.width == 0 {
		return id, true
	}
	id = wholeNumber.ReplaceAllString(id, "$1")
	return cmp.Or(strings.TrimLeft(id, "0"), "0"), strings.Trim(id, "0123456789") == ""
}

func (t *template) fill(id string) string {
	return t.before + strings.Repeat("0", max(0, t.width-len(id))) + id + t.after
}

// find returns the id in a text that the template could have made, give or take letter case and zeros.
func (t *template) find(text string) (string, bool) {
	if t == nil {
		return "", false
	}
	match := t.match.FindStringSubmatch(text)
	if match == nil {
		return "", false
	}
	return match[1], true
}

// escape makes text safe in any part of a URL.
func escape(text string) string { return strings.ReplaceAll(url.QueryEscape(text), "+", "%20") }
