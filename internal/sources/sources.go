// Package sources wires each kind of source to the verifier. It is the only
// package that knows them all.
package sources

import (
	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/build"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/verifier"
	"github.com/datagate/datagate/verifier/rest"
	"github.com/datagate/datagate/verifier/soap"
)

// Set makes sources that share their connections.
type Set struct {
	// Client reaches public addresses and those of allow_networks.
	Client *fetch.Client
}

// New returns the sources for these settings. Close it after use.
func New(settings config.Settings) *Set {
	return &Set{Client: fetch.New(fetch.Options{
		Allow: settings.AllowNetworks, Timeout: settings.UpstreamTimeout, UserAgent: "datagate/" + build.Version(),
	})}
}

// Close releases the connections.
func (s *Set) Close() { s.Client.Close() }

// For returns the source that a profile describes.
func (s *Set) For(profile profiles.Profile) verifier.Source {
	if profile.Service.Protocol == profiles.REST {
		return rest.New(s.Client, profile.Service.URL)
	}
	return soap.New(s.Client, profile.Service.URL, profile.Service.Namespace)
}

// Directory returns the register's listed centers and its facility table, as
// [verifier.Verifier.SetDirectory] takes them.
func (s *Set) Directory(register profiles.Snapshot) (providers []verifier.Provider, facilities []identifier.Scope) {
	for _, center := range register.Centers {
		if !center.Listed() {
			continue
		}
		public := center.Profile.Public()
		providers = append(providers, verifier.Provider{
			Name: center.ID, Title: public.Name, Description: public.Description, Claims: public.Claims,
			Revision: center.Revision, Suspended: center.State == profiles.Suspended, Source: s.For(center.Profile),
		})
	}
	for _, facility := range register.Facilities {
		facilities = append(facilities, facility.ID)
	}
	return providers, facilities
}
