package gateway

import (
	"slices"
	"sync"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/verifier"
)

// directory gives the verifier one list of providers. The register's centers and the
// catalog's repositories change independently, so it remembers the latest of each.
type directory struct {
	verifier *verifier.Verifier

	mu                    sync.Mutex
	centers, repositories []verifier.Provider
	facilities            []identifier.Scope
	// networks makes the provider of seismic networks for a revision of the catalog.
	networks func(revision int64) verifier.Provider
	revision int64
}

func (d *directory) setCenters(providers []verifier.Provider, facilities []identifier.Scope) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.centers = providers
	d.facilities = facilities
	d.publish()
}

func (d *directory) setRepositories(revision int64, providers []verifier.Provider) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.revision = revision
	d.repositories = providers
	d.publish()
}

func (d *directory) setNetworks(provider func(revision int64) verifier.Provider) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.networks = provider
	d.publish()
}

// publish hands all providers to the verifier. The caller holds d.mu.
func (d *directory) publish() {
	providers := slices.Concat(d.repositories, d.centers)
	if d.networks != nil {
		providers = append(providers, d.networks(d.revision))
	}
	d.verifier.SetDirectory(providers, d.facilities)
}
