package store

import (
	"context"
	"database/sql"
	"time"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/deposit"
	"github.com/datagate/datagate/internal/catalog/record"
)

const (
	// A change gets the earliest due time, which sorts it before a backfill.
	requeue      = `wanted = deposits.wanted + 1, step = 'queued', attempts = 0, problem = '', due_at = `
	enterDeposit = `INSERT INTO deposits (record, repository, system, wanted, step, due_at, attempts, problem,
		sent_at, unsure_of, unsure_until) `
	orRequeue = ` ON CONFLICT (record) DO UPDATE SET system = excluded.system, ` + requeue + `excluded.due_at`
)

// QueueDeposit implements [catalog.Tx].
func (c *Catalog) QueueDeposit(ctx context.Context, number int64, repository, system string) error {
	return c.exec(ctx, enterDeposit+`VALUES ($1, $2, $3, 1, 'queued', 1, 0, '', 0, 0, 0)`+orRequeue,
		number, repository, system)
}

// Redeposit implements [catalog.Tx].
func (c *Catalog) Redeposit(ctx context.Context, number int64, evenAdopted bool) (bool, error) {
	return value[bool](ctx, c, `UPDATE deposits SET `+requeue+`1
		WHERE record = $1 AND ($2 OR NOT `+asAdopted+`) RETURNING true`, number, evenAdopted)
}

// Deposit implements [catalog.Reader].
func (c *Catalog) Deposit(ctx context.Context, number int64) (*record.Deposit, error) {
	rows, err := c.depositRows(ctx, `d.record = $1`, number)
	if len(rows) == 0 {
		return nil, err
	}
	return &rows[0].Deposit, err
}

func (c *Catalog) depositRows(ctx context.Context, where string, values ...any) ([]deposit.Row, error) {
	scan := func(rows *sql.Rows, d *deposit.Row) error {
		return rows.Scan(&d.Number, &d.Identifier, &d.Wanted, &d.Step, instant{&d.DueAt},
			&d.Attempts, &d.Problem, instant{&d.SentAt}, &d.UnsureOf, instant{&d.UnsureUntil})
	}
	return read(ctx, c, scan, `SELECT d.record, r.identifier, d.wanted, d.step, d.due_at, d.attempts, d.problem,
		d.sent_at, d.unsure_of, d.unsure_until
		FROM deposits d JOIN records r ON r.number = d.record WHERE `+where, values...)
}

// NextDeposits implements [deposit.Store].
func (c *Catalog) NextDeposits(ctx context.Context, q deposit.Queue, limit int) ([]deposit.Row, error) {
	return c.depositRows(ctx, `d.repository = $1 AND d.system = $2 AND d.due_at > 0
		ORDER BY d.due_at, d.record LIMIT $3`, q.Repository, q.System, limit)
}

// TroubledDeposits implements [deposit.Store].
func (c *Catalog) TroubledDeposits(ctx context.Context, q deposit.Queue, limit int) ([]deposit.Row, error) {
	return c.depositRows(ctx, `d.repository = $1 AND d.system = $2 AND d.problem <> ''
		ORDER BY d.record LIMIT $3`, q.Repository, q.System, limit)
}

// SaveDeposit implements [deposit.Store].
func (c *Catalog) SaveDeposit(ctx context.Context, d deposit.Row) error {
	_, err := c.writer.ExecContext(ctx, `UPDATE deposits SET sent_at = $3, unsure_of = $4, unsure_until = $5,
		step     = CASE WHEN wanted = $2 THEN $6 ELSE step END,     due_at  = CASE WHEN wanted = $2 THEN $7 ELSE due_at END,
		attempts = CASE WHEN wanted = $2 THEN $8 ELSE attempts END, problem = CASE WHEN wanted = $2 THEN $9 ELSE problem END
		WHERE record = $1`, d.Number, d.Wanted, micros(d.SentAt), d.UnsureOf, micros(d.UnsureUntil),
		string(d.Step), micros(d.DueAt), d.Attempts, storable(d.Problem))
	return failed("noting a deposit", err)
}

