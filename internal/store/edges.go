package store

import (
	"context"
	"database/sql"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
)

// Edges implements [catalog.Reader].
func (c *Catalog) Edges(ctx context.Context, number int64) ([]catalog.Edge, error) {
	scan := func(rows *sql.Rows, e *catalog.Edge) error {
		err := rows.Scan(&e.Stated, &e.Type, &e.Key, &e.Given, &e.Agreed,
			&e.Number, &e.Identifier, &e.Title, &e.Class, &e.State, &e.Repository, &e.URL)
		if !e.Stated {
			e.Type = record.Opposite(e.Type)
		}
		return err
	}
	const columns = `e.type, e.target, e.identifier, e.agreed,
		coalesce(r.number, 0), coalesce(r.identifier, ''), coalesce(r.title, ''),
		coalesce(r.class, ''), coalesce(r.state, ''), coalesce(r.repository, ''), coalesce(r.url, '')`
	return read(ctx, c, scan, `
		SELECT true, `+columns+` FROM edges e LEFT JOIN record_names n ON n.key = e.target
		LEFT JOIN records r ON r.number = n.record WHERE e.record = $1
		UNION ALL
		SELECT false, `+columns+` FROM record_names n JOIN edges e ON e.target = n.key
		JOIN records r ON r.number = e.record WHERE n.record = $1`, number)
}

// IsTarget implements [catalog.Tx].
func (c *Catalog) IsTarget(ctx context.Context, keys []string) (bool, error) {
	return value[bool](ctx, c, `SELECT true FROM edges WHERE target IN `+c.placeholders(1, len(keys))+` LIMIT 1`,
		arguments(keys)...)
}

// ChangeEdges implements [catalog.Tx].
func (c *Catalog) ChangeEdges(ctx context.Context, number int64, add, remove []record.Edge) error {
	for _, e := range remove {
		const statement = `DELETE FROM edges WHERE record = $1 AND type = $2 AND target = $3`
		if err := c.exec(ctx, statement, number, e.Type, e.Key); err != nil {
			return err
		}
	}
	for _, e := range add {
		const statement = `INSERT INTO edges (record, type, target, identifier, agreed) VALUES ($1, $2, $3, $4, '')`
		if err := c.exec(ctx, statement, number, e.Type, e.Key, e.Identifier); err != nil {
			return err
		}
	}
	return nil
}

// Agree implements [catalog.Tx].
func (c *Catalog) Agree(ctx context.Context, mirror, original int64, url string) error {
	return c.exec(ctx, `UPDATE edges SET agreed = $1
		WHERE record = $2 AND type = $3 AND target IN (SELECT key FROM record_names WHERE record = $4)`,
		url, mirror, record.MirrorOf, original)
}
