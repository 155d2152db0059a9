package e2e

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

// doiOrg stands in for doi.org. The client's own tests replay its recordings.
type doiOrg struct {
	URL, flag string

	mu       sync.Mutex
	targets  map[string]string // by DOI in lower case; "*" for any other
	down     bool
	requests []*http.Request
}

func startDOIOrg(t *testing.T, targets map[string]string) *doiOrg {
	d := &doiOrg{targets: targets}
	d.URL = testenv.Serve(t, d.serve)
	d.flag = "--handle-url=" + d.URL
	return d
}

func (d *doiOrg) with(change func()) {
	d.mu.Lock()
	defer d.mu.Unlock()
	change()
}

func (d *doiOrg) serve(w http.ResponseWriter, r *http.Request) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.requests = append(d.requests, r)
	doi, isAPI := strings.CutPrefix(r.URL.Path, "/api/handles/")
	target, registered := d.targets[strings.ToLower(doi)]
	if !registered {
		target, registered = d.targets["*"]
	}
	valueType := "URL"
	if strings.HasPrefix(target, "10.") {
		valueType = "HS_ALIAS"
	}
	switch {
	case d.down:
		http.Error(w, "<html>Bad gateway", http.StatusBadGateway)
	case !isAPI:
		w.Header().Set("Content-Type", "application/vnd.citationstyles.csl+json")
		fmt.Fprint(
			w,
			`{"title": "Spectra of x < 1", "author": [{"literal": "A Survey"}], "issued": {"date-parts": [[2020]]}, `+
				`"type": "dataset"}`,
		)
	case registered:
		fmt.Fprintf(
			w,
			`{"responseCode": 1, "values": [{"type": %q, "data": {"format": "string", "value": %q}}]}`,
			valueType,
			target,
		)
	default:
		http.Error(w, `{"responseCode": 100}`, http.StatusNotFound)
	}
}

func TestDOIsAsPeopleWriteThem(t *testing.T) {
	t.Parallel()
	d := startDOIOrg(t, nil)
	g := startGateway(t, d.flag)
	for _, c := range []struct{ input, registered, status string }{
		{"10.1002/(sici)1096-9861(19971020)387:2<167::aid-cne1>3.0.co;2-z",
			"10.1002/(sici)1096-9861(19971020)387:2<167::aid-cne1>3.0.co;2-z", "known"},
		{"10.1002/(sici)1099-050x(199823/24)37:3/4<197::aid-hrm2>3.0.co;2-#",
			"10.1002/(sici)1099-050x(199823/24)37:3/4<197::aid-hrm2>3.0.co;2-#", "known"},
		{"10.1021/jp031064+", "10.1021/jp031064+", "known"},
		{"https://dx.doi.org/10.2307%2F1990888", "10.2307/1990888", "known"},
		{"10.24447/slc-2024-00003/", "10.24447/slc-2024-00003/", "known"},
		{"10.1037//0021-843x.106.2.280", "10.1037//0021-843x.106.2.280", "known"},
		{"10.1007/978-3-032-00942-5\\_12", "10.1007/978-3-032-00942-5_12", "known"},
		{"10.1128/\u200bAAC.01664-10", "10.1128/AAC.01664-10", "known"},
		{"doi:10.26165/juelich-data/ywb5p1", "10.26165/JUELICH-DATA/YWB5P1", "known"},
		{"https://doi.org/https://doi.org/10.13021/ORC2020/PH5YXL", "10.13021/ORC2020/PH5YXL", "known"},
		{"10.1007/s10711\u2013018\u20130327\u20134", "10.1007/s10711-018-0327-4", "suggested"},
		{"10.1016/j.j\ufb01neco.2012.05.017", "10.1016/j.jfineco.2012.05.017", "suggested"},
		{"10.1021/acs.jctc.1c00456.", "10.1021/acs.jctc.1c00456", "suggested"},
		{"10.25574", "", "invalid"},
		{"doi:", "", "invalid"},
	} {
		d.with(func() { d.targets = map[string]string{strings.ToLower(c.registered): "https://publisher.example/"} })
		if c.status == "suggested" {
			if got := g.wantStatus(c.input, verifier.Unknown); got.Suggestion != c.registered {
				t.Errorf("%q: suggestion %q", c.input, got.Suggestion)
			}
			continue
		}
		got := g.wantStatus(c.input, verifier.Status(c.status))
		if got.Status == verifier.Known {
			g.wantRedirect(strings.TrimPrefix(got.Link, g.URL), "https://publisher.example/")
			if cited, _ := url.Parse(got.CiteAs); cited.Host != "doi.org" || !strings.EqualFold(cited.Path, "/"+c.registered) {
				t.Errorf("%q: cite as %s", c.input, got.CiteAs)
			}
		}
	}
}

