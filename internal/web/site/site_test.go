package site

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"testing"
	"testing/fstest"
	"testing/synctest"
	"time"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/catalog"
)

func newSite(t *testing.T, options Options) *Site {
	t.Helper()
	options.BaseURL = "https://gateway.example"
	options.Logger = slog.New(slog.DiscardHandler)
	s, err := New(options)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func get(target string) *http.Request { return httptest.NewRequest(http.MethodGet, target, nil) }

func TestErrorsBecomeStatuses(t *testing.T) {
	s := newSite(t, Options{})
	for _, c := range []struct {
		name   string
		err    error
		status int
		detail string
	}{
		{"a problem", api.Problemf(415, "send JSON"), 415, "send JSON"},
		{"a wrapped error", fmt.Errorf("%w: GE", ErrNoPage), 404, "there is nothing at this address: GE"},
		{"a stale revision", catalog.ErrStale, 412, catalog.ErrStale.Error()},
		{"the client has left", context.Canceled, 499, "context canceled"},
		{"an unknown error stays secret", errors.New("a password"), 500, "the gateway failed; its log has the cause"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := s.Problem(get("/"), c.err); got.Status != c.status || got.Detail != c.detail {
				t.Errorf("got %d %q, want %d %q", got.Status, got.Detail, c.status, c.detail)
			}
		})
	}
}

func TestTwoPagesCannotShareAName(t *testing.T) {
	files := fstest.MapFS{"templates/error.html": {}}
	_, err := New(Options{BaseURL: "https://gateway.example", Templates: []fs.FS{files}})
	if err == nil || err.Error() != "two pages are named error" {
		t.Errorf("got %v", err)
	}
}

func TestOnlyTrustedProxiesNameTheClient(t *testing.T) {
	s := newSite(t, Options{TrustedProxies: []netip.Prefix{netip.MustParsePrefix("10.0.0.0/8")}})
	for _, c := range []struct{ name, peer, forwardedFor, want string }{
		{"a stranger", "192.0.2.1:1", "192.0.2.9", "192.0.2.1/32"},
		{"two trusted proxies", "10.0.0.1:1", "192.0.2.8, 192.0.2.9, 10.0.0.2", "192.0.2.9/32"},
		{"a broken header", "10.0.0.1:1", "junk", "10.0.0.1/32"},
		{"an IPv6 subscriber", "[2001:db8::1:2]:1", "", "2001:db8::/64"},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := get("/")
			r.RemoteAddr = c.peer
			r.Header.Set("X-Forwarded-For", c.forwardedFor)
			if got := s.Client(r).String(); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

func TestAnAllowanceReturnsWithTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := newLimiter(60, "things")
		client := netip.MustParsePrefix("192.0.2.1/32")
		other := netip.MustParsePrefix("192.0.2.2/32")
		for _, step := range []struct {
			name     string
			wait     time.Duration
			client   netip.Prefix
			take     int
			admitted bool
		}{
			{"the whole allowance", 0, client, 60, true},
			{"one more", 0, client, 1, false},
			{"another client's", 0, other, 60, true},
			{"eleven after ten seconds", 10 * time.Second, client, 11, false},
			{"ten after ten seconds", 0, client, 10, true},
			{"one after two minutes", 2 * time.Minute, client, 1, true},
		} {
			time.Sleep(step.wait)
			if err := l.take(step.client, step.take); (err == nil) != step.admitted {
				t.Errorf("%s: got %v", step.name, err)
			}
		}
		if len(l.clients) != 1 {
			t.Errorf("%d clients are remembered, want only the last", len(l.clients))
		}
	})
}

func TestPreferringJSON(t *testing.T) {
	for accept, want := range map[string]bool{
		"":                                  false,
		"*/*":                               false,
		"Application/JSON":                  true,
		"text/html, application/json":       false,
		"text/html;q=0.5, application/json": true,
		"application/json;q=0":              false,
		"application/json-patch+json":       false,
	} {
		r := get("/")
		r.Header.Set("Accept", accept)
		if got := PrefersJSON(r); got != want {
			t.Errorf("Accept: %s gave %t", accept, got)
		}
	}
}

func TestPaginate(t *testing.T) {
	type position struct {
		first, last    int
		previous, next string
	}
	for _, c := range []struct {
		name, query string
		total       int
		static      bool
		want        position
	}{
		{"an empty list", "", 0, false, position{1, 0, "", ""}},
		{"the first page", "", 120, false, position{1, 50, "", "?files=2#files"}},
		{"the search is kept", "files=2&q=x", 120, false, position{51, 100, "?files=1&q=x#files", "?files=3&q=x#files"}},
		{"beyond the end", "files=9", 120, false, position{101, 120, "?files=2#files", ""}},
		{"a static copy", "files=2", 120, true, position{1, 120, "", ""}},
	} {
		t.Run(c.name, func(t *testing.T) {
			page := Paginate(newSite(t, Options{Static: c.static}), get("/?"+c.query), "files", make([]int, c.total))
			got := position{page.First, page.Last, page.Previous, page.Next}
			if got != c.want || len(page.Items) != c.want.last-c.want.first+1 {
				t.Errorf("got %+v with %d items, want %+v", got, len(page.Items), c.want)
			}
		})
	}
}

func TestParameters(t *testing.T) {
	for _, c := range []struct{ name, query, want string }{
		{"defaults", "", "false 10 <nil>"},
		{"values", "dry_run=true&limit=99", "true 99 <nil>"},
		{"a misspelt name", "dryrun=true", `false 10 there is no parameter "dryrun" here, only dry_run, limit`},
		{"a number too large", "limit=100", "false 10 the parameter limit must be a number from 1 to 99"},
		{"the first error wins", "dry_run=&limit=0", "false 10 the parameter dry_run must be true or false"},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := ParametersOf(get("/?" + c.query))
			p.Only("dry_run", "limit")
			dryRun := p.Flag("dry_run")
			limit := p.Number("limit", 10, 99)
			if got := fmt.Sprint(dryRun, limit, p.Err()); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

func TestTextsForPages(t *testing.T) {
	for _, c := range []struct{ name, got, want string }{
		{"no sentence", Sentence(""), ""},
		{"a sentence", Sentence("école is down"), "École is down."},
		{"a question", Sentence("is it up?"), "Is it up?"},
		{"a stray percent sign", Unescape("100%"), "100%"},
		{"an FTP location", string(locationURL("ftp://a.example/x")), "ftp://a.example/x"},
		{"a script is no location", string(locationURL("javascript:alert(1)")), ""},
		{"a URL in a note", string(pieces("see https://a.example/x now")[1].URL), "https://a.example/x"},
		{"a URL before a full stop", string(pieces("see https://a.example/x.")[1].URL), ""},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, c.got, c.want)
		}
	}
}

func TestARedirectKeepsItsTarget(t *testing.T) {
	w := httptest.NewRecorder()
	Redirect(w, http.StatusFound, "https://a.example//x/./é")
	if got := w.Header().Get("Location"); got != "https://a.example//x/./%C3%A9" {
		t.Errorf("got %s", got)
	}
}
