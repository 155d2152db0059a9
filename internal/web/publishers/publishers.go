// Package publishers serves those who check a paper before it is printed: it
// verifies lists of identifiers by REST, SOAP or form, and checks whole manuscripts.
package publishers

import (
	"embed"

	"github.com/datagate/datagate/internal/web/site"
)

// Templates are the pages of this package.
//
//go:embed all:templates
var Templates embed.FS

// Handlers holds what the publishers' routes need.
type Handlers struct {
	Site    *site.Site
	Batches *site.BatchVerifier
}

// Routes returns this package's part of the routing table.
func (h *Handlers) Routes() []site.Route {
	return []site.Route{
		site.Get("/api/v1/verify", site.Anyone, h.verifyREST),
		site.Post("/api/v1/verify", site.Anyone, h.verifyREST),
		site.Get("/dv/DataVerifier.cgi", site.Anyone, h.verifyPageOrWSDL),
		site.Post("/dv/DataVerifier.cgi", site.Anyone, h.verifyFormOrSOAP),

		site.Post("/api/v1/check", site.Anyone, h.checkAPI),
		site.Get("/check", site.Anyone, h.checkPage),
		site.Post("/check", site.Anyone, h.checkForm),
	}
}
