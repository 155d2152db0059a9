package e2e

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/api/soapserver"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
	"github.com/datagate/datagate/wsdl"
)

func startPerlCenter(t *testing.T, holdings string) *process {
	return start(
		t,
		testenv.Program(t, "perl", "-MSOAP::Transport::HTTP", "-MHTTP::Daemon", "-e1"),
		"testdata/center.pl",
		writeFile(t, "holdings.tsv", holdings),
	)
}

// The product's main job, and its main promise, on real identifiers.
func TestRealIdentifiersAtASOAPLiteCenter(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, g *gateway) {
		inputs := testenv.RealIdentifiers(t)
		var holdings strings.Builder
		targets := make([]string, len(inputs))
		for i, input := range inputs {
			// The center has each in one spelling, as its profile writes the facility.
			held := strings.NewReplacer(`\#`, "#", "sa.HST", "Sa.HST").Replace(input)
			targets[i] = fmt.Sprintf("https://archive.example/%x", held)
			fmt.Fprintf(&holdings, "%s\t%s\n", held, targets[i])
		}
		center := startPerlCenter(t, holdings.String())
		g.admit(publish(t, profile("PERL", center.URL, "", strings.Fields(
			"IRSA.Gator JAO.ALMA Sa.CXO Sa.FUSE Sa.HST Sa.ROSAT Sa.Spitzer Sh.UIT ivo://cadc.nrc.ca ivo://eso.org/ID "+
				"ivo://jhu ivo://sdss",
		)...)))

		results := decode[api.VerifyResponse](
			t,
			run(t, 0, strings.Join(inputs, "\n"), "verify", "--server", g.URL, "--format", "json"),
		).Results
		if len(results) != len(inputs) {
			t.Fatalf("%d results for %d inputs", len(results), len(inputs))
		}
		base := g.URL
		followAll := func() {
			for i, result := range results {
				link := strings.TrimPrefix(result.Link, base)
				g.wantRedirect(link, targets[i])
				if back := decode[verifier.Result](t, g.send(200, "GET "+link, "", "Accept: application/json").
					body); back.Identifier != result.Identifier {
					t.Errorf("%s came back as %s", result.Identifier, back.Identifier)
				}
			}
		}
		followAll()

		center.kill()
		g.crash("--cache-ttl=0s")
		followAll()
		if !g.wantStatus(inputs[0], verifier.Known).Stale {
			t.Error("an expired answer is not marked stale")
		}
		g.wantStatus("ADS/Sa.CXO#obs/new", verifier.Unavailable)
		if g.send(503, "GET /resolve/ADS/Sa.CXO%23obs/new", "").Header.Get("Retry-After") == "" {
			t.Error("no Retry-After")
		}
	})
}

func TestRPCEncodedCenters(t *testing.T) {
	t.Parallel()
	perl := startPerlCenter(t, "ADS/Sa.CXO#é&<\thttps://perl.example/?a&b\nADS/Sa.CXO#bare\n")
	php := start(
		t,
		testenv.Program(t, "php", "-r", `exit(class_exists("SoapServer") ? 0 : 1);`),
		"-S",
		"127.0.0.1:0",
		"testdata/center.php",
	)
	g := startGateway(t)
	g.admit(publish(t, profile("PERL", perl.URL, "", "Sa.CXO")))
	g.admit(publish(t, profile("PHP", php.URL, `namespace="urn:archive"`, "Sa.HST")))
	g.admit(publish(t, profile("WRONG", perl.URL, `namespace="http://archive.example/Other"`, "Sa.IUE")))

	var got []string
	for _, result := range g.verify(api.VerifyRequest{Identifiers: strings.Fields(
		"ADS/Sa.CXO#é&< ADS/Sa.CXO#bare ADS/Sa.CXO#none ADS/Sa.CXO#malformed " +
			"ADS/Sa.HST#obs1 ADS/Sa.HST#none ADS/Sa.IUE#1")}) {
		got = append(got, fmt.Sprint(result.Status, result.Locations))
	}
	want := "known[{https://perl.example/?a&b PERL false}] known[] unknown[] invalid[] known[{https://php.example/data " +
		"PHP false}] unknown[] unavailable[]"
	if strings.Join(got, " ") != want {
		t.Errorf("got  %s\nwant %s", strings.Join(got, " "), want)
	}
	wantText(t, g.wantStatus("ADS/Sa.IUE#1", verifier.Unavailable).Notes[0], "SOAP fault")
	// Its daemon attends to one connection at a time, and this takes ten calls.
	for _, result := range g.verify(api.VerifyRequest{Identifiers: numbered(2000)}) {
		if result.Status != verifier.Unknown {
			t.Fatalf("%+v", result)
		}
	}
	wantText(
		t,
		run(t, 0, "", "center", "test", perl.URL, "--identifier", "ADS/Sa.CXO#é&<"),
		"answers SOAP",
		"It knows",
		"!FAILED",
	)
}

