package dataciteapi

import (
	"fmt"
	"io"
	"net/http"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/testing/testenv"
)

func TestRecordedAnswers(t *testing.T) {
	client := fetch.New(fetch.Options{Allow: []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}, Timeout: time.Minute})
	defer client.Close()
	for _, c := range []struct {
		status       int
		sample, want string
	}{
		{201, "put-201-create", "draft <nil>"}, {200, "put-200-update", " <nil>"}, {401, "get-401", "HTTP 401: Bad credentials."},
		{422, "put-422-a", "xml: DOI 10.14454/0000-v3: Schema"}, {422, "put-422-b", "HTTP 422: metadata: Is invalid."}, {422, "put-422-d", "Missing child element"},
		{502, "", "not in the API's form"}, {400, "echo", "HTTP 400: (hidden) Basic (hidden)"},
	} {
		answer := []byte("<html>")
		if strings.Contains(c.sample, "-") {
			answer = testenv.Sample(t, "datacite/api/"+c.sample+".json")
		}
		url := testenv.Serve(t, func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			if got := r.Method + " " + r.URL.Path + " " + string(body); got != `PUT /dois/10.5555/a {"data":{"type":"dois","attributes":{"event":"publish","url":"u","xml":"PHgvPg=="}}}` {
				t.Error(got)
			}
			if w.WriteHeader(c.status); c.sample == "echo" {
				answer = fmt.Appendf(nil, `{"errors": [{"title": "sesame %s"}]}`, r.Header.Get("Authorization"))
			}
			w.Write(answer)
		})
		state, err := Client{client, url, "A.B", "sesame"}.Put(t.Context(), "10.5555/a", Deposit{Publish, "u", []byte("<x/>")})
		if got := fmt.Sprint(state, " ", err, "."); !strings.Contains(got, c.want) {
			t.Errorf("%s: %s", c.sample, got)
		}
	}
}
