package e2e

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

func ruled(id, rules string) string {
	return `<datacenter><id>` + id + `</id><name>Rules</name><description>No software.</description>
		<maintainer>Operations</maintainer><email>ops@archive.example</email>` + rules + `</datacenter>`
}

func TestURLRules(t *testing.T) {
	t.Parallel()
	site := testenv.Serve(t, func(w http.ResponseWriter, r *http.Request) {
		switch path := r.URL.Path; {
		case path == "/iue/swp1", path == "/iue/swp2" && r.Method == http.MethodGet, path == "/soft/1":
			fmt.Fprint(w, "the data")
		case path == "/iue/swp3":
			w.WriteHeader(http.StatusGone)
		case path == "/iue/swp4":
			w.WriteHeader(http.StatusForbidden)
		case path == "/iue/swp5":
			w.Header().Set("X-Amzn-Waf-Action", "challenge")
			w.WriteHeader(http.StatusAccepted)
		case strings.HasPrefix(path, "/soft/"):
			fmt.Fprint(w, "<p>No Such\n  dataset</p>")
		default:
			http.NotFound(w, r)
		}
	})
	g := startGateway(t)
	good := publish(t, ruled("IUE", `<rule facility="Sa.IUE" match="(?i)(swp\d+)" url="`+site+`/iue/{1:lower}"/>
		<rule facility="Sa.Soft" match="(\d+)" url="`+site+
		`/soft/{1}" not-found="no such dataset"/><example>ADS/Sa.IUE#SWP1</example>`))
	wantText(
		t,
		run(t, 0, "", "center", "test", good),
		"says no to a dataset that does not exist",
		"It knows ADS/Sa.IUE#SWP1",
		"!warning",
	)
	g.admit(good)
	for local, want := range map[string]verifier.Status{
		"IUE#SWP1": verifier.Known, "IUE#swp2": verifier.Known, "IUE#swp3": verifier.Unknown,
		"IUE#swp4": verifier.Unavailable, "IUE#swp5": verifier.Unavailable,
		"IUE#swp6": verifier.Unknown, "IUE#lwr1": verifier.Unknown, "Soft#1": verifier.Known, "Soft#2": verifier.Unknown,
	} {
		g.wantStatus("ADS/Sa."+local, want)
	}
	g.wantRedirect("/resolve/ADS/Sa.IUE%23SWP1", site+"/iue/swp1")
	wantText(t, g.send(200, "GET /dv/admin/profiles.xml", "").body, `<rule facility="Sa.IUE"`, "!<verifier")
	wantText(t, g.send(200, "GET /centers/IUE", "").body, "unless the page says")

	const warning = "every typo for Sa.Soft would verify"
	careless := publish(t, ruled("SOFT", `<rule facility="Sa.Soft" match="(\d+)" url="`+site+`/soft/{1}"/>`))
	wantText(t, run(t, 0, "", "center", "test", careless), warning)
	registration := encode(api.Registration{ProfileURL: careless})
	wantText(t, g.send(201, "POST /api/v1/centers", registration).body, "!"+warning) // the site is not public
	wantText(t, g.send(201, "POST /api/v1/centers", registration, asReviewer).body, warning)
}

func TestTheChandraCrosswalk(t *testing.T) {
	t.Parallel()
	d := startDOIOrg(
		t,
		map[string]string{"10.25574/00927": "https://archive.example/927", "10.25574/07280": "https://archive.example/7280"},
	)
	g := startGateway(t, d.flag)
	example, _ := filepath.Abs("../../../profiles/examples/chandra.xml")
	add := func(code int, path string) string {
		return run(t, code, "", "admin", "add", path, "--server", g.URL, "--admin-token", adminToken)
	}
	document, _ := os.ReadFile(example)
	g.send(401, "POST /api/v1/centers", string(document), "Content-Type: application/xml")
	wantText(t, add(0, example), "approved", "leads to 10.25574/{1:05}")
	for _, id := range []string{obs, "ADS/Sa.CXO#Obs/00927"} {
		got := g.wantStatus(id, verifier.Known)
		if got.DOI != "10.25574/00927" || got.CiteAs != "https://doi.org/10.25574/00927" {
			t.Errorf("%+v", got)
		}
		g.wantRedirect(strings.TrimPrefix(got.Link, g.URL), "https://archive.example/927")
	}
	wantText(t, g.wantStatus(obs+"0", verifier.Unknown).Notes[0], "10.25574/09270, which is not registered")
	wantText(
		t,
		run(t, 0, "", "verify", "--profile", example, d.flag, "--allow-networks=127.0.0.1", obs),
		"cite as https://doi.org/10.25574/00927",
	)
	g.send(409, "POST /api/v1/centers/chandra-dois/harvest", "", asReviewer)

	wantText(
		t,
		add(
			0,
			writeFile(
				t,
				"changed.xml",
				strings.Replace(
					string(document),
					"<example>",
					`<rule facility="Sa.New" match="x" doi="10.25574/00927"/><example>`,
					1,
				),
			),
		),
		"version 2",
		"!waiting",
	)
	g.wantStatus("ADS/Sa.New#x", verifier.Known)
	wantText(
		t,
		add(1, writeFile(t, "bad.xml", ruled("BAD", `<rule facility="Sa.X" match="(.*)" url="https://{1}/"/>`))),
		"fixed host",
	)
	add(2, "missing.xml")

	d.with(func() { d.down = true })
	g.wantStatus(obs+"1", verifier.Unavailable)
}

func TestAnOutageOfOneRuleLosesNothing(t *testing.T) {
	t.Parallel()
	d := startDOIOrg(t, map[string]string{"*": "https://publisher.example/1"})
	mirror, status := site(t)
	g := startGateway(t, d.flag, "--probe-interval=1s")
	g.admit(
		publish(
			t,
			ruled(
				"BOTH",
				`<rule facility="Sa.CXO" match="obs/(.+)" doi="10.1/{1}"/><rule facility="Sa.CXO" match="(.+)" url="`+mirror+
					`/{1}"/>`,
			),
		),
	)
	before := g.wantStatus(obs, verifier.Known)
	d.with(func() { d.down = true })
	if got := g.refresh(obs); !got.Stale || got.CiteAs != before.CiteAs || len(got.Locations) != 2 {
		t.Errorf("%+v", got)
	}

	status.Store(http.StatusServiceUnavailable)
	eventually(t, "the center to count as down", func() bool {
		g.wantStatus("ADS/Sa.CXO#new", verifier.Unavailable)
		return strings.Contains(g.send(200, "GET /api/v1/status", "").body, `"state":"down"`)
	})
	status.Store(http.StatusOK)
	g.wantStatus("ADS/Sa.CXO#new", verifier.Known)
}
