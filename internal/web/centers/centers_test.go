package centers_test

import (
	"testing"

	"github.com/datagate/datagate/internal/web/webtest"
)

const registration = `{"profile_url": "WORLD_URL/profile.xml"}`

func TestACentersLifeInTheAPI(t *testing.T) {
	webtest.New(t).Run(t, []webtest.Step{
		{
			Name: "no URL", Request: "POST /api/v1/centers", Body: "{}",
			Status: 422, Want: []string{"profile_url is missing"},
		},
		{
			Name: "a URL without a profile", Request: "POST /api/v1/centers", Body: `{"profile_url": "WORLD_URL/none"}`,
			Status: 422, Want: []string{"no profile was found at this URL"},
		},
		{
			Name: "a stranger sends the profile itself", Request: "POST /api/v1/centers",
			Header: "Content-Type: application/xml", Body: webtest.Profile,
			Status: 401, Want: []string{"only a reviewer may send a profile itself"},
		},
		{
			Name: "register", Request: "POST /api/v1/centers", Body: registration,
			Status: 201, Want: []string{"Location: https://gateway.example/api/v1/centers/CDA", `"state":"pending"`},
		},
		{
			Name: "the public sees nothing that waits", Request: "GET /api/v1/centers/CDA",
			Status: 200, Want: []string{`"state":"pending"`}, WantNot: []string{"X-ray Archive"},
		},
		{
			Name: "a reviewer sees it all", Request: "GET /api/v1/centers/CDA", Header: webtest.AsReviewer,
			Status: 200, Want: []string{"X-ray Archive", "private@archive.example"},
		},
		{
			Name: "a stranger cannot approve", Request: "POST /api/v1/centers/CDA/approve",
			Status: 401, Want: []string{"Www-Authenticate: Bearer"},
		},
		{
			Name: "approve", Request: "POST /api/v1/centers/CDA/approve", Header: webtest.AsReviewer,
			Status: 200, Want: []string{`"state":"approved"`},
		},
		{
			Name: "the list has no e-mail address", Request: "GET /api/v1/centers",
			Status: 200, Want: []string{"X-ray Archive"}, WantNot: []string{"private@archive.example"},
		},
		{
			Name: "nor have the merged profiles", Request: "GET /dv/admin/profiles.xml",
			Status: 200, Want: []string{"<datacenters>", "X-ray Archive"}, WantNot: []string{"private@archive.example"},
		},
		{
			Name: "nor has its page", Request: "GET /centers/CDA",
			Status: 200, Want: []string{"All X-ray data."}, WantNot: []string{"private@archive.example"},
		},
		{
			Name: "the page of all centers", Request: "GET /centers",
			Status: 200, Want: []string{"X-ray Archive", "Sa.CXO"},
		},
		{
			Name: "the facility table", Request: "GET /dv/facilities.txt",
			Status: 200, Want: []string{"Sa.CXO served by CDA"},
		},
		{
			Name: "enter a facility", Request: "POST /api/v1/facilities", Header: webtest.AsReviewer,
			Body:   `{"id": "Sa.HST", "description": "Hubble"}`,
			Status: 200, Want: []string{`"description":"Hubble","centers":[]`},
		},
		{
			Name: "harvest", Request: "POST /api/v1/centers/CDA/harvest", Header: webtest.AsReviewer,
			Status: 200, Want: []string{`"version":1`},
		},
		{
			Name: "the versions", Request: "GET /api/v1/centers/CDA/versions", Header: webtest.AsReviewer,
			Status: 200, Want: []string{`{"versions":[{`},
		},
		{
			Name: "a version is plain text", Request: "GET /api/v1/centers/CDA/versions/1", Header: webtest.AsReviewer,
			Status: 200, Want: []string{"Content-Type: text/plain", "<id>CDA</id>"},
		},
		{
			Name: "no such version", Request: "GET /api/v1/centers/CDA/versions/2", Header: webtest.AsReviewer,
			Status: 404, Want: []string{"has the versions 1 to 1"},
		},
		{
			Name: "move", Request: "POST /api/v1/centers/CDA/move", Header: webtest.AsReviewer,
			Body:   `{"profile_url": "WORLD_URL/profile.xml?new"}`,
			Status: 200, Want: []string{"profile.xml?new"},
		},
		{
			Name: "suspend", Request: "POST /api/v1/centers/CDA/suspend", Header: webtest.AsReviewer,
			Body:   `{"reason": "Moving"}`,
			Status: 200, Want: []string{`"state":"suspended"`},
		},
		{
			Name: "no such center", Request: "GET /api/v1/centers/NONE",
			Status: 404, Want: []string{"NONE"},
		},
	})
}

func TestACentersLifeOnThePages(t *testing.T) {
	s := webtest.New(t)
	cookie, key := s.SignIn(t)
	s.Run(t, []webtest.Step{
		{
			Name: "the form", Request: "GET /register",
			Status: 200, Want: []string{`name="profile_url"`},
		},
		{
			Name: "a refused form comes back filled", Request: "POST /register", Body: "profile_url=WORLD_URL/none",
			Status: 422, Want: []string{`value="WORLD_URL/none"`},
		},
		{
			Name: "register", Request: "POST /register", Body: "profile_url=WORLD_URL/profile.xml",
			Status: 201, Want: []string{"Registered"},
		},
		{
			Name: "a stranger is sent to sign in", Request: "GET /admin/centers/CDA",
			Status: 303, Want: []string{"Location: /admin/sign-in"},
		},
		{
			Name: "the review page", Request: "GET /admin/centers/CDA", Header: cookie,
			Status: 200, Want: []string{"Review CDA", "private@archive.example"},
		},
		{
			Name: "reject", Request: "POST /admin/centers/CDA/reject", Header: cookie,
			Body:   key + "&reason=Unknown+sender&version=1",
			Status: 303, Want: []string{"Location: /admin/centers/CDA"},
		},
		{
			Name: "the reason is kept", Request: "GET /admin/centers/CDA", Header: cookie,
			Status: 200, Want: []string{"Unknown sender"},
		},
		{
			Name: "the public list leaves it out", Request: "GET /api/v1/centers",
			Status: 200, Want: []string{`{"centers":[]}`},
		},
		{
			Name: "enter a facility", Request: "POST /admin/facilities", Header: cookie, Body: key + "&id=Sa.HST",
			Status: 303, Want: []string{"Location: /admin#facilities"},
		},
		{
			Name: "nobody serves it", Request: "GET /dv/facilities.txt",
			Status: 200, Want: []string{"Sa.HST not served at present"},
		},
		{
			Name: "no such center", Request: "POST /admin/centers/NONE/move", Header: cookie,
			Body:   key + "&profile_url=WORLD_URL/profile.xml",
			Status: 404,
		},
	})
}

func TestAReviewerCanSendTheProfileItself(t *testing.T) {
	webtest.New(t).Run(t, []webtest.Step{
		{
			Name: "a broken one", Request: "POST /api/v1/centers",
			Header: webtest.AsReviewer + "\nContent-Type: application/xml", Body: "<datacenter>",
			Status: 422, Want: []string{`"problems":[`},
		},
		{
			Name: "a good one", Request: "POST /api/v1/centers",
			Header: webtest.AsReviewer + "\nContent-Type: application/xml", Body: webtest.Profile,
			Status: 201, Want: []string{`"id":"CDA"`}, WantNot: []string{"profile_url"},
		},
	})
}