func TestFollowingALinkGivesItsIdentifierBack(t *testing.T) {
	g := startGateway(t, startDOIOrg(t, map[string]string{"*": "https://publisher.example/"}).flag)
	g.admit(
		publish(
			t,
			`<p><id>ALL</id><name>n</name><description>d</description><maintainer>m</maintainer><email>e@archive.example</email>
		<rule facility="Sa.CXO" match=".*" doi="10.1/x"/><rule facility="ivo://eso.org" match=".*" doi="10.1/x"/></p>`,
		),
	)
	testenv.Property(t, func(t *rapid.T) {
		head := rapid.SampledFrom([]string{"10.1002/", "ADS/Sa.CXO#", "ivo://eso.org/ID?", "ivo://eso.org/a/#"}).Draw(t,
			"head")
		piece := rapid.SampledFrom(strings.Fields(`a Z / // /./ /.. % %2F # ? &menu=1 + ; é < " \ /resolve/`))
		id := head + strings.Join(rapid.SliceOfN(piece, 1, 6).Draw(t, "local"), "")
		verified := g.verify(api.VerifyRequest{Identifiers: []string{id}})[0]
		link, err := new(url.URL).Parse(verified.Link) // which removes dot segments, as browsers do
		if err != nil {
			t.Fatal(err)
		}
		back := decode[verifier.Result](g.t, g.send(200, "GET "+link.RequestURI(), "", "Accept: application/json").body)
		if back.Identifier != verified.Identifier || !strings.Contains(id, `\`) && back.Identifier != id {
			t.Fatalf("%q came back as %q", id, back.Identifier)
		}
	})
}

func TestADOIsLife(t *testing.T) {
	t.Parallel()
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		const doi, link = "10.5555/Data", "/resolve/10.5555/data"
		d := startDOIOrg(t, map[string]string{"10.5555/data": "https://publisher.example/1", "10/abc": doi})
		g := startGateway(t, d.flag, "--database="+database, "--contact=operator@gateway.example")
		g.wantRedirect(link, "https://publisher.example/1")
		wantText(t, g.send(200, "GET "+link+"?menu=1", "").body, "!Spectra")
		if short := g.wantStatus("https://doi.org/abc", verifier.Known); short.DOI != doi ||
			short.CiteAs != "https://doi.org/"+doi || short.Metadata != nil {
			t.Errorf("short DOI: %+v", short)
		}
		g.refresh(doi)
		d.with(func() {
			first, last := d.requests[0], d.requests[len(d.requests)-1]
			wantText(t, first.UserAgent()+first.URL.RawQuery, "mailto:operator@gateway.example", "type=HS_ALIAS", "!auth")
			if wantText(t, last.URL.RawQuery, "auth"); len(d.requests) != 4 {
				t.Errorf("%d requests", len(d.requests))
			}
		})

		const citation = "A Survey (2020): Spectra of x < 1 [dataset]"
		wantText(t, g.send(200, "POST /api/v1/verify", `{"identifiers": ["`+doi+`"], "metadata": true}`).body,
			`"metadata":{"title":"Spectra of x < 1","creators":["A Survey"],"year":2020,"resource_type":"dataset"}`)
		wantText(t, g.send(200, "GET "+link+"?menu=1", "").body, "Spectra of x &lt; 1")
		wantText(t, run(t, 1, "", "verify", "--server", g.URL, "--metadata", "10/abc", "junk"), citation)
		wantText(
			t,
			run(t, 0, "", "verify", d.flag, "--allow-networks=127.0.0.1", "--metadata", doi),
			citation,
			"cite as https://doi.org/"+doi,
		)

		mirror := startArchive(t, "MIRROR", "10.5555")
		mirror.hold(doi, "https://mirror.example/1")
		mirror.hold("10.5555/unregistered", "https://mirror.example/2")
		g.admit(mirror.profileURL)
		if got := fmt.Sprint(g.wantStatus(doi, verifier.Known).Locations); got !=
			"[{https://publisher.example/1 doi.org false} {https://mirror.example/1 MIRROR false}]" {
			t.Error(got)
		}
		g.wantStatus("10.5555/unregistered", verifier.Unknown)
		g.send(
			409,
			"POST /api/v1/centers",
			encode(api.Registration{ProfileURL: startArchive(t, "DOI.org", "10.1").profileURL}),
		)

		d.with(func() { d.down = true })
		g.crash()
		got := g.verify(api.VerifyRequest{Identifiers: []string{"10/abc", "10.5555/new"}, Refresh: true, Metadata: true})
		wantText(t, encode(got[0]), `"known"`, `"stale":true`, `"cite_as":"https://doi.org/`+doi, "There is no metadata")
		wantText(t, encode(got[1]), `"unavailable"`, "HTTP 502")
	})
}

func TestTheVORegistry(t *testing.T) {
	t.Parallel()
	registry := testenv.Serve(t, func(w http.ResponseWriter, r *http.Request) {
		row := ""
		if strings.HasSuffix(r.FormValue("QUERY"), "WHERE ivoid='ivo://abc/survey'") {
			row = "<TR><TD>A survey</TD><TD>https://archive.example/survey</TD></TR>"
		}
		fmt.Fprint(
			w,
			`<VOTABLE><RESOURCE><TABLE><FIELD name="res_title"/><FIELD name="reference_url"/><DATA><TABLEDATA>`+row+
				`</TABLEDATA></DATA></TABLE></RESOURCE></VOTABLE>`,
		)
	})
	g := startGateway(t, "--registry-url="+registry)
	g.wantRedirect("/resolve/ivo://ABC/survey", "https://archive.example/survey")
	wantText(
		t,
		g.send(200, "GET /resolve/ivo://abc/survey", "", asBrowser).body,
		"recover.js",
		`data-otherwise="https://archive.example/survey"`,
	)
	wantText(
		t,
		g.send(503, "GET /resolve/ivo://abc/survey?1", "").body,
		"exists",
		`<a href="https://archive.example/survey"`,
	)
	g.wantStatus("ivo://abc/other?1", verifier.Unknown)
}
