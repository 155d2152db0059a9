// Package centers serves the register of data centers: how a center registers
// its profile, how a reviewer decides on it, and the public lists of centers and facilities.
package centers

import (
	"context"
	"embed"

	"github.com/datagate/datagate/internal/web/site"
	"github.com/datagate/datagate/profiles"
)

// Templates are the pages of this package.
//
//go:embed all:templates
var Templates embed.FS

// VersionStore keeps every version of the centers' profiles.
type VersionStore interface {
	Versions(ctx context.Context, center profiles.Center) ([]profiles.Version, error)
	// Version returns nil if the center has no version of that number.
	Version(ctx context.Context, center profiles.Center, number int) (*profiles.Version, error)
}

// Handlers holds what the centers' routes need.
type Handlers struct {
	Site     *site.Site
	Registry *profiles.Registry
	Versions VersionStore
	Trail    site.AuditTrail
}

// Routes returns this package's part of the routing table.
func (h *Handlers) Routes() []site.Route {
	return []site.Route{
		site.Get("/api/v1/centers", site.OptionalToken, h.listCenters),
		site.Post("/api/v1/centers", site.OptionalToken, h.registerCenter),
		site.Get("/api/v1/centers/{id}", site.OptionalToken, h.getCenter),
		site.Post("/api/v1/centers/{id}/{action:approve|reject|suspend|harvest}", site.ReviewerToken, h.reviewCenter),
		site.Post("/api/v1/centers/{id}/move", site.ReviewerToken, h.moveCenter),
		site.Get("/api/v1/centers/{id}/versions", site.ReviewerToken, h.listVersions),
		site.Get("/api/v1/centers/{id}/versions/{version}", site.ReviewerToken, h.getVersion),
		site.Get("/api/v1/facilities", site.Anyone, h.listFacilities),
		site.Post("/api/v1/facilities", site.ReviewerToken, h.setFacility),
		site.Get("/dv/facilities.txt", site.Anyone, h.facilitiesText),
		site.Get("/dv/admin/profiles.xml", site.Anyone, h.mergedProfiles),

		site.Get("/centers", site.Anyone, h.centersPage),
		site.Get("/centers/{id}", site.Anyone, h.centerPage),
		site.Get("/register", site.OptionalSession, h.registerPage),
		site.Post("/register", site.OptionalSession, h.registerForm),

		site.Get("/admin/centers/{id}", site.ReviewerSession, h.reviewPage),
		site.Post("/admin/centers/{id}/{action:approve|reject|suspend|harvest|move}",
			site.ReviewerSession, h.reviewForm),
		site.Get("/admin/centers/{id}/versions/{version}", site.ReviewerSession, h.getVersion),
		site.Post("/admin/facilities", site.ReviewerSession, h.facilityForm),
	}
}
