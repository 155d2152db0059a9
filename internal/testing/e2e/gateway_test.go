package e2e

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/routers"
	"github.com/getkin/kin-openapi/routers/gorillamux"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

const (
	adminToken = "the-token-of-the-tests"
	asReviewer = "Authorization: Bearer " + adminToken
	asBrowser  = "Accept: text/html,*/*;q=0.8"
	asForm     = "Content-Type: application/x-www-form-urlencoded"

	obs     = "ADS/Sa.CXO#obs/927"
	obsLink = "/resolve/ADS/Sa.CXO%23obs/927"
)

type gateway struct {
	*process
	t     testing.TB
	flags []string
}

func startGateway(t testing.TB, flags ...string) *gateway {
	t.Helper()
	if !slices.ContainsFunc(flags, func(flag string) bool { return strings.HasPrefix(flag, "--database=") }) {
		flags = append([]string{"--database=" + testenv.Database(t)}, flags...)
	}
	g := &gateway{t: t, flags: append([]string{
		"serve", "--listen=127.0.0.1:0", "--admin-token=" + adminToken,
		"--allow-networks=127.0.0.0/8", "--upstream-timeout=30s",
	}, flags...)}
	g.process = start(t, binary, g.flags...)
	return g
}

// onEachDatabase runs a test with a gateway on SQLite, and with one on PostgreSQL.
func onEachDatabase(t *testing.T, test func(t *testing.T, g *gateway), flags ...string) {
	t.Parallel()
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		test(t, startGateway(t, append([]string{"--database=" + database}, flags...)...))
	})
}

// crash kills the gateway, and starts it again on the same database.
func (g *gateway) crash(flags ...string) {
	g.kill()
	g.process = start(g.t, binary, append(g.flags, flags...)...)
}

type response struct {
	*http.Response
	body string
}

var noRedirects = &http.Client{
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

// send makes a request such as "GET /centers", and holds the answer to its
// status (unless that is 0) and to openapi.json.
func (g *gateway) send(wantStatus int, line, body string, headers ...string) response {
	g.t.Helper()
	method, path, _ := strings.Cut(line, " ")
	request, err := http.NewRequest(method, g.URL+path, strings.NewReader(body))
	if err != nil {
		g.t.Fatal(err)
	}
	for _, header := range headers {
		name, value, _ := strings.Cut(header, ": ")
		request.Header.Set(name, value)
	}
	answer, err := noRedirects.Do(request)
	if err != nil {
		g.t.Fatal(err)
	}
	defer answer.Body.Close()
	content, _ := io.ReadAll(answer.Body)
	if wantStatus != 0 && answer.StatusCode != wantStatus {
		g.t.Fatalf("%s: status %d, want %d:\n%.2000s", line, answer.StatusCode, wantStatus, content)
	}
	g.conform(method, path, answer, content)
	return response{answer, string(content)}
}

var description = sync.OnceValues(func() (routers.Router, error) {
	document, err := openapi3.NewLoader().LoadFromFile("../../web/openapi.json")
	if err != nil {
		return nil, err
	}
	closed := false // so that a field which is not described fails the test
	for _, schema := range document.Components.Schemas {
		schema.Value.AdditionalProperties.Has = &closed
	}
	document.Servers = nil
	return gorillamux.NewRouter(document)
})

// namedInPath finds an identifier, whose slashes OpenAPI's paths cannot express.
var namedInPath = regexp.MustCompile(`^(/api/v1/(?:records|history|articles)/).*?(/[a-z-]+)?$`)

func (g *gateway) conform(method, path string, answer *http.Response, content []byte) {
	g.t.Helper()
	router, err := description()
	if err != nil {
		g.t.Fatal(err)
	}
	if strings.HasPrefix(path, "/resolve/") {
		path = "/resolve/x"
	}
	if match := namedInPath.FindStringSubmatch(path); match != nil {
		path = match[1] + "x"
		if method == http.MethodPost {
			path += match[2]
		}
	}
	mediaType := answer.Header.Get("Content-Type")
	route, _, err := router.FindRoute(httptest.NewRequest(method, path, nil))
	if err != nil || mediaType != "application/json" && mediaType != "application/problem+json" {
		return
	}
	described := route.Operation.Responses.Status(answer.StatusCode)
	if described == nil {
		described = route.Operation.Responses.Default()
	}
	var value any
	json.Unmarshal(content, &value)
	if media := described.Value.Content.Get(mediaType); media == nil {
		g.t.Errorf("%s %s: openapi.json has no %s for status %d", method, path, mediaType, answer.StatusCode)
	} else if err := media.Schema.Value.VisitJSON(value); err != nil {
		g.t.Errorf("%s %s does not match openapi.json: %v", method, path, err)
	}
}

func decode[T any](t testing.TB, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%v in %.500s", err, text)
	}
	return value
}

func encode(value any) string {
	text, _ := json.Marshal(value)
	return string(text)
}

func (g *gateway) register(profileURL string) string {
	g.t.Helper()
	return decode[api.Center](
		g.t,
		g.send(201, "POST /api/v1/centers", encode(api.Registration{ProfileURL: profileURL})).body,
	).ID
}

func (g *gateway) review(id, action string) api.Center {
	g.t.Helper()
	return decode[api.Center](g.t, g.send(200, "POST /api/v1/centers/"+id+"/"+action, "", asReviewer).body)
}

func (g *gateway) admit(profileURL string) {
	g.t.Helper()
	g.review(g.register(profileURL), "approve")
}

func (g *gateway) verify(request api.VerifyRequest) []verifier.Result {
	g.t.Helper()
	return decode[api.VerifyResponse](g.t, g.send(200, "POST /api/v1/verify", encode(request)).body).Results
}

func (g *gateway) wantStatus(id string, want verifier.Status) verifier.Result {
	g.t.Helper()
	result := g.verify(api.VerifyRequest{Identifiers: []string{id}})[0]
	if result.Status != want {
		g.t.Errorf("%s is %s, want %s: %q", id, result.Status, want, result.Notes)
	}
	return result
}

func (g *gateway) refresh(id string) verifier.Result {
	g.t.Helper()
	return g.verify(api.VerifyRequest{Identifiers: []string{id}, Refresh: true})[0]
}

func (g *gateway) wantRedirect(path, target string) {
	g.t.Helper()
	if got := g.send(302, "GET "+path, "").Header.Get("Location"); got != target {
		g.t.Errorf("%s leads to %s, want %s", path, got, target)
	}
}
