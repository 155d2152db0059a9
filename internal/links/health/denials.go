package health

import (
	"context"
	"fmt"
	"time"

	"github.com/datagate/datagate/profiles"
)

const (
	// A center denies "much" when that is at least minMassDenial datasets, and
	// one in massShare of those that it was known to hold.
	minMassDenial = 5
	massShare     = 5

	// suddenWithin is at least how far back denials are counted together.
	suddenWithin = 7 * 24 * time.Hour
	// acceptedFor lets the rest of a purge that a reviewer has approved go through.
	acceptedFor = 30 * 24 * time.Hour
)

// watchDenials holds the denials of a center that suddenly denies much of what
// it held, and releases them once it has its datasets again.
func (m *Monitor) watchDenials(ctx context.Context) error {
	for _, center := range m.Registry.Snapshot().Centers {
		if center.State != profiles.Approved || time.Since(center.Doubt.AcceptedAt) < acceptedFor {
			continue
		}
		if err := m.judgeDenials(ctx, center.ID, center.Doubt); err != nil {
			return err
		}
	}
	return nil
}

func (m *Monitor) judgeDenials(ctx context.Context, center string, doubt profiles.Doubt) error {
	isHeld := doubt.Reason != ""
	since := time.Now().Add(-max(suddenWithin, m.WithdrawAfter))
	if isHeld {
		since = doubt.Since
	}
	denied, err := m.Store.CountDenials(ctx, center, since)
	if err != nil {
		return err
	}
	kept := 0
	if denied >= minMassDenial {
		kept, err = m.Store.CountHoldings(ctx, center, massShare*denied)
		if err != nil {
			return err
		}
	}
	deniesMuch := denied >= minMassDenial && denied*massShare >= denied+kept
	switch {
	case deniesMuch && !isHeld:
		reason := fmt.Sprintf("it suddenly denies %d of the %d datasets that it held; "+
			"approving lets them become withdrawn", denied, denied+kept)
		return m.Registry.HoldDenials(ctx, center, since, reason)
	case !deniesMuch && isHeld:
		return m.Registry.ReleaseDenials(ctx, center)
	}
	return nil
}
