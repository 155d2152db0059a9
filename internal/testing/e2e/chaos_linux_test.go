package e2e

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/api"
	"github.com/datagate/datagate/internal/testing/testenv"
	"github.com/datagate/datagate/verifier"
)

var (
	chaosTime = flag.Duration("chaos.time", 0, "how long the fault runs go on after each fault has struck once")
	chaosSeed = flag.Uint64("chaos.seed", 1, "the seed for the order of the faults and for the load")
)

// Answers expire within the run, so that the centers go on being asked.
var chaosFlags = []string{
	minimal,
	"--rate-limit=0",
	"--upstream-timeout=1s",
	"--cache-ttl=5s",
	"--negative-ttl=1s",
	"--probe-interval=5s",
}

const faultTime = 2 * time.Second

func TestChaosWithTwoReplicasBehindNginx(t *testing.T) {
	cluster := testenv.StartCluster(t)
	replicas := startReplicas(t, 2, cluster.URL, chaosFlags...)
	front := startProxy(
		t,
		testenv.FreeAddress(t),
		"",
		strings.TrimPrefix(replicas[0].URL, "http://"),
		strings.TrimPrefix(replicas[1].URL, "http://"),
	)
	c := newChaos(t, front, replicas)
	// The first is never killed, so that what it leaks would show.
	c.faults["kill -9 of a replica"] = func() { replicas[1].kill(); time.Sleep(faultTime); replicas[1].crash() }
	c.faults["crash of PostgreSQL"] = func() {
		c.inOutage(func() { cluster.Crash(); time.Sleep(faultTime); cluster.Start() })
	}
	c.run()
}

func TestChaosWithAFullDisk(t *testing.T) {
	folder, fill := smallDisk(t)
	replicas := startReplicas(t, 1, filepath.Join(folder, "datagate.db"), chaosFlags...)
	c := newChaos(t, replicas[0], replicas)
	c.faults["full disk"] = func() {
		defer fill(replicas[0].cmd.Process.Pid)()
		refused := c.count("writes refused", 0)
		eventually(t, "the disk to refuse a write", func() bool { return c.count("writes refused", 0) > refused })
		time.Sleep(faultTime)
		if replicas[0].metric("datagate_database_failed_writes_total") == 0 {
			t.Error("the metrics show no failed write")
		}
	}
	c.run()
}

type chaos struct {
	t        *testing.T
	front    *gateway
	replicas []*gateway
	centers  []*faultyCenter
	faults   map[string]func()
	// outages is odd while the database may be unreachable, and grows with each change.
	outages atomic.Int64

	mu     sync.Mutex
	counts map[string]int
	// known has the identifiers that were answered so, and written the records that were acknowledged.
	known   map[string]bool
	written []string
}

func newChaos(t *testing.T, front *gateway, replicas []*gateway) *chaos {
	c := &chaos{
		t:        t,
		front:    front,
		replicas: replicas,
		faults:   map[string]func(){},
		counts:   map[string]int{},
		known:    map[string]bool{},
	}
	for i := range faultyCenters {
		c.centers = append(c.centers, startFaultyCenter(t, i))
		replicas[0].admit(c.centers[i].profileURL)
		for _, g := range replicas {
			g.waitForStatus(datasetOf(i, 0), verifier.Known)
		}
	}
	next := 0
	for name := range misbehaviours {
		c.faults["center: "+name] = func() {
			next++
			c.centers[next%faultyCenters].fault.Store(name)
			time.Sleep(faultTime)
			c.centers[next%faultyCenters].fault.Store("")
		}
	}
	return c
}

func (c *chaos) count(what string, by int) int {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.counts[what] += by
	return c.counts[what]
}

func (c *chaos) violation(format string, arguments ...any) {
	if c.count("violations", 1) <= 10 {
		c.t.Errorf(format, arguments...)
	}
}

