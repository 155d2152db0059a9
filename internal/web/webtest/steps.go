package webtest

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/auth"
)

// Headers that many steps send.
const (
	AsReviewer = "Authorization: Bearer " + AdminToken
	AsBrowser  = "Accept: text/html"
	WantsJSON  = "Accept: application/json"
	AsForm     = "Content-Type: application/x-www-form-urlencoded"
)

// Step is a request, and what its response must be.
type Step struct {
	Name string
	// Request is a method and a target, as in "GET /centers".
	Request string
	// Header has one line for each header, as in "Accept: text/html".
	Header string
	Body   string

	Status int
	// Want and WantNot are looked for in the response's header lines and body.
	Want, WantNot []string
}

// Run takes the steps in order, each as a subtest. A step sees what the earlier ones have changed.
func (s *Site) Run(t *testing.T, steps []Step) {
	t.Helper()
	for _, step := range steps {
		t.Run(step.Name, func(t *testing.T) { s.Do(t, step) })
	}
}

// Do takes one step, and returns its response.
func (s *Site) Do(t *testing.T, step Step) *httptest.ResponseRecorder {
	t.Helper()
	method, target, _ := strings.Cut(step.Request, " ")
	request := httptest.NewRequestWithContext(t.Context(), method, target, strings.NewReader(s.World.expand(step.Body)))
	for line := range strings.Lines(step.Header) {
		name, value, _ := strings.Cut(line, ":")
		request.Header.Add(name, strings.TrimSpace(value))
	}
	response := httptest.NewRecorder()
	s.handler.ServeHTTP(response, request)

	var headers strings.Builder
	must(t, response.Header().Write(&headers))
	got := strings.ReplaceAll(headers.String(), "\r\n", "\n") + "\n" + response.Body.String()
	var faults []string
	if response.Code != step.Status {
		faults = append(faults, fmt.Sprintf("has the status %d, want %d", response.Code, step.Status))
	}
	for _, want := range step.Want {
		if !strings.Contains(got, s.World.expand(want)) {
			faults = append(faults, fmt.Sprintf("lacks %q", want))
		}
	}
	for _, unwanted := range step.WantNot {
		if strings.Contains(got, s.World.expand(unwanted)) {
			faults = append(faults, fmt.Sprintf("has %q", unwanted))
		}
	}
	if faults != nil {
		t.Errorf("the response to %s %s:\n%s", step.Request, strings.Join(faults, ", "), got)
	}
	return response
}

// AdmitCenter registers and approves the [World]'s center.
func (s *Site) AdmitCenter(t *testing.T) {
	t.Helper()
	registration := `{"profile_url": "` + WorldURL + `/profile.xml"}`
	s.Do(t, Step{Request: "POST /api/v1/centers", Body: registration, Status: http.StatusCreated})
	s.Do(t, Step{Request: "POST /api/v1/centers/CDA/approve", Header: AsReviewer, Status: http.StatusOK})
}

// Record returns a record as JSON, with DataCite's mandatory fields and any further ones.
func Record(doi string, fields ...string) string {
	mandatory := fmt.Sprintf(`"identifier": %q, "title": "Data of %s", "creator": "C", "publisher": "P", "year": 2020`,
		doi, doi)
	return "{" + strings.Join(append([]string{mandatory}, fields...), ", ") + "}"
}

// Publish adds a [Record] to the repository "archive".
func (s *Site) Publish(t *testing.T, doi string, fields ...string) {
	t.Helper()
	s.Do(t, Step{
		Request: "POST /api/v1/repositories/archive/records?publish=true", Header: AsReviewer,
		Body: Record(doi, fields...), Status: http.StatusCreated,
	})
}

// SignIn returns a reviewer's Cookie header, and the field that the session's forms must carry.
func (s *Site) SignIn(t *testing.T) (cookie, formKey string) {
	t.Helper()
	response := s.Do(t, Step{Request: "POST /admin/sign-in", Body: "token=" + AdminToken, Status: http.StatusSeeOther})
	set, err := http.ParseSetCookie(response.Header().Get("Set-Cookie"))
	must(t, err)
	return "Cookie: " + set.Name + "=" + set.Value, "form_key=" + url.QueryEscape(auth.Session(set.Value).FormKey())
}

// RepositoryToken returns the secret of a new token for the repository "archive".
func (s *Site) RepositoryToken(t *testing.T) string {
	t.Helper()
	_, secret, err := s.Parts.Keeper.Create(t.Context(), "pipeline", "archive", "admin")
	must(t, err)
	return secret
}
