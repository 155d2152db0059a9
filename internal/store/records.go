package store

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
)

func arguments[T any](values []T) []any {
	all := make([]any, len(values))
	for i, value := range values {
		all[i] = value
	}
	return all
}

func scanRecord(rows *sql.Rows, r **record.Record) error {
	*r = &record.Record{}
	return rows.Scan(&(*r).Number, asJSON(*r))
}

// Records implements [catalog.Reader].
func (c *Catalog) Records(ctx context.Context, keys ...string) ([]*record.Record, error) {
	return read(ctx, c, scanRecord, `SELECT record, document FROM record_documents
		WHERE record IN (SELECT record FROM record_names WHERE key IN `+c.placeholders(1, len(keys))+`)
		ORDER BY record`, arguments(keys)...)
}

// RecordsWithURL implements [catalog.Reader].
func (c *Catalog) RecordsWithURL(ctx context.Context, repository string, addresses []string) ([]*record.Record, error) {
	values := arguments(append(slices.Clone(addresses), repository))
	// The repository is compared as an expression, so that the planner goes by the index of addresses.
	return read(ctx, c, scanRecord, `SELECT record, document FROM record_documents WHERE record IN
		(SELECT number FROM records WHERE url <> '' AND url IN `+c.placeholders(1, len(addresses))+`
		AND repository || '' = $`+strconv.Itoa(len(values))+` LIMIT 20) ORDER BY record`, values...)
}

// RecordsAfter returns the next few records, oldest first, and none at the end.
func (c *Catalog) RecordsAfter(ctx context.Context, number int64) ([]*record.Record, error) {
	return read(ctx, c, scanRecord,
		`SELECT record, document FROM record_documents WHERE record > $1 ORDER BY record LIMIT 200`, number)
}

// LastNumber implements [catalog.Store].
func (c *Catalog) LastNumber(ctx context.Context) (int64, error) {
	return value[int64](ctx, c, `SELECT coalesce(max(number), 0) FROM records`)
}

// Put implements [catalog.Tx].
func (c *Catalog) Put(ctx context.Context, r *record.Record) error {
	isNew := r.Number == 0
	if isNew {
		number, err := c.nextNumber(ctx)
		if err != nil {
			return err
		}
		r.Number = number
	}
	if err := c.putColumns(ctx, r); err != nil {
		return err
	}
	err := c.exec(ctx, `INSERT INTO record_documents (record, document) VALUES ($1, $2)
		ON CONFLICT (record) DO UPDATE SET document = excluded.document`, r.Number, asJSON(r))
	if err != nil {
		return err
	}
	if err := c.putNames(ctx, r, isNew); err != nil {
		return err
	}
	return c.index(ctx, r, isNew)
}

// nextNumber asks the database only once in a transaction, and counts on from there.
func (c *Catalog) nextNumber(ctx context.Context) (int64, error) {
	if c.lastNumber == nil {
		last, err := c.LastNumber(ctx)
		if err != nil {
			return 0, err
		}
		c.lastNumber = &last
	}
	*c.lastNumber++
	return *c.lastNumber, nil
}

// putColumns stores the fields that queries need without reading the whole document.
func (c *Catalog) putColumns(ctx context.Context, r *record.Record) error {
	available, _ := r.Span("Available")
	return c.exec(ctx, `INSERT INTO records (number, identifier, repository, class, state, registration,
		title, url, entry_url, updated_at, available_at, release_at, probe_at, target)
		VALUES `+c.placeholders(1, 14)+` ON CONFLICT (number) DO UPDATE SET
		class = excluded.class, state = excluded.state, registration = excluded.registration,
		title = excluded.title, url = excluded.url, entry_url = excluded.entry_url,
		updated_at = excluded.updated_at, available_at = excluded.available_at,
		release_at = excluded.release_at, probe_at = excluded.probe_at, target = excluded.target`,
		r.Number, r.Identifier, r.Repository, string(r.Class), string(r.State), string(r.Registration),
		r.Title(), r.DataURL(), r.EntryURL, micros(r.UpdatedAt), micros(cmp.Or(available.Start, r.PublishedAt)),
		micros(r.Workings.ReleaseAt), micros(r.Workings.ProbeAt), r.Adoption.URL)
}