// inOutage lasts until every replica has dropped the connections that the outage broke.
func (c *chaos) inOutage(strike func()) {
	c.outages.Add(1)
	strike()
	time.Sleep(faultTime)
	c.outages.Add(1)
}

// call returns the status 0 if the answer was cut off.
func (c *chaos) call(method, path, body string) (status int, location string, content []byte) {
	request, _ := http.NewRequest(method, c.front.URL+path, strings.NewReader(body))
	request.Header.Set("Authorization", "Bearer "+adminToken)
	answer, err := noRedirects.Do(request)
	if err != nil {
		return 0, "", nil
	}
	defer answer.Body.Close()
	if content, err = io.ReadAll(answer.Body); err != nil {
		return 0, "", nil
	}
	return answer.StatusCode, answer.Header.Get("Location"), content
}

func (c *chaos) wasKnown(id string, is bool) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if is {
		c.known[id] = true
	}
	return c.known[id]
}

func anyDataset(random *rand.Rand) string {
	return datasetOf(random.IntN(faultyCenters), random.IntN(heldDatasets*11/10))
}

func (c *chaos) read(random *rand.Rand) {
	id := anyDataset(random)
	was, outages := c.wasKnown(id, false), c.outages.Load()
	status, location, _ := c.call(http.MethodGet, "/resolve/"+identifier.Escape(id), "")
	c.count(fmt.Sprint("links answered ", status), 1)
	switch {
	case status == http.StatusFound && isHeld(id) && location == targetOf(id):
		c.wasKnown(id, true)
	case status == http.StatusNotFound && !isHeld(id):
	case status == http.StatusServiceUnavailable && (!was || outages%2 == 1 || outages != c.outages.Load()):
	case status == 0 && len(c.replicas) > 1: // the replica was killed in mid-answer
	default:
		c.violation("%s, known before: %t, was answered %d %s", id, was, status, location)
	}
}

func (c *chaos) verify(random *rand.Rand) {
	request := api.VerifyRequest{Refresh: random.IntN(4) == 0}
	for range 20 {
		request.Identifiers = append(request.Identifiers, anyDataset(random))
	}
	var answer api.VerifyResponse
	_, _, content := c.call(http.MethodPost, "/api/v1/verify", encode(request))
	json.Unmarshal(content, &answer)
	for _, r := range answer.Results {
		switch c.count(fmt.Sprint("verdicts ", r.Status), 1); {
		case r.Status == verifier.Known && isHeld(r.Input) && len(r.Locations) == 1 &&
			r.Locations[0].URL == targetOf(r.Input):
			c.wasKnown(r.Input, true)
		case r.Status != verifier.Unavailable && (r.Status != verifier.Unknown || isHeld(r.Input)):
			c.violation("%+v", r)
		}
	}
}

func (c *chaos) write(*rand.Rand) {
	doi := fmt.Sprint("10.5555/w", c.count("writes", 1))
	switch status, _, content := c.call(http.MethodPost, strings.TrimPrefix(toArchive, "POST "),
		fmt.Sprintf(`{"identifier": %q, %s}`, doi, cited)); status {
	case http.StatusCreated:
		c.mu.Lock()
		defer c.mu.Unlock()
		c.written = append(c.written, doi)
	case http.StatusServiceUnavailable, http.StatusBadGateway, 0:
		c.count("writes refused", 1)
	default:
		c.violation("a write was answered %d %s", status, content)
	}
}

// underLoad keeps readers, publishers and an archive busy while something goes on.
func (c *chaos) underLoad(during func()) {
	ctx, stop := context.WithCancel(c.t.Context())
	var users sync.WaitGroup
	defer users.Wait()
	defer stop()
	for i, use := range slices.Concat(slices.Repeat([]func(*rand.Rand){c.read}, 8),
		[]func(*rand.Rand){c.verify, c.verify, c.write}) {
		users.Go(func() {
			for random := rand.New(rand.NewPCG(*chaosSeed, uint64(i))); ctx.Err() == nil; time.Sleep(20 * time.Millisecond) {
				use(random)
			}
		})
	}
	during()
}

