package store

import (
	"cmp"
	"context"
	"database/sql"

	"github.com/datagate/datagate/internal/audit"
	"github.com/datagate/datagate/profiles"
)

const centerColumns = `id, state, profile_url, profile, offered, version, revision, waiting, dormant, flag, harvest, registered_at, approved_at, doubt, refused`

func scanCenter(rows *sql.Rows, c *profiles.Center) error {
	return rows.Scan(&c.ID, &c.State, &c.ProfileURL, asJSON(&c.Profile), asJSON(&c.Offered), &c.Version, &c.Revision,
		asJSON(&c.Waiting), &c.Dormant, &c.Flag, asJSON(&c.Harvest), instant{&c.RegisteredAt}, instant{&c.ApprovedAt},
		asJSON(&c.Doubt), asJSON(&c.Refused))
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
	return s.transact(ctx, func(tx *sql.Tx) (err error) {
		if s.postgres { // SQLite's transactions are exclusive already
			if _, err := tx.ExecContext(ctx, `LOCK TABLE centers IN EXCLUSIVE MODE`); err != nil {
				return failed("locking the centers", err)
			}
		}
		var current profiles.Snapshot
		if current.Centers, err = collect(ctx, tx, scanCenter, `SELECT `+centerColumns+` FROM centers ORDER BY approved_at, key`); err != nil {
			return failed("reading the centers", err)
		}
		if current.Facilities, err = collect(ctx, tx, scanFacility, `SELECT id, description FROM facilities`); err != nil {
			return failed("reading the facilities", err)
		}
		change, err := decide(current)
		if err != nil || change.Center == nil && change.Facilities == nil && change.Events == nil {
			return err
		}
		return cmp.Or(failed("changing the centers", s.writeChange(ctx, tx, change)), s.tell(ctx, tx, RegisterChanged))
	})
}

func (s *Store) writeChange(ctx context.Context, tx *sql.Tx, change profiles.Change) (err error) {
	exec := func(statement string, arguments ...any) {
		if err == nil {
			_, err = tx.ExecContext(ctx, statement, arguments...)
		}
	}
	if c := change.Center; c != nil {
		exec(`INSERT INTO centers (key, `+centerColumns+`) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16)
			ON CONFLICT (key) DO UPDATE SET id = $2, state = $3, profile_url = $4, profile = $5, offered = $6, version = $7,
			revision = $8, waiting = $9, dormant = $10, flag = $11, harvest = $12, registered_at = $13, approved_at = $14,
			doubt = $15, refused = $16`,
			c.Key(), c.ID, string(c.State), c.ProfileURL, asJSON(&c.Profile), asJSON(&c.Offered), c.Version, c.Revision,
			asJSON(&c.Waiting), c.Dormant, storable(c.Flag), asJSON(&c.Harvest), micros(c.RegisteredAt), micros(c.ApprovedAt),
			asJSON(&c.Doubt), asJSON(&c.Refused))
	}
	if v := change.Version; v != nil {
		exec(`INSERT INTO profile_versions (center, version, fetched_at, content_type, document) VALUES ($1, $2, $3, $4, $5)`,
			change.Center.Key(), v.Number, micros(v.FetchedAt), v.ContentType, v.Document)
	}
	for _, f := range change.Facilities {
		exec(`INSERT INTO facilities (key, id, description) VALUES ($1, $2, $3) ON CONFLICT (key) DO UPDATE SET description = $3`,
			f.ID.Key(), f.ID.String(), f.Description)
	}
	if err != nil {
		return err
	}
	return s.addEvents(ctx, tx, auditEvents(change.Events))
}

// auditEvents converts the events that the public register of centers reports.
func auditEvents(events []profiles.Event) []audit.Event {
	converted := make([]audit.Event, len(events))
	for i, e := range events {
		converted[i] = audit.Event{At: e.At, Actor: e.Actor, Action: e.Action, Subject: e.Center, Detail: e.Detail}
	}
	return converted
}
