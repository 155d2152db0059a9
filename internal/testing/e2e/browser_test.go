package e2e

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/testing/testenv"
)

type browser struct {
	t   *testing.T
	ctx context.Context
}

func startBrowser(t *testing.T) browser {
	options := append(
		chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Program(t, "chromium")),
		chromedp.DisableGPU,
		chromedp.WSURLReadTimeout(
			2*time.Minute,
		),
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	)
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, stopBrowser := chromedp.NewContext(ctx)
	ctx, cancel := context.WithTimeout(ctx, 5*time.Minute)
	t.Cleanup(func() { stopBrowser(); cancel(); stopAllocator() })
	b := browser{t, ctx}
	b.do(chromedp.Navigate("about:blank"))
	return b
}

func (b browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.t.Fatal(err)
	}
}

// open follows a link as a click would, without minding the redirects that come.
func (b browser) open(url string) {
	b.t.Helper()
	b.do(chromedp.Navigate("about:blank"))
	chromedp.Run(b.ctx, chromedp.Evaluate[string](fmt.Sprintf("location.href = %q", url)))
}

// sees waits until the page has loaded and shows the text.
func (b browser) sees(text string) {
	b.t.Helper()
	var page string
	defer func() {
		if !strings.Contains(page, text) {
			b.t.Logf("the page shows:\n%s", page)
		}
	}()
	eventually(b.t, text, func() bool {
		ctx, cancel := context.WithTimeout(b.ctx, 5*time.Second)
		defer cancel()
		page, _ = chromedp.Run(
			ctx,
			chromedp.Evaluate[string](`document.readyState == "complete" ? document.body.innerText : ""`),
		)
		return strings.Contains(page, text)
	})
}

func (b browser) submit(field, value string) {
	b.t.Helper()
	b.do(chromedp.SetValue(chromedp.CSS(field), value), chromedp.Click(chromedp.CSS("form:has("+field+") button")))
}

// audit has axe-core list its serious and critical findings.
const audit = `axe.run().then(r => r.violations.filter(v => ["serious", ` +
	`"critical"].includes(v.impact)).map(v => v.id + ": " + v.nodes[0].html).join("\n"))`

// inspect holds the page to a phone's width and to axe-core, in light and dark.
// With DATAGATE_SCREENSHOTS set to a folder, it also saves the page there.
func (b browser) inspect(name string) {
	b.t.Helper()
	axe := os.Getenv(axeVariable)
	if axe != "" {
		chromedp.Run(b.ctx, chromedp.Evaluate[bool](readText(b.t, axe)+"; true"))
	}
	for _, screen := range []struct {
		width  int64
		scheme string
	}{{360, "dark"}, {1000, "light"}} {
		b.do(chromedp.EmulateViewport(screen.width, 600))
		chromedp.Call(
			b.ctx,
			emulation.SetEmulatedMedia,
			emulation.SetEmulatedMediaParams{
				Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: screen.scheme}},
			},
		)
		if width, err := chromedp.Run(b.ctx, chromedp.Evaluate[int64]("document.documentElement.scrollWidth")); err != nil ||
			width > screen.width {
			b.t.Errorf("%s is %d wide on a screen of %d (%v)", name, width, screen.width, err)
		}
		if axe != "" {
			if findings := b.findings(); findings != "" {
				b.t.Errorf("%s, %s: %s", name, screen.scheme, findings)
			}
		}
		if folder := os.Getenv("DATAGATE_SCREENSHOTS"); folder != "" {
			picture, _ := chromedp.Run(b.ctx, chromedp.FullScreenshot(100))
			os.WriteFile(filepath.Join(folder, fmt.Sprintf("%s-%d.png", name, screen.width)), picture, 0o600)
		}
	}
}

const axeVariable = "DATAGATE_AXE"

func (b browser) findings() string {
	findings, err := chromedp.Run(b.ctx, chromedp.Evaluate[string](audit, chromedp.EvalAwaitPromise))
	if err != nil {
		b.t.Fatal(err)
	}
	return findings
}

