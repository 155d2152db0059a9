package config

import (
	"net/netip"
	"strings"
	"time"
)

// key is one setting. Every origin gives its value as text, so each is parsed
// and checked in one place.
type key struct {
	name, defaultText, usage string
	// set parses the text, and stores the value in its field.
	set func(*Settings, string) error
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
		{"handle_url", "https://doi.org", "`URL` of the Handle proxy, before /api/handles/",
			field(func(s *Settings) *string { return &s.HandleURL }, serviceURL)},
		{"registry_url", "http://reg.g-vo.org/tap", "`URL` of the VO registry's RegTAP service, before /sync",
			field(func(s *Settings) *string { return &s.RegistryURL }, serviceURL)},
		{"contact", "", "the operator's e-mail `address`, which outside services see in User-Agent",
			field(func(s *Settings) *string { return &s.Contact }, mailbox)},
		{"probe_interval", "5m", "`time` between probes of each center's example",
			field(func(s *Settings) *time.Duration { return &s.ProbeInterval }, duration(time.Second))},
		{"recheck_interval", "24h", "`time` after which a stored answer is verified again unasked; 0 is off",
			field(func(s *Settings) *time.Duration { return &s.RecheckInterval }, duration(0))},
		{"link_interval", "7d", "`time` between probes of a location that works; 0 turns all probing of locations off",
			field(func(s *Settings) *time.Duration { return &s.LinkInterval }, duration(0))},
		{"smtp_url", "", "`URL` of the mail server, as smtp://user:password@host:587 or smtps://…",
			field(func(s *Settings) *string { return &s.SMTPURL }, smtpURL)},
		{"mail_from", "", "sender's `address` (default: --contact)",
			field(func(s *Settings) *string { return &s.MailFrom }, mailbox)},
		{"reviewer_emails", "", "`addresses` that are told when something waits for review (default: --contact)",
			field(func(s *Settings) *[]string { return &s.ReviewerEmails }, mailboxes)},
		{"datacite_url", "", "`URL` of DataCite's API: https://api.datacite.org, or https://api.test.datacite.org",
			field(func(s *Settings) *string { return &s.DataCite.URL }, baseURL)},
		{"datacite_user", "", "the DataCite repository's `id`, such as ABCD.EFGH",
			field(func(s *Settings) *string { return &s.DataCite.User }, anyText)},
		{"datacite_password", "", "its `password` or API key, best given as DATAGATE_DATACITE_PASSWORD",
			field(func(s *Settings) *string { return &s.DataCite.Password }, anyText)},
		{"datacite_test_handle_url", "",
			"`URL` of a test system's own handle server, which marks its DOIs as tests " +
				"(default: DataCite's, for its test system)",
			field(func(s *Settings) *string { return &s.DataCite.TestHandleURL }, baseURL)},
		{"datacite_rate", "500", "`number` of deposits in five minutes; 0 is no limit",
			field(func(s *Settings) *int { return &s.DataCiteRate }, count)},
		{"log_level", "info", "least `level` that is logged: debug, info, warn or error", setLogLevel},
		{"log_format", "text", "`format` of the log: text or json",
			field(func(s *Settings) *string { return &s.LogFormat }, logFormat)},
	}
}

// isList reports whether the setting takes several values, which its usage names in the plural.
func (k key) isList() bool {
	return strings.Contains(k.usage, "`ranges`") || strings.Contains(k.usage, "`addresses`")
}

// field makes a key's set function from the field that it fills and the parser of its text.
func field[T any](target func(*Settings) *T, parse func(string) (T, error)) func(*Settings, string) error {
	return func(s *Settings, text string) (err error) {
		*target(s), err = parse(strings.TrimSpace(text))
		return err
	}
}
