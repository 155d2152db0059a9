package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/datagate/datagate/internal/audit"
	"github.com/datagate/datagate/internal/auth"
)

// Tokens implements [auth.Store].
func (s *Store) Tokens(ctx context.Context) ([]auth.Token, error) {
	scan := func(rows *sql.Rows, t *auth.Token) error {
		return rows.Scan(&t.Name, &t.Repository, instant{&t.CreatedAt}, &t.Hash)
	}
	// Every change starts here, so a database that hangs gives a refusal soon.
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	tokens, err := collect(ctx, s.reader, scan,
		`SELECT name, repository, created_at, hash FROM tokens ORDER BY created_at`)
	return tokens, failed("reading tokens", err)
}

// PutToken implements [auth.Store].
func (s *Store) PutToken(ctx context.Context, token auth.Token) error {
	return s.transact(ctx, func(tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `DELETE FROM tokens WHERE name = $1`, token.Name)
		if err == nil {
			_, err = tx.ExecContext(ctx, `INSERT INTO tokens (name, hash, created_at) VALUES ($1, $2, $3)`,
				token.Name, token.Hash, micros(token.CreatedAt))
		}
		return failed("storing a token", err)
	})
}

// AddToken implements [auth.Store].
func (s *Store) AddToken(ctx context.Context, token auth.Token, actor string) (bool, error) {
	holder := cmp.Or(token.Repository, "a reviewer")
	event := audit.Event{Actor: actor, Action: "token created", Detail: token.Name + ", for " + holder}
	return s.changeToken(ctx, event,
		`INSERT INTO tokens (name, repository, created_at, hash) VALUES ($1, $2, $3, $4) ON CONFLICT (name) DO NOTHING`,
		token.Name, token.Repository, micros(token.CreatedAt), token.Hash)
}

// DeleteToken implements [auth.Store].
func (s *Store) DeleteToken(ctx context.Context, name, actor string) (bool, error) {
	event := audit.Event{Actor: actor, Action: "token revoked", Detail: name}
	return s.changeToken(ctx, event, `DELETE FROM tokens WHERE name = $1`, storable(name))
}

// changeToken runs a statement, and logs the event if that changed a row.
func (s *Store) changeToken(
	ctx context.Context, event audit.Event, statement string, arguments ...any,
) (changed bool, err error) {
	err = s.transact(ctx, func(tx *sql.Tx) error {
		result, err := tx.ExecContext(ctx, statement, arguments...)
		if err != nil {
			return failed("changing a token", err)
		}
		if count, _ := result.RowsAffected(); count == 0 {
			return nil
		}
		changed = true
		event.At = time.Now()
		return failed("changing a token", s.addEvents(ctx, tx, []audit.Event{event}))
	})
	return changed, err
}

// AddSession implements [auth.Store]. It also clears out expired sessions.
func (s *Store) AddSession(ctx context.Context, hash []byte, tokenName string, expires time.Time) error {
	_, err := s.writer.ExecContext(ctx, `DELETE FROM sessions WHERE expires_at <= $1`, micros(time.Now()))
	if err == nil {
		_, err = s.writer.ExecContext(ctx, `INSERT INTO sessions (hash, token, expires_at) VALUES ($1, $2, $3)`,
			hash, tokenName, micros(expires))
	}
	return failed("storing a session", err)
}

// Session implements [auth.Store].
func (s *Store) Session(ctx context.Context, hash []byte) (string, error) {
	var name string
	err := s.reader.QueryRowContext(ctx, `SELECT token FROM sessions WHERE hash = $1 AND expires_at > $2`,
		hash, micros(time.Now())).Scan(&name)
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
