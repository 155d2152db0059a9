package store

import (
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/catalog/search"
)

// index keeps a record's entry while it is published. Terms are letters and
// digits only, so SQLite's full-text index and PostgreSQL's arrays hold the same.
func (c *Catalog) index(ctx context.Context, r *record.Record, isNew bool) error {
	if !isNew {
		if err := c.unindex(ctx, r.Number); err != nil {
			return err
		}
	}
	if r.State != record.Published {
		return nil
	}
	e := search.NewEntry(r)
	c.indexed = true
	if c.postgres {
		return c.exec(ctx, `INSERT INTO search_entries (record, hit, extent, terms) VALUES ($1, $2, $3, $4)`,
			e.Number, string(e.Hit), e.Extent, e.Terms)
	}
	err := c.exec(ctx, `INSERT INTO search_entries (record, hit, extent) VALUES ($1, $2, $3)`,
		e.Number, string(e.Hit), e.Extent)
	if err != nil {
		return err
	}
	return c.exec(ctx, `INSERT INTO search_terms (rowid, terms) VALUES ($1, $2)`, e.Number, strings.Join(e.Terms, " "))
}

func (c *Catalog) unindex(ctx context.Context, number int64) error {
	err := c.exec(ctx, `DELETE FROM search_entries WHERE record = $1`, number)
	if err != nil || c.postgres {
		return err
	}
	return c.exec(ctx, `DELETE FROM search_terms WHERE rowid = $1`, number)
}

// reindexCounter is above zero while the search index is still to be made from the records.
const reindexCounter = "reindex"

func (c *Catalog) reindexIfDue(ctx context.Context) error {
	if due, err := c.Counter(ctx, reindexCounter); err != nil || due == 0 {
		return err
	}
	return c.update(ctx, func(c *Catalog) error {
		var after int64
		for {
			records, err := c.RecordsAfter(ctx, after)
			if err != nil {
				return err
			}
			if len(records) == 0 {
				return c.exec(ctx, `DELETE FROM counters WHERE name = $1`, reindexCounter)
			}
			for _, r := range records {
				if err := c.index(ctx, r, false); err != nil {
					return err
				}
				after = r.Number
			}
		}
	})
}

// Candidates implements [catalog.Store].
func (c *Catalog) Candidates(ctx context.Context, groups [][]string, before int64, limit int) ([]search.Entry, error) {
	query, values := c.candidatesQuery(groups)
	scan := func(rows *sql.Rows, e *search.Entry) error { return rows.Scan(&e.Number, &e.Hit, &e.Extent) }
	return read(ctx, c, scan, query, append([]any{before, limit}, values...)...)
}

func (c *Catalog) candidatesQuery(groups [][]string) (query string, values []any) {
	const entries = `SELECT record, hit, extent FROM search_entries WHERE `
	var conditions []string
	if !c.postgres && groups != nil {
		for _, group := range groups {
			conditions = append(conditions, `("`+strings.Join(group, `" OR "`)+`")`)
		}
		return entries + `record IN (SELECT rowid FROM search_terms
			WHERE search_terms MATCH $3 AND rowid < $1 ORDER BY rowid DESC LIMIT $2)
			ORDER BY record DESC`, []any{strings.Join(conditions, " AND ")}
	}
	conditions = []string{`true`}
	for _, group := range groups {
		values = append(values, group)
		conditions = append(conditions, fmt.Sprintf(`terms && $%d`, len(values)+2))
	}
	where := strings.Join(conditions, " AND ")
	if !slices.ContainsFunc(groups, func(group []string) bool { return len(group) > 1 }) {
		return entries + where + ` AND record < $1 ORDER BY record DESC LIMIT $2`, values
	}
	// PostgreSQL takes a list of cells for common, and would walk the whole table in order to find none.
	// With the cursor inside, it would read the whole primary key as well.
	return `WITH found AS MATERIALIZED (SELECT record FROM search_entries WHERE ` + where + `) ` +
		entries + `record IN (SELECT record FROM found WHERE record < $1 ORDER BY record DESC LIMIT $2)
		ORDER BY record DESC`, values
}
