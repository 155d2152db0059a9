// Package researchers serves the public side of the catalog: the landing pages
// of records, the search, the data of each paper, an archive's bibliometrics,
// and the sitemap that leads search engines to them.
package researchers

import (
	"embed"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/papers"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/web/site"
)

// Templates are the pages of this package.
//
//go:embed all:templates
var Templates embed.FS

// Handlers holds what the researchers' routes need.
type Handlers struct {
	Site    *site.Site
	Catalog *catalog.Catalog
	// Networks has the stations for the landing page of a seismic network.
	Networks *fdsn.Registry
	Meter    *papers.Meter
}

// Routes returns this package's part of the routing table.
func (h *Handlers) Routes() []site.Route {
	return []site.Route{
		site.Get("/records/*", site.Anyone, h.landingPage),
		site.Get("/articles/{id:.+}", site.Anyone, h.articlePage),
		site.Get("/repositories/{repo}", site.Anyone, h.bibliometricsPage),
		site.Get("/search", site.Anyone, h.searchPage),
		site.Get("/sitemap.xml", site.Anyone, h.sitemap),
		site.Get("/robots.txt", site.Anyone, h.robots),

		site.Get("/api/v1/search", site.Anyone, h.searchAPI),
		site.Get("/api/v1/articles/{id:.+}", site.Anyone, h.articleAPI),
		site.Get("/api/v1/links", site.Anyone, h.scholixLinks),
		site.Get("/api/v1/repositories/{repo}/bibliometrics", site.Anyone, h.bibliometricsAPI),
	}
}
