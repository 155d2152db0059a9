package e2e

import (
	"bufio"
	"flag"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/datagate/datagate/internal/format/sky"
	"github.com/datagate/datagate/internal/testing/testenv"
)

var backlog = flag.Int("backlog", 40_000, "the smaller number of records in BenchmarkBacklog")

func anywhere(random *rand.Rand) sky.Point {
	return sky.Point{RA: 360 * random.Float64(), Dec: math.Asin(2*random.Float64()-1) * 180 / math.Pi}
}

// writeBacklog writes observations with all that Chandra mandates, and four chips each.
func writeBacklog(b *testing.B, count int) string {
	path, random := filepath.Join(b.TempDir(), "backlog.csv"), rand.New(rand.NewPCG(9, 27))
	file, _ := os.Create(path)
	defer file.Close()
	out := bufio.NewWriter(file)
	defer out.Flush()
	fmt.Fprintln(
		out,
		"obsid,proposal title,target,instrument,collected,created,available,exposure (ks),size,version,footprint",
	)
	for id := 1; id <= count; id++ {
		tan, day := sky.TAN{
			Reference: anywhere(random),
			ScaleX:    -0.14,
			ScaleY:    0.14,
			Rotation:  360 * random.Float64(),
		}, time.Date(
			2000,
			1,
			random.IntN(9500),
			0,
			0,
			0,
			0,
			time.UTC,
		)
		region := sky.Region{Position: &tan.Reference}
		for chip := range 4 {
			x, y := float64(chip%2-1), float64(chip/2-1)
			region.Polygons = append(
				region.Polygons,
				sky.Polygon{tan.Sky(x, y), tan.Sky(x+0.98, y), tan.Sky(x+0.98, y+0.98), tan.Sky(x, y+0.98)},
			)
		}
		fmt.Fprintf(
			out,
			"%d,A deep study of the hot gas in field %d,NGC %d,%s,%s,%s,%s,%.1f,%d MB Primary Data Package,%d,%s\n",
			id,
			id/5,
			random.IntN(7840),
			[]string{"ACIS", "HRC"}[id%2],
			day.Format(
				time.DateOnly,
			),
			day.AddDate(0, 0, 2).Format(time.DateOnly),
			day.AddDate(1, 0, 2).Format(time.DateOnly),
			1+150*random.Float64(),
			1+random.IntN(900),
			1+id%4,
			region,
		)
	}
	return path
}

// peakMB returns the most memory that a running process has had, or zero.
func peakMB(pid int) float64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	kB, _ := strconv.ParseFloat(
		strings.Join(
			strings.Fields(strings.TrimPrefix(string(regexp.MustCompile(`VmHWM:\s*\d+`).Find(status)), "VmHWM:")),
			"",
		),
		64,
	)
	return kB / 1024
}

// BenchmarkBacklog imports Chandra's backlog and ten times as much through the
// built program, and then asks both gateways for the same cones in turn.
func BenchmarkBacklog(b *testing.B) {
	for _, database := range []struct {
		name string
		make func(testing.TB) string
	}{{"sqlite", testenv.SQLite}, {"postgres", testenv.Postgres}} {
		b.Run(database.name, func(b *testing.B) {
			var gateways [2]*gateway
			var took [2]time.Duration
			for i, count := range []int{*backlog, 10 * *backlog} {
				g, table := startGateway(b, chandra, "--rate-limit=0", "--database="+database.make(b)), writeBacklog(b, count)
				importer, out := command(
					binary,
					"records",
					"import",
					"--publish",
					"--server",
					g.URL,
					"--admin-token",
					adminToken,
					table,
				), &strings.Builder{}
				importer.Stdout, importer.Stderr = out, out
				started, ended, importerMB := time.Now(), make(chan error), 0.0
				importer.Start()
				go func() { ended <- importer.Wait() }()
				for took[i] == 0 {
					select {
					case <-ended:
						took[i] = time.Since(started)
					case <-time.After(200 * time.Millisecond):
						importerMB = max(importerMB, peakMB(importer.Process.Pid))
					}
				}
				if gateways[i] = g; !strings.Contains(out.String(), fmt.Sprint(count, " created")) {
					b.Fatal(out)
				}
				b.Logf(
					"%d records: %.1f s, gateway %.0f MB, importer %.0f MB",
					count,
					took[i].Seconds(),
					peakMB(g.cmd.Process.Pid),
					importerMB,
				)
			}
			b.ReportMetric(took[1].Seconds()/took[0].Seconds(), "import-ratio")
			for _, radius := range []float64{0.05, 0.2, 1} {
				b.ReportMetric(compareCones(b, gateways, radius), fmt.Sprintf("cone-ratio-%g°", radius))
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}

func compareCones(b *testing.B, gateways [2]*gateway, radius float64) float64 {
	const cones = 1000
	var times [2][]time.Duration
	var hits [2]int
	random := rand.New(rand.NewPCG(1, 2))
	for range cones {
		at := anywhere(random)
		for i, g := range gateways {
			started := time.Now()
			answer, err := http.Get(fmt.Sprintf("%s/api/v1/search?ra=%f&dec=%f&radius=%g", g.URL, at.RA, at.Dec, radius))
			if err != nil || answer.StatusCode != http.StatusOK {
				b.Fatal(answer, err)
			}
			body, _ := io.ReadAll(answer.Body)
			answer.Body.Close()
			times[i], hits[i] = append(times[i], time.Since(started)), hits[i]+strings.Count(string(body), `"identifier"`)
		}
	}
	small, large := slices.Sorted(slices.Values(times[0]))[cones/2], slices.Sorted(slices.Values(times[1]))[cones/2]
	b.Logf(
		"radius %g°: median %v and %v, for %.1f and %.1f results",
		radius,
		small,
		large,
		float64(hits[0])/cones,
		float64(hits[1])/cones,
	)
	return large.Seconds() / small.Seconds()
}
