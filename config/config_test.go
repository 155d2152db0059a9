package config_test

import (
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/spf13/pflag"

	"github.com/datagate/datagate/config"
)

func load(t *testing.T, file string, environment map[string]string, arguments ...string) (config.Settings, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "gateway.toml")
	if err := os.WriteFile(path, []byte(file), 0o600); err != nil {
		t.Fatal(err)
	}
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	config.AddFlags(flags)
	if err := flags.Parse(append(arguments, "--config", path)); err != nil {
		t.Fatal(err)
	}
	return config.Load(flags, func(name string) string { return environment[name] })
}

func TestPrecedence(t *testing.T) {
	file := "\xef\xbb\xbfcache_ttl = '2d'\r\nnegative_ttl = '2s'\r\nrate_limit = 2\r\nallow_networks = ['10.0.0.0/8']"
	s, err := load(t, file, map[string]string{"DATAGATE_NEGATIVE_TTL": "3s", "DATAGATE_RATE_LIMIT": "3"},
		"--rate-limit=0", "--allow-networks=127.0.0.1", "--allow-networks=::1/128")
	if err != nil || s.UpstreamTimeout != 5*time.Second || s.CacheTTL != 48*time.Hour || s.NegativeTTL != 3*time.Second ||
		s.RateLimit != 0 || len(s.AllowNetworks) != 2 || s.AllowNetworks[0].String() != "127.0.0.1/32" {
		t.Errorf("%+v, %v", s, err)
	}
}

func TestErrorsNameThePlace(t *testing.T) {
	for file, want := range map[string]string{
		"\nlisen = 'x'":                    "line 2: lisen: there is no such setting",
		"[server]\nlisten = ':1'":          "line 1: server: there is no such setting",
		"\n\nlisten = :80":                 "line 3",
		"upstream_timeout = 5":             `upstream_timeout: "5" is not a time with a unit`,
		"upstream_timeout = '0s'":          "at least 1ms",
		"listen = '8080'":                  "not a host and a port",
		"base_url = 'gateway.example'":     "must start with http",
		"[repository]\nid = 'a'":           "line 1: repository: write each repository under [[repository]]",
		"[[repository]]\n\nprefx = 'a'":    "line 3: prefx: a repository has no such setting",
		"[[repository]]\nprefix = 10.5555": "line 2: prefix: it cannot be a number",
		"rate_limit = -1":                  "from 0 up",
		"rate_limit = true":                "must be text",
		"allow_networks = ['localhost']":   "not a range",
		"database = 'caf\xe9.db'":          "not UTF-8",
	} {
		if _, err := load(t, file, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error %v, want %q", file, err, want)
		}
	}
	_, err := load(t, "", map[string]string{"DATAGATE_CACHE_TTL": "soon"}, "--log-level=loud")
	if err == nil || !strings.Contains(err.Error(), "DATAGATE_CACHE_TTL") ||
		!strings.Contains(err.Error(), "--log-level") {
		t.Errorf("error %v", err)
	}
}

func TestAPasswordGoesOnlyToItsOwnAccount(t *testing.T) {
	s, err := load(t, `datacite_url = "https://one.example"
		datacite_user = "U"
		repository = [{id = "a"}, {id = "b", datacite_url = "https://two.example"},
			{id = "c", datacite_user = "V"}, {id = "d-e", datacite_user = "W"}]`,
		map[string]string{"DATAGATE_DATACITE_PASSWORD": "shared", "DATAGATE_DATACITE_PASSWORD_D_E": "own"})
	var passwords []string
	for _, r := range s.Repositories {
		passwords = append(passwords, r.Password)
	}
	if err != nil || strings.Join(passwords, ",") != "shared,,,own" {
		t.Errorf("%q, %v", passwords, err)
	}
}

func TestPublicURL(t *testing.T) {
	for file, want := range map[string]string{
		"":                                     "http://127.0.0.1:4321",
		"listen = '0.0.0.0:0'":                 "http://127.0.0.1:4321",
		"listen = '[::1]:0'":                   "http://[::1]:4321",
		"base_url = 'https://g.example/data/'": "https://g.example/data",
	} {
		if s, err := load(t, file, nil); err != nil || s.PublicURL(&net.TCPAddr{Port: 4321}) != want {
			t.Errorf("%q: %+v, %v", file, s, err)
		}
	}
}

func TestExamplesLoad(t *testing.T) {
	paths, _ := filepath.Glob("examples/*.toml")
	if len(paths) == 0 {
		t.Fatal("no examples")
	}
	for _, path := range paths {
		content, _ := os.ReadFile(path)
		if _, err := load(t, string(content), nil); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
}
