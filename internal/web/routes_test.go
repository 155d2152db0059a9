package web

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/google/go-cmp/cmp"

	"github.com/datagate/datagate/internal/web/site"
)

// table returns the routes, with handlers that cannot be called.
func table() []site.Route { return routes(nil, Options{}) }

func needsToken(r site.Route) bool {
	return r.Access == site.ReviewerToken || r.Access == site.AnyToken
}

func TestOpenAPIDescribesTheRoutes(t *testing.T) {
	document, err := openapi3.NewLoader().LoadFromData(openAPIDocument)
	if err != nil {
		t.Fatal(err)
	}
	if err := document.Validate(t.Context()); err != nil {
		t.Fatal(err)
	}
	// Both maps say of each operation whether it needs a token.
	described := map[string]bool{}
	for path, item := range document.Paths.Map() {
		for method, operation := range item.Operations() {
			if strings.HasPrefix(path, "/api/") {
				described[method+" "+path] = operation.Security != nil && len(*operation.Security) == 1
			}
		}
	}
	routed := map[string]bool{}
	choice := regexp.MustCompile(`\{action:(.*)\}`)
	for _, r := range table() {
		if !strings.HasPrefix(r.Pattern, "/api/") {
			continue
		}
		actions := []string{""}
		if match := choice.FindStringSubmatch(r.Pattern); match != nil {
			actions = strings.Split(match[1], "|")
		}
		for _, action := range actions {
			path := choice.ReplaceAllString(strings.Replace(r.Pattern, ":.+", "", 1), action)
			routed[r.Method+" "+path] = needsToken(r)
		}
	}
	if diff := cmp.Diff(routed, described); diff != "" {
		t.Error(diff)
	}
}

func TestOnlyQuestionsAndSubmissionsAreOpenToStrangers(t *testing.T) {
	open := []string{
		"/api/v1/verify", "/api/v1/check", "/check", "/dv/DataVerifier.cgi", "/api/v1/centers", "/register",
		"/admin/sign-in", "/api/v1/networks", "/network/submit", "/api/v1/citations", "/network/citation/",
		"/api/v1/stationxml/annotate",
	}
	for _, r := range table() {
		sensitive := r.Method != http.MethodGet || strings.HasPrefix(r.Pattern, "/admin")
		guarded := needsToken(r) || r.Access == site.ReviewerSession
		if sensitive && !guarded && !slices.Contains(open, r.Pattern) {
			t.Errorf("%s %s needs no authorisation", r.Method, r.Pattern)
		}
	}
}
