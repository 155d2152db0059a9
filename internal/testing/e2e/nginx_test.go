package e2e

import (
	"fmt"
	"html"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/testing/testenv"
)

// startNginx runs the nginx.conf of a folder, which listens at the address.
func startNginx(t testing.TB, folder, address string) *gateway {
	p := launch(
		t,
		testenv.Program(t, "nginx"),
		"-p",
		folder,
		"-c",
		"nginx.conf",
		"-e",
		"stderr",
		"-g",
		"daemon off; master_process off;",
	)
	p.await(t, func() bool {
		conn, err := net.Dial("tcp", address)
		return err == nil && conn.Close() == nil
	})
	p.URL = "http://" + address
	return &gateway{t: t, process: p}
}

// startProxy runs deploy/nginx.conf, without its TLS.
func startProxy(t testing.TB, address, prefix, first, second string) *gateway {
	shipped, err := os.ReadFile("../../../deploy/nginx.conf")
	if err != nil {
		t.Fatal(err)
	}
	site := strings.NewReplacer(
		"127.0.0.1:8080",
		first,
		"127.0.0.1:8081",
		second,
		"443 ssl",
		address,
		"ssl_cert",
		"# ",
		"location /",
		"location "+prefix+"/",
		"location = /",
		"location = "+prefix+"/",
	).Replace(string(shipped))
	folder := t.TempDir()
	os.WriteFile(
		filepath.Join(folder, "nginx.conf"),
		[]byte(`pid nginx.pid; error_log stderr crit; events {} http { access_log off;
		client_body_temp_path temp; proxy_temp_path temp; fastcgi_temp_path temp; uwsgi_temp_path temp; `+
			`scgi_temp_path temp;`+"\n"+site+"}"),
		0o600,
	)
	return startNginx(t, folder, address)
}

// awkward identifiers have what a web server is tempted to change.
var awkward = []string{
	"ADS/Sa.CXO#obs/1",
	"ADS/Sa.CXO#case",
	"ADS/Sa.CXO#CASE",
	"ADS/Sa.CXO#a//b",
	"ADS/Sa.CXO#a/b",
	"ADS/Sa.CXO#a/./b",
	"ADS/Sa.CXO#x/../é+1&b?c",
	`ADS/Sa.CXO#$uri;"{}\1'%41`,
	"ivo://vo.example/r",
	"ivo://vo.example/r?1",
	"ADS/Sa.CXO#" + strings.Repeat("long", 250),
}

func awkwardTarget(i int) string { return fmt.Sprintf("https://archive.example/%d?$uri;a=%%2F", i) }

func (g *gateway) admitAwkward(t *testing.T) *archive {
	a := startArchive(t, "CDA", "Sa.CXO", "ivo://vo.example")
	g.admit(a.profileURL)
	for i, id := range awkward {
		a.hold(id, awkwardTarget(i))
	}
	return a
}

func (g *gateway) wantAwkward() {
	g.t.Helper()
	for i, id := range awkward {
		g.wantRedirect("/resolve/"+identifier.Escape(id), awkwardTarget(i))
	}
}

var address = regexp.MustCompile(`(?:href|src|action)="(/[^"#]*)`)

func TestServingUnderAPathPrefix(t *testing.T) {
	t.Parallel()
	front := testenv.FreeAddress(t)
	g := startGateway(t, minimal, "--base-url=http://"+front+"/data/links")
	back := strings.TrimPrefix(g.URL, "http://")
	proxy := startProxy(t, front, "/data/links", back, back)
	proxy.URL += "/data/links"
	proxy.admitAwkward(t)
	proxy.wantAwkward()
	g.wantAwkward() // as behind a proxy that takes the prefix off
	proxy.send(201, toArchive, `{"identifier": "10.5555/x", `+cited+`}`, asReviewer)
	wantText(t, proxy.refresh(awkward[0]).Link, proxy.URL+"/resolve/")
	signedIn := proxy.send(303, "POST /admin/sign-in", "token="+adminToken, asForm, "Origin: http://"+front)
	wantText(
		t,
		signedIn.Header.Get("Set-Cookie")+signedIn.Header.Get("Location"),
		"Path=/data/links/",
		"/data/links/admin",
	)
	for _, page := range []string{"/", "/admin", "/records/10.5555/x", "/search", "/centers", "/network/", "/status",
		"/resolve/nonsense"} {
		for _, link := range address.FindAllStringSubmatch(proxy.send(0, "GET "+page, "", cookieOf(signedIn)).body, -1) {
			if path, under := strings.CutPrefix(html.UnescapeString(link[1]), "/data/links"); !under ||
				proxy.send(0, "GET "+path, "").StatusCode == http.StatusNotFound {
				t.Errorf("%s links to %s", page, link[1])
			}
		}
	}
	run(t, 0, "", "verify", "--server", proxy.URL, awkward[0])
}

func TestTheLinksOutliveTheGateway(t *testing.T) {
	t.Parallel()
	for _, prefix := range []string{"", "/data.links"} {
		t.Run("under "+prefix, func(t *testing.T) { testStaticCopy(t, prefix) })
	}
}

