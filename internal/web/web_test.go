package web_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/datagate/datagate/internal/web"
	"github.com/datagate/datagate/internal/web/webtest"
)

func TestRouting(t *testing.T) {
	webtest.New(t).Run(t, []webtest.Step{
		{
			Name: "no such page", Request: "GET /nothing",
			Status: 404,
			Want: []string{
				"Content-Type: text/html",
				"There is nothing at this address.",
				"X-Content-Type-Options: nosniff",
			},
		},
		{
			Name: "no such route in the API", Request: "GET /api/v1/nothing",
			Status: 404, Want: []string{"Content-Type: application/problem+json"},
		},
		{
			Name: "a wrong method", Request: "DELETE /api/v1/verify",
			Status: 405, Want: []string{"Allow: GET, HEAD, POST\n"},
		},
		{
			Name: "the stylesheet", Request: "GET /static/style.css",
			Status: 200, Want: []string{"Content-Type: text/css", "Etag:"},
		},
		{
			Name: "a script", Request: "GET /static/check.js",
			Status: 200, Want: []string{"javascript"},
		},
		{
			Name: "no such file", Request: "GET /static/none.js",
			Status: 404,
		},
		{
			Name: "the API's description", Request: "GET /openapi.json",
			Status: 200, Want: []string{`"https://gateway.example"`}, WantNot: []string{`"http://127.0.0.1:8080"`},
		},
	})
}

func TestBelowAPathPrefix(t *testing.T) {
	webtest.New(t, func(o *web.Options) { o.BaseURL += "/data/links" }).Run(t, []webtest.Step{
		{
			Name: "with the prefix", Request: "GET /data/links/centers",
			Status: 200, Want: []string{`href="/data/links/static/style.css"`},
		},
		{
			Name: "a proxy has taken it off", Request: "GET /centers",
			Status: 200, Want: []string{`href="/data/links/static/style.css"`},
		},
		{
			Name: "the prefix alone", Request: "GET /data/links",
			Status: 200, Want: []string{"Permanent links from papers to data"},
		},
		{
			Name: "a longer name", Request: "GET /data/linkscenters",
			Status: 404,
		},
		{
			Name: "a redirect", Request: "GET /data/links/admin",
			Status: 303, Want: []string{"Location: /data/links/admin/sign-in"},
		},
	})
}

func TestCachedRedirects(t *testing.T) {
	const link = "GET /resolve/ADS/Sa.CXO%23obs/1"
	s := webtest.New(t)
	s.AdmitCenter(t)
	// The first lookup stores a new answer, which is a change, so only the next one is cached.
	s.Do(t, webtest.Step{Request: link, Status: 302})
	first := s.Do(t, webtest.Step{Request: link, Status: 302, Want: []string{"Location: WORLD_URL/data"}})
	if _, cached := s.Parts.Redirects.Find(strings.TrimPrefix(link, "GET "), time.Now()); !cached {
		t.Fatal("the redirect was not cached")
	}
	calls := s.World.CenterCalls.Load()
	second := s.Do(t, webtest.Step{Request: link, Status: 302})
	if got, want := fmt.Sprint(second.Header()), fmt.Sprint(first.Header()); got != want {
		t.Errorf("the cached redirect has the headers %s, want %s", got, want)
	}
	if s.World.CenterCalls.Load() != calls {
		t.Error("the center was asked again")
	}
	s.Run(t, []webtest.Step{
		{
			Name: "JSON is not answered from the cache", Request: link, Header: webtest.WantsJSON,
			Status: 200, Want: []string{`"status":"known"`},
		},
	})
}
