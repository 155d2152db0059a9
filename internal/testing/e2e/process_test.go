package e2e

import (
	"bytes"
	"flag"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

var (
	// binary is the program under test.
	binary string
	// nowhere takes the place of every outside service that a test does not stand in for.
	nowhere = httptest.NewServer(http.NotFoundHandler())
)

// barePeer names the address at which this program is only a handler with a fixed redirect.
const barePeer = "BARE_PEER"

// hasRaceDetector reports whether the tests, and so the program that they build, look for data races.
func hasRaceDetector() bool {
	info, _ := debug.ReadBuildInfo()
	return slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

func TestMain(m *testing.M) {
	if address := os.Getenv(barePeer); address != "" {
		panic(http.ListenAndServe(address, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Location", "https://archive.example/obs/0000927")
			w.WriteHeader(http.StatusFound)
		})))
	}
	flag.Parse()
	if testing.Short() {
		fmt.Println("the end-to-end tests are skipped under -short")
		return
	}
	if binary = os.Getenv("DATAGATE_TEST_BINARY"); binary != "" {
		os.Exit(m.Run())
	}
	folder, err := os.MkdirTemp("", "datagate-e2e-")
	if err != nil {
		panic(err)
	}
	binary = filepath.Join(folder, "datagate")
	build := []string{"build", "-o", binary}
	if hasRaceDetector() {
		build = append(build, "-race")
	}
	code := 1
	if out, err := exec.Command("go", append(build, "../../../cmd/datagate")...).CombinedOutput(); err != nil {
		fmt.Printf("building: %v\n%s", err, out)
	} else {
		code = m.Run()
	}
	os.RemoveAll(folder)
	os.Exit(code)
}

// eventually waits for a condition. Its deadline only ends a test that is stuck.
func eventually(t testing.TB, what string, condition func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !condition(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("still waiting for %s", what)
		}
	}
}

func command(program string, arguments ...string) *exec.Cmd {
	cmd := exec.Command(program, arguments...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		name, _, _ := strings.Cut(strings.ToUpper(variable), "=")
		return strings.HasPrefix(name, "DATAGATE_") || strings.HasSuffix(name, "_PROXY")
	})
	cmd.Env = append(cmd.Env, "PYTHONUTF8=1", "GORACE=atexit_sleep_ms=0",
		"DATAGATE_HANDLE_URL="+nowhere.URL, "DATAGATE_REGISTRY_URL="+nowhere.URL, "DATAGATE_LINK_INTERVAL=0s")
	return cmd
}

// run runs the program to its end, and returns all that it printed.
func run(t testing.TB, wantCode int, input string, arguments ...string) string {
	t.Helper()
	cmd := command(binary, arguments...)
	cmd.Stdin, cmd.Dir = strings.NewReader(input), t.TempDir()
	out, _ := cmd.CombinedOutput()
	if code := cmd.ProcessState.ExitCode(); code != wantCode {
		t.Fatalf("datagate %q ended with %d, want %d:\n%s", arguments, code, wantCode, out)
	}
	if left, _ := os.ReadDir(cmd.Dir); len(left) > 0 {
		t.Errorf("datagate %q left %v", arguments, left)
	}
	return string(out)
}

// process is a server that runs until the test ends.
type process struct {
	URL   string
	cmd   *exec.Cmd
	ended chan struct{}

	mu  sync.Mutex
	out bytes.Buffer
}

func (p *process) Write(data []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.out.Write(data)
}

func (p *process) output() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.out.String()
}

var announcedAddress = regexp.MustCompile(`(?:address=|running at http://|Server \(http://)(127\.0\.0\.1:\d+)\D`)

func start(t testing.TB, program string, arguments ...string) *process {
	t.Helper()
	p := launch(t, program, arguments...)
	p.awaitAddress(t)
	return p
}

func launch(t testing.TB, program string, arguments ...string) *process {
	t.Helper()
	p := &process{cmd: command(program, arguments...), ended: make(chan struct{})}
	p.cmd.Stdout, p.cmd.Stderr, p.cmd.WaitDelay = p, p, 100*time.Millisecond
	if err := p.cmd.Start(); err != nil {
		t.Fatal(err)
	}
	go func() { p.cmd.Wait(); close(p.ended) }()
	t.Cleanup(func() {
		p.kill()
		if out := p.output(); t.Failed() || strings.Contains(out, "DATA RACE") || strings.Contains(out, "panic") {
			t.Errorf("%s printed:\n%s", filepath.Base(program), out)
		}
	})
	return p
}

func (p *process) await(t testing.TB, listens func() bool) {
	t.Helper()
	eventually(t, p.cmd.Path+" to listen", func() bool {
		select {
		case <-p.ended:
			t.Fatalf("%s ended", p.cmd.Path)
		default:
		}
		return listens()
	})
}

func (p *process) awaitAddress(t testing.TB) {
	t.Helper()
	p.await(t, func() bool { return announcedAddress.MatchString(p.output()) })
	p.URL = "http://" + announcedAddress.FindStringSubmatch(p.output())[1]
}

func (p *process) kill() {
	p.cmd.Process.Kill()
	<-p.ended
}

func writeFile(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if absent, negated := strings.CutPrefix(part, "!"); strings.Contains(text, absent) == negated {
			t.Errorf("want %q in:\n%s", part, text)
		}
	}
}

// interrupt is Ctrl-C, and returns the exit code.
func (p *process) interrupt() int {
	p.cmd.Process.Signal(os.Interrupt)
	<-p.ended
	return p.cmd.ProcessState.ExitCode()
}
