// Package upstream wires each kind of source to one guarded client. It is the only
// package that knows them all. Other modules reach it through verifier/sources.
package upstream

import (
	"context"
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

// The names of the built-in sources. They are stored with their answers, so they must never change.
const (
	doiName      = "doi.org"
	registryName = "vo-registry"
)

// Set makes sources that share their connections.
type Set struct {
	// Client reaches public addresses and those of allow_networks.
	Client *fetch.Client

	// sites is for hosts that take one request for each identifier.
	sites    *fetch.Polite
	dois     verifier.Source
	registry verifier.Source
}

// New returns the sources for these settings. Close it after use.
func New(settings config.Settings) *Set {
	client := fetch.New(fetch.Options{
		Allow:     settings.AllowNetworks,
		Timeout:   settings.UpstreamTimeout,
		UserAgent: UserAgent(settings),
	})
	sites := client.Polite(fetch.Manners{AtOnce: 4, PerSecond: 20, Burst: 40})
	return &Set{
		Client:   client,
		sites:    sites,
		dois:     handle.New(client.Polite(fetch.Manners{AtOnce: 8}), settings.HandleURL),
		registry: regtap.New(sites, settings.RegistryURL),
	}
}

// UserAgent tells outside services whom to write to.
func UserAgent(settings config.Settings) string {
	var contacts []string
	if settings.BaseURL != "" {
		contacts = append(contacts, "+"+settings.BaseURL)
	}
	if settings.Contact != "" {
		contacts = append(contacts, "mailto:"+settings.Contact)
	}
	product := "datagate/" + version.Version()
	if len(contacts) == 0 {
		return product
	}
	return product + " (" + strings.Join(contacts, "; ") + ")"
}

// Close releases the connections.
func (s *Set) Close() { s.Client.Close() }

// BuiltIn returns the names of the sources that every gateway has.
func (s *Set) BuiltIn() []string { return []string{doiName, registryName} }

// DOI returns the provider that decides whether a DOI exists.
func (s *Set) DOI() verifier.Provider {
	return verifier.Provider{
		Name:        doiName,
		Title:       "The DOI's registered address",
		Description: "Where the DOI's owner says that it is.",
		Role:        verifier.Authority,
		Kind:        identifier.DOI,
		Steps:       handle.Steps,
		Source:      s.dois,
	}
}

// VORegistry returns the provider for the ivo:// identifiers that no center claims.
func (s *Set) VORegistry() verifier.Provider {
	return verifier.Provider{
		Name:        registryName,
		Title:       "Virtual Observatory",
		Description: "Found through the Virtual Observatory's registry.",
		Role:        verifier.Fallback,
		Kind:        identifier.IVO,
		Steps:       regtap.Steps,
		Source:      s.registry,
	}
}

// Handles returns the source for another handle server than doi.org's.
func (s *Set) Handles(url string) verifier.Source { return handle.New(s.sites, url) }

// For returns the source that a profile describes.
func (s *Set) For(profile profiles.Profile) verifier.Source {
	switch {
	case profile.Service == nil:
		return s.Rules(profile)
	case profile.Service.Protocol == profiles.REST:
		return rest.New(s.Client, profile.Service.URL)
	default:
		return soap.New(s.Client, profile.Service.URL, profile.Service.Namespace)
	}
}

// Rules returns the source for a profile's rules.
func (s *Set) Rules(profile profiles.Profile) *rule.Source {
	return rule.New(profile.Rules, s.sites, s.dois)
}

// Inspect tries a profile's rules, for [profiles.Options]. It leaves a profile's
// service alone, because a service is never asked before its approval.
func (s *Set) Inspect(ctx context.Context, profile profiles.Profile) []profiles.Finding {
	findings, _ := s.Rules(profile).Inspect(ctx)
	return findings
}

// Directory returns the register's listed centers, the built-in sources and the
// facility table, as [verifier.Verifier.SetDirectory] takes them.
func (s *Set) Directory(register profiles.Snapshot) (providers []verifier.Provider, facilities []identifier.Scope) {
	for _, center := range register.Centers {
		if center.Listed() {
			providers = append(providers, s.Center(center))
		}
	}
	for _, facility := range register.Facilities {
		facilities = append(facilities, facility.ID)
	}
	return append(providers, s.DOI(), s.VORegistry()), facilities
}

// Center returns the provider for a data center.
func (s *Set) Center(center profiles.Center) verifier.Provider {
	profile := center.Profile.Public()
	provider := verifier.Provider{
		Name:         center.ID,
		Title:        profile.Name,
		Description:  profile.Description,
		Claims:       profile.Claims,
		Example:      exampleOf(profile),
		Source:       s.For(profile),
		Revision:     center.Revision,
		Suspended:    center.State == profiles.Suspended,
		DoubtedSince: center.Doubt.Since,
	}
	if profile.Service == nil {
		provider.Steps = rule.Steps
	} else {
		provider.Gateway = gatewayAt(profile.Service.URL)
	}
	return provider
}

// exampleOf returns a profile's example, spelled as its claim is, or the zero ID if it has no usable one.
func exampleOf(profile profiles.Profile) identifier.ID {
	example, err := identifier.Parse(profile.Example)
	if err != nil || !profile.Serves(example) {
		return identifier.ID{}
	}
	for _, claim := range profile.Claims {
		example = example.SpelledAs(claim)
	}
	return example
}

// gatewayAt returns the name of the gateway that a service's URL belongs to, or "" if it is no gateway's.
func gatewayAt(serviceURL string) string {
	for _, route := range []string{"/api/v1/verify", "/dv/DataVerifier.cgi"} {
		if base, found := strings.CutSuffix(serviceURL, route); found {
			return fetch.GatewayName(base)
		}
	}
	return ""
}
