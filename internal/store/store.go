// Package store keeps datagate's data in SQLite or PostgreSQL. Both run the
// same statements; what differs is in open.go and in the migrations.
package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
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
	return errors.Join(s.reader.Close(), s.writer.Close(), cmp.Or(s.locks, s.writer).Close())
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
		if _, ours := errors.AsType[*Error](err); ours && !isAboutValues(err) &&
			!errors.Is(ctx.Err(), context.Canceled) {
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

type querier interface {
	QueryContext(ctx context.Context, query string, arguments ...any) (*sql.Rows, error)
}

// collect runs a query and reads each row with scan.
func collect[T any](ctx context.Context, db querier, scan func(*sql.Rows, *T) error, query string, arguments ...any) ([]T, error) {
	rows, err := db.QueryContext(ctx, query, arguments...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	var all []T
	for rows.Next() {
		var value T
		if err := scan(rows, &value); err != nil {
			return nil, err
		}
		all = append(all, value)
	}
	return all, rows.Err()
}

// collectIn is [collect] for a query that ends in "IN ", and any number of values.
func collectIn[T any](ctx context.Context, s *Store, scan func(*sql.Rows, *T) error, query string, values []string) ([]T, error) {
	var all []T
	for chunk := range slices.Chunk(values, 250) {
		arguments := make([]any, len(chunk))
		for i, value := range chunk {
			arguments[i] = value
		}
		found, err := collect(ctx, s.reader, scan, query+s.placeholders(1, len(chunk)), arguments...)
		if err != nil {
			return nil, err
		}
		all = append(all, found...)
	}
	return all, nil
}

// insert writes rows into a table, given with its columns, several to a statement.
func (s *Store) insert(ctx context.Context, tx *sql.Tx, table string, rows [][]any, ending string) error {
	if len(rows) == 0 {
		return nil
	}
	statement := func(count int) string {
		return `INSERT INTO ` + table + ` VALUES ` + s.placeholders(count, len(rows[0])) + ending
	}
	// Parsing is much of SQLite's work, so it runs one short statement again and again.
	const short = 10
	if !s.postgres && len(rows) >= 2*short {
		prepared, err := tx.PrepareContext(ctx, statement(short))
		if err != nil {
			return err
		}
		defer prepared.Close()
		for ; len(rows) > short; rows = rows[short:] {
			if _, err := prepared.ExecContext(ctx, slices.Concat(rows[:short]...)...); err != nil {
				return err
			}
		}
	}
	for chunk := range slices.Chunk(rows, 50) {
		if _, err := tx.ExecContext(ctx, statement(len(chunk)), slices.Concat(chunk...)...); err != nil {
			return err
		}
	}
	return nil
}

// placeholders returns "($1,$2),($3,$4)" for two rows of two columns. SQLite
// gets "?" instead, because its driver looks each numbered one up by name.
func (s *Store) placeholders(rows, columns int) string {
	var b strings.Builder
	for i := range rows * columns {
		switch {
		case i == 0:
			b.WriteString("(")
		case i%columns == 0:
			b.WriteString("),(")
		default:
			b.WriteString(",")
		}
		if s.postgres {
			b.WriteString("$" + strconv.Itoa(i+1))
		} else {
			b.WriteString("?")
		}
	}
	return b.String() + ")"
}

func micros(t time.Time) int64 {
	if t.IsZero() {
		return 0
	}
	return t.UnixMicro()
}
