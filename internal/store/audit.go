package store

import (
	"cmp"
	"context"
	"database/sql"
	"math"
	"strings"

	"github.com/datagate/datagate/internal/audit"
)

// Events returns up to limit entries of the audit trail, newest first. Unless subject
// is empty, they are only those about it. Unless before is zero, they are only those with a lower id.
func (s *Store) Events(ctx context.Context, subject string, before int64, limit int) ([]audit.Event, error) {
	scan := func(rows *sql.Rows, e *audit.Event) error {
		return rows.Scan(&e.ID, instant{&e.At}, &e.Actor, &e.Action, &e.Subject, &e.Detail)
	}
	where := `id < $1`
	arguments := []any{cmp.Or(before, math.MaxInt64), limit}
	if subject != "" {
		// The column is named center, but holds any subject.
		where += ` AND lower(center) = $3`
		arguments = append(arguments, storable(strings.ToLower(subject)))
	}
	events, err := collect(ctx, s.reader, scan,
		`SELECT id, at, actor, action, center, detail FROM events WHERE `+where+` ORDER BY id DESC LIMIT $2`,
		arguments...)
	return events, failed("reading the audit trail", err)
}

// EventHook is told of each new event inside its transaction, so that a job
// commits with its cause.
type EventHook func(context.Context, *sql.Tx, audit.Event) error

// OnEvent sets the hook. Call it before the store is shared.
func (s *Store) OnEvent(hook EventHook) { s.onEvent = hook }

func (s *Store) addEvents(ctx context.Context, tx *sql.Tx, events []audit.Event) error {
	for _, e := range events {
		e.Detail = storable(e.Detail)
		_, err := tx.ExecContext(ctx,
			`INSERT INTO events (at, actor, action, center, detail) VALUES ($1, $2, $3, $4, $5)`,
			micros(e.At), e.Actor, e.Action, e.Subject, e.Detail)
		if err == nil && s.onEvent != nil {
			err = s.onEvent(ctx, tx, e)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