func TestAxeNoticesABadPage(t *testing.T) {
	if os.Getenv(axeVariable) == "" {
		testenv.Missing(t, "axe-core (set "+axeVariable+" to its axe.min.js)")
	}
	b := startBrowser(t)
	b.open(publish(t, "<!DOCTYPE html><p>Bad</p><input>"))
	b.sees("Bad")
	chromedp.Run(b.ctx, chromedp.Evaluate[bool](readText(t, os.Getenv(axeVariable))+"; true"))
	wantText(t, b.findings(), "label: <input>")
}

func TestAPrintedLinkWithARawHashReachesTheData(t *testing.T) {
	b, g, a := startBrowser(t), startGateway(t), startArchive(t, "CDA", "Sa.ROSAT", "ivo://sdss")
	for id, path := range map[string]string{
		"ADS/Sa.ROSAT#X/701576n00": "/rosat", "ADS/Sa.ROSAT#a/../é+1&b?c": "/odd",
		"ivo://sdss/dr6/spec/2_5/#804": "/spectrum", "ivo://sdss/dr7": "/resource", "ivo://sdss/dr7#1": "/inside",
	} {
		a.hold(id, a.URL+path)
	}
	g.admit(a.profileURL)
	for link, want := range map[string]string{
		"/dv/DataResolver.cgi?ADS/Sa.ROSAT#X/701576n00": "/rosat",
		"/resolve/ADS/Sa.ROSAT#a/../é+1&b?c":            "/odd",
		"/resolve/ivo://sdss/dr6/spec/2_5/#804":         "/spectrum",
		"/resolve/ivo://sdss/dr7#1":                     "/inside",
		"/resolve/ivo://sdss/dr7":                       "/resource",
		"/resolve/ADS/Sa.ROSAT?menu=1#X/701576n00":      "available here",
		"/resolve/ADS/Sa.ROSAT#":                        "cannot be",
		"/resolve/ADS/Sa.ROSAT#none":                    "No dataset is known",
	} {
		b.open(g.URL + link)
		b.sees(want)
	}

	scripts := func(on bool) {
		if _, err := chromedp.Call(b.ctx, emulation.SetScriptExecutionDisabled,
			emulation.SetScriptExecutionDisabledParams{Value: !on}); err != nil {
			t.Fatal(err)
		}
	}
	const printed = "/dv/DataResolver.cgi?ADS/Sa.ROSAT#X/701576n00"
	for _, typed := range []string{"X/701576n00", g.URL + printed} {
		scripts(false)
		b.do(chromedp.Navigate(g.URL + printed))
		scripts(true) // for axe-core; the page's own have had their turn
		b.inspect("recover")
		scripts(false)
		b.submit("#part", typed)
		b.sees("/rosat")
	}
}

func TestRegisteringAndApprovingInABrowser(t *testing.T) {
	b, g, a := startBrowser(t), startGateway(t), startArchive(t, "CDA", "Sa.CXO")
	a.hold(obs, a.URL+"/the-data")
	a.edit("<email>private@archive.example</email>", "<logo/>")
	b.open(g.URL + "/register")
	b.sees("Register a data center")
	b.submit("#profile_url", a.profileURL)
	b.sees("<email> is missing")
	b.inspect("register")
	a.edit("<logo/>", "<logo/><email>private@archive.example</email>")
	b.submit("#profile_url", a.profileURL)
	b.sees("CDA is registered")
	b.inspect("registered")

	b.open(g.URL + "/admin")
	b.sees("For reviewers")
	b.submit("#token", "wrong")
	b.sees("not valid")
	b.inspect("sign-in")
	b.submit("#token", adminToken)
	b.sees("Waiting for you")
	b.inspect("admin")
	b.do(chromedp.Click(chromedp.CSS(`a[href="/admin/centers/CDA"]`)))
	b.sees("Sa.CXO is not in the facility table")
	b.inspect("review")
	b.do(chromedp.Click(chromedp.CSS("#approve")))
	b.sees("APPROVED")
	b.open(g.URL + "/admin/audit")
	b.sees("facility added")
	b.inspect("audit")

	b.open(g.URL)
	b.sees("Permanent links")
	b.submit("#id", obs)
	b.sees("/the-data")
}

