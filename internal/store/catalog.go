package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/datagate/datagate/config"
	"github.com/datagate/datagate/internal/catalog"
)

// Catalog implements [catalog.Store], and inside a transaction [catalog.Tx].
type Catalog struct {
	*Store
	db executor
	// lastNumber is that of the newest record, once a transaction has asked.
	lastNumber *int64
	tx         *sql.Tx
	// indexed means that the transaction has added to the search index.
	indexed bool
	// attempts is how many savepoints are open.
	attempts int
}

type executor interface {
	querier
	ExecContext(ctx context.Context, query string, arguments ...any) (sql.Result, error)
}

// Catalog returns the catalog's part of the store.
func (s *Store) Catalog() *Catalog { return &Catalog{Store: s, db: s.reader} }

// catalogLock is the number of PostgreSQL's advisory lock on the catalog.
const catalogLock = "7307221583"

// Update implements [catalog.Store].
func (c *Catalog) Update(ctx context.Context, run func(catalog.Tx) error) error {
	return c.update(ctx, func(inside *Catalog) error { return run(inside) })
}

func (c *Catalog) update(ctx context.Context, run func(*Catalog) error) error {
	return c.transact(ctx, func(tx *sql.Tx) error {
		if c.postgres {
			// A plan that was made while a table was small must not scan it once an import has filled it.
			const lock = `SELECT pg_advisory_xact_lock(` + catalogLock + `), set_config('enable_seqscan', 'off', true)`
			if _, err := tx.ExecContext(ctx, lock); err != nil {
				return failed("locking the catalog", err)
			}
		}
		inside := &Catalog{Store: c.Store, tx: tx, db: &prepared{tx, map[string]*sql.Stmt{}}}
		if err := run(inside); err != nil {
			return err
		}
		if !inside.indexed || !c.postgres {
			return nil
		}
		// Every search would otherwise read all the entries that PostgreSQL has put off.
		return inside.exec(ctx, `SELECT gin_clean_pending_list('search_terms')`)
	})
}

// prepared compiles each statement of a transaction once.
type prepared struct {
	tx         *sql.Tx
	statements map[string]*sql.Stmt
}

func (p *prepared) statement(ctx context.Context, query string) (_ *sql.Stmt, err error) {
	if p.statements[query] == nil {
		p.statements[query], err = p.tx.PrepareContext(ctx, query) // closed with the transaction
	}
	return p.statements[query], err
}

func (p *prepared) QueryContext(ctx context.Context, query string, arguments ...any) (*sql.Rows, error) {
	statement, err := p.statement(ctx, query)
	if err != nil {
		return nil, err
	}
	// The transaction ends with ctx anyway, and watching it for each statement costs a goroutine.
	return statement.QueryContext(context.WithoutCancel(ctx), arguments...)
}

func (p *prepared) ExecContext(ctx context.Context, query string, arguments ...any) (sql.Result, error) {
	statement, err := p.statement(ctx, query)
	if err != nil {
		return nil, err
	}
	return statement.ExecContext(context.WithoutCancel(ctx), arguments...)
}

func (c *Catalog) exec(ctx context.Context, query string, arguments ...any) error {
	_, err := c.db.ExecContext(ctx, query, arguments...)
	return failed("changing the catalog", err)
}

// read is [collect] for the catalog.
func read[T any](
	ctx context.Context, c *Catalog, scan func(*sql.Rows, *T) error, query string, arguments ...any,
) ([]T, error) {
	all, err := collect(ctx, c.db, scan, query, arguments...)
	return all, failed("reading the catalog", err)
}

func scanOne[T any](rows *sql.Rows, value *T) error { return rows.Scan(value) }

// value returns the one column of the first row, or zero without one.
func value[T any](ctx context.Context, c *Catalog, query string, arguments ...any) (first T, _ error) {
	all, err := read(ctx, c, scanOne[T], query, arguments...)
	if len(all) > 0 {
		first = all[0]
	}
	return first, err
}

// Attempt implements [catalog.Tx].
func (c *Catalog) Attempt(ctx context.Context, run func() error) error {
	// Each depth has its own name, since a panic or a failed statement leaves an inner savepoint behind.
	c.attempts++
	defer func() { c.attempts-- }()
	savepoint := fmt.Sprint("attempt_", c.attempts)
	if err := c.exec(ctx, `SAVEPOINT `+savepoint); err != nil {
		return err
	}
	err := run()
	if _, isOurs := errors.AsType[*Error](err); isOurs && !isAboutValues(err) {
		return err // and the whole transaction ends
	}
	if err != nil {
		c.lastNumber = nil
		if err := c.exec(ctx, `ROLLBACK TO `+savepoint); err != nil {
			return err
		}
	}
	if err := c.exec(ctx, `RELEASE `+savepoint); err != nil {
		return err
	}
	return err
}

// Count implements [catalog.Tx].
func (c *Catalog) Count(ctx context.Context, name string, by int64) (int64, error) {
	if name == catalog.RevisionCounter && by != 0 {
		if err := c.tell(ctx, c.tx, CatalogChanged); err != nil {
			return 0, err
		}
	}
	return value[int64](ctx, c, `INSERT INTO counters (name, value) VALUES ($1, $2)
		ON CONFLICT (name) DO UPDATE SET value = counters.value + excluded.value RETURNING value`, name, by)
}

// Counter implements [catalog.Store].
func (c *Catalog) Counter(ctx context.Context, name string) (int64, error) {
	return value[int64](ctx, c, `SELECT value FROM counters WHERE name = $1`, name)
}

// Repositories implements [catalog.Tx].
func (c *Catalog) Repositories(ctx context.Context) ([]config.Repository, error) {
	return read(ctx, c, func(rows *sql.Rows, r *config.Repository) error { return rows.Scan(asJSON(r)) },
		`SELECT settings FROM repositories
		WHERE EXISTS (SELECT 1 FROM records WHERE repository = repositories.id) ORDER BY id`)
}

// PutRepository implements [catalog.Tx].
func (c *Catalog) PutRepository(ctx context.Context, r config.Repository) error {
	return c.exec(ctx, `INSERT INTO repositories (id, settings) VALUES ($1, $2)
		ON CONFLICT (id) DO UPDATE SET settings = excluded.settings`, r.ID, asJSON(&r))
}

// WakeHook queues a run of the named background work in a transaction.
type WakeHook func(ctx context.Context, tx *sql.Tx, work string) error

// OnWake sets the hook. Call it before the store is shared.
func (s *Store) OnWake(hook WakeHook) { s.onWake = hook }

// Wake implements [catalog.Tx].
func (c *Catalog) Wake(ctx context.Context, work string) error {
	if c.onWake == nil {
		return nil
	}
	if err := c.onWake(ctx, c.tx, work); err != nil {
		return failed("queueing work", err)
	}
	return c.tell(ctx, c.tx, WorkQueued, work)
}
