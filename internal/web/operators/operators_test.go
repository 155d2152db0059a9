package operators_test

import (
	"testing"

	"github.com/datagate/datagate/internal/web/webtest"
)

func TestSigningInAndOut(t *testing.T) {
	s := webtest.New(t)
	cookie, key := s.SignIn(t)
	s.Run(t, []webtest.Step{
		{
			Name: "the form", Request: "GET /admin/sign-in",
			Status: 200, Want: []string{`name="token"`},
		},
		{
			Name: "a wrong token", Request: "POST /admin/sign-in", Body: "token=wrong",
			Status: 401, WantNot: []string{"Set-Cookie"},
		},
		{
			Name: "a repository's token", Request: "POST /admin/sign-in", Body: "token=" + s.RepositoryToken(t),
			Status: 403, WantNot: []string{"Set-Cookie"},
		},
		{
			Name: "a reviewer's token", Request: "POST /admin/sign-in", Body: "token=" + webtest.AdminToken,
			Status: 303, Want: []string{"Location: /admin\n", "HttpOnly", "Secure", "SameSite=Lax"},
		},
		{
			Name: "signed in already", Request: "GET /admin/sign-in", Header: cookie,
			Status: 303, Want: []string{"Location: /admin\n"},
		},
		{
			Name: "a center registers", Request: "POST /register", Body: "profile_url=WORLD_URL/profile.xml",
			Status: 201,
		},
		{
			Name: "a network is submitted", Request: "POST /api/v1/networks", Body: `{"code": "GE", "doi": "10.1234/ge"}`,
			Status: 201,
		},
		{
			Name: "both wait in the queue", Request: "GET /admin", Header: cookie,
			Status: 200, Want: []string{"/admin/centers/CDA", "/admin/networks/GE"},
		},
		{
			Name: "the audit trail's page", Request: "GET /admin/audit?center=CDA", Header: cookie,
			Status: 200, Want: []string{"/admin/centers/CDA"}, WantNot: []string{"/admin/networks/GE"},
		},
		{
			Name: "sign out", Request: "POST /admin/sign-out", Header: cookie, Body: key,
			Status: 303, Want: []string{"Max-Age=0"},
		},
		{
			Name: "the session has ended", Request: "GET /admin", Header: cookie,
			Status: 303, Want: []string{"Location: /admin/sign-in"},
		},
	})
}

func TestTokens(t *testing.T) {
	webtest.New(t).Run(t, []webtest.Step{
		{
			Name: "create", Request: "POST /api/v1/tokens", Header: webtest.AsReviewer,
			Body:   `{"name": "bot", "repository": "archive"}`,
			Status: 201, Want: []string{`"token":"`},
		},
		{
			Name: "the name is taken", Request: "POST /api/v1/tokens", Header: webtest.AsReviewer,
			Body:   `{"name": "bot"}`,
			Status: 409,
		},
		{
			Name: "a misspelt field", Request: "POST /api/v1/tokens", Header: webtest.AsReviewer,
			Body:   `{"name": "b", "repo": "archive"}`,
			Status: 400, Want: []string{"this request has no field"},
		},
		{
			Name: "no such repository", Request: "POST /api/v1/tokens", Header: webtest.AsReviewer,
			Body:   `{"name": "b", "repository": "none"}`,
			Status: 422, Want: []string{"there is no repository"},
		},
		{
			Name: "the list has no secret", Request: "GET /api/v1/tokens", Header: webtest.AsReviewer,
			Status: 200, Want: []string{`"bot"`}, WantNot: []string{`"token":"`},
		},
		{
			Name: "revoke", Request: "DELETE /api/v1/tokens/bot", Header: webtest.AsReviewer,
			Status: 204,
		},
		{
			Name: "revoke again", Request: "DELETE /api/v1/tokens/bot", Header: webtest.AsReviewer,
			Status: 404,
		},
		{
			Name: "the audit trail has it", Request: "GET /api/v1/audit", Header: webtest.AsReviewer,
			Status: 200, Want: []string{"bot"}, WantNot: []string{`"before"`},
		},
		{
			Name: "a bad cursor", Request: "GET /api/v1/audit?before=x", Header: webtest.AsReviewer,
			Status: 400, Want: []string{"must be the id of an event"},
		},
	})
}

func TestMonitoring(t *testing.T) {
	s := webtest.New(t)
	s.AdmitCenter(t)
	s.Run(t, []webtest.Step{
		{
			Name: "alive", Request: "GET /healthz",
			Status: 200, Want: []string{"ok\n"},
		},
		{
			Name: "ready", Request: "GET /readyz",
			Status: 200, Want: []string{"ok\n"},
		},
		{
			Name: "metrics by route", Request: "GET /metrics",
			Status: 200, Want: []string{`route="/readyz"`},
		},
		{
			Name: "the status", Request: "GET /api/v1/status",
			Status: 200, Want: []string{`"id":"CDA"`, `"state":"unobserved"`},
		},
		{
			Name: "the status page", Request: "GET /status",
			Status: 200, Want: []string{"X-ray Archive"},
		},
	})
	s.Parts.Store.Close()
	s.Run(t, []webtest.Step{
		{
			Name: "alive without a database", Request: "GET /healthz",
			Status: 200,
		},
		{
			Name: "but not ready", Request: "GET /readyz",
			Status: 503, Want: []string{"Retry-After: 30", "cannot use its database"},
		},
	})
}
