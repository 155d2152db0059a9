package gateway

import (
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/store"
)

func TestCheck(t *testing.T) {
	for _, c := range []struct {
		name   string
		change func(*config.Settings)
		want   []string
	}{
		{"good settings", func(*config.Settings) {}, nil},
		{
			"a database in a missing folder",
			func(s *config.Settings) { s.Database = filepath.Join(s.Database, "inside.db") },
			[]string{"database: there is no folder"},
		},
		{
			"every problem at once",
			func(s *config.Settings) {
				s.Database = filepath.Dir(s.Database)
				s.Repositories[0].Prefix = "nonsense"
			},
			[]string{"is a folder", "prefix"},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			settings := testSettings(t)
			database := settings.Database
			c.change(&settings)
			err := Check(settings)
			if (err == nil) != (c.want == nil) {
				t.Fatalf("got %v, want %q", err, c.want)
			}
			if err != nil {
				wantText(t, err.Error(), c.want...)
			}
			if !store.IsMissing(database) {
				t.Error("the check made a database")
			}
		})
	}
}

func TestAdvise(t *testing.T) {
	database := filepath.Join(t.TempDir(), "datagate.db")
	must(t, os.WriteFile(database, nil, 0o600))
	for _, c := range []struct {
		name   string
		change func(*config.Settings)
		want   string
	}{
		{"good settings", func(*config.Settings) {}, ""},
		{"no base URL", func(s *config.Settings) { s.BaseURL = "" }, "links will lead to http://127.0.0.1:8080"},
		{"HTTPS without a proxy", func(s *config.Settings) { s.TrustedProxies = nil }, "trusted_proxies is not set"},
		{"HTTP without a proxy", func(s *config.Settings) {
			s.BaseURL = "http://gateway.example"
			s.TrustedProxies = nil
		}, ""},
		{"everybody is a proxy", func(s *config.Settings) {
			s.TrustedProxies = append(s.TrustedProxies, netip.MustParsePrefix("::/0"))
		}, "trusted_proxies has every address"},
		{"no database", func(s *config.Settings) { s.Database += ".new" }, "there is no database at " + database + ".new"},
		{"no contact", func(s *config.Settings) { s.Contact = "" }, "contact is not set"},
		{"a short token", func(s *config.Settings) { s.AdminToken = strings.Repeat("x", 15) }, "at least 16"},
		{"no chosen token", func(s *config.Settings) { s.AdminToken = "" }, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			settings := config.Settings{
				Listen:         ":8080",
				BaseURL:        "https://gateway.example",
				TrustedProxies: loopback(),
				Database:       database,
				Contact:        "operator@gateway.example",
				AdminToken:     strings.Repeat("x", 16),
			}
			c.change(&settings)
			advice := Advise(settings)
			if len(advice) != min(len(c.want), 1) {
				t.Fatalf("got %q, want %q", advice, c.want)
			}
			wantText(t, strings.Join(advice, ""), c.want)
		})
	}
}
