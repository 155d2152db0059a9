package store

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/datagate/datagate/internal/auth"
)

// Tokens implements [auth.Store].
func (s *Store) Tokens(ctx context.Context) ([]auth.Token, error) {
	scan := func(rows *sql.Rows, t *auth.Token) error { return rows.Scan(&t.Name, &t.Hash) }
	tokens, err := collect(ctx, s.reader, scan, `SELECT name, hash FROM tokens`)
	return tokens, failed("reading tokens", err)
}

// PutToken implements [auth.Store].
func (s *Store) PutToken(ctx context.Context, token auth.Token) error {
	return s.transact(ctx, func(tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `DELETE FROM tokens WHERE name = $1`, token.Name)
		if err == nil {
			_, err = tx.ExecContext(ctx, `INSERT INTO tokens (name, hash, created_at) VALUES ($1, $2, $3)`, token.Name, token.Hash, micros(time.Now()))
		}
		return failed("storing a token", err)
	})
}

// AddSession implements [auth.Store]. It also clears out expired sessions.
func (s *Store) AddSession(ctx context.Context, hash []byte, tokenName string, expires time.Time) error {
	_, err := s.writer.ExecContext(ctx, `DELETE FROM sessions WHERE expires_at <= $1`, micros(time.Now()))
	if err == nil {
		_, err = s.writer.ExecContext(ctx, `INSERT INTO sessions (hash, token, expires_at) VALUES ($1, $2, $3)`, hash, tokenName, micros(expires))
	}
	return failed("storing a session", err)
}

// Session implements [auth.Store].
func (s *Store) Session(ctx context.Context, hash []byte) (string, error) {
	var name string
	err := s.reader.QueryRowContext(ctx, `SELECT token FROM sessions WHERE hash = $1 AND expires_at > $2`, hash, micros(time.Now())).Scan(&name)
	if errors.Is(err, sql.ErrNoRows) {
		return "", nil
	}
	return name, failed("reading a session", err)
}

// DeleteSession implements [auth.Store].
func (s *Store) DeleteSession(ctx context.Context, hash []byte) error {
	_, err := s.writer.ExecContext(ctx, `DELETE FROM sessions WHERE hash = $1`, hash)
	return failed("ending a session", err)
}
