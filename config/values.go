package config

import (
	"errors"
	"fmt"
	"net"
	"net/mail"
	"net/netip"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/fetch"
)

// The functions in this file each parse and check the text of one kind of setting.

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

// networks reads CIDR ranges. A single address is a range of one.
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

// duration returns a parser of times that are no shorter than least.
func duration(least time.Duration) func(string) (time.Duration, error) {
	return func(text string) (time.Duration, error) {
		value, err := parseDuration(text)
		if err != nil {
			return 0, fmt.Errorf("%q is not a time with a unit, such as 500ms, 5s, 24h or 7d", text)
		}
		if value < least {
			return 0, fmt.Errorf("it must be at least %v", least)
		}
		return value, nil
	}
}

// parseDuration is [time.ParseDuration] that also reads whole days, as in "7d".
func parseDuration(text string) (time.Duration, error) {
	if digits, inDays := strings.CutSuffix(text, "d"); inDays {
		days, err := strconv.ParseUint(digits, 10, 16)
		return time.Duration(days) * 24 * time.Hour, err
	}
	return time.ParseDuration(text)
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
	text = strings.ToLower(text)
	if text != "text" && text != "json" {
		return "", fmt.Errorf("%q is neither text nor json", text)
	}
	return text, nil
}

func serviceURL(text string) (string, error) {
	if _, err := required(text); err != nil {
		return "", err
	}
	return baseURL(text)
}

func mailbox(text string) (string, error) {
	if text == "" {
		return "", nil
	}
	address, err := mail.ParseAddress(strings.TrimPrefix(text, "mailto:"))
	if err != nil {
		return "", fmt.Errorf("%q is not an e-mail address", text)
	}
	return address.Address, nil
}

func mailboxes(text string) ([]string, error) {
	var all []string
	for item := range strings.SplitSeq(text, ",") {
		address, err := mailbox(strings.TrimSpace(item))
		if err != nil {
			return nil, err
		}
		if address != "" {
			all = append(all, address)
		}
	}
	return all, nil
}

// smtpURL never repeats its text, which may hold a password.
func smtpURL(text string) (string, error) {
	if text == "" {
		return "", nil
	}
	parsed, err := url.Parse(text)
	isSMTP := err == nil && (parsed.Scheme == "smtp" || parsed.Scheme == "smtps")
	if !isSMTP || parsed.Hostname() == "" {
		return "", errors.New("it is not of the form smtp://user:password@host:587, or the same with smtps://")
	}
	return text, nil
}
