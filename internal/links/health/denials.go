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
		held, since := center.Doubt.Reason != "", time.Now().Add(-max(suddenWithin, m.WithdrawAfter))
		if held {
			since = center.Doubt.Since
		}
		denied, err := m.Store.CountDenials(ctx, center.ID, since)
		kept := 0
		if err == nil && denied >= minMassDenial {
			kept, err = m.Store.CountHoldings(ctx, center.ID, massShare*denied)
		}
		switch much := denied >= minMassDenial && denied*massShare >= denied+kept; {
		case err != nil:
		case much && !held:
			err = m.Registry.HoldDenials(ctx, center.ID, since,
				fmt.Sprintf("it suddenly denies %d of the %d datasets that it held; approving lets them become withdrawn", denied, denied+kept))
		case !much && held:
			err = m.Registry.ReleaseDenials(ctx, center.ID)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