func TestOtherPeoplesSOAPClients(t *testing.T) {
	t.Parallel()
	g, a, gone := startGateway(t), startArchive(t, "CDA", "Sa.CXO"), startArchive(t, "GONE", "Sa.HST")
	a.hold("ADS/Sa.CXO#é&<", "https://archive.example/1")
	g.admit(a.profileURL)
	g.admit(gone.profileURL)
	gone.Close()
	for name, c := range map[string]struct {
		program, script string
		probe           []string
	}{
		"SOAP::Lite": {"perl", "client.pl", []string{"-MSOAP::Lite", "-e1"}},
		"zeep":       {"/usr/bin/python3", "client.py", []string{"-c", "import zeep"}},
		"SoapClient": {"php", "client.php", []string{"-r", `exit(class_exists("SoapClient") ? 0 : 1);`}},
	} {
		t.Run(name, func(t *testing.T) {
			lines := []string{
				"ADS/Sa.CXO#é&<|1|" + g.URL + "/resolve/ADS/Sa.CXO%23%C3%A9%26%3C\n",
				"ADS/Sa.CXO#none|-1|\n",
				"junk|0|\n",
				"ADS/Sa.HST#1|-2|\n",
			}
			for _, count := range []int{len(lines), 1} { // stacks are apt to treat a list of one differently
				arguments := []string{"testdata/" + c.script, g.URL + "/dv/DataVerifier.cgi"}
				for _, line := range lines[:count] {
					arguments = append(arguments, strings.Split(line, "|")[0])
				}
				out, err := command(testenv.Program(t, c.program, c.probe...), arguments...).CombinedOutput()
				if want := strings.Join(lines[:count], ""); err != nil || string(out) != want {
					t.Errorf("%v\n%s\nwant\n%s", err, out, want)
				}
			}
		})
	}
}

func TestSOAPFaults(t *testing.T) {
	t.Parallel()
	g := startGateway(t)
	call := func(count int) string {
		return `<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body><verify>` +
			strings.Repeat("<identifier>x</identifier>", count) + "</verify></Body></Envelope>"
	}
	wantText(
		t,
		g.send(500, "POST /dv/DataVerifier.cgi", "<a>\n<b>", "Content-Type: text/xml").body,
		"soap:Client",
		"line 2",
	)
	wantText(
		t,
		g.send(413, "POST /dv/DataVerifier.cgi", call(10_001), "Content-Type: text/xml").body,
		"soap:Client",
		"at most 10000",
	)
	wantText(t, g.send(200, "POST /dv/DataVerifier.cgi", call(1), asForm).body, "<result>0</result>")
	wantText(t, g.send(200, "GET /dv/DataVerifier.cgi?wsdl", "").body, `location="`+g.URL+`/dv/DataVerifier.cgi"`)
}

func TestSOAPConnectionsAreKeptAlive(t *testing.T) {
	t.Parallel()
	var peers sync.Map
	service := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		peers.Store(r.RemoteAddr, true)
		request, _ := soapserver.ReadRequest(r)
		w.Write(request.EncodeResponse([]*wsdl.Item{{Input: request.Identifiers[0], Result: wsdl.ResultUnknown}}))
	}))
	defer service.Close()
	g := startGateway(t)
	g.admit(publish(t, profile("CDA", service.URL, "", "Sa.CXO")))
	for i := range 5 {
		g.wantStatus(fmt.Sprint(obs, i), verifier.Unknown)
	}
	connections := 0
	for range peers.Range {
		connections++
	}
	if connections != 1 {
		t.Errorf("%d connections for five calls", connections)
	}
}
