package site_test

import (
	"testing"

	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/web"
	"github.com/datagate/datagate/internal/web/webtest"
)

func TestWhoMayUseARoute(t *testing.T) {
	s := webtest.New(t)
	cookie, key := s.SignIn(t)
	asArchive := "Authorization: Bearer " + s.RepositoryToken(t)
	s.Run(t, []webtest.Step{
		{
			Name: "an optional token is absent", Request: "GET /api/v1/centers",
			Status: 200, Want: []string{"Cache-Control: no-store"},
		},
		{
			Name: "an optional token is wrong", Request: "GET /api/v1/centers", Header: "Authorization: Bearer wrong",
			Status: 401,
		},
		{
			Name: "any token, and none is sent", Request: "GET /api/v1/repositories/archive/records",
			Status: 401, Want: []string{"a repository's or a reviewer's token"},
		},
		{
			Name: "any token, and a repository's is sent", Request: "GET /api/v1/repositories/archive/records",
			Header: asArchive,
			Status: 200,
		},
		{
			Name: "a repository's token is no reviewer's", Request: "GET /api/v1/tokens", Header: asArchive,
			Status: 403,
		},
		{
			Name: "a cookie does not open the API", Request: "GET /api/v1/tokens", Header: cookie,
			Status: 401,
		},
		{
			Name: "a token does not open the pages", Request: "GET /admin", Header: webtest.AsReviewer,
			Status: 303, Want: []string{"Location: /admin/sign-in"},
		},
		{
			Name: "an unknown session", Request: "GET /admin", Header: "Cookie: datagate_session=old",
			Status: 303,
		},
		{
			Name: "a session", Request: "GET /admin", Header: cookie,
			Status: 200, Want: []string{`name="form_key"`},
		},
		{
			Name: "a form without its key", Request: "POST /admin/sign-out", Header: cookie,
			Status: 403, Want: []string{"not from this sign-in"},
		},
		{
			Name: "a form from another site", Request: "POST /admin/sign-out",
			Header: cookie + "\nSec-Fetch-Site: cross-site", Body: key,
			Status: 403, Want: []string{"sent from another site"},
		},
		{
			Name: "a form with its key", Request: "POST /admin/sign-out", Header: cookie, Body: key,
			Status: 303,
		},
	})
}

func TestLimitsOfOneClient(t *testing.T) {
	s := webtest.New(t, func(o *web.Options) { o.RateLimit = 20 })
	for range 10 {
		s.Do(t, webtest.Step{Request: "GET /api/v1/tokens", Header: "Authorization: Bearer wrong", Status: 401})
	}
	s.Run(t, []webtest.Step{
		{
			Name: "after ten wrong tokens even the right one waits", Request: "GET /api/v1/tokens",
			Header: webtest.AsReviewer,
			Status: 429, Want: []string{"10 wrong tokens a minute", "Retry-After:"},
		},
		{
			Name: "a report takes all searches", Request: "GET /api/v1/repositories/archive/bibliometrics",
			Status: 200,
		},
		{
			Name: "so a search is refused", Request: "GET /api/v1/search",
			Status: 429, Want: []string{"2 searches a minute"},
		},
	})
}

func TestALoopOfGatewaysEnds(t *testing.T) {
	const verify = "GET /api/v1/verify?id=10.1234/a"
	via := fetch.ViaHeader + ": "
	webtest.New(t).Run(t, []webtest.Step{
		{
			Name: "through another gateway", Request: verify, Header: via + "other",
			Status: 200, Want: []string{`"status":"known"`},
		},
		{
			Name: "through this one", Request: verify, Header: via + fetch.GatewayName(webtest.BaseURL),
			Status: 200, Want: []string{`"status":"unavailable"`, "a loop of gateways"},
		},
		{
			Name: "through too many", Request: verify, Header: via + "a,b,c,d,e,f,g,h",
			Status: 200, Want: []string{`"status":"unavailable"`},
		},
	})
}

func TestSharedResponses(t *testing.T) {
	s := webtest.New(t)
	s.Publish(t, "10.5555/a")
	s.Run(t, []webtest.Step{
		{
			Name: "a record for a browser to save", Request: "GET /api/v1/records/10.5555/a?format=bibtex",
			Header: webtest.AsBrowser,
			Status: 200, Want: []string{"filename=10.5555_a.bib", `Etag: "1"`},
		},
		{
			Name: "a record in an unknown format", Request: "GET /api/v1/records/10.5555/a?format=doc",
			Status: 400, Want: []string{"bibtex"},
		},
		{
			Name: "an XML document", Request: "GET /sitemap.xml",
			Status: 200, Want: []string{"Content-Type: application/xml", "<?xml"},
		},
		{
			Name: "a streamed page", Request: "POST /check", Header: "Content-Type: multipart/form-data; boundary=B",
			Body:   "--B\r\nContent-Disposition: form-data; name=text\r\n\r\n10.5555/a\r\n--B--\r\n",
			Status: 200, Want: []string{"X-Accel-Buffering: no", `href="data:text/csv`, "</html>"},
		},
	})
}
