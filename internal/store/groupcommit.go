package store

import (
	"context"
	"database/sql"
	"runtime"
	"sync"
)

// sharedWrites are the writes that wait for SQLite's one writer. They share a commit, and so
// they wait for the disk only once.
type sharedWrites struct {
	committing sync.Mutex // held by the goroutine that commits a group
	mu         sync.Mutex // guards waiting
	waiting    []*sharedWrite
}

type sharedWrite struct {
	run func(context.Context, *sql.Tx) error
	// These are guarded by sharedWrites.committing.
	done bool
	err  error
}

// groupCommit is like [Store.transact], but may run other callers' writes in the same transaction.
// If one fails they all do, so use it only for writes that nothing but the database can fail.
func (s *Store) groupCommit(ctx context.Context, run func(context.Context, *sql.Tx) error) error {
	if s.postgres {
		return s.transact(ctx, func(tx *sql.Tx) error { return run(ctx, tx) })
	}
	shared := &s.shared
	own := &sharedWrite{run: run}
	shared.mu.Lock()
	shared.waiting = append(shared.waiting, own)
	shared.mu.Unlock()
	runtime.Gosched() // Let other writers join the group.

	shared.committing.Lock()
	defer shared.committing.Unlock()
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
		write.done = true
		write.err = err
	}
	return err
}
