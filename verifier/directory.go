package verifier

import (
	"slices"

	"github.com/datagate/datagate/identifier"
)

// Provider is a source with its name and responsibilities.
type Provider struct {
	// Name is stored with the provider's answers, so it must never change.
	Name        string
	Title       string
	Description string
	// Claims are the identifiers that the provider is asked about.
	Claims []identifier.Scope
	// Revision must grow whenever earlier answers may no longer hold. The
	// provider is then asked again, and they remain only as a fallback.
	Revision int64
	// Suspended providers are not asked, and their locations are withheld.
	Suspended bool
	Source    Source
}

// directory says who is responsible for what. It never changes once built.
type directory struct {
	providers  map[string]*listing
	routes     map[string][]route // by scope key
	spellings  map[string]identifier.Scope
	facilities []identifier.Scope
}

type listing struct {
	Provider
	rank int
	lane *lane
}

// route is a provider that is responsible for an identifier, and the claim that makes it so.
type route struct {
	*listing
	claim identifier.Scope
}

// SetDirectory replaces the providers and the facility table. It takes effect
// at once, for cached answers too. Locations are listed in the providers' order.
func (v *Verifier) SetDirectory(providers []Provider, facilities []identifier.Scope) {
	v.mu.Lock()
	defer v.mu.Unlock()
	old := v.directory.Load()
	next := &directory{
		providers:  make(map[string]*listing, len(providers)),
		routes:     map[string][]route{},
		spellings:  make(map[string]identifier.Scope, len(facilities)),
		facilities: facilities,
	}
	for _, facility := range facilities {
		next.spellings[facility.Key()] = facility
	}
	for rank, provider := range providers {
		l := &listing{Provider: provider, rank: rank}
		if kept := old.providers[provider.Name]; kept != nil && kept.Revision == provider.Revision {
			l.lane = kept.lane
		} else {
			l.lane = newLane(provider, v.options.Timeout, v.options.Observer)
		}
		next.providers[provider.Name] = l
		for _, claim := range provider.Claims {
			// A center's word alone cannot make a DOI known.
			if claim.Kind() != identifier.DOI {
				next.routes[claim.Key()] = append(next.routes[claim.Key()], route{l, claim})
			}
		}
	}
	v.directory.Store(next)
}

// Describe returns the title and description of the provider that a result names.
func (v *Verifier) Describe(name string) (title, description string) {
	if l := v.directory.Load().providers[name]; l != nil && l.Title != "" {
		return l.Title, l.Description
	}
	return name, ""
}

// route returns each provider that is responsible for id, once.
func (d *directory) route(id identifier.ID) []route {
	keys := id.ScopeKeys()
	if len(keys) == 1 {
		return d.routes[keys[0]]
	}
	var routes []route
	for _, key := range keys {
		for _, r := range d.routes[key] {
			if !isRouted(routes, r.Name) {
				routes = append(routes, r)
			}
		}
	}
	return routes
}

func isRouted(routes []route, name string) bool {
	return slices.ContainsFunc(routes, func(r route) bool { return r.Name == name })
}

// spell writes id's facility as the facility table does.
func (d *directory) spell(id identifier.ID) identifier.ID {
	if id.Kind() != identifier.ADS {
		return id
	}
	return id.SpelledAs(d.spellings[id.ScopeKeys()[0]])
}

func (d *directory) isSuspended(name string) bool {
	l := d.providers[name]
	return l != nil && l.Suspended
}

func (d *directory) rank(name string) int {
	if l := d.providers[name]; l != nil {
		return l.rank
	}
	return len(d.providers)
}