// CountDeposits implements [deposit.Store].
func (c *Catalog) CountDeposits(ctx context.Context, q deposit.Queue) (map[record.Step]int, error) {
	counts := map[record.Step]int{}
	_, err := read(ctx, c, func(rows *sql.Rows, step *record.Step) error {
		var count int
		err := rows.Scan(step, &count)
		counts[*step] = count
		return err
	}, `SELECT step, count(*) FROM deposits WHERE repository = $1 AND system = $2 GROUP BY step
		UNION ALL SELECT '', count(*) FROM records r WHERE repository = $1 AND state IN ('published', 'withdrawn')
		AND NOT EXISTS (SELECT 1 FROM deposits d WHERE d.record = r.number AND d.system = $2)`, q.Repository, q.System)
	return counts, err
}

// CountSent implements [deposit.Store].
func (c *Catalog) CountSent(ctx context.Context, system string, after time.Time) (int, error) {
	return value[int](ctx, c, `SELECT count(*) FROM deposits WHERE system = $1 AND sent_at > $2`,
		system, micros(after))
}

// Rest implements [deposit.Store].
func (c *Catalog) Rest(ctx context.Context, repository string) (r deposit.Rest, _ error) {
	_, err := read(ctx, c, func(rows *sql.Rows, _ *struct{}) error { return rows.Scan(instant{&r.Until}, &r.Reason) },
		`SELECT until, reason FROM deposit_rests WHERE repository = $1 AND until > $2`, repository, micros(time.Now()))
	return r, err
}

// SaveRest implements [deposit.Store].
func (c *Catalog) SaveRest(ctx context.Context, repository string, r deposit.Rest) error {
	_, err := c.writer.ExecContext(ctx, `INSERT INTO deposit_rests (repository, until, reason) VALUES ($1, $2, $3)
		ON CONFLICT (repository) DO UPDATE SET until = excluded.until, reason = excluded.reason
		WHERE excluded.until > deposit_rests.until`,
		repository, micros(r.Until), storable(r.Reason))
	return failed("resting the deposits", err)
}

// EndPause implements [deposit.Store].
func (c *Catalog) EndPause(ctx context.Context, repository string) error {
	_, err := c.writer.ExecContext(ctx, `DELETE FROM deposit_rests WHERE repository = $1 AND reason <> ''`, repository)
	return failed("resuming the deposits", err)
}

// backlog picks the records that a system has not had or has refused, and with $3 all others too,
// but for those that are still as they were adopted.
const backlog = ` FROM records r LEFT JOIN deposits d ON d.record = r.number AND d.system = $2
	WHERE r.repository = $1 AND r.state <> 'draft'
	AND (d.record IS NULL OR d.step = 'refused' OR $3 AND NOT ` + asAdopted + `)`

// Backlog implements [deposit.Store].
func (c *Catalog) Backlog(
	ctx context.Context, q deposit.Queue, all bool, after int64, limit int,
) ([]catalog.Summary, error) {
	return read(ctx, c, scanSummary, `SELECT `+summaryColumns+backlog+` AND r.number > $4 ORDER BY r.number LIMIT $5`,
		q.Repository, q.System, all, after, limit)
}

// QueueBacklog implements [deposit.Store].
func (c *Catalog) QueueBacklog(ctx context.Context, q deposit.Queue, all bool, only []int64) (count int64, _ error) {
	err := c.update(ctx, func(c *Catalog) error {
		for _, number := range only {
			if err := c.QueueDeposit(ctx, number, q.Repository, q.System); err != nil {
				return err
			}
		}
		count = int64(len(only))
		if only == nil {
			const queued = `SELECT r.number, r.repository, $2, 1, 'queued', $4, 0, '', 0, 0, 0`
			result, err := c.db.ExecContext(ctx, enterDeposit+queued+backlog+orRequeue,
				q.Repository, q.System, all, micros(time.Now()))
			if err != nil {
				return failed("queueing deposits", err)
			}
			count, _ = result.RowsAffected()
		}
		return c.Wake(ctx, catalog.DepositWork)
	})
	return count, err
}
