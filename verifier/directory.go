package verifier

import (
	"slices"

	"github.com/datagate/datagate/identifier"
)

// directory says who is responsible for what. It never changes once built.
type directory struct {
	providers  map[string]*listedProvider
	routes     map[string][]route // by scope key
	authority  map[identifier.Kind]*listedProvider
	fallback   map[identifier.Kind]*listedProvider
	spellings  map[string]identifier.Scope // the facilities, by key
	facilities []identifier.Scope
	// via is set in the copy that serves another gateway's request.
	via []string
}

// listedProvider is a provider in a directory.
type listedProvider struct {
	Provider
	// rank orders the providers' locations, the lowest first.
	rank   int
	client *sourceClient
}

// These ranks come before all others, which are positions in the list of providers.
const (
	authorityRank = -2
	ownerRank     = -1
)

// route is a provider that is responsible for an identifier, and the claim that makes it so.
type route struct {
	*listedProvider
	claim identifier.Scope
}

// SetDirectory replaces the providers and the facility table. It takes effect
// at once, for cached answers too. Locations are listed in the providers' order.
func (v *Verifier) SetDirectory(providers []Provider, facilities []identifier.Scope) {
	v.mu.Lock()
	defer v.mu.Unlock()
	old := v.directory.Load()
	next := &directory{
		providers:  make(map[string]*listedProvider, len(providers)),
		routes:     map[string][]route{},
		authority:  map[identifier.Kind]*listedProvider{},
		fallback:   map[identifier.Kind]*listedProvider{},
		spellings:  make(map[string]identifier.Scope, len(facilities)),
		facilities: facilities,
	}
	for _, facility := range facilities {
		next.spellings[facility.Key()] = facility
	}
	for rank, provider := range providers {
		l := &listedProvider{Provider: provider, rank: rank}
		if kept := old.providers[provider.Name]; kept != nil && kept.Revision == provider.Revision {
			l.client = kept.client // with the state of its breaker
		} else {
			l.client = newSourceClient(provider, v.options)
		}
		next.add(l)
	}
	v.directory.Store(next)
	v.reportDirectoryChange(old, next)
}

// add lists a provider in a directory that is being built.
func (d *directory) add(l *listedProvider) {
	d.providers[l.Name] = l
	switch l.Role {
	case Authority:
		l.rank = authorityRank
		d.authority[l.Kind] = l
	case Fallback:
		d.fallback[l.Kind] = l
	case Owner:
		l.rank = ownerRank
		d.addClaims(l)
	case Holder:
		d.addClaims(l)
	}
}

func (d *directory) addClaims(l *listedProvider) {
	for _, claim := range l.Claims {
		d.routes[claim.Key()] = append(d.routes[claim.Key()], route{l, claim})
	}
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
	authority := d.authority[id.Kind()]
	// Most identifiers are in one scope, whose routes need nothing added or left out.
	isSimple := len(keys) == 1 && authority == nil && d.via == nil
	if claimed := d.routes[keys[0]]; isSimple && claimed != nil {
		return claimed
	}
	var routes []route
	if authority != nil {
		routes = append(routes, route{listedProvider: authority})
	}
	for _, key := range keys {
		for _, r := range d.routes[key] {
			if !isRouted(routes, r.Name) && !d.isUpstream(r.Name) {
				routes = append(routes, r)
			}
		}
	}
	if fallback := d.fallback[id.Kind()]; routes == nil && fallback != nil {
		return []route{{listedProvider: fallback}}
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

// isUpstream reports whether a provider is a gateway that the request has come
// through. It must not get its own answers back, or two gateways would keep a
// dead location alive between them.
func (d *directory) isUpstream(name string) bool {
	if d.via == nil {
		return false
	}
	l := d.providers[name]
	return l != nil && l.Gateway != "" && slices.Contains(d.via, l.Gateway)
}

func (d *directory) isSuspended(name string) bool {
	l := d.providers[name]
	return l != nil && l.Suspended
}

// doubts reports whether an answer is a no that waits for a reviewer.
func (d *directory) doubts(answer *cachedAnswer) bool {
	l := d.providers[answer.Source]
	if l == nil || l.DoubtedSince.IsZero() || answer.Status == Known {
		return false
	}
	return !answer.everHeld() || !answer.DeniedSince.Before(l.DoubtedSince)
}

func (d *directory) role(name string) Role {
	if l := d.providers[name]; l != nil {
		return l.Role
	}
	return Holder
}

// ownerStatus returns the latest reply of the identifier's owner, or "" without one.
func (d *directory) ownerStatus(set *answerSet) Status {
	for i := range set.answers {
		if d.role(set.answers[i].Source) == Owner {
			return set.answers[i].Status
		}
	}
	return ""
}

func (d *directory) rank(name string) int {
	if l := d.providers[name]; l != nil {
		return l.rank
	}
	return len(d.providers)
}
