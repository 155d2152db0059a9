// Package sources makes the sources that datagate itself asks: doi.org, the
// Virtual Observatory's registry, and any data center from its profile, whether
// that describes a SOAP service, a REST service or rules.
//
// Give their providers to [verifier.Verifier.SetDirectory], beside any of your own.
//
// The addresses in a profile come from strangers, so the sources reach only
// public addresses, unless [Options.AllowNetworks] lists others. They connect
// directly, and ignore the proxy variables of the environment.
package sources

import (
	"cmp"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/fetch/upstream"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/verifier"
)

// Options configure a [Set]. The zero value asks the real services, as a gateway does.
type Options struct {
	// HandleURL is the Handle proxy, before /api/handles/; https://doi.org if empty.
	HandleURL string
	// RegistryURL is the VO registry's RegTAP service, before /sync; GAVO's if empty.
	RegistryURL string
	// AllowNetworks lists the non-public networks that may be reached, such as
	// 127.0.0.0/8 in a test. It applies to HandleURL and RegistryURL too.
	AllowNetworks []netip.Prefix
	// Timeout bounds one HTTP request; 5s if zero. If you raise it, raise
	// [verifier.Options.Timeout] too.
	Timeout time.Duration
	// Contact is your e-mail address, which the services see in User-Agent.
	Contact string
}

// Set makes sources that share their connections, and their limits on how hard
// they press each host. It is safe for concurrent use.
type Set struct {
	upstream *upstream.Set
}

// New returns a set of sources. Close it after the verifier that uses them.
func New(options Options) *Set {
	settings := config.Default()
	settings.HandleURL = strings.TrimRight(cmp.Or(options.HandleURL, settings.HandleURL), "/")
	settings.RegistryURL = strings.TrimRight(cmp.Or(options.RegistryURL, settings.RegistryURL), "/")
	settings.UpstreamTimeout = cmp.Or(options.Timeout, settings.UpstreamTimeout)
	settings.AllowNetworks = slices.Clone(options.AllowNetworks)
	settings.Contact = options.Contact
	return &Set{upstream: upstream.New(settings)}
}

// Close releases the idle connections.
func (s *Set) Close() { s.upstream.Close() }

// DOI returns the provider that decides whether a DOI exists, and where it leads.
func (s *Set) DOI() verifier.Provider { return s.upstream.DOI() }

// VORegistry returns the provider for the ivo:// identifiers that no center claims.
func (s *Set) VORegistry() verifier.Provider { return s.upstream.VORegistry() }

// Center returns the provider for a data center, whose profile is from [profiles.Parse].
// It is named after the profile's ID, and is asked about the profile's claims.
func (s *Set) Center(profile profiles.Profile) verifier.Provider {
	return s.upstream.Center(profiles.Center{ID: profile.ID, State: profiles.Approved, Profile: profile})
}
