// Package operators serves those who run the gateway: signing in, the queue of
// what waits for review, tokens, the audit trail, the status of the sources, and
// the endpoints for monitoring.
package operators

import (
	"context"
	"embed"

	"github.com/datagate/datagate/internal/auth"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/fdsn"
	"github.com/datagate/datagate/internal/gateway/metrics"
	"github.com/datagate/datagate/internal/links/health"
	"github.com/datagate/datagate/internal/web/site"
	"github.com/datagate/datagate/profiles"
)

// Templates are the pages of this package.
//
//go:embed all:templates
var Templates embed.FS

// Database is what the readiness probe needs of the store.
type Database interface {
	Ping(ctx context.Context) error
}

// Handlers holds what the operators' routes need.
type Handlers struct {
	Site     *site.Site
	Keeper   *auth.Keeper
	Registry *profiles.Registry
	Networks *fdsn.Registry
	Catalog  *catalog.Catalog
	Monitor  *health.Monitor
	Metrics  *metrics.Metrics
	Trail    site.AuditTrail
	Database Database
}

// Routes returns this package's part of the routing table.
func (h *Handlers) Routes() []site.Route {
	return []site.Route{
		site.Get("/api/v1/status", site.Anyone, h.getStatus),
		site.Get("/api/v1/audit", site.ReviewerToken, h.getAudit),
		site.Get("/api/v1/tokens", site.ReviewerToken, h.listTokens),
		site.Post("/api/v1/tokens", site.ReviewerToken, h.createToken),
		site.Delete("/api/v1/tokens/{name}", site.ReviewerToken, h.revokeToken),

		site.Get("/status", site.Anyone, h.statusPage),
		site.Get("/admin/sign-in", site.OptionalSession, h.signInPage),
		site.Post("/admin/sign-in", site.OptionalSession, h.signIn),
		site.Post("/admin/sign-out", site.ReviewerSession, h.signOut),
		site.Get("/admin", site.ReviewerSession, h.queuePage),
		site.Get("/admin/", site.ReviewerSession, h.queuePage),
		site.Get("/admin/audit", site.ReviewerSession, h.auditPage),

		site.Get("/metrics", site.Anyone, h.serveMetrics),
		site.Get("/healthz", site.Anyone, healthy),
		site.Get("/readyz", site.Anyone, h.ready),
	}
}
