package testenv

import (
	"cmp"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
)

var portsTaken atomic.Int64

// FreeAddress returns a loopback address for a server that is started more than once. Its
// port is below those that the system hands out, so that nothing takes it meanwhile.
func FreeAddress(t testing.TB) string {
	t.Helper()
	for range 1000 {
		address := fmt.Sprint("127.0.0.1:", 20_000+(int64(os.Getpid())*97+portsTaken.Add(1))%10_000)
		if listener, err := net.Listen("tcp", address); err == nil {
			listener.Close()
			return address
		}
	}
	t.Fatal("no port is free")
	return ""
}

// Cluster is a PostgreSQL server of one test's own, which it may stop.
type Cluster struct {
	URL               string
	t                 testing.TB
	bin, folder, port string
}

// StartCluster starts a PostgreSQL server that ends with the test.
func StartCluster(t testing.TB) *Cluster {
	t.Helper()
	debian, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	initdb := Program(t, cmp.Or(append(debian, "initdb")...))
	address := FreeAddress(t)
	c := &Cluster{
		URL:  "postgres://postgres@" + address + "/postgres?sslmode=disable",
		t:    t,
		bin:  filepath.Dir(initdb),
		port: strings.TrimPrefix(address, "127.0.0.1:"),
	}
	c.folder, _ = os.MkdirTemp("", "datagate-cluster-")
	t.Cleanup(func() {
		c.command("pg_ctl", "-m", "immediate", "stop").Run()
		os.RemoveAll(c.folder)
	})
	if os.Geteuid() == 0 {
		exec.Command("chown", "postgres", c.folder).Run()
	}
	c.run("initdb", "--auth=trust", "--username=postgres", "--encoding=UTF8", "--locale=C", "--no-sync")
	c.Start()
	return c
}

func (c *Cluster) command(program string, arguments ...string) *exec.Cmd {
	line := append([]string{filepath.Join(c.bin, program), "-D", filepath.Join(c.folder, "data")}, arguments...)
	if os.Geteuid() == 0 { // PostgreSQL refuses to run as root.
		line = append([]string{"runuser", "-u", "postgres", "--"}, line...)
	}
	cmd := exec.Command(line[0], line[1:]...)
	cmd.Dir = c.folder
	return cmd
}

func (c *Cluster) run(program string, arguments ...string) {
	c.t.Helper()
	if out, err := c.command(program, arguments...).CombinedOutput(); err != nil {
		c.t.Fatalf("%s: %v\n%s", program, err, out)
	}
}

// Start starts the server, and returns once it takes connections.
func (c *Cluster) Start() {
	c.t.Helper()
	options := "-h 127.0.0.1 -p " + c.port + " -k " + c.folder
	c.run("pg_ctl", "-l", filepath.Join(c.folder, "log"), "-o", options, "-w", "-t", "300", "start")
}

// Crash stops the server without a shutdown, so that it has to recover.
func (c *Cluster) Crash() {
	c.t.Helper()
	c.run("pg_ctl", "-m", "immediate", "-w", "stop")
}
