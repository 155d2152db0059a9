package e2e

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

func TestACentersLife(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, g *gateway) {
		admin := func(code int, arguments ...string) string {
			return run(t, code, "", append([]string{"admin", "--server", g.URL, "--admin-token", adminToken}, arguments...)...)
		}
		a := startArchive(t, "CDA", "Sa.CXO")
		a.hold(obs, "https://archive.example/927")
		if body := g.send(
			201,
			"POST /api/v1/centers",
			encode(api.Registration{ProfileURL: a.profileURL}),
		).body; body != `{"id":"CDA","state":"pending"}`+"\n" {
			t.Errorf("registration: %s", body)
		}
		g.send(409, "POST /api/v1/centers", encode(api.Registration{ProfileURL: startArchive(t, "cda", "Sa.CXO").profileURL}))
		g.send(401, "POST /api/v1/centers/CDA/approve", "")
		if g.wantStatus(obs, verifier.Unknown); a.callCount() != 0 {
			t.Error("a pending center was asked")
		}
		wantText(t, admin(0, "show", "cda"), "pending", "private@archive.example", "Sa.CXO is not in the facility table")

		wantText(t, admin(0, "approve", "CDA", "--reason", "by letter"), "approved")
		g.wantRedirect(obsLink, "https://archive.example/927")
		wantText(t, g.send(200, "GET /dv/facilities.txt", "").body, "Sa.CXO served by CDA\n")
		for _, path := range []string{"/dv/admin/profiles.xml", "/centers", "/centers/CDA", "/api/v1/centers",
			"/api/v1/centers/CDA"} {
			wantText(t, g.send(200, "GET "+path, "").body, "Archive CDA", "!@archive.example")
		}

		admin(0, "suspend", "CDA")
		wantText(t, g.send(503, "GET "+obsLink, "").body, "suspended", "!archive.example/927")
		g.crash()
		g.wantStatus(obs, verifier.Unavailable)
		a.hold(obs, "https://archive.example/new")
		admin(0, "approve", "CDA")
		if got := g.wantStatus(obs, verifier.Known); got.Locations[0].URL != "https://archive.example/new" {
			t.Errorf("after reinstatement: %+v", got)
		}

		a.edit("Sa.CXO", "Sa.HST")
		wantText(t, admin(0, "harvest", "CDA"), "Sa.HST is not in the facility table")
		g.wantRedirect(obsLink, "https://archive.example/new")
		wantText(t, g.send(200, "GET /dv/facilities.txt", "").body, "Sa.CXO not served", "!Sa.HST")
		wantText(t, g.send(200, "GET /api/v1/centers/CDA", "", asReviewer).body, `"facilities":[]`)

		a.edit("<name>Archive CDA</name>", "")
		g.review("CDA", "harvest")
		wantText(t, g.send(200, "GET /centers/CDA", "").body, "&lt;name&gt; is missing", "stays in force", "Archive CDA")
		wantText(t, admin(0, "centers"), "waiting, failing")
		wantText(t, admin(0, "facility", "Sa.IUE", "An ultraviolet satellite"), "Sa.IUE")
		wantText(t, admin(0, "audit", "--center", "CDA"), "version 1: by letter", "suspended", "reinstated", "!Sa.IUE")
		wantText(t, admin(1, "approve", "NONE"), "no such data center")
		wantText(t, admin(2, "audit", "--admin-token", "wrong"), "needs a token")
		for _, path := range []string{"/audit", "/facilities", "/centers/CDA/versions"} {
			g.send(200, "GET /api/v1"+path, "", asReviewer)
		}
		wantText(t, g.send(200, "GET /api/v1/centers/CDA/versions/1", "", asReviewer).body, "<item>Sa.CXO</item>")
	})
}

func TestProfilesAreHarvestedOnASchedule(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, g *gateway) {
		a := startArchive(t, "CDA", "Sa.CXO")
		g.admit(a.profileURL)
		for _, name := range []string{"Second", "Third"} {
			a.edit("<name>", "<name>"+name)
			eventually(t, "a harvest", func() bool { return strings.Contains(g.send(200, "GET /centers", "").body, name) })
		}
	}, "--harvest-interval=1s")
}

func TestLoopbackIsRefusedUnlessAllowed(t *testing.T) {
	t.Parallel()
	g := &gateway{t: t, process: start(t, binary, "serve", "--listen=127.0.0.1:0", "--database="+testenv.SQLite(t))}
	wantText(
		t,
		g.send(
			422,
			"POST /api/v1/centers",
			encode(api.Registration{ProfileURL: startArchive(t, "CDA", "Sa.CXO").profileURL}),
		).body,
		"allow_networks",
	)
}

func TestTheAdminTokenIsShownOnce(t *testing.T) {
	t.Parallel()
	g := startGateway(t, "--admin-token=")
	token := regexp.MustCompile(`dg_\w+`).FindString(g.output())
	g.crash()
	wantText(t, g.output(), "!dg_")
	g.send(200, "GET /api/v1/audit", "", "Authorization: Bearer "+token)
}

func TestAdminFormsNeedTheirSession(t *testing.T) {
	t.Parallel()
	g := startGateway(t)
	g.register(startArchive(t, "CDA", "Sa.CXO").profileURL)
	g.send(403, "POST /admin/sign-in", "token="+adminToken, asForm, "Sec-Fetch-Site: cross-site")
	signedIn := g.send(303, "POST /admin/sign-in", "token="+adminToken, asForm)
	wantText(t, signedIn.Header.Get("Set-Cookie"), "HttpOnly", "SameSite=Lax", "!"+adminToken)
	cookie := cookieOf(signedIn)
	key := "form_key=" + regexp.MustCompile(`name="form_key" value="(\w+)"`).FindStringSubmatch(g.send(200, "GET /admin",
		"", cookie).body)[1]

	const approve = "POST /admin/centers/CDA/approve"
	g.send(403, approve, "", asForm, cookie)
	g.send(403, approve, key, asForm, cookie, "Origin: https://other.example")
	g.send(401, "POST /api/v1/centers/CDA/approve", "", cookie)
	g.send(409, approve, key+"&version=7", asForm, cookie)
	g.send(303, "POST /admin/sign-out", key, asForm, cookie)
	wantText(t, g.send(303, approve, key, asForm, cookie).Header.Get("Location"), "/admin/sign-in")
	wantText(t, g.send(200, "GET /api/v1/centers/CDA", "").body, "pending")

	eventually(t, "guessing to be refused", func() bool {
		return g.send(
			0,
			"POST /admin/sign-in",
			"token=guess",
			asForm,
			"X-Forwarded-For: 192.0.2.1",
		).StatusCode == http.StatusTooManyRequests
	})
}
