package store

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"sync"
	"time"
)

// lockSpace keeps these advisory locks apart from other programs'.
const lockSpace = "1684501349"

// InTurn waits until no other replica holds the named lock, and calls run while holding it.
func (s *Store) InTurn(ctx context.Context, name string, run func(context.Context) error) error {
	return s.locked(ctx, `SELECT true FROM pg_advisory_lock(`+lockSpace+`, hashtext($1))`, name, run)
}

// Alone is [Store.InTurn], but does nothing if another replica holds the lock.
func (s *Store) Alone(ctx context.Context, name string, run func(context.Context) error) error {
	return s.locked(ctx, `SELECT pg_try_advisory_lock(`+lockSpace+`, hashtext($1))`, name, run)
}

// locked ties the lock to a connection, so that a crash frees it. If the connection is lost,
// run's context ends.
func (s *Store) locked(ctx context.Context, take, name string, run func(context.Context) error) error {
	if !s.postgres {
		return run(ctx)
	}
	conn, err := s.locks.Conn(ctx)
	if err != nil {
		return failed("taking a lock", err)
	}
	defer release(ctx, conn)
	var taken bool
	if err := conn.QueryRowContext(ctx, take, name).Scan(&taken); err != nil || !taken {
		return failed("taking a lock", err)
	}
	var watching sync.WaitGroup
	defer watching.Wait()
	held, lose := context.WithCancel(ctx)
	defer lose()
	watching.Go(func() {
		for {
			select {
			case <-held.Done():
				return
			case <-time.After(heartbeat):
			}
			asking, cancel := context.WithTimeout(ctx, 10*heartbeat)
			if conn.PingContext(asking) != nil {
				lose()
			}
			cancel()
		}
	})
	return run(held)
}

func release(ctx context.Context, conn *sql.Conn) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 3*heartbeat)
	defer cancel()
	if _, err := conn.ExecContext(ctx, `SELECT pg_advisory_unlock_all()`); err != nil {
		_ = conn.Raw(func(any) error { return driver.ErrBadConn }) // which closes it, and so unlocks
	}
	_ = conn.Close()
}
