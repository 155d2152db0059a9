package e2e

import (
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

// startReplicas starts them all at once, on a database that may be new.
func startReplicas(t testing.TB, count int, database string, flags ...string) (replicas []*gateway) {
	for range count {
		g := &gateway{t: t, flags: append([]string{
			"serve", "--listen=" + testenv.FreeAddress(t), "--database=" + database, "--admin-token=" + adminToken,
			"--allow-networks=127.0.0.0/8", "--base-url=" + fixedBase, "--negative-ttl=1h",
		}, flags...)}
		g.process, replicas = launch(t, binary, g.flags...), append(replicas, g)
	}
	for _, g := range replicas {
		g.awaitAddress(t)
	}
	return replicas
}

func (g *gateway) waitForStatus(id string, want verifier.Status) {
	g.t.Helper()
	eventually(
		g.t,
		id+" to be "+string(want),
		func() bool { return g.verify(api.VerifyRequest{Identifiers: []string{id}})[0].Status == want },
	)
}

func cookieOf(answer response) string {
	return "Cookie: " + answer.Cookies()[0].Name + "=" + answer.Cookies()[0].Value
}

// metric returns the sum of the series that start so.
func (g *gateway) metric(start string) (sum float64) {
	for line := range strings.Lines(g.send(200, "GET /metrics", "").body) {
		if strings.HasPrefix(line, start) {
			value, _ := strconv.ParseFloat(strings.TrimSpace(line[strings.LastIndexByte(line, ' '):]), 64)
			sum += value
		}
	}
	return sum
}

func TestWhatOneReplicaDecidesReachesTheOthersCaches(t *testing.T) {
	t.Parallel()
	replicas, a := startReplicas(t, 3, testenv.Postgres(t), chandra), startArchive(t, "IUE", "Sa.IUE")
	one, other := replicas[0], replicas[1]
	const id, link, alias = "ADS/Sa.IUE#1", "/resolve/ADS/Sa.IUE%231", "ADS/Sa.CXO#obs/14392"
	a.hold(id, "https://old.example/")
	for _, name := range []string{id, alias, "FDSN:NO"} {
		other.wantStatus(name, verifier.Unknown)
	}
	one.admit(a.profileURL)
	other.waitForStatus(id, verifier.Known)
	a.hold(id, "https://new.example/")
	one.refresh(id)
	calls := a.callCount()
	other.waitFor(link, "https://new.example/")
	if a.callCount() != calls {
		t.Error("the other replica asked the center itself")
	}
	other.wantStatus(id+"0", verifier.Unknown)
	a.hold(id+"0", "https://late.example/")
	one.refresh(id + "0")
	other.waitForStatus(id+"0", verifier.Known)
	one.review("IUE", "suspend")
	other.waitForStatus(id, verifier.Unavailable)

	one.send(201, toChandra, string(testenv.Sample(t, "fits/acisf14392_000N003_fov1.fits")), asReviewer)
	other.waitForStatus(alias, verifier.Known)
	one.records(0, "withdraw", alias)
	other.waitForStatus(alias, verifier.Withdrawn)
	one.admitNetwork(`{"code": "NO"}`)
	other.waitForStatus("FDSN:NO", verifier.Known)

	secret := decode[api.CreatedToken](
		t,
		one.send(201, "POST /api/v1/tokens", `{"name": "night"}`, asReviewer).body,
	).Secret
	cookie := cookieOf(one.send(303, "POST /admin/sign-in", "token="+secret, asForm))
	key := regexp.MustCompile(`name="form_key" value="(\w+)"`).FindStringSubmatch(other.send(200, "GET /admin", "",
		cookie).body)[1]
	wantText(
		t,
		replicas[2].send(303, "POST /admin/centers/IUE/approve", "form_key="+key, asForm, cookie).Header.Get("Location"),
		"/centers/IUE",
	)
	one.send(204, "DELETE /api/v1/tokens/night", "", asReviewer)
	other.send(401, "GET /api/v1/audit", "", "Authorization: Bearer "+secret)
	other.send(303, "GET /admin", "", cookie)
}

func TestReplicasThatStartTogetherMakeOneAdminToken(t *testing.T) {
	t.Parallel()
	printed := ""
	for _, g := range startReplicas(t, 4, testenv.Postgres(t), "--admin-token=") {
		printed += g.output()
	}
	if strings.Count(printed, "Admin token") != 1 {
		t.Error(printed)
	}
}

func TestAReplicaCatchesUpWithWhatItDidNotHear(t *testing.T) {
	t.Parallel()
	database, a := testenv.Postgres(t), startArchive(t, "CDA", "Sa.CXO")
	g := startReplicas(t, 1, database)[0]
	a.hold(obs, "https://old.example/")
	g.admit(a.profileURL)
	g.wantRedirect(obsLink, "https://old.example/")
	conn, err := pgx.Connect(t.Context(), database)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close(t.Context())
	unheard := func(change string) {
		for _, statement := range []string{change, `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname ` +
			`= current_database() AND pid <> pg_backend_pid()`} {
			if _, err := conn.Exec(t.Context(), statement); err != nil {
				t.Fatal(err)
			}
		}
	}
	unheard(`UPDATE answers SET urls = 'https://new.example/', checked_at = checked_at + 1`)
	g.waitFor(obsLink, "https://new.example/")
	unheard(`UPDATE centers SET state = 'suspended'`)
	g.waitForStatus(obs, verifier.Unavailable)
}

func TestCachedLinksResolveWhileTheDatabaseIsDown(t *testing.T) {
	t.Parallel()
	cluster, a := testenv.StartCluster(t), startArchive(t, "CDA", "Sa.CXO")
	replicas := startReplicas(t, 2, cluster.URL, minimal, "--probe-interval=1s")
	g := replicas[0]
	a.hold(obs, "https://archive.example/")
	a.hold(obs+"0", "https://archive.example/0")
	g.admit(a.profileURL)
	g.wantRedirect(obsLink, "https://archive.example/")
	replicas[1].waitForStatus(obs, verifier.Known)
	replicas[1].refresh(obs) // which outdates the first one's copy

	cluster.Crash()
	g.wantRedirect(obsLink, "https://archive.example/")
	g.wantStatus(obs+"0", verifier.Unavailable)
	for line, body := range map[string]string{
		toArchive: someRecords(1, "1"), "POST /api/v1/centers/CDA/suspend": "", "GET /readyz": "",
		"GET /records/10.5555/r0": "",
	} {
		wantText(t, g.send(503, line, body, asReviewer).Header.Get("Retry-After"), "30")
	}
	g.send(503, "POST /api/v1/networks", `{"code": "GE"}`)
	g.send(200, "GET /healthz", "")
	g.waitFor("/metrics", "datagate_database_up 0")

	cluster.Start()
	g.waitForStatus(obs+"0", verifier.Known)
	const runs = `datagate_chore_runs_total{chore="watch sources",outcome="ok"}`
	before := g.metric(runs) + replicas[1].metric(runs)
	eventually(t, "background work", func() bool { return g.metric(runs)+replicas[1].metric(runs) > before })
	eventually(t, "a write", func() bool {
		return replicas[1].send(0, "POST /api/v1/centers/CDA/suspend", "", asReviewer).StatusCode == http.StatusOK
	})
	g.waitForStatus(obs, verifier.Unavailable)
}

func TestReplicasShareOneDepositQueue(t *testing.T) {
	t.Parallel()
	a := startAgency(t, "10.5555")
	var refusing atomic.Bool
	a.when(func(w http.ResponseWriter, r *http.Request) bool {
		refuse := refusing.Load() && r.Method == http.MethodPut
		if refuse {
			w.WriteHeader(http.StatusUnauthorized)
		}
		return refuse
	})
	refusing.Store(true)
	replicas := startReplicas(t, 2, testenv.Postgres(t), a.flags(minimal, "--probe-interval=1s")...)
	replicas[0].send(200, toArchive, someRecords(40, "1"), asReviewer)
	for _, g := range replicas {
		g.waitFor("/api/v1/repositories/archive/deposits", `"paused"`)
	}
	refusing.Store(false)
	replicas[1].records(0, "deposit", "--wait")
	for name, doi := range a.DOIs() {
		if doi.Puts != 1 {
			t.Errorf("%s was sent %d times", name, doi.Puts)
		}
	}
	if !a.hasTheNewest(replicas[0], 40) {
		t.Error("not all are deposited")
	}
}

func TestOneReplicaSchedulesTheWorkOfAll(t *testing.T) {
	t.Parallel()
	database := testenv.Postgres(t)
	replicas := startReplicas(t, 3, database, "--probe-interval=1s")
	eventually(t, "five rounds", func() bool {
		sum := 0.0
		for _, g := range replicas {
			sum += g.metric(`datagate_chore_runs_total{chore="watch sources"`)
		}
		return sum >= 5
	})
	conn, err := pgx.Connect(t.Context(), database)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close(t.Context())
	var schedulers int
	if err := conn.QueryRow(
		t.Context(),
		`SELECT count(DISTINCT args->>'process') FROM river_job WHERE args->>'name' = 'watch sources'`,
	).Scan(&schedulers); err != nil || schedulers != 1 {
		t.Errorf("%d schedulers, %v", schedulers, err)
	}
}

// BenchmarkNews reports how long a review on one replica takes to change a cached answer on another.
func BenchmarkNews(b *testing.B) {
	replicas, a := startReplicas(b, 2, testenv.Postgres(b)), startArchive(b, "CDA", "Sa.CXO")
	a.hold(obs, "https://archive.example/")
	replicas[0].admit(a.profileURL)
	var longest time.Duration
	for b.Loop() {
		for _, step := range [][2]string{{"suspend", "503"}, {"approve", "302"}} {
			replicas[0].review("CDA", step[0])
			started := time.Now()
			for replicas[1].send(0, "GET "+obsLink, "").Status[:3] != step[1] && time.Since(started) < time.Minute {
				time.Sleep(time.Millisecond)
			}
			longest = max(longest, time.Since(started))
		}
	}
	b.ReportMetric(float64(longest.Milliseconds()), "longest-ms")
}

func TestLinksThatOnlyTheTableHasOutlastTheDatabase(t *testing.T) {
	t.Parallel()
	cluster, a, bad := testenv.StartCluster(t), startArchive(t, "CDA", "Sa.CXO"), startArchive(t, "BAD", "Sa.Bad")
	g := startReplicas(t, 1, cluster.URL, "--cache-ttl=1ms")[0]
	a.hold(obs, "https://archive.example/")
	bad.hold("ADS/Sa.Bad#1", "https://bad.example/")
	g.admit(a.profileURL)
	g.admit(bad.profileURL)
	g.verify(api.VerifyRequest{Identifiers: []string{obs, "ADS/Sa.Bad#1"}})
	g.crash()
	eventually(t, "the table", func() bool { return strings.Contains(g.output(), "links are in memory") })
	g.review("BAD", "suspend")

	cluster.Crash()
	for _, link := range []string{obsLink, obsLink + "?utm_source=x", "/dv/DataResolver.cgi?ads/sa.cxo%23obs/927"} {
		g.wantRedirect(link, "https://archive.example/")
	}
	g.send(503, "GET /resolve/ADS/Sa.Bad%231", "")
	if result := g.wantStatus(obs, verifier.Known); !result.Stale {
		t.Errorf("%+v", result)
	}
	a.hold(obs, "https://new.example/")
	cluster.Start()
	g.waitFor(obsLink, "https://new.example/")
}

func TestOnlyOneGatewayServesAFile(t *testing.T) {
	t.Parallel()
	database := "--database=" + testenv.SQLite(t)
	wantText(t, startGateway(t, database).output(), "there is no database at")
	wantText(t, run(t, 2, "", "serve", "--listen=127.0.0.1:0", database), "another gateway serves")
}
