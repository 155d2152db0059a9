package e2e

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/datagate/datagate/internal/store"
	"github.com/datagate/datagate/internal/testing/testenv"
)

func unpack(t *testing.T, path string) string {
	packed, _ := os.ReadFile(path)
	reader, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	content, _ := io.ReadAll(reader)
	return string(content)
}

func pack(content string) string {
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	io.WriteString(writer, content)
	writer.Close()
	return packed.String()
}

// shown returns what a gateway shows of what it has stored.
func (g *gateway) shown() (all string) {
	for _, path := range []string{
		"/api/v1/centers", "/api/v1/centers/CDA/versions/1", "/api/v1/facilities", "/api/v1/audit", "/api/v1/tokens",
		"/api/v1/networks", "/api/v1/links",
		"/api/v1/records/10.5555/r1", "/api/v1/history/10.5555/r1", "/api/v1/search?q=t&limit=1000",
		"/api/v1/search?ra=10&dec=20", "/api/v1/verify?id=ADS/Sa.CXO%23obs/927",
	} {
		all += g.send(200, "GET "+path, "", asReviewer).body + "\n"
	}
	return all
}

func TestABackupCrossesDatabases(t *testing.T) {
	t.Parallel()
	databases := []string{testenv.SQLite(t), testenv.Postgres(t), testenv.SQLite(t)}
	serve := func(database string) *gateway {
		return startGateway(t, minimal, "--base-url="+fixedBase, "--database="+database)
	}
	g, a := serve(databases[0]), startArchive(t, "CDA", "Sa.CXO")
	a.hold(obs, "https://archive.example/é", "https://mirror.example/")
	g.admit(a.profileURL)
	g.refresh(obs)
	a.Close()
	g.send(200, toArchive, someRecords(120, "1"), asReviewer)
	g.send(
		200,
		toArchive,
		`{"identifier": "10.5555/r1", "version": 2, "ra": 10, "dec": 20, "abstract": "<\"\\ \u2028 😀>"}`,
		asReviewer,
	)
	g.records(0, "cite", "--article=2010ApJS..189...37E", "--dataset=10.5555/r1")
	g.networks(0, someNetworks, "import", "-")
	file := filepath.Join(t.TempDir(), "backup")
	for i, database := range databases[1:] {
		want := g.shown()
		run(t, 0, "", "backup", "--database", databases[i], file)
		wantText(
			t,
			run(t, 0, "", "restore", "--database", database, file)+run(t, 2, "", "restore", "--database", database, file),
			"Restored",
			"is not empty",
		)
		if g = serve(database); g.shown() != want {
			t.Errorf("%s shows\n%s\nand not\n%s", database, g.shown(), want)
		}
		// New rows must not collide with the restored ones.
		g.send(200, toArchive, someRecords(2, fmt.Sprint(3+i)), asReviewer)
		g.send(201, "POST /api/v1/networks", fmt.Sprintf(`{"code": "N%d"}`, i))
	}
}

func TestABackupIsOfOneInstant(t *testing.T) {
	t.Parallel()
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		g, file := startGateway(t, minimal, "--database="+database), filepath.Join(t.TempDir(), "backup")
		g.send(200, toArchive, someRecords(50, "1"), asReviewer)
		var writing sync.WaitGroup
		writing.Go(func() {
			for version := range 15 {
				g.send(0, toArchive, someRecords(50, fmt.Sprint(version+2)), asReviewer)
			}
		})
		defer writing.Wait()
		for range 5 {
			run(t, 0, "", "backup", "--database", database, file)
			content := unpack(t, file)
			var version int
			fmt.Sscan(regexp.MustCompile(`\\"version\\":\\"(\d+)`).FindStringSubmatch(content)[1], &version)
			if steps := strings.Count(content, `"reprocessed","`); steps != 50*(version-1) {
				t.Errorf("the records are at version %d, and their history has %d steps", version, steps)
			}
		}
	})
}

