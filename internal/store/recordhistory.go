package store

import (
	"context"
	"database/sql"
	"fmt"

	"github.com/datagate/datagate/internal/catalog/record"
)

// AddEntry implements [catalog.Tx].
func (c *Catalog) AddEntry(ctx context.Context, number int64, e record.Entry) error {
	return c.exec(ctx, `INSERT INTO record_history (record, at, actor, action, detail, version, replaced) VALUES `+c.placeholders(1, 7),
		number, micros(e.At), e.Actor, string(e.Action), storable(e.Detail), e.Version, asJSON(&e.Before))
}

// History implements [catalog.Store].
func (c *Catalog) History(ctx context.Context, number, before int64, limit int, actions ...record.Action) ([]record.Entry, error) {
	replaced, where, values := `replaced`, ``, []any{number, before, limit}
	if actions != nil {
		for _, action := range actions {
			values = append(values, string(action))
			where += fmt.Sprintf(`, $%d`, len(values))
		}
		replaced, where = `'null'`, ` AND action IN (`+where[2:]+`)`
	}
	scan := func(rows *sql.Rows, e *record.Entry) error {
		return rows.Scan(&e.ID, instant{&e.At}, &e.Actor, &e.Action, &e.Detail, &e.Version, asJSON(&e.Before))
	}
	return read(ctx, c, scan, `SELECT id, at, actor, action, detail, version, `+replaced+` FROM record_history
		WHERE record = $1 AND id < $2`+where+` ORDER BY id DESC LIMIT $3`, values...)
}
