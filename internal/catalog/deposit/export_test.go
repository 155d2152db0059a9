package deposit

import "context"

// AdvanceAll takes each row of a queue as far as it goes, without waiting for its time or for a rest.
func (d *Depositor) AdvanceAll(ctx context.Context, repository string) error {
	w := d.workers[repository]
	rows, err := d.Store.NextDeposits(ctx, w.Queue, 1000)
	for _, row := range rows {
		if err == nil {
			err = w.advance(ctx, row)
		}
	}
	return err
}
