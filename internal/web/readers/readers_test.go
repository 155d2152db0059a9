package readers_test

import (
	"testing"

	"github.com/datagate/datagate/internal/web"
	"github.com/datagate/datagate/internal/web/webtest"
)

func TestResolving(t *testing.T) {
	s := webtest.New(t)
	s.AdmitCenter(t)
	s.Publish(t, "10.5555/gone", `"aliases": ["ADS/Sa.OWN#gone"]`)
	s.Run(t, []webtest.Step{
		{
			Name: "one location", Request: "GET /resolve/ADS/Sa.CXO%23obs/1",
			Status: 302, Want: []string{"Location: WORLD_URL/data\n", "Cache-Control: no-cache", "Vary: Accept"},
		},
		{
			Name: "ADS's old address", Request: "GET /dv/DataResolver.cgi?ADS/Sa.CXO%23obs/1",
			Status: 302, Want: []string{"Location: WORLD_URL/data\n"},
		},
		{
			Name: "the verdict as JSON", Request: "GET /resolve/ADS/Sa.CXO%23obs/1", Header: webtest.WantsJSON,
			Status: 200, Want: []string{`"status":"known"`}, WantNot: []string{"Location:"},
		},
		{
			Name: "two locations give a menu", Request: "GET /resolve/ADS/Sa.CXO%23obs/twice", Header: webtest.AsBrowser,
			Status: 200, Want: []string{"WORLD_URL/data", "WORLD_URL/mirror", "X-ray Archive"},
		},
		{
			Name: "the center lacks it", Request: "GET /resolve/ADS/Sa.CXO%23other", Header: webtest.AsBrowser,
			Status: 404, Want: []string{"ADS/Sa.CXO#other"},
		},
		{
			Name: "a DOI of others", Request: "GET /resolve/10.1234/a",
			Status: 302, Want: []string{"Location: WORLD_URL/owner\n"},
		},
		{
			Name: "withdraw a record", Request: "POST /api/v1/records/10.5555/gone/withdraw", Header: webtest.AsReviewer,
			Body:   `{"reason": "Badly calibrated"}`,
			Status: 200,
		},
		{
			Name: "its tombstone is its landing page", Request: "GET /resolve/ADS/Sa.OWN%23gone",
			Header: webtest.AsBrowser,
			Status: 410, Want: []string{"Badly calibrated", "Data of 10.5555/gone"},
		},
		{
			Name: "enter a network without a DOI", Request: "POST /api/v1/networks/imports", Header: webtest.AsReviewer,
			Body:   `{"networks": [{"network": {"code": "NO"}}]}`,
			Status: 200, Want: []string{`"created":1`},
		},
		{
			Name: "it gets the network's page", Request: "GET /resolve/FDSN:NO", Header: webtest.AsBrowser,
			Status: 200, Want: []string{"Network NO", "It has no DOI."},
		},
	})
}

func TestTheLookupFormLeadsToThePermanentLink(t *testing.T) {
	webtest.New(t).Run(t, []webtest.Step{
		{
			Name: "an identifier", Request: "GET /resolve?id=ADS/Sa.CXO%23obs/1",
			Status: 303, Want: []string{"Location: /resolve/ADS/Sa.CXO%23obs/1\n"},
		},
		{
			Name: "two halves of a link", Request: "GET /resolve?id=ADS/Sa.CXO&part=obs/1",
			Status: 303, Want: []string{"Location: /resolve/ADS/Sa.CXO%23obs/1\n"},
		},
		{
			Name: "the menu is asked for", Request: "GET /resolve?id=10.1234/a&menu=1",
			Status: 303, Want: []string{"Location: /resolve/10.1234/a?menu=1\n"},
		},
		{
			Name: "nothing was typed", Request: "GET /resolve?id=",
			Status: 303, Want: []string{"Location: /\n"},
		},
	})
}

func TestTheHomePageOffersExamples(t *testing.T) {
	for _, c := range []struct {
		name          string
		tour          []web.Example
		want, wantNot []string
	}{
		{"of the centers", nil, []string{"ADS/Sa.CXO#obs/1<", "X-ray Archive"}, []string{"demonstration"}},
		{"of the demo", []web.Example{{Label: "Try me"}}, []string{"Try me", "demonstration"}, []string{"X-ray"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := webtest.New(t, func(o *web.Options) { o.Tour = c.tour })
			s.AdmitCenter(t)
			s.Do(t, webtest.Step{Request: "GET /", Status: 200, Want: c.want, WantNot: c.wantNot})
		})
	}
}
