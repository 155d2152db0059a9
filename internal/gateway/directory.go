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
}

func (d *directory) setCenters(providers []verifier.Provider, facilities []identifier.Scope) {
	d.set(func() { d.centers, d.facilities = providers, facilities })
}

func (d *directory) setRepositories(_ int64, providers []verifier.Provider) {
	d.set(func() { d.repositories = providers })
}

func (d *directory) set(change func()) {
	d.mu.Lock()
	defer d.mu.Unlock()
	change()
	d.verifier.SetDirectory(slices.Concat(d.repositories, d.centers), d.facilities)
}
