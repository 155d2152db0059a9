package store

import (
	"context"
	"database/sql"

	"github.com/datagate/datagate/internal/audit"
	"github.com/datagate/datagate/profiles"
)

const centerColumns = `id, state, profile_url, profile, offered, version, revision, waiting, dormant, flag, harvest,
	registered_at, approved_at, doubt, refused`

func scanCenter(rows *sql.Rows, c *profiles.Center) error {
	return rows.Scan(&c.ID, &c.State, &c.ProfileURL, asJSON(&c.Profile), asJSON(&c.Offered), &c.Version, &c.Revision,
		asJSON(&c.Waiting), &c.Dormant, &c.Flag, asJSON(&c.Harvest),
		instant{&c.RegisteredAt}, instant{&c.ApprovedAt}, asJSON(&c.Doubt), asJSON(&c.Refused))
}

func scanFacility(rows *sql.Rows, f *profiles.Facility) error {
	var id []byte
	if err := rows.Scan(&id, &f.Description); err != nil {
		return err
	}
	return f.ID.UnmarshalText(id)
}

// UpdateRegister implements [profiles.Store].
func (s *Store) UpdateRegister(ctx context.Context, decide func(profiles.Snapshot) (profiles.Change, error)) error {
	return s.transact(ctx, func(tx *sql.Tx) error {
		if s.postgres { // SQLite's transactions are exclusive already
			if _, err := tx.ExecContext(ctx, `LOCK TABLE centers IN EXCLUSIVE MODE`); err != nil {
				return failed("locking the centers", err)
			}
		}
		centers, err := collect(ctx, tx, scanCenter, `SELECT `+centerColumns+` FROM centers ORDER BY approved_at, key`)
		if err != nil {
			return failed("reading the centers", err)
		}
		facilities, err := collect(ctx, tx, scanFacility, `SELECT id, description FROM facilities`)
		if err != nil {
			return failed("reading the facilities", err)
		}
		change, err := decide(profiles.Snapshot{Centers: centers, Facilities: facilities})
		if err != nil {
			return err
		}
		if change.Center == nil && change.Facilities == nil && change.Events == nil {
			return nil
		}
		if err := s.writeChange(ctx, tx, change); err != nil {
			return failed("changing the centers", err)
		}
		return s.tell(ctx, tx, RegisterChanged)
	})
}

func (s *Store) writeChange(ctx context.Context, tx *sql.Tx, change profiles.Change) error {
	if change.Center != nil {
		if err := putCenter(ctx, tx, change.Center); err != nil {
			return err
		}
	}
	if v := change.Version; v != nil {
		_, err := tx.ExecContext(ctx, `INSERT INTO profile_versions
			(center, version, fetched_at, content_type, document) VALUES ($1, $2, $3, $4, $5)`,
			change.Center.Key(), v.Number, micros(v.FetchedAt), v.ContentType, v.Document)
		if err != nil {
			return err
		}
	}
	for _, f := range change.Facilities {
		_, err := tx.ExecContext(ctx, `INSERT INTO facilities (key, id, description) VALUES ($1, $2, $3)
			ON CONFLICT (key) DO UPDATE SET description = $3`, f.ID.Key(), f.ID.String(), f.Description)
		if err != nil {
			return err
		}
	}
	return s.addEvents(ctx, tx, auditEvents(change.Events))
}

func putCenter(ctx context.Context, tx *sql.Tx, c *profiles.Center) error {
	_, err := tx.ExecContext(ctx, `INSERT INTO centers (key, `+centerColumns+`)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16)
		ON CONFLICT (key) DO UPDATE SET id = $2, state = $3, profile_url = $4, profile = $5, offered = $6,
		version = $7, revision = $8, waiting = $9, dormant = $10, flag = $11, harvest = $12,
		registered_at = $13, approved_at = $14, doubt = $15, refused = $16`,
		c.Key(), c.ID, string(c.State), c.ProfileURL, asJSON(&c.Profile), asJSON(&c.Offered),
		c.Version, c.Revision, asJSON(&c.Waiting), c.Dormant, storable(c.Flag), asJSON(&c.Harvest),
		micros(c.RegisteredAt), micros(c.ApprovedAt), asJSON(&c.Doubt), asJSON(&c.Refused))
	return err
}

// auditEvents converts the events that the public register of centers reports.
func auditEvents(events []profiles.Event) []audit.Event {
	converted := make([]audit.Event, len(events))
	for i, e := range events {
		converted[i] = audit.Event{At: e.At, Actor: e.Actor, Action: e.Action, Subject: e.Center, Detail: e.Detail}
	}
	return converted
}