func TestADamagedBackupIsRefusedWhole(t *testing.T) {
	t.Parallel()
	source, file := testenv.SQLite(t), filepath.Join(t.TempDir(), "backup")
	startGateway(t, minimal, "--database="+source).send(200, toArchive, someRecords(60, "1"), asReviewer)
	run(t, 0, "", "backup", "--database", source, file)
	wantText(
		t,
		run(t, 2, "", "backup", "--database", source, source)+run(t, 2, "", "backup", "--database=typo.db", file),
		"is no backup",
		"there is no database",
	)
	packed, _ := os.ReadFile(file)
	content := unpack(t, file)
	lines := strings.SplitAfter(content, "\n")
	testenv.EachDatabase(t, func(t *testing.T, database string) {
		for damaged, want := range map[string]string{
			string(packed[:len(packed)/2]): "truncated", string(packed[:len(packed)-1]): "truncated",
			string(packed) + "x": "altered", "": "not a datagate backup",
			pack(strings.Replace(content, "10.5555/r7", "10.5555/r8", 1)):                   "does not match",
			pack(strings.Join(lines[:len(lines)-2], "")):                                    "without its seal",
			pack(strings.Replace(content, lines[len(lines)/2], "", 1)):                      "altered",
			pack(strings.Replace(content, `"datagate_backup":1`, `"datagate_backup":2`, 1)): "newer datagate",
		} {
			wantText(t, run(t, 2, damaged, "restore", "--database", database, "-"), want)
		}
		wantText(t, run(t, 2, "", "backup", "--database", database, file), "!Backed up")
		wantText(
			t,
			run(
				t,
				0,
				string(packed),
				"restore",
				"--dry-run",
				"-",
			)+run(
				t,
				0,
				string(packed),
				"restore",
				"--database",
				database,
				"-",
			),
			"is whole",
			"Restored",
		)
	})
}

// firstReleasedFormat is the oldest in testdata/formats. Each has the demo's database as
// that release left it, and its backup, which gives PostgreSQL the same format.
const firstReleasedFormat = 6

func TestEveryReleasedFormatOpensWhole(t *testing.T) {
	t.Parallel()
	for format := int64(firstReleasedFormat); format <= store.Format(); format++ {
		fixture, _ := filepath.Abs(fmt.Sprint("testdata/formats/", format))
		for name, open := range map[string]func(t *testing.T) string{
			"file":     func(t *testing.T) string { return writeFile(t, "old.db", unpack(t, fixture+".db.gz")) },
			"sqlite":   func(t *testing.T) string { return restored(t, testenv.SQLite(t), fixture) },
			"postgres": func(t *testing.T) string { return restored(t, testenv.Postgres(t), fixture) },
		} {
			t.Run(fmt.Sprint(format, " ", name), func(t *testing.T) {
				// Without allow_networks, since the centers' ports are somebody else's by now.
				g := &gateway{t: t, process: start(t, binary, "serve", "--listen=127.0.0.1:0", "--database="+open(t))}
				for path, want := range map[string]string{
					"/resolve/ADS/Sa.CXO%23obs/00927": "in 2 places", "/resolve/ADS/Sa.Demo%23obs/00101?menu=1": "europe-101",
					"/records/10.5555/obs.00115":      "The pointing was wrong",
					"/api/v1/centers/XRAY/versions/1": "Sa.CXO", "/api/v1/audit": "network approved",
					"/api/v1/history/10.5555/obs.00101":     "reprocessed",
					"/api/v1/search?ra=0&dec=12&radius=0.3": "10.5555/obs.00116", "/api/v1/articles/10.5555/paper.1": "10.5555/cat.2",
					"/api/v1/records/10.5555/cat.2": `"registered"`,
					"/network/detail/ZZ_2019/":      "Sample site 12", "/api/v1/networks/ZZ_2026": "waits for review",
				} {
					wantText(t, g.send(0, "GET "+path, "", asReviewer).body, want)
				}
			})
		}
	}
}

func restored(t *testing.T, database, fixture string) string {
	run(t, 0, "", "restore", "--database", database, fixture+".backup")
	return database
}
