package store

import (
	"context"
	"database/sql"
	"time"

	"github.com/datagate/datagate/internal/audit"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/fdsn"
)

// In implements [fdsn.Store], for a transaction of this store.
func (*Catalog) In(tx catalog.Tx) fdsn.Tx { return tx.(*Catalog) }

// Networks implements [fdsn.Store] and [fdsn.Tx].
func (c *Catalog) Networks(ctx context.Context) ([]fdsn.Entry, error) {
	scan := func(rows *sql.Rows, e *fdsn.Entry) error { return rows.Scan(asJSON(e)) }
	return read(ctx, c, scan, `SELECT document FROM networks`)
}

// PutNetwork implements [fdsn.Tx].
func (c *Catalog) PutNetwork(ctx context.Context, e fdsn.Entry) error {
	if e.IsEmpty() {
		return c.exec(ctx, `DELETE FROM networks WHERE id = $1`, e.ID)
	}
	return c.exec(ctx, `INSERT INTO networks (id, document) VALUES ($1, $2)
		ON CONFLICT (id) DO UPDATE SET document = excluded.document`, e.ID, asJSON(&e))
}

// AddEvent implements [fdsn.Tx].
func (c *Catalog) AddEvent(ctx context.Context, e audit.Event) error {
	return failed("entering the audit trail", c.addEvents(ctx, c.tx, []audit.Event{e}))
}

// WatchStations implements [fdsn.Tx].
func (c *Catalog) WatchStations(ctx context.Context, id, query string) error {
	err := c.exec(ctx, `DELETE FROM network_stations WHERE network = $1 AND query <> $2`, id, query)
	if err != nil || query == "" {
		return err
	}
	return c.exec(ctx, `INSERT INTO network_stations (network, query, fetched_at, due_at, problem, stations)
		VALUES ($1, $2, 0, 1, '', 'null')
		ON CONFLICT (network) DO UPDATE SET due_at = 1`, id, query)
}

// Stations implements [fdsn.Store].
func (c *Catalog) Stations(ctx context.Context, id string) (s fdsn.Stations, _ error) {
	_, err := read(ctx, c, func(rows *sql.Rows, _ *struct{}) error {
		return rows.Scan(&s.Query, instant{&s.FetchedAt}, instant{&s.DueAt}, &s.Problem, asJSON(&s.List))
	}, `SELECT query, fetched_at, due_at, problem, stations FROM network_stations WHERE network = $1`, id)
	return s, err
}

// StationsDue implements [fdsn.Store].
func (c *Catalog) StationsDue(ctx context.Context, now time.Time, limit int) ([]string, error) {
	return read(ctx, c, scanOne[string],
		`SELECT network FROM network_stations WHERE due_at <= $1 ORDER BY due_at LIMIT $2`, micros(now), limit)
}

// SaveStations implements [fdsn.Store].
func (c *Catalog) SaveStations(ctx context.Context, id string, s fdsn.Stations) error {
	_, err := c.writer.ExecContext(ctx, `UPDATE network_stations
		SET fetched_at = $3, due_at = $4, problem = $5, stations = $6 WHERE network = $1 AND query = $2`,
		id, s.Query, micros(s.FetchedAt), micros(s.DueAt), storable(s.Problem), asJSON(&s.List))
	return failed("storing stations", err)
}
