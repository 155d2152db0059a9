package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/store"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

const fewLinks, manyLinks = 40_000, 1_000_000

func observation(number int) (id, url string) {
	return fmt.Sprintf("ADS/Sa.CXO#obs/%07d", number), fmt.Sprintf("https://archive.example/obs/%07d", number)
}

// load is wrk asking a server for links at random.
type load struct {
	b     *testing.B
	g     *gateway
	links int
	// p99 has each run's, in milliseconds.
	p99 []float64
}

var wrkResult = regexp.MustCompile(`result (\S+) (\S+) (\d+)`)

func (l *load) perSecond() float64 {
	out, err := command(
		testenv.Program(l.b, "wrk"),
		"-t1",
		"-c64",
		fmt.Sprint("-d", int(roundTime.Seconds())),
		"-s",
		"testdata/links.lua",
		l.g.URL,
		"--",
		fmt.Sprint(l.links),
		fmt.Sprint(len(l.p99)),
	).CombinedOutput()
	result := wrkResult.FindStringSubmatch(string(out))
	if err != nil || result == nil || result[3] != "0" {
		l.b.Fatalf("wrk: %v\n%s", err, out)
	}
	rate, _ := strconv.ParseFloat(result[1], 64)
	p99, _ := strconv.ParseFloat(result[2], 64)
	l.p99 = append(l.p99, p99)
	return rate / 1000
}

func (g *gateway) wantObservation(number int) {
	id, url := observation(number)
	g.wantRedirect("/resolve/"+identifier.Escape(id), url)
}

// cachedLinks returns a gateway that has verified some links at their center, and seen each followed once.
func cachedLinks(b *testing.B) *load {
	g, a := startPinnedGateway(b, testenv.SQLite(b)), startArchive(b, "CDA", "Sa.CXO")
	var ids []string
	for number := range fewLinks {
		id, url := observation(number)
		a.hold(id, url)
		ids = append(ids, id)
	}
	g.admit(a.profileURL)
	for batch := range slices.Chunk(ids, verifier.MaxBatch) {
		g.verify(api.VerifyRequest{Identifiers: batch})
	}
	for _, id := range ids {
		if answer, err := noRedirects.Get(g.URL + "/resolve/" + identifier.Escape(id)); err != nil ||
			answer.Body.Close() != nil {
			b.Fatal(err)
		}
	}
	g.wantObservation(927)
	return &load{b: b, g: g, links: fewLinks}
}

func staticLinks(b *testing.B) *load {
	folder, address := b.TempDir(), testenv.FreeAddress(b)
	var config strings.Builder
	fmt.Fprintf(&config, `pid nginx.pid; error_log stderr; events {} http { access_log off; keepalive_requests 100000000;
		client_body_temp_path temp; proxy_temp_path temp; fastcgi_temp_path temp; uwsgi_temp_path temp; scgi_temp_path temp;
		server { listen %s; if ($target) { return 302 $target; } return 404; }
		map_hash_max_size 262144; map_hash_bucket_size 256; map $uri $target {`, address)
	for number := range fewLinks {
		id, url := observation(number)
		fmt.Fprintf(&config, "%q %q;\n", "/resolve/"+id, url)
	}
	os.WriteFile(filepath.Join(folder, "nginx.conf"), []byte(config.String()+"}}"), 0o600)
	g := startPinned(
		b,
		address,
		"/",
		testenv.Program(b, "nginx"),
		"-p",
		folder,
		"-c",
		"nginx.conf",
		"-e",
		"stderr",
		"-g",
		"daemon off; master_process off;",
	)
	g.wantObservation(927)
	return &load{b: b, g: g, links: fewLinks}
}

func BenchmarkSpeedOfRedirects(b *testing.B) {
	address := testenv.FreeAddress(b)
	self, _ := os.Executable()
	ours, nginx, bare := cachedLinks(b), staticLinks(b),
		&load{b: b, g: startPinned(b, address, "/", "env", barePeer+"="+address, self), links: fewLinks}
	rates := compare(ours.perSecond, nginx.perSecond, bare.perSecond)
	report(b, "of-nginx", rates[0], rates[1], "thousand a second")
	report(b, "of-bare", rates[0], rates[2], "thousand a second")
	report(b, "p99-of-bare", ours.p99[1:], bare.p99[1:], "ms")
}

// storedLinks returns a database whose center is down, and whose answers have all expired.
func storedLinks(b *testing.B) string {
	database, a := testenv.SQLite(b), startArchive(b, "CDA", "Sa.CXO")
	g := startPinnedGateway(b, database)
	id, url := observation(0)
	a.hold(id, url)
	g.admit(a.profileURL)
	g.wantObservation(0)
	g.interrupt()
	a.Close()
	db, err := store.Open(b.Context(), database)
	if err != nil {
		b.Fatal(err)
	}
	defer db.Close()
	parsed, _ := identifier.Parse(id)
	answers, err := db.Answers(b.Context(), []string{parsed.Key()})
	like, then := answers[0], time.Now().Add(-48*time.Hour)
	like.CheckedAt, like.HeldAt, like.LocatedAt = then, then, then
	for number := 1; number < manyLinks && err == nil; number++ {
		like.Identifier, url = observation(number)
		parsed, _ = identifier.Parse(like.Identifier)
		like.Key, like.URLs = parsed.Key(), []string{url}
		if answers = append(answers, like); len(answers) == 50_000 || number == manyLinks-1 {
			err, answers = db.SaveAnswers(b.Context(), answers), nil
		}
	}
	if err != nil {
		b.Fatal(err)
	}
	return database
}

func BenchmarkSpeedWithAMillionLinks(b *testing.B) {
	full, empty := storedLinks(b), testenv.SQLite(b)
	start := func(database string) func() float64 {
		return func() float64 {
			var g *gateway
			defer func() { g.interrupt() }()
			return milliseconds(func() { g = startPinnedGateway(b, database) })()
		}
	}
	starts := compare(start(full), start(empty))
	if file, err := os.Stat(full); err == nil {
		b.ReportMetric(float64(file.Size())/manyLinks, "stored-bytes/link")
	}
	report(b, "start-of-empty", starts[0], starts[1], "ms")

	few := cachedLinks(b)
	started := time.Now()
	many := &load{b: b, g: startPinnedGateway(b, full), links: manyLinks}
	many.g.wantObservation(manyLinks - 1)
	first := many.perSecond()
	eventually(
		b,
		"the links to be in memory",
		func() bool { return strings.Contains(many.g.output(), "links are in memory") },
	)
	b.Logf(
		"%.3g thousand a second straight after the start; all links in memory after %.0f s",
		first,
		time.Since(started).Seconds(),
	)
	rates := compare(many.perSecond, few.perSecond)
	report(b, "of-40000", rates[0], rates[1], "thousand a second")
	many.g.wantObservation(927)
	b.ReportMetric(peakMB(many.g.cmd.Process.Pid), "peak-MB")
}
