package profiles

import (
	"context"
	"time"
)

const monitor = "monitor"

// Doubt is the state of a center that has denied much of what it held.
//
// Deprecated: This is plumbing for datagate itself. Other programs should call a gateway's HTTP API.
type Doubt struct {
	// Reason is set while the denials from Since on wait for a reviewer.
	Reason string    `json:"reason,omitempty"`
	Since  time.Time `json:"since,omitzero"`
	// AcceptedAt is when a reviewer last let such denials stand.
	AcceptedAt time.Time `json:"accepted_at,omitzero"`
}

// HoldDenials keeps a center's denials from the given time on from counting,
// until a reviewer approves them.
func (r *Registry) HoldDenials(ctx context.Context, id string, since time.Time, reason string) error {
	_, err := r.updateCenter(ctx, id, monitor, func(e *edit) error {
		if doubt := &e.Center.Doubt; doubt.Reason == "" {
			doubt.Reason = reason
			doubt.Since = since.UTC().Truncate(time.Microsecond)
			e.log(ActionDenialsHeld, reason)
		}
		return nil
	})
	return err
}

// ReleaseDenials ends a hold, for a center that has its datasets again.
func (r *Registry) ReleaseDenials(ctx context.Context, id string) error {
	_, err := r.updateCenter(ctx, id, monitor, func(e *edit) error {
		if doubt := &e.Center.Doubt; doubt.Reason != "" {
			doubt.Reason = ""
			doubt.Since = time.Time{}
			e.log("denials taken back", "")
		}
		return nil
	})
	return err
}
