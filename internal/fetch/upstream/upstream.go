// Package upstream wires each kind of source to one guarded client. It is the only
// package that knows them all. Other modules reach it through verifier/sources.
package upstream

import (
	"context"
	"slices"
	"strings"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/fetch"
	"github.com/datagate/datagate/internal/version"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/verifier"
	"github.com/datagate/datagate/verifier/handle"
	"github.com/datagate/datagate/verifier/regtap"
	"github.com/datagate/datagate/verifier/rest"
	"github.com/datagate/datagate/verifier/rule"
	"github.com/datagate/datagate/verifier/soap"
)

// Set makes sources that share their connections.
type Set struct {
	// Client reaches public addresses and those of allow_networks.
	Client *fetch.Client

	sites   *fetch.Polite
	dois    verifier.Source
	builtIn []verifier.Provider
}

// New returns the sources for these settings. Close it after use.
func New(settings config.Settings) *Set {
	client := fetch.New(fetch.Options{Allow: settings.AllowNetworks, Timeout: settings.UpstreamTimeout, UserAgent: UserAgent(settings)})
	s := &Set{
		Client: client,
		sites:  client.Polite(fetch.Manners{AtOnce: 4, PerSecond: 20, Burst: 40}),
		dois:   handle.New(client.Polite(fetch.Manners{AtOnce: 8}), settings.HandleURL),
	}
	s.builtIn = []verifier.Provider{{
		Name: "doi.org", Title: "The DOI's registered address", Description: "Where the DOI's owner says that it is.",
		Role: verifier.Authority, Kind: identifier.DOI, Steps: handle.Steps, Source: s.dois,
	}, {
		Name: "vo-registry", Title: "Virtual Observatory", Description: "Found through the Virtual Observatory's registry.",
		Role: verifier.Fallback, Kind: identifier.IVO, Steps: regtap.Steps, Source: regtap.New(s.sites, settings.RegistryURL),
	}}
	return s
}

// UserAgent tells outside services whom to write to.
func UserAgent(settings config.Settings) string {
	contacts := slices.DeleteFunc([]string{"+" + settings.BaseURL, "mailto:" + settings.Contact}, func(s string) bool { return s == "+" || s == "mailto:" })
	return strings.TrimSuffix("datagate/"+version.Version()+" ("+strings.Join(contacts, "; ")+")", " ()")
}

// Handles returns the source for another handle server than doi.org's.
func (s *Set) Handles(url string) verifier.Source { return handle.New(s.sites, url) }

// Close releases the connections.
func (s *Set) Close() { s.Client.Close() }

// BuiltIn returns the names of the sources that every gateway has.
func (s *Set) BuiltIn() (names []string) {
	for _, provider := range s.builtIn {
		names = append(names, provider.Name)
	}
	return names
}

// For returns the source that a profile describes.
func (s *Set) For(profile profiles.Profile) verifier.Source {
	switch {
	case profile.Service == nil:
		return s.Rules(profile)
	case profile.Service.Protocol == profiles.REST:
		return rest.New(s.Client, profile.Service.URL)
	}
	return soap.New(s.Client, profile.Service.URL, profile.Service.Namespace)
}

// Rules returns the source for a profile's rules.
func (s *Set) Rules(profile profiles.Profile) *rule.Source {
	return rule.New(profile.Rules, s.sites, s.dois)
}

// Inspect is for [profiles.Options]. A service is never asked before its approval.
func (s *Set) Inspect(ctx context.Context, profile profiles.Profile) []profiles.Finding {
	findings, _ := s.Rules(profile).Inspect(ctx)
	return findings
}

// Directory returns the built-in sources, the register's listed centers and its
// facility table, as [verifier.Verifier.SetDirectory] takes them.
func (s *Set) Directory(register profiles.Snapshot) (providers []verifier.Provider, facilities []identifier.Scope) {
	for _, center := range register.Centers {
		if center.Listed() {
			providers = append(providers, s.provider(center))
		}
	}
	for _, facility := range register.Facilities {
		facilities = append(facilities, facility.ID)
	}
	return append(providers, s.builtIn...), facilities
}

func (s *Set) provider(center profiles.Center) verifier.Provider {
	public := center.Profile.Public()
	provider := verifier.Provider{
		Name: center.ID, Title: public.Name, Description: public.Description, Claims: public.Claims, Source: s.For(public),
		Revision: center.Revision, Suspended: center.State == profiles.Suspended, DoubtedSince: center.Doubt.Since,
	}
	if example, err := identifier.Parse(public.Example); err == nil && public.Serves(example) {
		provider.Example = example
		for _, claim := range public.Claims {
			provider.Example = provider.Example.SpelledAs(claim)
		}
	}
	if public.Service == nil {
		provider.Steps = rule.Steps
		return provider
	}
	for _, route := range []string{"/api/v1/verify", "/dv/DataVerifier.cgi"} {
		if base, found := strings.CutSuffix(public.Service.URL, route); found {
			provider.Gateway = fetch.GatewayName(base)
		}
	}
	return provider
}
