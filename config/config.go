// Package config holds datagate's settings: their defaults, their checks, and
// the order in which flags, the environment and a TOML file override them.
package config

import (
	"cmp"
	"log/slog"
	"net"
	"net/netip"
	"time"
)

// Settings are all that an operator can set. Each field is the key of the same
// name: BaseURL is base_url, --base-url and DATAGATE_BASE_URL.
type Settings struct {
	Listen string
	// BaseURL has no final slash. If it is empty, see [Settings.PublicURL].
	BaseURL    string
	Database   string
	AdminToken string

	AllowNetworks  []netip.Prefix
	TrustedProxies []netip.Prefix

	UpstreamTimeout time.Duration
	CacheTTL        time.Duration
	NegativeTTL     time.Duration
	WithdrawAfter   time.Duration
	HarvestInterval time.Duration
	RateLimit       int

	// HandleURL and RegistryURL have no final slash.
	HandleURL   string
	RegistryURL string
	Contact     string

	ProbeInterval   time.Duration
	RecheckInterval time.Duration
	LinkInterval    time.Duration

	SMTPURL        string
	MailFrom       string
	ReviewerEmails []string

	// DataCite is the account of each repository that has none of its own.
	DataCite DataCite
	// DataCiteRate is the most deposits in five minutes.
	DataCiteRate int
	// Repositories can be set only in the file, not by a flag or a variable.
	Repositories []Repository

	LogLevel  slog.Level
	LogFormat string
}

// Default returns the settings of a gateway that nobody has configured.
func Default() Settings {
	var s Settings
	for _, k := range keys() {
		if k.defaultText != "" {
			if err := k.set(&s, k.defaultText); err != nil {
				panic("the default of " + k.name + ": " + err.Error())
			}
		}
	}
	return s
}

// PublicURL returns the address that links are built from: BaseURL, or else
// one made from the address that the server is bound to.
func (s Settings) PublicURL(bound net.Addr) string {
	_, port, _ := net.SplitHostPort(bound.String())
	return cmp.Or(s.BaseURL, s.localURL(port))
}

// LocalURL returns the address at which this computer reaches the gateway.
func (s Settings) LocalURL() string {
	_, port, _ := net.SplitHostPort(s.Listen)
	return s.localURL(port)
}

func (s Settings) localURL(port string) string {
	host, _, _ := net.SplitHostPort(s.Listen)
	addr, err := netip.ParseAddr(host)
	onEveryInterface := host == "" || (err == nil && addr.IsUnspecified())
	if onEveryInterface {
		host = "127.0.0.1"
	}
	return "http://" + net.JoinHostPort(host, port)
}
