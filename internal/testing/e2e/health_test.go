package e2e

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"net/mail"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/emersion/go-smtp"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/links/health"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

// site is a page whose status can be changed.
func site(t *testing.T) (url string, status *atomic.Int32) {
	status = new(atomic.Int32)
	status.Store(http.StatusOK)
	return testenv.Serve(t, func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(int(status.Load())) }) +
		"/data", status
}

func (g *gateway) waitFor(path string, parts ...string) {
	g.t.Helper()
	eventually(g.t, fmt.Sprintf("%q at %s", parts, path), func() bool {
		answer := g.send(0, "GET "+path, "", asReviewer)
		text := answer.Header.Get("Location") + answer.body
		return !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(text, part) })
	})
}

func TestLinksHeal(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, g *gateway) {
		first, firstStatus := site(t)
		second, secondStatus := site(t)
		a := startArchive(t, "CDA", "Sa.CXO")
		a.hold(obs, first, second)
		g.admit(a.profileURL)
		g.waitFor(obsLink, "Last seen up")

		firstStatus.Store(http.StatusInternalServerError)
		eventually(t, "a redirect", func() bool { return g.send(0, "GET "+obsLink, "").StatusCode == http.StatusFound })
		g.crash()
		g.wantRedirect(obsLink, second)
		if menu := g.send(200, "GET "+obsLink+"?menu=1", "").body; strings.Index(menu, second) > strings.Index(menu, first) {
			t.Errorf("the dead mirror is first:\n%s", menu)
		}

		secondStatus.Store(http.StatusNotFound)
		g.waitFor(obsLink, "no address of it has answered")
		if menu := g.send(200, "GET "+obsLink, "").body; strings.Count(menu, "https://web.archive.org/web/") != 2 {
			t.Errorf("want two archived copies:\n%s", menu)
		}
		if got := g.wantStatus(obs, verifier.Known); got.Stale || got.Locations[0].URL != first {
			t.Errorf("health changed the verdict: %+v", got)
		}

		firstStatus.Store(http.StatusForbidden)
		g.waitFor(obsLink+"?menu=1", "not checkable")
		g.wantRedirect(obsLink, first)
	}, "--probe-interval=1s", "--link-interval=1s")
}

func TestADOIsTargetIsNeverProbedInAPrivateNetwork(t *testing.T) {
	t.Parallel()
	target := testenv.Serve(t, func(http.ResponseWriter, *http.Request) { t.Error("the target was probed") })
	g := startGateway(t, startDOIOrg(t, map[string]string{"*": target}).flag, "--probe-interval=1s", "--link-interval=1s")
	g.waitFor("/resolve/10.1/x?menu=1", "not checkable")
}

func TestStoredAnswersAreVerifiedAgainUnasked(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, g *gateway) {
		a := startArchive(t, "CDA", "Sa.CXO")
		a.hold(obs, "https://archive.example/old")
		g.admit(a.profileURL)
		g.wantRedirect(obsLink, "https://archive.example/old")

		// The answer stays fresh in the cache, so no reader causes any of this.
		a.hold(obs, "https://archive.example/new")
		g.waitFor(obsLink, "https://archive.example/new")
		a.with(func() { clear(a.holdings) })
		g.waitFor(obsLink, "has been withdrawn", "https://archive.example/new")
		a.hold(obs, "https://archive.example/back")
		g.waitFor(obsLink, "https://archive.example/back")
	}, "--probe-interval=1s", "--recheck-interval=1ms", "--withdraw-after=1s", "--negative-ttl=1h")
}

// postbox is a mail server.
type postbox struct {
	mu      sync.Mutex
	letters []string
}

type delivery struct {
	box *postbox
	to  string
}

func (d *delivery) Mail(string, *smtp.MailOptions) error      { return nil }
func (d *delivery) Rcpt(to string, _ *smtp.RcptOptions) error { d.to = to; return nil }
func (d *delivery) Reset()                                    {}
func (d *delivery) Logout() error                             { return nil }