// footprint returns the first replica's goroutines, and
// the MB at which its collector will run next, which is twice what is live.
func (c *chaos) footprint() (goroutines, heap float64) {
	g := c.replicas[0]
	// The heap goal changes only when the collector runs, so make garbage until it has.
	collections := g.metric("go_gc_duration_seconds_count")
	eventually(c.t, "a garbage collection", func() bool {
		for i := range faultyCenters {
			var ids []string
			for number := range heldDatasets {
				ids = append(ids, datasetOf(i, number))
			}
			g.verify(api.VerifyRequest{Identifiers: ids})
		}
		return g.metric("go_gc_duration_seconds_count") > collections
	})
	return c.settledGoroutines(g), g.metric("go_memstats_next_gc_bytes") / 1e6
}

// settledGoroutines waits for the work that requests left behind to end, which
// shows as a number of goroutines that has stopped falling, and returns that number.
func (c *chaos) settledGoroutines(g *gateway) float64 {
	const steadyReadings = 10
	fewest := g.metric("go_goroutines")
	steady := 0
	eventually(c.t, "the number of goroutines to stop falling", func() bool {
		steady++
		if now := g.metric("go_goroutines"); now < fewest {
			fewest = now
			steady = 0
		}
		return steady == steadyReadings
	})
	return fewest
}

func (c *chaos) run() {
	random, names := rand.New(rand.NewPCG(*chaosSeed, 0)), slices.Sorted(maps.Keys(c.faults))
	struck := map[string]int{}
	c.underLoad(func() {
		time.Sleep(faultTime)
		for end := time.Now().Add(*chaosTime); len(struck) == 0 || time.Now().Before(end); {
			for _, i := range random.Perm(len(names)) {
				struck[names[i]]++
				c.faults[names[i]]()
			}
		}
	})
	c.t.Logf("faults: %v\nload: %v\nacknowledged: %d records, %d links", struck, c.counts, len(c.written), len(c.known))
	c.wantNoLeak()
	c.wantNothingLost()
}

// wantNoLeak holds the first replica against itself after a restart and the same load without faults.
func (c *chaos) wantNoLeak() {
	goroutines, heap := c.footprint()
	for range 10 {
		nextGoroutines, nextHeap := c.footprint()
		goroutines, heap = min(goroutines, nextGoroutines), min(heap, nextHeap)
	}
	c.replicas[0].crash()
	c.underLoad(func() { time.Sleep(faultTime) })
	baseGoroutines, baseHeap := c.footprint()
	c.t.Logf(
		"goroutines: %.0f, without faults %.0f; heap goal: %.0f MB, without faults %.0f MB",
		goroutines,
		baseGoroutines,
		heap,
		baseHeap,
	)
	// Each connection that is kept alive has two goroutines, and their number varies.
	if goroutines > baseGoroutines+60 || heap > 1.25*baseHeap+10 {
		c.t.Error("goroutines or memory are not back at their baseline")
	}
}

// wantNothingLost leaves a replica nothing but the database.
func (c *chaos) wantNothingLost() {
	for _, center := range c.centers {
		center.fault.Store("HTML")
	}
	g := c.replicas[0]
	g.crash()
	for _, r := range g.verify(api.VerifyRequest{Identifiers: slices.Collect(maps.Keys(c.known))}) {
		if r.Status != verifier.Known || r.Locations[0].URL != targetOf(r.Input) {
			c.violation("a link is lost: %+v", r)
		}
	}
	for _, doi := range c.written {
		g.send(200, "GET /api/v1/records/"+doi, "")
	}
	if len(c.written) == 0 || len(c.known) == 0 {
		c.t.Error("nothing was acknowledged")
	}
}
