package fetch

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"syscall"
)

// specialUse lists the IANA special-purpose ranges that netip's own predicates
// take for global.
var specialUse = []netip.Prefix{
	netip.MustParsePrefix("0.0.0.0/8"),
	netip.MustParsePrefix("100.64.0.0/10"),
	netip.MustParsePrefix("192.0.0.0/24"),
	netip.MustParsePrefix("192.0.2.0/24"),
	netip.MustParsePrefix("192.88.99.0/24"),
	netip.MustParsePrefix("198.18.0.0/15"),
	netip.MustParsePrefix("198.51.100.0/24"),
	netip.MustParsePrefix("203.0.113.0/24"),
	netip.MustParsePrefix("240.0.0.0/4"),
	netip.MustParsePrefix("2001::/23"),
	netip.MustParsePrefix("2001:db8::/32"),
	netip.MustParsePrefix("2002::/16"),
	netip.MustParsePrefix("3fff::/20"),
}

var (
	globalIPv6 = netip.MustParsePrefix("2000::/3")
	nat64      = netip.MustParsePrefix("64:ff9b::/96")
)

// isPublic reports whether an address belongs to the open internet.
func isPublic(addr netip.Addr) bool {
	addr = addr.Unmap().WithZone("")
	if nat64.Contains(addr) { // it stands for the IPv4 address in its last four bytes
		bytes := addr.As16()
		addr = netip.AddrFrom4([4]byte(bytes[12:]))
	}
	unallocated := addr.Is6() && !globalIPv6.Contains(addr)
	if !addr.IsGlobalUnicast() || addr.IsPrivate() || unallocated {
		return false
	}
	return !within(specialUse, addr)
}

// IsPublicHost reports whether a host, in lower case and without a final dot, can be on the open
// internet. It goes by the name alone, and asks no resolver.
func IsPublicHost(host string) bool {
	if addr, err := netip.ParseAddr(host); err == nil {
		return isPublic(addr)
	}
	last := host[strings.LastIndexByte(host, '.')+1:]
	isNumber := strings.Trim(last, "0123456789") == "" // as in 127.1
	hasDot := last != host
	isLocalName := slices.Contains([]string{"localhost", "localdomain", "local", "internal"}, last)
	return hasDot && !isNumber && !isLocalName
}

func within(networks []netip.Prefix, addr netip.Addr) bool {
	addr = addr.Unmap().WithZone("")
	return slices.ContainsFunc(networks, func(network netip.Prefix) bool { return network.Contains(addr) })
}

// Everywhere is the value of [Options.Allow] for a client that only goes where
// its own user sends it.
func Everywhere() []netip.Prefix {
	return []netip.Prefix{netip.MustParsePrefix("0.0.0.0/0"), netip.MustParsePrefix("::/0")}
}

// guard runs in the dialer, after DNS, so that neither a redirect nor a name
// that changes its address gets around it.
func guard(allow []netip.Prefix) func(network, address string, _ syscall.RawConn) error {
	return func(_, address string, _ syscall.RawConn) error {
		target, err := netip.ParseAddrPort(address)
		if err != nil {
			return fmt.Errorf("%w: %w", ErrNotPublic, err)
		}
		if !isPublic(target.Addr()) && !within(allow, target.Addr()) {
			return ErrNotPublic
		}
		return nil
	}
}
