package store

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
)

func scanArticle(rows *sql.Rows, a *record.Article) error { return rows.Scan(&a.Number, asJSON(a)) }

// Articles implements [catalog.Reader].
func (c *Catalog) Articles(ctx context.Context, keys ...string) ([]record.Article, error) {
	return read(ctx, c, scanArticle, `SELECT number, document FROM articles
		WHERE doi IN ($1, $2) OR bibcode IN ($1, $2) ORDER BY number`, keys[0], keys[len(keys)-1])
}

// ArticlesDue implements [catalog.Store].
func (c *Catalog) ArticlesDue(ctx context.Context, now time.Time, limit int) ([]record.Article, error) {
	return read(ctx, c, scanArticle, `SELECT number, document FROM articles
		WHERE describe_at > 0 AND describe_at <= $1 ORDER BY describe_at LIMIT $2`, micros(now), limit)
}

// PutArticle implements [catalog.Tx].
func (c *Catalog) PutArticle(ctx context.Context, a *record.Article, describeAt time.Time) error {
	if a.Number == 0 {
		number, err := value[int64](ctx, c, `SELECT coalesce(max(number), 0) + 1 FROM articles`)
		if err != nil {
			return err
		}
		a.Number = number
	}
	return c.exec(ctx, `INSERT INTO articles (number, doi, bibcode, published, describe_at, document)
		VALUES ($1, nullif($2, ''), nullif($3, ''), $4, $5, $6)
		ON CONFLICT (number) DO UPDATE SET doi = excluded.doi, bibcode = excluded.bibcode,
		published = excluded.published, describe_at = excluded.describe_at, document = excluded.document`,
		a.Number, record.Key(a.DOI), a.Bibcode, a.Published(), micros(describeAt), asJSON(a))
}

// DeleteArticle implements [catalog.Tx].
func (c *Catalog) DeleteArticle(ctx context.Context, number int64) error {
	return c.exec(ctx, `DELETE FROM articles WHERE number = $1`, number)
}

// SetArticle implements [catalog.Tx].
func (c *Catalog) SetArticle(ctx context.Context, collection, article int64) error {
	if err := c.exec(ctx, `DELETE FROM collections WHERE record = $1`, collection); err != nil || article == 0 {
		return err
	}
	return c.exec(ctx, `INSERT INTO collections (record, article, repository)
		VALUES ($1, $2, (SELECT repository FROM records WHERE number = $1))`, collection, article)
}

// Collections implements [catalog.Reader].
func (c *Catalog) Collections(ctx context.Context, article int64) ([]catalog.Summary, error) {
	return read(ctx, c, scanSummary, `SELECT `+summaryColumns+`
		FROM collections c JOIN records r ON r.number = c.record WHERE c.article = $1 ORDER BY r.number`, article)
}

// citations joins each published collection (c, cr) with its article (a) and the names (n) of its datasets.
const citations = `collections c JOIN records cr ON cr.number = c.record AND cr.state = 'published'
	JOIN articles a ON a.number = c.article
	JOIN edges e ON e.record = c.record AND e.type = '` + record.HasPart + `' JOIN record_names n ON n.key = e.target`

// Papers implements [catalog.Reader]. The newest come first.
func (c *Catalog) Papers(ctx context.Context, number int64) ([]record.Paper, error) {
	scan := func(rows *sql.Rows, p *record.Paper) error {
		return rows.Scan(&p.Collection, &p.Number, asJSON(&p.Article))
	}
	papers, err := read(ctx, c, scan, `SELECT cr.identifier, a.number, a.document FROM `+citations+` WHERE n.record = $1
		UNION ALL
		SELECT cr.identifier, a.number, a.document FROM collections c JOIN records cr ON cr.number = c.record
		JOIN articles a ON a.number = c.article WHERE c.record = $1`, number)
	slices.SortFunc(papers, func(a, b record.Paper) int {
		return cmp.Or(strings.Compare(b.Published(), a.Published()), strings.Compare(a.Name(), b.Name()))
	})
	return papers, err
}

// Citations implements [catalog.Store].
func (c *Catalog) Citations(ctx context.Context, f catalog.CitationFilter) ([]catalog.Citation, error) {
	where := `c.record >= $1 AND e.record >= $1 AND (e.record > $1 OR e.target > $2)`
	values := []any{f.After.Collection, storable(f.After.Key), f.Limit}
	filters := map[string]int64{"c.article": f.Article, "c.record": f.Collection, "n.record": f.Dataset}
	for column, number := range filters {
		if number != 0 {
			values = append(values, number)
			where += fmt.Sprintf(` AND %s = $%d`, column, len(values))
		}
	}
	scan := func(rows *sql.Rows, t *catalog.Citation) error {
		return rows.Scan(append(summaryFields(&t.Dataset),
			asJSON(&t.Article), instant{&t.At}, &t.Cursor.Collection, &t.Cursor.Key)...)
	}
	return read(ctx, c, scan, `SELECT `+summaryColumns+`, a.document, cr.updated_at, e.record, e.target
		FROM `+citations+` JOIN records r ON r.number = n.record
		WHERE `+where+` ORDER BY c.record, e.target LIMIT $3`, values...)
}
