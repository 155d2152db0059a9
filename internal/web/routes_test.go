package web

import (
	"net/http"
	"net/http/httptest"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/google/go-cmp/cmp"
)

func TestOpenAPIDescribesTheRoutes(t *testing.T) {
	document, err := openapi3.NewLoader().LoadFromData(openAPIDocument)
	if err == nil {
		err = document.Validate(t.Context())
	}
	if err != nil {
		t.Fatal(err)
	}
	described, routed := map[string]bool{}, map[string]bool{} // whether each needs a token
	for path, item := range document.Paths.Map() {
		for method, operation := range item.Operations() {
			if strings.HasPrefix(path, "/api/") {
				described[method+" "+path] = operation.Security != nil && len(*operation.Security) == 1
			}
		}
	}
	choice := regexp.MustCompile(`\{action:(.*)\}`)
	for _, r := range new(site).routes() {
		actions := []string{""}
		if match := choice.FindStringSubmatch(r.pattern); match != nil {
			actions = strings.Split(match[1], "|")
		}
		for _, action := range actions {
			if strings.HasPrefix(r.pattern, "/api/") {
				routed[r.method+" "+choice.ReplaceAllString(strings.Replace(r.pattern, ":.+", "", 1), action)] = r.access == token || r.access == anyToken
			}
		}
	}
	if diff := cmp.Diff(routed, described); diff != "" {
		t.Error(diff)
	}
}

func TestOnlyQuestionsAndSubmissionsAreOpenToStrangers(t *testing.T) {
	open := []string{"/api/v1/verify", "/api/v1/check", "/check", "/dv/DataVerifier.cgi", "/api/v1/centers", "/register", "/admin/sign-in",
		"/api/v1/networks", "/network/submit", "/api/v1/citations", "/network/citation/", "/api/v1/stationxml/annotate"}
	for _, r := range new(site).routes() {
		guarded := r.access == token || r.access == anyToken || r.access == session
		if (r.method != http.MethodGet || strings.HasPrefix(r.pattern, "/admin")) && !guarded && !slices.Contains(open, r.pattern) {
			t.Errorf("%s %s needs no authorisation", r.method, r.pattern)
		}
	}
}

func TestOnlyTrustedProxiesNameTheClient(t *testing.T) {
	s := site{Options: Options{TrustedProxies: []netip.Prefix{netip.MustParsePrefix("10.0.0.0/8")}}}
	for _, c := range [][3]string{
		{"192.0.2.1:1", "192.0.2.9", "192.0.2.1/32"},
		{"10.0.0.1:1", "192.0.2.8, 192.0.2.9, 10.0.0.2", "192.0.2.9/32"},
		{"10.0.0.1:1", "junk", "10.0.0.1/32"},
		{"[2001:db8::1:2]:1", "", "2001:db8::/64"},
	} {
		r := httptest.NewRequest(http.MethodGet, "/", nil)
		r.RemoteAddr = c[0]
		r.Header.Set("X-Forwarded-For", c[1])
		if got := s.client(r).String(); got != c[2] {
			t.Errorf("%q: %s", c, got)
		}
	}
}

func TestAnAllowanceReturnsWithTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l, client := newLimiter(60, "things"), netip.MustParsePrefix("192.0.2.1/32")
		if l.take(client, 60) != nil || l.check(client) == nil || l.take(netip.Prefix{}, 60) != nil {
			t.Error("the allowance is not one a client")
		}
		time.Sleep(10 * time.Second)
		if l.take(client, 11) == nil || l.take(client, 10) != nil {
			t.Error("ten seconds did not give ten")
		}
		time.Sleep(2 * time.Minute)
		if l.check(client); len(l.clients) != 1 {
			t.Errorf("%d clients are remembered", len(l.clients))
		}
	})
}
