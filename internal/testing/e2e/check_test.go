package e2e

import (
	"bytes"
	"encoding/base64"
	"mime/multipart"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/datagate/datagate/internal/manuscript/check"
	"github.com/datagate/datagate/internal/testing/testenv"
)

// upload sends pairs of file name and content.
func (g *gateway) upload(status int, path string, pairs ...string) string {
	g.t.Helper()
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for i := 0; i < len(pairs); i += 2 {
		part, _ := form.CreateFormFile("file", pairs[i])
		part.Write([]byte(pairs[i+1]))
	}
	form.Close()
	return g.send(status, "POST "+path, body.String(), "Content-Type: "+form.FormDataContentType()).body
}

func TestTheREADMEsCheckIsReal(t *testing.T) {
	t.Parallel()
	g := startDemo(t)
	readme, _ := os.ReadFile("../../../README.md")
	shown := regexp.MustCompile(
		"(?s)\\$ go run ./cmd/datagate (check [^\n]*)\n(.*?)```",
	).FindStringSubmatch(string(readme))
	if shown == nil {
		t.Fatal("the README shows no check")
	}
	cmd := command(binary, strings.Fields(strings.Replace(shown[1], "http://127.0.0.1:8080", g.URL, 1))...)
	cmd.Dir = "../../.."
	if out, _ := cmd.CombinedOutput(); string(out) != shown[2] || cmd.ProcessState.ExitCode() != 1 {
		t.Errorf("%v:\n%s", cmd.ProcessState, out)
	}
}

func TestCheckingARealManuscript(t *testing.T) {
	t.Parallel()
	source := string(testenv.Sample(t, "manuscripts/tex/cavagnolo-ge_radio-sample.tex"))
	d := startDOIOrg(t, map[string]string{"*": "https://archive.example/"})
	example, _ := filepath.Abs("../../../profiles/examples/chandra.xml")
	path := writeFile(t, "table.tex", source)
	alone := func(arguments ...string) string {
		return run(
			t,
			0,
			"",
			append([]string{"check", path, "--profile", example, d.flag, "--allow-networks=127.0.0.1"}, arguments...)...)
	}
	wantText(
		t,
		alone("--fix"),
		`+\dataset [IC 4296] {https://doi.org/10.25574/03394}$^{\dagger}$`,
		"21 known",
		"Links to put in: 21.",
	)
	wantText(t, alone("--write"), "Links put in: 21.")
	wantText(t, alone("--write"), "Links put in: 0.", "21 known", "!warning")
	want := regexp.MustCompile(`\[ADS/Sa.CXO#Obs/(\d+)\] \{([^}]*)\}`).ReplaceAllString(source,
		"[$2] {https://doi.org/10.25574/$1}")
	if got, _ := os.ReadFile(path); string(got) != want {
		t.Errorf("the fixed file:\n%s", got)
	}
}

func TestCheckThroughTheAPI(t *testing.T) {
	t.Parallel()
	g, a := startGateway(t), startArchive(t, "CDA", "Sa.CXO")
	a.hold(obs, "https://archive.example/927")
	g.admit(a.profileURL)
	const paper = "\\doi{10.1234/ref}\n\\dataset[x]{ADS/Sa.CXO\\#obs/927}\n\\dataset[ADS/Sa.CXO/obs/927]{typo}"
	report := decode[check.Report](t, g.upload(200, "/api/v1/check", "paper.tex", paper, "old.doc", "\xd0\xcf\x11\xe0"))
	if r := report.Results; len(r) != 3 || r[0].CiteAs != g.URL+obsLink || r[0].Occurrences[0].Line != 2 ||
		r[1].Suggestion != obs ||
		r[2].Dataset ||
		report.Problems[0].File != "old.doc" {
		t.Errorf("%+v", report)
	}
	wantText(
		t,
		g.upload(200, "/api/v1/check?format=csv&datasets_only=true", "paper.tex", paper),
		obs+",known,true",
		"!10.1234/ref",
	)
	wantText(t, g.upload(400, "/api/v1/check?format=pdf", "paper.tex", paper), "one of text, json")
	wantText(t, g.upload(422, "/api/v1/check", "old.doc", "\xd0\xcf\x11\xe0"), "old.doc: it is in an old Office format")
	wantText(t, g.upload(422, "/api/v1/check"), "nothing to check")
	wantText(
		t,
		g.upload(413, "/api/v1/check", "ids.txt", strings.Join(numbered(10_001), "\n")),
		"limit of 10000 identifiers",
	)
	wantText(t, g.send(415, "POST /api/v1/check", paper).body, "multipart/form-data")

	path := writeFile(t, "paper.tex", paper)
	wantText(t, run(t, 1, "", "check", "--server", g.URL, "--fix", path), "lead only to this computer", "!+++")
	wantText(t, run(t, 3, "\\doi{10.1234/ref}", "check", "--server", g.URL, "-"), "standard input:1", "!\x1b")
	wantText(t, run(t, 2, "", "check", "--server", g.URL, path, "lost.tex"), "lost.tex: no such file", "known")
}

func TestUploadingInABrowser(t *testing.T) {
	b, demo := startBrowser(t), startDemo(t)
	paper, _ := filepath.Abs("../../../examples/manuscript/paper.tex")
	b.open(demo.URL + "/check")
	b.sees("Drop files here")
	b.inspect("check")
	b.do(
		chromedp.SetUploadFiles(chromedp.CSS("#file"), []string{paper, writeFile(t, "notes.doc", "\xd0\xcf\x11\xe0")}),
		chromedp.Click(chromedp.CSS("#check button")),
	)
	b.sees("2 identifiers in 1 file: 1 known, 1 unknown")
	b.sees("notes.doc: it is in an old Office format")
	b.inspect("checked")
	evaluate := func(script string) string {
		value, err := chromedp.Run(b.ctx, chromedp.Evaluate[string](script))
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
	wantText(t, evaluate("document.body.innerText"), "!Verified")
	wantText(t, evaluate("document.body.textContent"), "Verified 0 of 2", "Verified 2 of 2")
	download := func(name string) string {
		_, encoded, _ := strings.Cut(evaluate(`document.querySelector("a[download='`+name+`']").href`), "base64,")
		content, _ := base64.StdEncoding.DecodeString(encoded)
		return string(content)
	}
	wantText(
		t,
		download("links.patch"),
		`+We use the X-ray observations \dataset[ObsId 42]{https://doi.org/10.5555/sample.00042}`,
	)
	wantText(t, download("dataset-check.csv"), "paper.tex:6")
	b.do(chromedp.Navigate("file://" + writeFile(t, "report.html", download("dataset-check.html"))))
	b.sees("Did you mean")
	b.inspect("report")

	b.open(demo.URL + "/check")
	b.sees("Drop files here")
	b.submit("#text", `50% of \dataset{ADS/Sa.HST\#U32L0104T}`)
	b.sees("1 identifier in 1 file: 1 known")

	b.open(demo.URL + "/check")
	b.sees("Drop files here")
	evaluate(
		`{ const dataTransfer = new DataTransfer(); dataTransfer.items.add(new File(["ADS/Sa.HST#none"], "dropped.txt"));
		document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true })); "" }`,
	)
	b.sees("dropped.txt:1")
}
