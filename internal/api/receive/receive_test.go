package receive_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/receive"
	"github.com/datagate/datagate/verifier"
)

func newRequest(method, target, contentType, body string) *http.Request {
	r := httptest.NewRequest(method, target, strings.NewReader(body))
	r.Header.Set("Content-Type", contentType)
	return r
}

// outcome describes the value that was read, or else the problem.
func outcome[T any](value T, err error) string {
	if problem, ok := errors.AsType[*api.Problem](err); ok {
		return fmt.Sprintf("%d %s", problem.Status, problem.Detail)
	}
	return fmt.Sprint(value, err)
}

func TestVerifyRequest(t *testing.T) {
	const form = "application/x-www-form-urlencoded"
	for _, c := range []struct{ name, method, query, contentType, body, want string }{
		{"parameters", "GET", "id=10.1/a;b&id=c&refresh=true", "", "", "{[10.1/a;b c] true false} <nil>"},
		{"no parameter", "GET", "", "", "", "400 give each identifier as an id parameter"},
		{"a broken query", "GET", "id=%zz", "", "", "400 the query cannot be read"},
		{"a bad flag", "GET", "id=a&metadata=yes", "", "", "400 the parameter metadata must be true or false"},
		{"lines", "POST", "", "text/plain", "a\r\nb\r\n", "{[a b] false false} <nil>"},
		{"JSON", "POST", "refresh=1", "application/json", `{"identifiers": ["a"]}`, "{[a] true false} <nil>"},
		{"JSON from curl", "POST", "", form, ` {"identifiers": [], "metadata": true}`, "{[] false true} <nil>"},
		{"no identifiers", "POST", "", "application/json", `{}`, `400 the field "identifiers" is missing`},
		{"a form", "POST", "", form, "id=a", "415 send application/json"},
		{"too many", "POST", "", "text/plain", strings.Repeat("a\n", verifier.MaxBatch+1), "413 "},
	} {
		t.Run(c.name, func(t *testing.T) {
			got := outcome(receive.VerifyRequest(newRequest(c.method, "/?"+c.query, c.contentType, c.body)))
			if !strings.HasPrefix(got, c.want) {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

func TestJSON(t *testing.T) {
	for _, c := range []struct {
		name, body string
		exact      bool
		want       string
	}{
		{"an empty body", "", false, "{kept 0} <nil>"},
		{"an unknown field is ignored", `{"version": 2, "x": 1}`, false, "{kept 2} <nil>"},
		{"an unknown field is refused", `{"version": 2, "x": 1}`, true, `400 this request has no field "x"`},
		{"only known fields", `{"reason": "new"}`, true, "{new 0} <nil>"},
		{"two values", `{} {}`, true, "400 line 1 of the body is not JSON"},
		{"bad syntax", "{\n\n!}", false, "400 line 3 of the body is not JSON"},
		{"a wrong type", `{"version": "2"}`, true, `400 the field "version" cannot take a JSON string`},
		{"no object", `[]`, false, "400 the body must be a JSON object"},
		{"too large", strings.Repeat(" ", api.MaxSmallBody+1), false, "413 the request was refused"},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := newRequest("POST", "/", "application/json", c.body)
			target := api.Decision{Reason: "kept"}
			var err error
			if c.exact {
				err = receive.ExactJSON(r, &target, api.MaxSmallBody)
			} else {
				err = receive.JSON(r, &target)
			}
			if got := outcome(target, err); !strings.HasPrefix(got, c.want) {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

func TestABodyOfUnknownLengthIsHeldToTheLimit(t *testing.T) {
	r := newRequest("POST", "/", "", "12345")
	r.ContentLength = -1
	if got := outcome(receive.Body(r, 4)); !strings.HasPrefix(got, "413 ") {
		t.Errorf("got %s", got)
	}
}