// putNames replaces the keys by which a record is found.
func (c *Catalog) putNames(ctx context.Context, r *record.Record, isNew bool) error {
	if !isNew {
		if err := c.exec(ctx, `DELETE FROM record_names WHERE record = $1`, r.Number); err != nil {
			return err
		}
	}
	for _, key := range append(r.Keys(), r.Workings.Origin, ownIDKey(r)) {
		if key == "" {
			continue
		}
		if err := c.exec(ctx, `INSERT INTO record_names (key, record) VALUES ($1, $2)`, key, r.Number); err != nil {
			return err
		}
	}
	return nil
}

// Delete implements [catalog.Tx]. Only drafts are deleted, and they are not in the index.
func (c *Catalog) Delete(ctx context.Context, number int64) error {
	if err := c.exec(ctx, `DELETE FROM deposits WHERE record = $1`, number); err != nil { // an adopted draft has one
		return err
	}
	return c.exec(ctx, `DELETE FROM records WHERE number = $1`, number)
}

const summaryColumns = `r.number, r.identifier, r.title, r.repository, r.class, r.state, r.registration, r.updated_at`

func summaryFields(s *catalog.Summary) []any {
	return []any{&s.Number, &s.Identifier, &s.Title, &s.Repository, &s.Class, &s.State, &s.Registration,
		instant{&s.UpdatedAt}}
}

func scanSummary(rows *sql.Rows, s *catalog.Summary) error { return rows.Scan(summaryFields(s)...) }

// Summaries implements [catalog.Store].
func (c *Catalog) Summaries(ctx context.Context, f catalog.Filter) ([]catalog.Summary, error) {
	where := `r.number > $1 AND r.number <= $2`
	values := []any{f.After, cmp.Or(f.Through, math.MaxInt64), f.Limit}
	filter := func(column, wanted string) {
		if wanted != "" {
			values = append(values, storable(wanted))
			where += fmt.Sprintf(` AND r.%s = $%d`, column, len(values))
		}
	}
	filter("repository", f.Repository)
	filter("state", string(f.State))
	return read(ctx, c, scanSummary,
		`SELECT `+summaryColumns+` FROM records r WHERE `+where+` ORDER BY r.number LIMIT $3`, values...)
}

// Holdings implements [catalog.Store].
func (c *Catalog) Holdings(ctx context.Context, keys []string) ([]catalog.Holding, error) {
	var mirrored []int64
	scan := func(rows *sql.Rows, h *catalog.Holding) error {
		var hasMirror bool
		err := rows.Scan(append(summaryFields(&h.Summary), &h.Key, &h.EntryURL, &h.Target, &hasMirror)...)
		if hasMirror {
			mirrored = append(mirrored, h.Number)
		}
		return err
	}
	holdings, err := collectIn(ctx, c.Store, scan, `SELECT `+summaryColumns+`, n.key, r.entry_url, r.target,
		EXISTS (SELECT 1 FROM record_names own JOIN edges e ON e.target = own.key
			WHERE own.record = r.number AND e.type = '`+record.MirrorOf+`')
		FROM record_names n JOIN records r ON r.number = n.record WHERE r.state <> 'draft' AND n.key IN `, keys)
	if err != nil {
		return nil, failed("reading the catalog", err)
	}
	for i, h := range holdings {
		if !slices.Contains(mirrored, h.Number) {
			continue
		}
		edges, err := c.Edges(ctx, h.Number)
		if err != nil {
			return holdings, err
		}
		holdings[i].Mirrors = slices.DeleteFunc(edges, func(e catalog.Edge) bool {
			return e.Type != record.MirroredBy || e.State != record.Published
		})
	}
	return holdings, nil
}

// Due implements [catalog.Store].
func (c *Catalog) Due(ctx context.Context, what catalog.Duty, now time.Time, limit int) ([]string, error) {
	var column string
	switch what {
	case catalog.Release:
		column = "release_at"
	case catalog.Probe:
		column = "probe_at"
	}
	query := fmt.Sprintf(`SELECT identifier FROM records WHERE %s > 0 AND %[1]s <= $1 ORDER BY %[1]s LIMIT $2`, column)
	return read(ctx, c, scanOne[string], query, micros(now), limit)
}