func TestPagesFitAPhone(t *testing.T) {
	b, demo, g, a := startBrowser(t), startDemo(t), startGateway(t, "--withdraw-after=0s"),
		startArchive(t, "CDA", "Sa.CXO")
	a.hold(obs, "https://archive.example/"+strings.Repeat("long", 20))
	a.hold(obs + "0")
	g.admit(a.profileURL)
	g.refresh(obs)
	g.refresh(obs + "0")
	a.with(func() { delete(a.holdings, obs) })
	for range 3 {
		g.refresh(obs)
	}
	a.Close()
	g.review("CDA", "harvest")
	demo.waitFor(obsLink, "in 2 places") // a reader is not kept waiting for a slow center
	for name, page := range map[string][2]string{
		"home":        {demo.URL, "Things to try"},
		"menu":        {demo.URL + obsLink, "in 2 places"},
		"unknown":     {demo.URL + obsLink + ".", "Did you mean"},
		"invalid":     {demo.URL + "/resolve/obs-927", "cannot be"},
		"centers":     {demo.URL + "/centers", "Facilities"},
		"stand-in":    {demo.URL + "/resolve/ADS/Sa.HST%23U32L0104T", "You have left the gateway"},
		"error":       {g.URL + "/none", "nothing at this address"},
		"center":      {g.URL + "/centers/CDA", "stays in force"},
		"tombstone":   {g.URL + obsLink, "has been withdrawn"},
		"nowhere":     {g.URL + obsLink + "0", "gives no address"},
		"unavailable": {g.URL + obsLink + "1", "cannot tell at present"},
	} {
		b.open(page[0])
		b.sees(page[1])
		b.inspect(name)
	}
	b.open(demo.URL + "/dv/DataVerifier.cgi")
	b.sees("one a line")
	b.submit("#identifiers", obs+"\nADS/Sa.CX0#obs/05285\nobs 927")
	b.sees("1 known, 1 unknown, 1 invalid")
	b.inspect("verify")
}

func TestTheDemosMirrorGoesDownAndComesBack(t *testing.T) {
	b, demo := startBrowser(t), startDemo(t)
	const link = "/resolve/ADS/Sa.CXO%23obs/00927"
	flip := func(state string) {
		b.open(demo.URL)
		b.sees("Things to try")
		b.do(chromedp.Click(chromedp.CSS(`a[href$="/switch"]`)))
		b.sees("The sample mirror is")
		b.do(chromedp.Click(chromedp.CSS("button")))
		b.sees("The sample mirror is " + state)
	}
	demo.waitFor(link, "Last seen up")
	flip("down")
	b.inspect("switch")
	demo.waitFor(link+"?menu=1", "Wayback")
	b.open(demo.URL + link)
	b.sees("reached the sample xray archive")
	b.open(demo.URL + link + "?menu=1")
	b.sees("DOWN")
	b.inspect("menu-down")
	demo.waitFor("/status", "Down since")
	flip("up")
	demo.waitFor(link, "in 2 places")
	b.open(demo.URL + "/status")
	b.sees("Last error")
	b.inspect("status")

	demo.verify(api.VerifyRequest{Identifiers: []string{"10.5555/sample.00042"}, Metadata: true})
	b.open(demo.URL + "/resolve/ADS/Sa.Sample%23obs/42?menu=1")
	b.sees("Sample observation 42")
	b.inspect("menu-doi")
	b.open(demo.URL + "/centers/CROSSWALK")
	b.sees("leads to")
	b.inspect("center-rules")
}
