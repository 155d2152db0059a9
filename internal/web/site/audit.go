package site

import (
	"context"

	"github.com/datagate/datagate/internal/audit"
)

// RecentEvents is how much of the audit trail the review page of a center or a network shows.
const RecentEvents = 20

// AuditTrail is what the pages need of the store to show who did what.
type AuditTrail interface {
	// Events returns the newest events before an id. An empty subject means all subjects, and the id 0 no bound.
	Events(ctx context.Context, subject string, before int64, limit int) ([]audit.Event, error)
}
