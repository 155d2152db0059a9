// Package networks serves seismologists: the mapping from FDSN network codes to
// DOIs, citations, the annotation of StationXML, and the submission and review of networks.
package networks

import (
	"embed"
	"net/http"
	"strings"

	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/web/site"
	"github.com/datagate/datagate/internal/works"
	"github.com/datagate/datagate/verifier"
)

// Templates are the pages of this package.
//
//go:embed all:templates
var Templates embed.FS

// Handlers holds what the networks' routes need.
type Handlers struct {
	Site      *site.Site
	Networks  *fdsn.Registry
	Verifier  *verifier.Verifier
	Batches   *site.BatchVerifier
	Describer *works.Describer
	Trail     site.AuditTrail
	// ShowRecord answers with the landing page of a network whose DOI was minted here.
	ShowRecord func(w http.ResponseWriter, r *http.Request, doi string) error
}

// Routes returns this package's part of the routing table.
func (h *Handlers) Routes() []site.Route {
	return []site.Route{
		site.Get("/network/doi", site.Anyone, h.fdsnService(h.networkDOIs)),
		site.Get("/network/doi/*", site.Anyone, h.fdsnService(h.networkDOIs)),
		site.Get("/ws/networks/1/query", site.Anyone, h.fdsnService(h.networksQuery)),

		site.Get("/api/v1/networks", site.OptionalToken, h.listNetworks),
		site.Post("/api/v1/networks", site.OptionalToken, h.submitAPI),
		site.Post("/api/v1/networks/imports", site.ReviewerToken, h.importNetworks),
		site.Get("/api/v1/networks/{id}", site.OptionalToken, h.getNetwork),
		site.Post("/api/v1/networks/{id}/{action:approve|reject|remove}", site.ReviewerToken, h.reviewAPI),
		site.Get("/api/v1/citations", site.Anyone, h.citationsAPI),
		site.Post("/api/v1/citations", site.Anyone, h.citationsAPI),
		site.Post("/api/v1/stationxml/annotate", site.Anyone, h.annotateStationXML),

		// fdsn.org has moved these pages from /network to /networks, so both spellings work.
		site.Get("/{_:networks?/?}", site.Anyone, h.networksPage),
		site.Get("/{_:networks?}/detail/*", site.Anyone, h.networkPage),
		site.Get("/{_:networks?/citation/?}", site.Anyone, h.citationPage),
		site.Post("/network/citation/", site.Anyone, h.citationPage),
		site.Get("/network/submit", site.OptionalSession, h.submitPage),
		site.Post("/network/submit", site.OptionalSession, h.submitForm),

		site.Get("/admin/networks/{id}", site.ReviewerSession, h.reviewPage),
		site.Post("/admin/networks/{id}/{action:approve|reject|remove}", site.ReviewerSession, h.reviewForm),
	}
}

// nameInPath returns what follows the second part of a path, as GE in /network/detail/GE/.
func nameInPath(r *http.Request) string {
	parts := strings.SplitN(r.URL.Path, "/", 4)
	if len(parts) < 4 {
		return ""
	}
	return strings.Trim(parts[3], "/")
}
