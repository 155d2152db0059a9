package store

import (
	"context"

	"github.com/datagate/datagate/internal/catalog/deposit"
)

// asAdopted is true of a row of deposits whose DOI is still as the gateway adopted it.
const asAdopted = `(step = 'deposited' AND sent_at = 0)`

// NoteAdopted implements [catalog.Tx].
func (c *Catalog) NoteAdopted(ctx context.Context, number int64, repository, system string) error {
	return c.exec(ctx, enterDeposit+`VALUES ($1, $2, $3, 1, 'deposited', 0, 0, '', 0, 0, 0)
		ON CONFLICT (record) DO UPDATE SET system = excluded.system, wanted = deposits.wanted + 1, step = 'deposited',
		due_at = 0, attempts = 0, problem = '', sent_at = 0, unsure_of = 0, unsure_until = 0`, number, repository, system)
}

// AdoptionCursor implements [deposit.Store].
func (c *Catalog) AdoptionCursor(ctx context.Context, q deposit.Queue) (string, error) {
	return value[string](ctx, c, `SELECT next_page FROM adoptions WHERE repository = $1 AND system = $2`,
		q.Repository, q.System)
}

// SaveAdoptionCursor implements [deposit.Store].
func (c *Catalog) SaveAdoptionCursor(ctx context.Context, q deposit.Queue, cursor string) error {
	_, err := c.writer.ExecContext(ctx, `INSERT INTO adoptions (repository, system, next_page) VALUES ($1, $2, $3)
		ON CONFLICT (repository) DO UPDATE SET system = excluded.system, next_page = excluded.next_page`,
		q.Repository, q.System, storable(cursor))
	return failed("noting the progress of an adoption", err)
}
