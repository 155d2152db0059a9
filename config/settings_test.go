package config_test

import (
	"fmt"
	"log/slog"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/spf13/pflag"

	"github.com/datagate/datagate/config"
)

func TestDefault(t *testing.T) {
	const day = 24 * time.Hour
	want := config.Settings{
		Listen: "127.0.0.1:8080", Database: "datagate.db",
		UpstreamTimeout: 5 * time.Second, CacheTTL: day, NegativeTTL: time.Minute, WithdrawAfter: 7 * day,
		HarvestInterval: time.Hour, ProbeInterval: 5 * time.Minute, RecheckInterval: day, LinkInterval: 7 * day,
		HandleURL: "https://doi.org", RegistryURL: "http://reg.g-vo.org/tap",
		RateLimit: 20000, DataCiteRate: 500, LogLevel: slog.LevelInfo, LogFormat: "text",
	}
	if diff := cmp.Diff(want, config.Default()); diff != "" {
		t.Error(diff)
	}
}

func TestAFlagChangesOnlyItsOwnSetting(t *testing.T) {
	type settings = config.Settings
	for flags, change := range map[string]func(*settings){
		"--withdraw-after=0d":                 func(s *settings) { s.WithdrawAfter = 0 },
		"--link-interval=1h30m":               func(s *settings) { s.LinkInterval = 90 * time.Minute },
		"--handle-url=https://h.example/a//":  func(s *settings) { s.HandleURL = "https://h.example/a" },
		"--contact=mailto:ops@a.example":      func(s *settings) { s.Contact = "ops@a.example" },
		"--mail-from=Ops<ops@a.example>":      func(s *settings) { s.MailFrom = "ops@a.example" },
		"--log-level=WARN":                    func(s *settings) { s.LogLevel = slog.LevelWarn },
		"--log-format=JSON":                   func(s *settings) { s.LogFormat = "json" },
		"--smtp-url=":                         func(*settings) {},
		"--database=a.db --database=other.db": func(s *settings) { s.Database = "other.db" },
		"--trusted-proxies=10.1.2.3/16": func(s *settings) {
			s.TrustedProxies = []netip.Prefix{netip.MustParsePrefix("10.1.0.0/16")}
		},
		"--reviewer-emails=a@a.example, --reviewer-emails=b@a.example": func(s *settings) {
			s.ReviewerEmails = []string{"a@a.example", "b@a.example"}
		},
	} {
		t.Run(flags, func(t *testing.T) {
			want := config.Default()
			change(&want)
			got, err := load(t, "", nil, strings.Fields(flags)...)
			if diff := cmp.Diff(want, got, cmpopts.EquateComparable(netip.Prefix{})); err != nil || diff != "" {
				t.Errorf("%v\n%s", err, diff)
			}
		})
	}
}

func TestBadFlags(t *testing.T) {
	const notSMTP = "--smtp-url: it is not of the form smtp://user:password@host:587, or the same with smtps://"
	for flag, want := range map[string]string{
		"--database=":                      "--database: it must not be empty",
		"--registry-url=":                  "--registry-url: it must not be empty",
		"--base-url=https://a.example/?a":  `--base-url: it must not have a "?" or "#" part`,
		"--listen=:65536":                  `--listen: ":65536" is not a host and a port, such as 127.0.0.1:8080`,
		"--cache-ttl=1.5d":                 `--cache-ttl: "1.5d" is not a time with a unit, such as 500ms, 5s, 24h or 7d`,
		"--cache-ttl=-1s":                  "--cache-ttl: it must be at least 0s",
		"--log-format=xml":                 `--log-format: "xml" is neither text nor json`,
		"--reviewer-emails=a@a.example,b":  `--reviewer-emails: "b" is not an e-mail address`,
		"--smtp-url=smtps://m.example":     "smtp_url needs a sender: set mail_from or contact",
		"--smtp-url=http://u:pw@m.example": notSMTP,
		"--smtp-url=smtp://u:p%@m.example": notSMTP,
		"--smtp-url=smtp://":               notSMTP,
	} {
		t.Run(flag, func(t *testing.T) {
			if _, err := load(t, "", nil, flag); fmt.Sprint(err) != want {
				t.Errorf("error %v, want %s", err, want)
			}
		})
	}
}

func TestARepositoryInheritsTheGatewaysAccount(t *testing.T) {
	const (
		one, two = "https://one.example", "https://two.example"
		handles  = "https://handles.example"
		gateway  = "datacite_url = '" + one + "'\ndatacite_user = 'U'\ndatacite_password = 'shared'\n" +
			"datacite_test_handle_url = '" + handles + "'\n"
	)
	whole := config.DataCite{URL: one, User: "U", Password: "shared", TestHandleURL: handles}
	for _, c := range []struct {
		name, gateway, repository string
		want                      config.DataCite
	}{
		{"nothing of its own", gateway, "", whole},
		{"the same system with a final slash", gateway, "datacite_url = '" + one + "/'", whole},
		{"another user", gateway, "datacite_user = 'V'", config.DataCite{URL: one, User: "V", TestHandleURL: handles}},
		{"another system", gateway, "datacite_url = '" + two + "'", config.DataCite{URL: two}},
		{
			"the gateway has only a password", "datacite_password = 'shared'\n",
			"datacite_url = '" + two + "'\ndatacite_user = 'V'", config.DataCite{URL: two, User: "V", Password: "shared"},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			s, err := load(t, c.gateway+"[[repository]]\nid = 'a'\n"+c.repository, nil)
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(c.want, s.Repositories[0].DataCite); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestLocalURLIgnoresTheBaseURL(t *testing.T) {
	for listen, want := range map[string]string{
		":80":            "http://127.0.0.1:80",
		"[::]:80":        "http://127.0.0.1:80",
		"localhost:8080": "http://localhost:8080",
	} {
		if got := (config.Settings{Listen: listen, BaseURL: "https://g.example"}).LocalURL(); got != want {
			t.Errorf("%s gives %s, want %s", listen, got, want)
		}
	}
}

func TestHelpShowsOnlyTheChosenSettings(t *testing.T) {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	config.AddFlags(flags, "base_url")
	var shown []string
	flags.VisitAll(func(flag *pflag.Flag) {
		if !flag.Hidden {
			shown = append(shown, flag.Name)
		}
	})
	if diff := cmp.Diff([]string{"base-url", "config"}, shown); diff != "" {
		t.Error(diff)
	}
}
