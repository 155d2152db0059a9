package store

import (
	"context"
	"database/sql"
	"fmt"
	"strings"

	"github.com/datagate/datagate/internal/catalog/record"
)

// AddEntry implements [catalog.Tx].
func (c *Catalog) AddEntry(ctx context.Context, number int64, e record.Entry) error {
	return c.exec(ctx, `INSERT INTO record_history (record, at, actor, action, detail, version, replaced)
		VALUES `+c.placeholders(1, 7),
		number, micros(e.At), e.Actor, string(e.Action), storable(e.Detail), e.Version, asJSON(&e.Before))
}

// History implements [catalog.Store].
func (c *Catalog) History(
	ctx context.Context, number, before int64, limit int, actions ...record.Action,
) ([]record.Entry, error) {
	replaced := `replaced`
	where := ``
	values := []any{number, before, limit}
	if actions != nil {
		var placeholders []string
		for _, action := range actions {
			values = append(values, string(action))
			placeholders = append(placeholders, fmt.Sprintf(`$%d`, len(values)))
		}
		where = ` AND action IN (` + strings.Join(placeholders, ", ") + `)`
		replaced = `'null'` // A list of milestones does not need the earlier descriptions.
	}
	scan := func(rows *sql.Rows, e *record.Entry) error {
		return rows.Scan(&e.ID, instant{&e.At}, &e.Actor, &e.Action, &e.Detail, &e.Version, asJSON(&e.Before))
	}
	return read(ctx, c, scan, `SELECT id, at, actor, action, detail, version, `+replaced+` FROM record_history
		WHERE record = $1 AND id < $2`+where+` ORDER BY id DESC LIMIT $3`, values...)
}
