package store

import (
	"context"
	"database/sql"
	"runtime"
	"sync"
)

// sharedWrites are those that wait for SQLite's one writer, and can share a commit and its wait for the disk.
type sharedWrites struct {
	turn, mu sync.Mutex
	waiting  []*sharedWrite
}

type sharedWrite struct {
	run func(context.Context, *sql.Tx) error
	// The turn guards these.
	done bool
	err  error
}

// transactTogether is [Store.transact] for writes that only the database can fail, so that one's failure may be all's.
func (s *Store) transactTogether(ctx context.Context, run func(context.Context, *sql.Tx) error) error {
	if s.postgres {
		return s.transact(ctx, func(tx *sql.Tx) error { return run(ctx, tx) })
	}
	shared, own := &s.shared, &sharedWrite{run: run}
	shared.mu.Lock()
	shared.waiting = append(shared.waiting, own)
	shared.mu.Unlock()
	runtime.Gosched() // for others that are nearly there

	shared.turn.Lock()
	defer shared.turn.Unlock()
	if own.done {
		return own.err
	}
	shared.mu.Lock()
	writes := shared.waiting
	shared.waiting = nil
	shared.mu.Unlock()
	err := s.transact(ctx, func(tx *sql.Tx) error {
		for _, write := range writes {
			if err := write.run(ctx, tx); err != nil {
				return err
			}
		}
		return nil
	})
	for _, write := range writes {
		write.done, write.err = true, err
	}
	return err
}
