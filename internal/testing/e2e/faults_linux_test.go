package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/testing/testenv"
)

// heldDatasets is how many a faulty center has: those numbered below it.
const heldDatasets = 1500

func datasetOf(center, number int) string { return fmt.Sprintf("ADS/Sa.F%d#%d", center, number) }
func targetOf(id string) string           { return "https://archive.example/" + strings.ReplaceAll(id, "#", "/") }

func isHeld(id string) bool {
	number, _ := strconv.Atoi(id[strings.IndexByte(id, '#')+1:])
	return number < heldDatasets
}

func answerFor(ids []string, truthful bool) []byte {
	var results []string
	for _, id := range ids {
		switch {
		case !truthful:
			results = append(
				results,
				fmt.Sprintf(`{"input": %q, "status": "known", "locations": [{"url": "https://wrong.example/"}]}`, id),
			)
		case isHeld(id):
			results = append(
				results,
				fmt.Sprintf(`{"input": %q, "status": "known", "locations": [{"url": %q}]}`, id, targetOf(id)),
			)
		default:
			results = append(results, fmt.Sprintf(`{"input": %q, "status": "unknown"}`, id))
		}
	}
	return []byte(`{"results": [` + strings.Join(results, ",") + "]}")
}

// misbehaviours answer in the place of a center that was asked about ids.
var misbehaviours = map[string]func(w http.ResponseWriter, r *http.Request, ids []string){
	"hang": func(_ http.ResponseWriter, r *http.Request, _ []string) { <-r.Context().Done() },
	"drip": func(w http.ResponseWriter, r *http.Request, ids []string) {
		for _, c := range answerFor(ids, true) {
			if w.Write([]byte{c}); http.NewResponseController(w).Flush() != nil || r.Context().Err() != nil {
				return
			}
			time.Sleep(100 * time.Millisecond)
		}
	},
	"reset": func(w http.ResponseWriter, _ *http.Request, _ []string) {
		conn, _, _ := http.NewResponseController(w).Hijack()
		conn.(*net.TCPConn).SetLinger(0)
		conn.Close()
	},
	"1 GB": func(w http.ResponseWriter, _ *http.Request, _ []string) {
		io.WriteString(w, `{"results": [`)
		for block, sent := bytes.Repeat([]byte(" "), 1<<20), 0; sent < 1<<10; sent++ {
			if _, err := w.Write(block); err != nil {
				return
			}
		}
	},
	"HTML": func(w http.ResponseWriter, _ *http.Request, _ []string) {
		io.WriteString(w, "<!DOCTYPE html><h1>Not found</h1>")
	},
	"unasked": func(w http.ResponseWriter, _ *http.Request, ids []string) {
		var others []string
		for range 50 {
			if id := datasetOf(rand.N(faultyCenters), rand.N(2*heldDatasets)); !strings.Contains(strings.Join(ids, " ")+" ",
				id+" ") {
				others = append(others, id)
			}
		}
		w.Write(answerFor(others, false))
	},
}

const faultyCenters = 3

type faultyCenter struct {
	profileURL string
	// fault names a misbehaviour, or is empty.
	fault atomic.Value
}

func startFaultyCenter(t *testing.T, number int) *faultyCenter {
	c := &faultyCenter{}
	c.fault.Store("")
	service := testenv.Serve(t, func(w http.ResponseWriter, r *http.Request) {
		var request api.VerifyRequest
		body, _ := io.ReadAll(r.Body)
		if json.Unmarshal(body, &request); c.fault.Load() == "" {
			w.Write(answerFor(request.Identifiers, true))
		} else if misbehave := misbehaviours[c.fault.Load().(string)]; misbehave != nil {
			misbehave(w, r, request.Identifiers)
		}
	})
	c.profileURL = publish(t, profile(fmt.Sprint("F", number), service, `protocol="rest"`, fmt.Sprint("Sa.F", number)))
	return c
}

// smallDisk returns a folder, and a way to leave a process no room in it. Who may
// mount gets a disk that is really full, and anybody else a limit on the size of files.
func smallDisk(t *testing.T) (folder string, fill func(pid int) (free func())) {
	folder = t.TempDir()
	if syscall.Mount("tmpfs", folder, "tmpfs", 0, "size=128m") != nil {
		t.Log("the full disk is played by a limit on the size of files")
		return folder, func(pid int) func() {
			var old unix.Rlimit
			unix.Prlimit(pid, unix.RLIMIT_FSIZE, nil, &old)
			unix.Prlimit(pid, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: 1, Max: old.Max}, nil)
			return func() { unix.Prlimit(pid, unix.RLIMIT_FSIZE, &old, nil) }
		}
	}
	t.Cleanup(func() { syscall.Unmount(folder, syscall.MNT_DETACH) })
	return folder, func(int) func() {
		ballast := filepath.Join(folder, "ballast")
		os.WriteFile(ballast, make([]byte, 128<<20), 0o600) // which fails when the disk is full
		return func() { os.Remove(ballast) }
	}
}
