package verifier

import (
	"slices"
	"time"

	"github.com/datagate/datagate/identifier"
)

// Role says what a provider is asked about.
type Role int

// The roles.
const (
	// Holder is asked about its claims.
	Holder Role = iota
	// Authority is asked about every identifier of its kind, and alone decides
	// whether one exists. Holders can only add locations after its own.
	Authority
	// Fallback is asked about the identifiers of its kind that nobody claims.
	Fallback
	// Owner is a holder that issues its identifiers itself. Its locations come
	// before other holders', and its yes or its withdrawal stands whatever the
	// authority says.
	Owner
)

// Provider is a source with its name and responsibilities.
type Provider struct {
	// Name is stored with the provider's answers, so it must never change.
	Name        string
	Title       string
	Description string
	Source      Source

	Role Role
	// Kind is for an [Authority] or a [Fallback], and Claims for the others.
	Kind   identifier.Kind
	Claims []identifier.Scope
	// Steps is zero for a source that answers a batch in one request. Otherwise
	// the source is asked one identifier at a time, and may take so many timeouts.
	Steps int
	// Example, if set, is a dataset that the provider must hold. While it
	// denies that, it is broken rather than empty, and its noes do not count.
	Example identifier.ID

	// Gateway is the provider's name in [Request.Via], if it is a gateway.
	Gateway string

	// Revision must grow whenever Source, Steps or Example change, or earlier
	// answers may no longer hold. The provider is then asked again, and they
	// remain only as a fallback.
	Revision int64
	// Suspended providers are not asked, and their locations are withheld.
	Suspended bool
	// DoubtedSince, if set, keeps the provider's noes from that time on from
	// making anything unknown or withdrawn.
	DoubtedSince time.Time
}

// directory says who is responsible for what. It never changes once built.
type directory struct {
	providers           map[string]*listing
	routes              map[string][]route // by scope key
	authority, fallback map[identifier.Kind]*listing
	spellings           map[string]identifier.Scope
	facilities          []identifier.Scope
	// via is set in the copy that serves another gateway's request.
	via []string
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
		authority:  map[identifier.Kind]*listing{},
		fallback:   map[identifier.Kind]*listing{},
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
		switch provider.Role {
		case Authority:
			l.rank, next.authority[provider.Kind] = -2, l
		case Fallback:
			next.fallback[provider.Kind] = l
		case Owner:
			l.rank = -1
			fallthrough
		case Holder:
			for _, claim := range provider.Claims {
				next.routes[claim.Key()] = append(next.routes[claim.Key()], route{l, claim})
			}
		}
	}
	v.directory.Store(next)
	v.tellOfDirectory(old, next)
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
	keys, authority := id.ScopeKeys(), d.authority[id.Kind()]
	if claimed := d.routes[keys[0]]; claimed != nil && len(keys) == 1 && authority == nil && d.via == nil {
		return claimed
	}
	var routes []route
	if authority != nil {
		routes = append(routes, route{listing: authority})
	}
	for _, key := range keys {
		for _, r := range d.routes[key] {
			if !isRouted(routes, r.Name) && !d.isUpstream(r.Name) {
				routes = append(routes, r)
			}
		}
	}
	if fallback := d.fallback[id.Kind()]; routes == nil && fallback != nil {
		return []route{{listing: fallback}}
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
func (d *directory) doubts(m *memory) bool {
	l := d.providers[m.Source]
	if l == nil || l.DoubtedSince.IsZero() || m.Status == Known {
		return false
	}
	return !m.held() || !m.DeniedSince.Before(l.DoubtedSince)
}

func (d *directory) role(name string) Role {
	if l := d.providers[name]; l != nil {
		return l.Role
	}
	return Holder
}

// ownersWord returns the latest reply of the identifier's owner, or "" without one.
func (d *directory) ownersWord(r *record) Status {
	for i := range r.answers {
		if d.role(r.answers[i].Source) == Owner {
			return r.answers[i].Status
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
