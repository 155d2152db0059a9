package store

import (
	"context"
	"database/sql"

	"github.com/datagate/datagate/profiles"
)

// Versions returns the versions of a center's profile, newest first, without their documents.
func (s *Store) Versions(ctx context.Context, center profiles.Center) ([]profiles.Version, error) {
	scan := func(rows *sql.Rows, v *profiles.Version) error { return rows.Scan(&v.Number, instant{&v.FetchedAt}) }
	versions, err := collect(ctx, s.reader, scan,
		`SELECT version, fetched_at FROM profile_versions WHERE center = $1 ORDER BY version DESC`, center.Key())
	return versions, failed("reading versions", err)
}

// Version returns one version of a center's profile, or nil if there is none of that number.
func (s *Store) Version(ctx context.Context, center profiles.Center, number int) (*profiles.Version, error) {
	scan := func(rows *sql.Rows, v *profiles.Version) error {
		return rows.Scan(&v.Number, instant{&v.FetchedAt}, &v.ContentType, &v.Document)
	}
	versions, err := collect(ctx, s.reader, scan,
		`SELECT version, fetched_at, content_type, document FROM profile_versions WHERE center = $1 AND version = $2`,
		center.Key(), number)
	if len(versions) == 0 {
		return nil, failed("reading a version", err)
	}
	return &versions[0], nil
}
