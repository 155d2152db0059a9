package verifier

import (
	"errors"
	"fmt"
	"net/url"
	"strings"
	"unicode"
	"unicode/utf8"
)

const maxLocationLength = 4096

// CleanLocation returns a URL that a reader may be sent to, in a form that
// compares equal with its other spellings. Only http, https and ftp qualify.
func CleanLocation(raw string) (string, error) {
	raw = strings.ReplaceAll(strings.TrimSpace(raw), " ", "%20")
	if len(raw) > maxLocationLength {
		return "", fmt.Errorf("it is longer than the limit of %d bytes", maxLocationLength)
	}
	scheme, rest, _ := strings.Cut(raw, "://")
	scheme = strings.ToLower(scheme)
	var defaultPort string
	switch scheme {
	case "http":
		defaultPort = ":80"
	case "https":
		defaultPort = ":443"
	case "ftp":
		defaultPort = ":21"
	default:
		return "", errors.New("it does not start with http://, https:// or ftp://")
	}
	if !utf8.ValidString(raw) || strings.ContainsFunc(raw, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return "", errors.New("it holds unprintable characters")
	}
	// Only the host is parsed. The rest is the center's own business, and
	// browsers accept a stray "%" there.
	end := strings.IndexAny(rest+"/", "/?#")
	parsed, err := url.Parse(scheme + "://" + rest[:end])
	if err != nil || parsed.Hostname() == "" {
		return "", errors.New("it has no well-formed host name")
	}
	authority := rest[:end]
	if parsed.User == nil {
		authority = strings.ToLower(authority)
	}
	return scheme + "://" + strings.TrimSuffix(authority, defaultPort) + rest[end:], nil
}