func (d *delivery) Data(r io.Reader) error {
	message, err := mail.ReadMessage(r)
	if err == nil {
		d.box.mu.Lock()
		defer d.box.mu.Unlock()
		d.box.letters = append(d.box.letters, d.to+" "+message.Header.Get("Subject"))
	}
	return err
}

func startPostbox(t *testing.T) (box *postbox, flags []string) {
	box = new(postbox)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	server := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return &delivery{box: box}, nil }))
	go server.Serve(listener)
	t.Cleanup(func() { server.Close() })
	return box, []string{"--smtp-url=smtp://" + listener.Addr().String(), "--contact=reviewer@gateway.example"}
}

// receives waits for as many letters as are given, and wants exactly those.
func (b *postbox) receives(t *testing.T, want ...string) {
	t.Helper()
	var got []string
	eventually(t, fmt.Sprint(want), func() bool {
		b.mu.Lock()
		defer b.mu.Unlock()
		got, b.letters = append(got, b.letters...), nil
		return len(got) >= len(want)
	})
	if slices.Sort(got); !slices.Equal(got, want) {
		t.Errorf("letters %q, want %q", got, want)
	}
}

const (
	toMaintainer = "private@archive.example [datagate] CDA "
	toReviewer   = "reviewer@gateway.example [datagate] CDA "
)

func TestTheStatusPageAndItsMail(t *testing.T) {
	t.Parallel()
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		box, flags := startPostbox(t)
		g, a := startGateway(
			t,
			append(flags, "--database="+database, "--probe-interval=1s")...), startArchive(
			t,
			"CDA",
			"Sa.CXO",
		)
		a.edit("</datacenter>", "<example>"+obs+"</example></datacenter>")
		a.hold(obs, "https://archive.example/927")
		g.admit(a.profileURL)
		box.receives(t, toMaintainer+"is approved", toReviewer+"waits for review")
		g.waitFor("/status", "100% available", "<svg")

		a.with(func() { clear(a.holdings) })
		g.wantStatus(obs+"0", verifier.Unavailable)
		g.waitFor("/status", "Down since", "denies its own example")
		box.receives(t, toMaintainer+"is down")
		calls := a.callCount()
		eventually(t, "more probes", func() bool { return a.callCount() > calls+1 })
		a.hold(obs, "https://archive.example/927")
		box.receives(t, toMaintainer+"is up again")

		report := decode[health.Report](t, g.send(200, "GET /api/v1/status", "").body)
		rounds, good := 0, 0
		for _, period := range report.Sources[0].Periods {
			rounds, good = rounds+period.Rounds, good+period.Good
		}
		if cda := report.Sources[0]; cda.State != "up" || cda.Periods[0].LatencyMS == 0 || good < 2 || rounds < good+3 ||
			report.Sources[1].State != "unobserved" {
			t.Errorf("%+v", report)
		}
	})
}

func TestAMassDenialWaitsForAReviewer(t *testing.T) {
	t.Parallel()
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		box, flags := startPostbox(t)
		g, a := startGateway(
			t,
			append(flags, "--database="+database, "--probe-interval=1s", "--withdraw-after=0s")...), startArchive(
			t,
			"CDA",
			"Sa.CXO",
		)
		g.admit(a.profileURL)
		box.receives(t, toMaintainer+"is approved", toReviewer+"waits for review")
		ids := numbered(20)
		keep := func(count int) {
			a.with(func() { clear(a.holdings) })
			for _, id := range ids[:count] {
				a.hold(id, "https://archive.example/")
			}
			g.verify(api.VerifyRequest{Identifiers: ids, Refresh: true})
		}
		keep(20)
		keep(10)
		box.receives(t, toMaintainer+"denies much of what it held", toReviewer+"denies much of what it held")
		keep(20)
		g.waitFor("/api/v1/audit", "denials taken back")

		keep(10)
		g.waitFor("/api/v1/centers/CDA", "denies 10 of the 20")
		keep(10)
		keep(10)
		g.wantStatus(ids[19], verifier.Known)
		g.wantStatus(obs, verifier.Unavailable)
		g.review("CDA", "approve")
		g.wantStatus(ids[19], verifier.Withdrawn)
		g.wantStatus(obs, verifier.Unknown)
	})
}
