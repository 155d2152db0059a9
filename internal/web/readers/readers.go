// Package readers serves those who follow a link from a paper to its data: the
// permanent links themselves, and the home page with its lookup form.
package readers

import (
	"embed"
	"net/http"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/papers"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/links/redirectcache"
	"github.com/datagate/datagate/internal/web/site"
	"github.com/datagate/datagate/internal/works"
	"github.com/datagate/datagate/profiles"
	"github.com/datagate/datagate/resolver"
)

// Templates are the pages of this package.
//
//go:embed all:templates
var Templates embed.FS

// ResolveRoute is the pattern of the permanent links.
const ResolveRoute = "/resolve/*"

// Handlers holds what the readers' routes need.
type Handlers struct {
	Site *site.Site
	// Tour, if set, replaces the centers' own examples on the home page.
	Tour      []Example
	Resolver  *resolver.Resolver
	Redirects *redirectcache.Cache
	Describer *works.Describer
	Registry  *profiles.Registry
	Catalog   *catalog.Catalog
	Meter     *papers.Meter

	// ShowNetwork and RenderRecord answer with other audiences' pages, for the links that end there.
	ShowNetwork  func(w http.ResponseWriter, r *http.Request, name string) error
	RenderRecord func(w http.ResponseWriter, r *http.Request, v *record.View) error
}

// Routes returns this package's part of the routing table.
func (h *Handlers) Routes() []site.Route {
	return []site.Route{
		site.Get(ResolveRoute, site.Anyone, h.resolve),
		site.Get("/dv/DataResolver.cgi", site.Anyone, h.resolve),
		site.Get("/resolve", site.Anyone, h.resolveForm),
		site.Get("/", site.Anyone, h.homePage),
	}
}
