package config

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/fetch"
)

// key is one setting. Every origin gives its value as text, so each is parsed
// and checked in one place.
type key struct {
	name, fallback, usage string
	set                   func(*Settings, string) error
}

func keys() []key {
	return []key{
		{"listen", "127.0.0.1:8080", "`address` to serve on",
			field(func(s *Settings) *string { return &s.Listen }, listenAddress)},
		{"base_url", "", "public `URL` that links are built from (default: from --listen)",
			field(func(s *Settings) *string { return &s.BaseURL }, baseURL)},
		{"database", "datagate.db", "SQLite `file`, or a postgres:// URL",
			field(func(s *Settings) *string { return &s.Database }, required)},
		{"admin_token", "", "the reviewer's `token` (default: made at the first start)",
			field(func(s *Settings) *string { return &s.AdminToken }, anyText)},
		{"allow_networks", "", "non-public `ranges` that outbound requests may reach, in CIDR form, with commas between",
			field(func(s *Settings) *[]netip.Prefix { return &s.AllowNetworks }, networks)},
		{"trusted_proxies", "", "`ranges` of the reverse proxies whose X-Forwarded-For names the client",
			field(func(s *Settings) *[]netip.Prefix { return &s.TrustedProxies }, networks)},
		{"upstream_timeout", "5s", "longest `time` for one call to a source",
			field(func(s *Settings) *time.Duration { return &s.UpstreamTimeout }, duration(time.Millisecond))},
		{"cache_ttl", "24h", "`time` for which a known answer is used without asking again",
			field(func(s *Settings) *time.Duration { return &s.CacheTTL }, duration(0))},
		{"negative_ttl", "1m", "`time` for which a miss is remembered",
			field(func(s *Settings) *time.Duration { return &s.NegativeTTL }, duration(0))},
		{"withdraw_after", "7d", "`time` for which all holders must deny a dataset before it is withdrawn",
			field(func(s *Settings) *time.Duration { return &s.WithdrawAfter }, duration(0))},
		{"harvest_interval", "1h", "`time` between fetches of a center's profile",
			field(func(s *Settings) *time.Duration { return &s.HarvestInterval }, duration(time.Second))},
		{"rate_limit", "20000", "`number` of uncached or refreshed identifiers per client and minute; 0 is off",
			field(func(s *Settings) *int { return &s.RateLimit }, count)},
		{"log_level", "info", "least `level` that is logged: debug, info, warn or error", setLogLevel},
		{"log_format", "text", "`format` of the log: text or json",
			field(func(s *Settings) *string { return &s.LogFormat }, logFormat)},
	}
}

func field[T any](target func(*Settings) *T, parse func(string) (T, error)) func(*Settings, string) error {
	return func(s *Settings, text string) (err error) {
		*target(s), err = parse(strings.TrimSpace(text))
		return err
	}
}

func anyText(text string) (string, error) { return text, nil }

func required(text string) (string, error) {
	if text == "" {
		return "", errors.New("it must not be empty")
	}
	return text, nil
}

func listenAddress(text string) (string, error) {
	_, port, err := net.SplitHostPort(text)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	if err != nil {
		return "", fmt.Errorf("%q is not a host and a port, such as 127.0.0.1:8080", text)
	}
	return text, nil
}

func baseURL(text string) (string, error) {
	if text == "" {
		return "", nil
	}
	parsed, err := fetch.ParseURL(text)
	if err != nil {
		return "", err
	}
	if strings.ContainsAny(text, "?#") {
		return "", errors.New(`it must not have a "?" or "#" part`)
	}
	return strings.TrimRight(parsed.String(), "/"), nil
}

func networks(text string) ([]netip.Prefix, error) {
	var all []netip.Prefix
	for _, item := range strings.Fields(strings.ReplaceAll(text, ",", " ")) {
		network, err := netip.ParsePrefix(item)
		if addr, addrErr := netip.ParseAddr(item); addrErr == nil {
			network, err = addr.Prefix(addr.BitLen())
		}
		if err != nil {
			return nil, fmt.Errorf("%q is not a range such as 10.1.0.0/16", item)
		}
		all = append(all, network.Masked())
	}
	return all, nil
}

func duration(least time.Duration) func(string) (time.Duration, error) {
	return func(text string) (time.Duration, error) {
		value, err := time.ParseDuration(text)
		if days, daysErr := strconv.ParseUint(strings.TrimSuffix(text, "d"), 10, 16); daysErr == nil && strings.HasSuffix(text, "d") {
			value, err = time.Duration(days)*24*time.Hour, nil
		}
		if err != nil {
			return 0, fmt.Errorf("%q is not a time with a unit, such as 500ms, 5s, 24h or 7d", text)
		}
		if value < least {
			return 0, fmt.Errorf("it must be at least %v", least)
		}
		return value, nil
	}
}

func count(text string) (int, error) {
	value, err := strconv.ParseUint(text, 10, 31)
	if err != nil {
		return 0, fmt.Errorf("%q is not a whole number from 0 up", text)
	}
	return int(value), nil
}

func setLogLevel(s *Settings, text string) error {
	if s.LogLevel.UnmarshalText([]byte(text)) != nil {
		return fmt.Errorf("%q is none of debug, info, warn and error", text)
	}
	return nil
}

func logFormat(text string) (string, error) {
	if text = strings.ToLower(text); text != "text" && text != "json" {
		return "", fmt.Errorf("%q is neither text nor json", text)
	}
	return text, nil
}
