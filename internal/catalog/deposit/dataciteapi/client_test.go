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

// clientOf returns a client of a server that ends with the test.
func clientOf(t *testing.T, server http.HandlerFunc) Client {
	loopback := []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}
	client := fetch.New(fetch.Options{Allow: loopback, Timeout: time.Minute})
	t.Cleanup(client.Close)
	return Client{Fetch: client, URL: testenv.Serve(t, server), User: "A.B", Password: "sesame"}
}

func TestRecordedAnswers(t *testing.T) {
	const request = `PUT /dois/10.5555/a ` +
		`{"data":{"type":"dois","attributes":{"event":"publish","url":"u","xml":"PHgvPg=="}}}`
	for _, c := range []struct {
		status       int
		sample, want string
	}{
		{201, "put-201-create", "draft <nil>"},
		{200, "put-200-update", " <nil>"},
		{401, "get-401", "HTTP 401: Bad credentials."},
		{422, "put-422-a", "xml: DOI 10.14454/0000-v3: Schema"},
		{422, "put-422-b", "HTTP 422: metadata: Is invalid."},
		{422, "put-422-d", "Missing child element"},
		{502, "", "not in the API's form"}, {400, "echo", "HTTP 400: (hidden) Basic (hidden)"},
	} {
		answer := []byte("<html>")
		if strings.Contains(c.sample, "-") {
			answer = testenv.Sample(t, "datacite/api/"+c.sample+".json")
		}
		client := clientOf(t, func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			if got := r.Method + " " + r.URL.Path + " " + string(body); got != request {
				t.Error(got)
			}
			w.WriteHeader(c.status)
			if c.sample == "echo" {
				answer = fmt.Appendf(nil, `{"errors": [{"title": "sesame %s"}]}`, r.Header.Get("Authorization"))
			}
			w.Write(answer)
		})
		state, err := client.Put(t.Context(), "10.5555/a", Deposit{Publish, "u", []byte("<x/>")})
		if got := fmt.Sprint(state, " ", err, "."); !strings.Contains(got, c.want) {
			t.Errorf("%s: %s", c.sample, got)
		}
	}
}

func TestCredentialsAreSentInTheirScheme(t *testing.T) {
	for _, c := range []struct{ name, user, password, want string }{
		{"a password", "A.B", "sesame", "Basic QS5COnNlc2FtZQ=="},
		{"an API key", "", "DC.key", "Bearer DC.key"},
	} {
		t.Run(c.name, func(t *testing.T) {
			client := clientOf(t, func(w http.ResponseWriter, r *http.Request) {
				if got := r.Header.Get("Authorization"); got != c.want {
					t.Errorf("got %q, want %q", got, c.want)
				}
				fmt.Fprint(w, `{"data": {"attributes": {"state": "findable"}}}`)
			})
			client.User, client.Password = c.user, c.password
			if state, err := client.Put(t.Context(), "10.5555/a", Deposit{}); state != "findable" || err != nil {
				t.Errorf("got %q, %v", state, err)
			}
		})
	}
}
