package respond_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/respond"
)

func TestResponses(t *testing.T) {
	limited := api.Problemf(429, "slow down")
	limited.RetryAfter = 1100 * time.Millisecond
	for _, c := range []struct {
		name         string
		write        func(http.ResponseWriter)
		status       int
		header, body string
	}{
		{
			"JSON keeps its ampersands", func(w http.ResponseWriter) { respond.JSON(w, 201, "a&b") },
			201, "map[Content-Type:[application/json]]", `"a&b"`,
		},
		{
			"a document", func(w http.ResponseWriter) { respond.Bytes(w, 200, "text/csv", []byte("a,b")) },
			200, "map[Content-Type:[text/csv]]", "a,b",
		},
		{
			"a wait is rounded up", func(w http.ResponseWriter) { respond.Problem(w, limited) },
			429, "map[Content-Type:[application/problem+json] Retry-After:[2]]",
			`{"type":"about:blank","title":"Too Many Requests","status":429,"detail":"slow down"}`,
		},
		{
			"a missing token", func(w http.ResponseWriter) { respond.Problem(w, api.Problemf(401, "who?")) },
			401, "map[Content-Type:[application/problem+json] Www-Authenticate:[Bearer]]",
			`{"type":"about:blank","title":"Unauthorized","status":401,"detail":"who?"}`,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			w := httptest.NewRecorder()
			c.write(w)
			if w.Code != c.status || fmt.Sprint(w.Header()) != c.header || strings.TrimSpace(w.Body.String()) != c.body {
				t.Errorf("got %d %v %s", w.Code, w.Header(), w.Body)
			}
		})
	}
}
