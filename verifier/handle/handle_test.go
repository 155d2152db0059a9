package handle

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/netip"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

// asker returns a function that puts a DOI to the server, and sums the reply up in one line.
func asker(t *testing.T, server http.HandlerFunc) func(doi string) string {
	client := fetch.New(fetch.Options{Timeout: time.Minute, Allow: []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}})
	t.Cleanup(client.Close)
	s := New(client.Polite(fetch.Manners{AtOnce: 1}), testenv.Serve(t, server))
	return func(doi string) string {
		id, _ := identifier.Parse(doi)
		replies, err := s.Ask(t.Context(), []identifier.ID{id})
		if err != nil {
			return "error: " + err.Error()
		}
		reply := verifier.Match([]identifier.ID{id}, replies)[0]
		return strings.Join(strings.Fields(fmt.Sprint(reply.Status, " ", reply.DOI, " ", reply.URLs, " ", reply.Note)), " ")
	}
}

func TestRecordings(t *testing.T) {
	const sage = "known 10.1/x [http://journals.sagepub.com/doi/10.1177/0020720920940575]"
	for _, c := range []struct {
		file   string
		status int
		want   string
	}{
		{"handle/doi.org-200-crossref.json", 200, sage},
		{"handle/doi.org-200-type-URL.json", 200, sage},
		{"handle/doi.org-200-shortdoi-alias.json", 200,
			"known 10.1021/JACS.5C01100 [https://a.example/full] it is an alias of 10.1021/JACS.5C01100"},
		{"handle/doi.org-404.json", 404, "unknown []"},
		{"handle/b2handle-with_10320LOC.json", 200, "known 10.1/x [http://foo.bar " +
			"http://clipc-services.ceda.ac.uk/testdata/v1/novar_fx_dummy_historical_r5i1p1_CHECKCONNEG.nc]"},
		{"handle/b2handle-with_empty_10320LOC.json", 200, "known 10.1/x []"},
		{"handle/datacite-test-200.json", 200, "known 10.1/x [https://blog.datacite.org/data-driven-development/]"},
		{"handle/datacite-test-404.json", 404, "unknown []"},
		{"handle/datacite-test-400.json", 400,
			"unavailable [] it answered with the response code 301 That prefix doesn't live here"},
		{"handle/datacite-test-500.json", 500, "unavailable [] it answered with the response code 2 HandleException"},
		{"crossref/works-429.txt", 429, "HTTP 429"},
		{"crossref/works-404.txt", 404, "HTTP 404"},
		{"datacite/api/get-404.json", 404, "HTTP 404"},
	} {
		recording := testenv.Sample(t, c.file)
		got := asker(t, func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Path == "/api/handles/10.1021/JACS.5C01100" {
				fmt.Fprint(w, found("URL", "https://a.example/full"))
				return
			}
			w.WriteHeader(c.status)
			w.Write(recording)
		})("10.1/x")
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: %s\nwant %s", c.file, got, c.want)
		}
	}
}

// found is a record with pairs of type and value, in falling order of index.
func found(pairs ...string) string {
	var values []any
	for i := len(pairs) - 2; i >= 0; i -= 2 {
		values = append(
			values,
			map[string]any{
				"index": i,
				"type":  pairs[i],
				"ttl":   "2030-01-01",
				"data":  map[string]string{"format": "string", "value": pairs[i+1]},
			},
		)
	}
	record, _ := json.Marshal(map[string]any{"responseCode": 1, "values": values})
	return string(record)
}

func TestRecords(t *testing.T) {
	const a, b = "https://a.example", "https://b.example"
	for _, c := range []struct {
		status     int
		body, want string
	}{
		{200, found("URL", a, "URL", b), "known 10.1/x [" + a + " " + b + "]"},
		{200, found("10320/loc", `<locations><location href="`+b+`" weight="0"/>`+
			`<location href_template="`+b+`/{hdl}"/><location href="`+a+`"/></locations>`, "URL", a),
			"known 10.1/x [" + a + " " + b + "/10.1/x " + b + "]"},
		{200, found("URL", a, "10320/loc", `<locations><location href="`+b+`">`), "known 10.1/x [" + a + "]"},
		{200, found("URL", "javascript:alert(1)"), "known 10.1/x [] a location was ignored"},
		{200, found("HS_ALIAS", "10.1/x"), "unavailable [] its aliases go on for more than 4 steps"},
		{200, `{"responseCode": 1, "values": [{"type": "URL", ` +
			`"data": {"format": "base64", "value": "aHR0cHM6Ly9hLmV4YW1wbGU="}}]}`, "[" + a + "]"},
		{200, `{"responseCode": 200}`, "known 10.1/x []"},
		{503, `{"responseCode": 100}`, "error"},
		{200, `<html>Maintenance`, "error"},
		{200, `{}`, "error"},
	} {
		got := asker(
			t,
			func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(c.status); fmt.Fprint(w, c.body) },
		)(
			"10.1/x",
		)
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: %s\nwant %s", c.body, got, c.want)
		}
	}
}

func TestRetryAfterIsHonoured(t *testing.T) {
	for _, value := range []string{"600", time.Now().Add(time.Hour).UTC().Format(http.TimeFormat)} {
		var calls atomic.Int32
		ask := asker(t, func(w http.ResponseWriter, _ *http.Request) {
			calls.Add(1)
			w.Header().Set("Retry-After", value)
			w.WriteHeader(http.StatusTooManyRequests)
		})
		ask("10.1/a")
		if got := ask("10.1/b"); !strings.Contains(got, "unavailable") || !strings.Contains(got, "asked for a pause") ||
			calls.Load() != 1 {
			t.Errorf("%s, after %d calls", got, calls.Load())
		}
	}
}

func TestTheServerIsAskedForTheDOIAsItIs(t *testing.T) {
	var asked atomic.Value
	ask := asker(t, func(w http.ResponseWriter, r *http.Request) { asked.Store(r.URL.Path); fmt.Fprint(w, found()) })
	testenv.Property(t, func(t *rapid.T) {
		doi := "10.1/" + rapid.StringMatching(`[a./?#%+;<é&]{1,8}`).Draw(t, "suffix")
		if ask(doi); asked.Load() != "/api/handles/"+doi {
			t.Fatalf("asked for %s", asked.Load())
		}
	})
}

func FuzzRecord(f *testing.F) {
	f.Add(
		found(
			"URL",
			"https://a.example",
			"10320/loc",
			`<locations><location weight="NaN" href_template="x{hdl}"/></locations>`,
		),
	)
	f.Fuzz(func(t *testing.T, body string) {
		var r record
		json.Unmarshal([]byte(body), &r)
		for _, url := range r.urls("10.1/x") {
			if url == "" {
				t.Error("an empty URL")
			}
		}
	})
}

func TestAPanicIsAnError(t *testing.T) {
	id, _ := identifier.Parse("10.1/x")
	_, err := New(nil, "http://127.0.0.1").Ask(t.Context(), []identifier.ID{id}) // the nil client panics
	if err == nil || !strings.Contains(err.Error(), "internal error") {
		t.Errorf("error %v", err)
	}
}