func testStaticCopy(t *testing.T, prefix string) {
	front := testenv.FreeAddress(t)
	settings := []string{
		"--database=" + testenv.Database(t),
		"--base-url=http://" + front + prefix,
		"--config=" + writeFile(t, "a.toml", "[[repository]]\nid='archive'\nprefix='10.5555'\nfacilities=['Sa.Own']"),
	}
	g := startGateway(t, settings...)
	a, suspended := g.admitAwkward(t), startArchive(t, "BAD", "Sa.Bad")
	a.hold(obs, "https://one.example/", "https://two.example/")
	a.hold(obs+"0", "https://long.example/"+strings.Repeat("x", 4000))
	suspended.hold("ADS/Sa.Bad#1", "https://bad.example/")
	g.admit(suspended.profileURL)
	a.hold("ivo://vo.example/s", a.URL+"/resource")
	a.hold("ivo://vo.example/s#1", a.URL+"/inside")
	for _, id := range append([]string{obs, obs + "0", "ADS/Sa.Bad#1", "ivo://vo.example/s", "ivo://vo.example/s#1"},
		awkward...) {
		g.wantStatus(id, "known")
	}
	g.review("CDA", "suspend")
	g.review("CDA", "approve") // so that its answers are of an earlier revision
	g.review("BAD", "suspend")
	g.send(
		200,
		toArchive,
		"identifier,alias,title,creator,publisher,year\n10.5555/x,ADS/Sa.Own#1,<Kept>,C,P,2020\n"+
			"10.5555/y,ADS/Sa.Own#2,T,C,P,2020",
		asReviewer,
	)
	g.send(201, strings.TrimSuffix(toArchive, "?publish=true"), `{"identifier": "10.5555/draft"}`, asReviewer)
	g.records(0, "withdraw", "10.5555/y", "--reason=Bad pointing")
	g.networks(0, someNetworks, "import", "-")

	folder, calls := filepath.Join(t.TempDir(), "copy"), a.callCount()
	export := append([]string{"export", "--static", folder, "--listen=" + front}, settings...)
	wantText(t, run(t, 0, "", export...)+run(t, 2, "", export...), "tombstones", "left out 1 ", "is not empty")
	if g.kill(); a.callCount() != calls {
		t.Error("the export asked a center")
	}

	copied := startNginx(t, folder, front)
	copied.URL += prefix
	copied.wantAwkward()
	for path, want := range map[string]string{
		"/resolve/ivo://ads/sa.cxo%23obs/1?utm_source=x": awkwardTarget(0), "/resolve/ivo://vo.example/r?1": awkwardTarget(9),
		"/resolve/ivo://vo.example/r?1&menu=1": awkwardTarget(9), "/resolve/ADS%2FSa.CXO%23obs%2F1": awkwardTarget(0),
		"/dv/DataResolver.cgi?ADS/Sa.CXO%23obs/1": prefix + "/resolve/ADS/Sa.CXO%23obs/1",
		"/resolve/ADS/Sa.Own%231":                 copied.URL + "/records/10.5555/x",
		"/resolve/FDSN:GE":                        "https://doi.org/10.14470/TR560404",
		"/networks/detail/ii":                     "https://doi.org/10.7914/SN/II",
	} {
		copied.wantRedirect(path, want)
	}
	for path, want := range map[string]string{
		obsLink: "200 https://two.example/", obsLink + "0": "200 https://long.example/",
		"/records/10.5555/x": "200 &lt;Kept&gt;", "/resolve/FDSN:ZU": "200 ZU_2008", "/": "200 ADS/Sa.CXO#CASE",
		"/resolve/ADS/Sa.Own%232": "410 Bad pointing", "/records/10.5555/y": "410 Bad pointing",
		"/records/10.5555/draft": "404 does not mean", "/resolve/ADS/Sa.Bad%231": "404 does not mean",
		"/resolve/ivo://vo.example/r?2": "404 does not mean",
	} {
		answer := copied.send(0, "GET "+path, "")
		if answer.Status[:3] != want[:3] || strings.Contains(answer.body, "this is a copy") ||
			!strings.Contains(answer.body, want[4:]) ||
			!strings.HasPrefix(answer.Header.Get("Content-Type"), "text/html") {
			t.Errorf("%s: %s %.300s", path, answer.Status, answer.body)
		}
		for _, link := range address.FindAllStringSubmatch(answer.body, -1) {
			if copied.send(0, "GET "+strings.TrimPrefix(link[1], prefix), "").StatusCode > 302 {
				t.Errorf("%s links to %s", path, link[1])
			}
		}
	}
	if wantText(t, copied.output(), "![warn]"); prefix != "" {
		b := startBrowser(t)
		b.open(copied.URL + "/dv/DataResolver.cgi?" + obs)
		b.sees("in 2 places")
		b.inspect("static-menu")
		for link, want := range map[string]string{"/resolve/ivo://vo.example/s": "/resource",
			"/resolve/ivo://vo.example/s#1": "/inside", "/records/ADS/Sa.Own#1": "<Kept>"} {
			b.open(copied.URL + link)
			b.sees(want)
		}
		b.open(copied.URL)
		b.sees("as they stood")
		b.inspect("static-index")
	}
}
