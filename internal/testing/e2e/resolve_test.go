package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/verifier"
)

func TestTheVerdictTable(t *testing.T) {
	t.Parallel()
	g := startGateway(t, "--withdraw-after=0s")
	a, mirror := startArchive(t, "CDA", "Sa.CXO", "ivo://eso.org"), startArchive(t, "MIRROR", "Sa.CXO")
	mirror.edit("All that", "&lt;b&gt;All&lt;/b&gt; that")
	g.admit(a.profileURL)
	g.admit(mirror.profileURL)
	const one = "https://a.example/x//y/../é?a=1&b"
	for _, id := range []string{obs, "ADS/Sa.CXO#a//b/../c%2F+?", "ADS/Sa.CXO#gone", "ivo://eso.org/ID?a=1&b",
		"ivo://eso.org/ID"} {
		a.hold(id, one)
	}
	a.hold("ADS/Sa.CXO#menu", "https://a.example/1", "ftp://a.example/1")
	mirror.hold("ADS/Sa.CXO#menu", "https://a.example/1", "https://mirror.example/1")
	a.hold("ADS/Sa.CXO#script", "javascript:alert(1)")

	for _, path := range []string{
		obsLink, obsLink + "?utm_source=mail", "/resolve/ads%2Fsa.cxo%23obs%2F927", "/resolve/ivo://ADS/Sa.CXO%23obs/927",
		"/dv/DataResolver.cgi?ADS/Sa.CXO%23obs/927", "/resolve/ivo://eso.org/ID?a=1&b",
		"/dv/DataResolver.cgi?ivo://eso.org/ID?a=1&b",
		"/resolve/ivo://eso.org/ID", "/resolve/ADS/Sa.CXO%23a//b/../c%252F+%3F",
		strings.TrimPrefix(g.wantStatus("ADS/Sa.CXO#a//b/../c%2F+?", verifier.Known).Link, g.URL),
	} {
		g.wantRedirect(path, "https://a.example/x//y/../%C3%A9?a=1&b")
	}
	g.send(302, "HEAD "+obsLink, "")
	wantText(t, g.send(200, "GET "+obsLink+"?menu=1", "").body, "available here")
	wantText(t, g.send(200, "GET /resolve/ivo://eso.org/ID?a=1&b&menu=1", "").body, "available here")

	g.wantStatus("ADS/Sa.CXO#menu", verifier.Known)
	wantText(
		t,
		g.send(200, "GET /resolve/ADS/Sa.CXO%23menu", "").body,
		"in 3 places",
		"Archive CDA",
		"All that CDA holds.",
		`href="ftp://a.example/1"`,
		"Archive MIRROR",
		"&lt;b&gt;All",
		`href="https://mirror.example/1"`,
		"!recover.js",
	)
	wantText(
		t,
		g.send(200, "GET /resolve/ADS/Sa.CXO%23script", "").body,
		"gives no address",
		"Archive CDA",
		"!javascript:",
	)
	wantText(t, g.send(404, "GET "+obsLink+".", "").body, "Did you mean", `href="`+obsLink+`"`)
	wantText(
		t,
		g.send(404, "GET /resolve/ADS/Sa.None%231", "", "Accept: application/json").body,
		`"input":"ADS/Sa.None#1"`,
		"No registered data center",
	)
	wantText(t, g.send(400, "GET /resolve/%3Cb%3E%ff", "").body, "not UTF-8", "!<b>")
	wantText(t, g.send(200, "GET /dv/DataResolver.cgi?ADS/Sa.CXO", "").body, "recover.js", `name="part"`)
	wantText(t, g.send(200, "GET /resolve/ivo://eso.org/ID", "", asBrowser).body, "recover.js", "data-otherwise")

	g.wantStatus("ADS/Sa.CXO#gone", verifier.Known)
	a.with(func() { delete(a.holdings, "ADS/Sa.CXO#gone") })
	if first := g.refresh("ADS/Sa.CXO#gone"); first.Status != verifier.Known || !first.Stale {
		t.Errorf("after one denial: %+v", first)
	}
	g.refresh("ADS/Sa.CXO#gone")
	g.refresh("ADS/Sa.CXO#gone")
	wantText(t, g.send(410, "GET /resolve/ADS/Sa.CXO%23gone", "").body, "withdrawn", "Archive CDA", "https://a.example/x")
}

func TestReadersOfAColdLinkShareOneCallAndPassASlowMirror(t *testing.T) {
	t.Parallel()
	g, a, slow := startGateway(t), startArchive(t, "CDA", "Sa.CXO"), startArchive(t, "SLOW", "Sa.CXO")
	a.hold(obs, "https://archive.example/927")
	g.admit(a.profileURL)
	g.admit(slow.profileURL)
	stall(t, slow)
	var readers sync.WaitGroup
	for range 100 {
		readers.Go(func() { g.send(http.StatusFound, "GET "+obsLink, "") })
	}
	readers.Wait()
	if a.callCount() != 1 || slow.callCount() != 1 {
		t.Errorf("%d and %d calls", a.callCount(), slow.callCount())
	}
}

func TestEntriesOfACatalogKeepTheirLetterCase(t *testing.T) {
	t.Parallel()
	g := startGateway(t, startAgency(t, "10.5555").flags(minimal)...)
	g.send(
		201,
		toArchive,
		`{"identifier": "10.5555/csc", "entry_url": "https://archive.example/?name={entry}", `+cited+`}`,
		asReviewer,
	)
	g.settle("archive")
	entries, request := []string{"hd1b", "HD1B", "Hd1b"}, api.VerifyRequest{}
	g.wantRedirect("/resolve/10.5555/csc%23hd1b", "https://archive.example/?name=hd1b")
	for _, entry := range entries {
		request.Identifiers = append(request.Identifiers, "10.5555/CSC#"+entry)
	}
	for i, result := range g.verify(request) {
		if result.CiteAs != "https://doi.org/10.5555/csc#"+entries[i] {
			t.Errorf("%+v", result)
		}
		g.wantRedirect("/resolve/10.5555/csc%23"+entries[i], "https://archive.example/?name="+entries[i])
	}
	wantText(t, g.refresh("https://doi.org/10.5555/csc#2CXO%20J1").CiteAs, "#2CXO%20J1")
}

func TestACachedRedirectIsTheSameAsTheFirst(t *testing.T) {
	t.Parallel()
	g, a := startGateway(t), startArchive(t, "CDA", "Sa.CXO")
	a.hold(obs, "https://archive.example/é")
	g.admit(a.profileURL)
	g.wantStatus(obs, verifier.Known)
	var first http.Header
	// Each "close" makes a new connection, whose later requests are answered before net/http.
	for _, connection := range []string{"close", "keep-alive", "keep-alive", "keep-alive", "close"} {
		header := g.send(302, "GET "+obsLink, "", asBrowser, "Connection: "+connection).Header
		if header.Del("Date"); first == nil {
			first = header
		} else if fmt.Sprint(header) != fmt.Sprint(first) {
			t.Errorf("%v, and at first %v", header, first)
		}
		g.send(200, "GET "+obsLink, "", "Accept: application/json")
	}
	if count := g.metric(`datagate_http_requests_total{code="302",route="/resolve/*"}`); count != 5 {
		t.Errorf("%v are counted", count)
	}
}
