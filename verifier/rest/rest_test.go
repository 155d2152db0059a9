package rest

import (
	"io"
	"net/http"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

func newSource(t *testing.T, service http.HandlerFunc) verifier.Source {
	client := fetch.New(fetch.Options{Timeout: time.Minute, Allow: []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}})
	t.Cleanup(client.Close)
	return New(client, testenv.Serve(t, service))
}

func answering(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		w.WriteHeader(status)
		io.WriteString(w, body)
	}
}

func TestResultsBecomeReplies(t *testing.T) {
	for _, c := range []struct {
		name, result string
		want         verifier.Reply
	}{
		{
			"a yes keeps its locations and drops its notes",
			`"status": "known", "locations": [{"url": "u"}, {"url": "m"}], "notes": ["stale"]`,
			verifier.Reply{Status: verifier.Known, URLs: []string{"u", "m"}},
		},
		{
			"a no keeps its notes", `"status": "unknown", "notes": ["Not here.", "Sorry."]`,
			verifier.Reply{Status: verifier.Unknown, Note: "Not here. Sorry."},
		},
		{"a status in capitals", `"status": "WITHDRAWN"`, verifier.Reply{Status: verifier.Withdrawn}},
		{
			"mistakes in optional fields", `"status": "invalid", "notes": "text", "checked_at": 1`,
			verifier.Reply{Status: verifier.Invalid},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			answer := "\xef\xbb\xbf" + `{"results": [{"input": "a", ` + c.result + `}]}`
			got, err := newSource(t, answering(http.StatusOK, answer)).Ask(t.Context(), nil)
			c.want.Input = "a"
			if diff := cmp.Diff([]verifier.Reply{c.want}, got, cmp.AllowUnexported(c.want)); err != nil || diff != "" {
				t.Errorf("%v\n%s", err, diff)
			}
		})
	}
}

func TestFailuresAreAdvice(t *testing.T) {
	for _, c := range []struct {
		name       string
		status     int
		body, want string
	}{
		{"a bad status", 503, `{"results": []}`, "HTTP 503"},
		{"a web page", 200, " <html>", "it answered HTML or XML, not JSON"},
		{"no results", 200, `{}`, `not JSON of the form {"results"`},
		{"half an answer", 200, `{"results": [`, "not JSON of the form"},
		{"binary", 200, "PK\x03\x04", "its answer is not JSON"},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, err := newSource(t, answering(c.status, c.body)).Ask(t.Context(), nil)
			if err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("error %v, want %q", err, c.want)
			}
		})
	}
}

func TestTheRequestNamesTheIdentifiersAndTheGateways(t *testing.T) {
	s := newSource(t, func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		got := r.Method + " " + r.Header.Get(fetch.ViaHeader) + " " + string(body)
		if want := `POST first {"identifiers":["ADS/Sa.CXO#1"]}`; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
		io.WriteString(w, `{"results": []}`)
	})
	id, _ := identifier.Parse("ivo://ADS/Sa.CXO#1")
	if _, err := s.Ask(fetch.WithVia(t.Context(), []string{"first"}), []identifier.ID{id}); err != nil {
		t.Error(err)
	}
}

func TestAPanicIsAnError(t *testing.T) {
	_, err := New(nil, "http://127.0.0.1/").Ask(t.Context(), nil) // the nil client panics
	if err == nil || !strings.Contains(err.Error(), "internal error") {
		t.Errorf("error %v", err)
	}
}
