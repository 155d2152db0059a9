package store

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"time"

	"github.com/datagate/datagate/internal/links/health"
)

const linkColumns = `url, key, state, failures, problem, checked_at, up_at, due_at`

func scanLink(rows *sql.Rows, l *health.Link) error {
	return rows.Scan(&l.URL, &l.Key, &l.State, &l.Failures, &l.Problem,
		instant{&l.CheckedAt}, instant{&l.UpAt}, instant{&l.DueAt})
}

func linkHash(url string) string {
	sum := sha256.Sum256([]byte(url))
	return hex.EncodeToString(sum[:16])
}

// Links implements [health.LinkStore].
func (s *Store) Links(ctx context.Context, urls []string) ([]health.Link, error) {
	hashes := make([]string, len(urls))
	for i, url := range urls {
		hashes[i] = linkHash(url)
	}
	links, err := collectIn(ctx, s, scanLink, `SELECT `+linkColumns+` FROM links WHERE hash IN `, hashes)
	return links, failed("reading links", err)
}

// DueLinks implements [health.LinkStore].
func (s *Store) DueLinks(ctx context.Context, now time.Time, limit int) (due []health.Link, _ error) {
	for _, kind := range []string{`failures > 0`, `failures = 0`} {
		links, err := collect(ctx, s.reader, scanLink,
			`SELECT `+linkColumns+` FROM links WHERE `+kind+` AND due_at <= $1 ORDER BY due_at LIMIT $2`,
			micros(now), limit)
		if err != nil {
			return nil, failed("reading links", err)
		}
		due = append(due, links...)
	}
	return due, nil
}

// DownLinks implements [health.LinkStore].
func (s *Store) DownLinks(ctx context.Context) ([]string, error) {
	scan := func(rows *sql.Rows, url *string) error { return rows.Scan(url) }
	urls, err := collect(ctx, s.reader, scan, `SELECT url FROM links WHERE failures > 0 AND state = 'down'`)
	return urls, failed("reading links", err)
}

// AddLinks implements [health.LinkStore].
func (s *Store) AddLinks(ctx context.Context, links []health.Link) error {
	return s.transact(ctx, func(tx *sql.Tx) error { return s.insertLinks(ctx, tx, links, `DO NOTHING`) })
}

// SaveLinks implements [health.LinkStore].
func (s *Store) SaveLinks(ctx context.Context, save []health.Link, removeURLs []string) error {
	return s.transact(ctx, func(tx *sql.Tx) error {
		if err := s.tell(ctx, tx, LinksChanged); err != nil {
			return err
		}
		for _, url := range removeURLs {
			if _, err := tx.ExecContext(ctx, `DELETE FROM links WHERE hash = $1`, linkHash(url)); err != nil {
				return failed("removing a link", err)
			}
		}
		return s.insertLinks(ctx, tx, save, `DO UPDATE SET key = excluded.key, state = excluded.state,
			failures = excluded.failures, problem = excluded.problem, checked_at = excluded.checked_at,
			up_at = excluded.up_at, due_at = excluded.due_at`)
	})
}

func (s *Store) insertLinks(ctx context.Context, tx *sql.Tx, links []health.Link, onConflict string) error {
	rows := make([][]any, len(links))
	for i, l := range links {
		rows[i] = []any{linkHash(l.URL), l.URL, l.Key, string(l.State), l.Failures, storable(l.Problem),
			micros(l.CheckedAt), micros(l.UpAt), micros(l.DueAt)}
	}
	err := s.insert(ctx, tx, `links (hash, `+linkColumns+`)`, rows, ` ON CONFLICT (hash) `+onConflict)
	return failed("storing links", err)
}
