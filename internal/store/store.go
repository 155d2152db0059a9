// Package store keeps datagate's data in SQLite or PostgreSQL. Both run the
// same statements; what differs is in open.go and in the migrations.
package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river/riverdriver"
)

// Store is an open, migrated database.
type Store struct {
	// SQLite allows one writer, so writes queue for a pool of one connection
	// while reads go on beside them. With PostgreSQL both are the same pool.
	writer, reader *sql.DB
	postgres       bool
	queue          riverdriver.Driver[*sql.Tx]
	onEvent        EventHook
	onWake         WakeHook
	shared         sharedWrites
	failedWrites   atomic.Int64

	// The rest is for PostgreSQL. Locks have their own pool, since they are held for long.
	config  *pgx.ConnConfig
	locks   *sql.DB
	replica string
}

// Close closes the database.
func (s *Store) Close() error {
	var err error
	for _, pool := range []*sql.DB{s.reader, s.writer, s.locks} {
		if pool != nil { // only PostgreSQL has a pool for locks
			err = errors.Join(err, pool.Close())
		}
	}
	return err
}

// Ping reports whether the database answers.
func (s *Store) Ping(ctx context.Context) error { return failed("pinging", s.reader.PingContext(ctx)) }

// FailedWrites counts the transactions that the database has failed since it was opened.
func (s *Store) FailedWrites() int { return int(s.failedWrites.Load()) }

// Queue returns the driver for a River client on this database.
func (s *Store) Queue() riverdriver.Driver[*sql.Tx] { return s.queue }

// Error is a failure of the database itself, as opposed to a refusal by the
// caller's own logic.
type Error struct{ cause error }

func (e *Error) Error() string { return "database: " + e.cause.Error() }
func (e *Error) Unwrap() error { return e.cause }

func failed(doing string, err error) error {
	if err == nil {
		return nil
	}
	return &Error{fmt.Errorf("%s: %w", doing, err)}
}

// transact commits what run did, unless it returns an error.
func (s *Store) transact(ctx context.Context, run func(*sql.Tx) error) (err error) {
	defer func() {
		_, fromDatabase := errors.AsType[*Error](err)
		callerLeft := errors.Is(ctx.Err(), context.Canceled)
		if fromDatabase && !isAboutValues(err) && !callerLeft {
			s.failedWrites.Add(1)
		}
	}()
	tx, err := s.writer.BeginTx(ctx, nil)
	if err != nil {
		return failed("beginning", err)
	}
	defer func() { _ = tx.Rollback() }() // no effect after a commit
	if err := run(tx); err != nil {
		return err
	}
	return failed("committing", tx.Commit())
}

func micros(t time.Time) int64 {
	if t.IsZero() {
		return 0
	}
	return t.UnixMicro()
}
