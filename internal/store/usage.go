package store

import (
	"context"
	"database/sql"

	"github.com/datagate/datagate/internal/catalog/papers"
	"github.com/datagate/datagate/internal/catalog/record"
)

// AddUsage implements [papers.Store].
func (c *Catalog) AddUsage(ctx context.Context, counts map[string]papers.Usage) error {
	return c.update(ctx, func(c *Catalog) error {
		for key, usage := range counts {
			err := c.exec(ctx, `INSERT INTO usage (record, resolutions, views)
				SELECT record, $2, $3 FROM record_names WHERE key = $1
				ON CONFLICT (record) DO UPDATE
				SET resolutions = usage.resolutions + excluded.resolutions, views = usage.views + excluded.views`,
				key, usage.Resolutions, usage.Views)
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// Bibliography implements [papers.Store].
func (c *Catalog) Bibliography(ctx context.Context, repository string) (b papers.Bibliography, err error) {
	b.Datasets, err = read(ctx, c, func(rows *sql.Rows, d *papers.Dataset) error {
		return rows.Scan(&d.Number, &d.Identifier, &d.Title, instant{&d.ReleasedAt}, &d.Resolutions, &d.Views)
	}, `SELECT r.number, r.identifier, r.title, r.available_at, coalesce(u.resolutions, 0), coalesce(u.views, 0)
		FROM records r LEFT JOIN usage u ON u.record = r.number
		WHERE r.repository = $1 AND r.state <> 'draft' AND r.class <> 'collection' ORDER BY r.number`, repository)
	if err != nil {
		return b, err
	}
	// Another repository's aggregate credits sources in this one.
	b.Citations, err = read(ctx, c, func(rows *sql.Rows, t *papers.Citation) error {
		return rows.Scan(&t.Dataset, &t.Article, &t.Published)
	}, `SELECT n.record, a.number, a.published FROM `+citations+` JOIN records r ON r.number = n.record
		WHERE r.repository = $1 OR r.class IN ('aggregate', 'catalog')`, repository)
	if err != nil {
		return b, err
	}
	b.Sources, err = read(ctx, c, func(rows *sql.Rows, s *papers.Source) error {
		return rows.Scan(&s.Aggregate, &s.Source)
	}, `
		SELECT r.number, n.record FROM records r JOIN edges e ON e.record = r.number AND e.type = '`+record.DerivedFrom+`'
			JOIN record_names n ON n.key = e.target WHERE r.class IN ('aggregate', 'catalog') AND r.state <> 'draft'
		UNION SELECT r.number, e.record FROM records r JOIN record_names n ON n.record = r.number
			JOIN edges e ON e.target = n.key AND e.type = '`+record.SourceOf+`'
			JOIN records source ON source.number = e.record AND source.repository = r.repository
			WHERE r.class IN ('aggregate', 'catalog') AND r.state <> 'draft'`)
	return b, err
}
