package e2e

import (
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/datagate/datagate/verifier"
)

func TestTheToolkitMakesACompliantCenter(t *testing.T) {
	t.Parallel()
	for _, protocol := range []string{"soap", "rest"} {
		table := "identifier,url\nADS/Sa.CXO#obs/00927,https://a.example/927\nADS/Sa.CXO#obs/00927,ftp://b.example/927\n"
		holdings, profileFile := writeFile(t, "holdings.csv", table),
			writeFile(t, "profile.xml", profile("CDA", "http://127.0.0.1:1", "", "Sa.CXO"))
		center := start(
			t,
			binary,
			"center",
			"serve",
			"--listen=127.0.0.1:0",
			"--profile",
			profileFile,
			"--holdings",
			holdings,
			"--ignore-case",
			"--ignore-leading-zeros",
		)
		os.WriteFile(profileFile, []byte(profile("CDA", center.URL, `protocol="`+protocol+`"`, "Sa.CXO")), 0o600)

		for _, target := range []string{center.URL, center.URL + "?Profile", profileFile} {
			wantText(
				t,
				run(t, 0, "", "center", "test", target, "--identifier", obs),
				"answers "+strings.ToUpper(protocol),
				"ftp://b.example/927",
				"!warning",
			)
		}
		wantText(t, run(t, 1, "", "center", "test", center.URL, "--identifier", obs+"0"), "must know it")
		wantText(
			t,
			run(t, 0, "", "verify", "--profile", profileFile, "--allow-networks=127.0.0.1", obs),
			"at https://a.example/927",
			"!cite as",
		)

		g := startGateway(t)
		g.admit(center.URL + "?Profile")
		if got := g.wantStatus("ADS/Sa.CXO#Obs/927", verifier.Known); len(got.Locations) != 2 {
			t.Errorf("mirrors: %+v", got)
		}
		os.WriteFile(holdings, []byte(table+"ADS/Sa.CXO#new,https://a.example/new\n"), 0o600)
		g.wantRedirect("/resolve/ADS/Sa.CXO%23new", "https://a.example/new")
		os.WriteFile(holdings, []byte("identifier,url\nbroken,row\n"), 0o600)
		if got := g.refresh("ADS/Sa.CXO#new"); got.Stale {
			t.Errorf("a broken table replaced a good one: %+v", got)
		}
		eventually(t, "the error to be logged", func() bool { return strings.Contains(center.output(), "line 2") })
	}
}

func TestCenterTestExplainsFailures(t *testing.T) {
	t.Parallel()
	a := startArchive(t, "CDA", "Sa.CXO")
	for answer, want := range map[string]string{
		"<html>":          "answered HTML",
		`{"results": []}`: "must repeat the identifier",
		`{"results": [{"input": "ADS/Sa.CXO#datagate-test/no-such-dataset-1", "status": "known"}]}`:   "every typo verifies",
		`{"results": [{"input": "ADS/Sa.CXO#datagate-test/no-such-dataset-1", "status": "unknown"}]}`: "answered 1 of 200",
	} {
		a.with(func() { a.mishap = func(w http.ResponseWriter, _ *http.Request) { w.Write([]byte(answer)) } })
		wantText(t, run(t, 1, "", "center", "test", a.profileURL), want)
	}
	wantText(t, run(t, 1, "", "center", "test", a.URL+"/page"), "neither protocol", "As SOAP: it answered HTML")
	wantText(
		t,
		run(t, 1, "", "center", "test", publish(t, "<datacenter><id>X</id></datacenter>")),
		"<name> is missing",
		"<facilities> is missing",
	)
	a.Close()
	wantText(t, run(t, 1, "", "center", "test", a.URL), "refused the connection")
	wantText(t, run(t, 3, "", "verify", "--server", a.URL, obs), "unavailable", "refused the connection")
}
