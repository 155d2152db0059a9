package gateway

import (
	"slices"
	"sync"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/verifier"
)

// directory joins the register's providers and the catalog's, which change apart.
type directory struct {
	verifier *verifier.Verifier

	mu                    sync.Mutex
	centers, repositories []verifier.Provider
	facilities            []identifier.Scope
	// networks makes their provider for the catalog's revision.
	networks func(revision int64) verifier.Provider
	revision int64
}

func (d *directory) setCenters(providers []verifier.Provider, facilities []identifier.Scope) {
	d.set(func() { d.centers, d.facilities = providers, facilities })
}

func (d *directory) setRepositories(revision int64, providers []verifier.Provider) {
	d.set(func() { d.revision, d.repositories = revision, providers })
}

func (d *directory) set(change func()) {
	d.mu.Lock()
	defer d.mu.Unlock()
	change()
	providers := slices.Concat(d.repositories, d.centers)
	if d.networks != nil {
		providers = append(providers, d.networks(d.revision))
	}
	d.verifier.SetDirectory(providers, d.facilities)
}
