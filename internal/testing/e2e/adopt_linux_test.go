package e2e

import (
	"fmt"
	"net/http"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/datagate/datagate/internal/demo/standin"
	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/testing/testenv"
)

func TestManyDOIsAreAdoptedWithFlatMemoryAndNoWrite(t *testing.T) {
	// The race detector makes the program ten times slower, and its memory is then not the program's own.
	count, measures := 40_000, true
	if hasRaceDetector() && os.Getenv("DATAGATE_TEST_BINARY") == "" {
		count, measures = 1000, false
	}
	a := startAgency(t, "10.5555")
	document, err := datacite.ParseResource(testenv.Sample(t, "datacite/api/get-200-10.5061_dryad.8515.json"))
	if err != nil {
		t.Fatal(err)
	}
	xml := string(document.XML("10.5555/NAME"))
	for i := range count {
		name := fmt.Sprint("10.5555/data.", i+1)
		a.Seed(
			name,
			standin.DOI{
				State: datacite.Findable,
				URL:   "https://old.example/" + name,
				XML:   strings.Replace(xml, "10.5555/NAME", name, 1),
			},
		)
	}
	g := startGateway(t, a.flags(minimal)...)
	adopter, out := command(binary, "records", "adopt", "--server", g.URL, "--admin-token", adminToken), &strings.Builder{}
	adopter.Stdout, adopter.Stderr = out, out

	// The peaks of the gateway and of the command, as each page is asked for.
	var mu sync.Mutex
	var peaks [][2]float64
	a.when(func(_ http.ResponseWriter, r *http.Request) bool {
		mu.Lock()
		defer mu.Unlock()
		if r.URL.Path == "/dois" {
			peaks = append(peaks, [2]float64{peakMB(g.cmd.Process.Pid), peakMB(adopter.Process.Pid)})
		}
		return false
	})
	mu.Lock()
	err = adopter.Start()
	mu.Unlock()
	if err != nil || adopter.Wait() != nil {
		t.Fatal(err, out)
	}
	wantText(t, out.String(), fmt.Sprint(count, " created"))
	wantText(t, g.records(0, "status"), fmt.Sprint(count, " deposited, 0 queued"))
	if a.Writes() != 0 {
		t.Errorf("%d writes", a.Writes())
	}

	mu.Lock()
	defer mu.Unlock()
	early, late := peaks[len(peaks)/4], peaks[len(peaks)-1]
	t.Logf(
		"after a quarter, and at the end: gateway %.0f and %.0f MB, command %.0f and %.0f MB",
		early[0],
		late[0],
		early[1],
		late[1],
	)
	if measures && (late[0] > 1.3*early[0]+20 || late[1] > 1.3*early[1]+20) {
		t.Error("memory grows with the number of DOIs")
	}
	next := writeFile(t, "new.csv", "title,creator,publisher,year\nNew,C,P,2020")
	wantText(t, g.records(0, "import", next), fmt.Sprint("10.5555/data.", count+1))
}
