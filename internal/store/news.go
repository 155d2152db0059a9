package store

import (
	"context"
	"database/sql"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
)

// Topic is what a piece of news is about. Replicas of different releases hear each other, so topics never change.
type Topic string

// The topics.
const (
	// AnswersChanged comes with the identifiers' keys, and WorkQueued with the work's name.
	AnswersChanged  Topic = "answers"
	RegisterChanged Topic = "register"
	CatalogChanged  Topic = "catalog"
	LinksChanged    Topic = "links"
	WorkQueued      Topic = "work"
	// Anything is heard on each new connection, since news may have been missed.
	Anything Topic = "anything"
)

const (
	newsChannel = "datagate"
	// maxNews leaves room for a further key within PostgreSQL's 8,000 bytes.
	maxNews = 6000
	// heartbeat is how soon a connection that has silently gone is noticed.
	heartbeat   = time.Second
	reconnectIn = 250 * time.Millisecond
)

// tell has the other replicas hear of a transaction when it commits. SQLite has none.
func (s *Store) tell(ctx context.Context, tx *sql.Tx, topic Topic, items ...string) error {
	for first := true; s.postgres && (first || len(items) > 0); first = false {
		news := s.replica + "\n" + string(topic)
		for ; len(items) > 0 && len(news) < maxNews; items = items[1:] {
			news += "\n" + items[0]
		}
		if _, err := tx.ExecContext(ctx, `SELECT pg_notify($1, $2)`, newsChannel, news); err != nil {
			return failed("telling the other replicas", err)
		}
	}
	return nil
}

// Listen passes on the other replicas' news until ctx ends. Hear must not block.
// Connection is told nil for each new connection, and the cause when one is lost.
func (s *Store) Listen(ctx context.Context, hear func(topic Topic, items []string), connection func(error)) {
	for up := true; s.postgres; {
		err := s.listen(ctx, hear, func() { up = true; connection(nil) })
		if up && ctx.Err() == nil {
			up = false
			connection(err)
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(reconnectIn):
		}
	}
}

func (s *Store) listen(ctx context.Context, hear func(Topic, []string), connected func()) error {
	conn, err := pgx.ConnectConfig(ctx, s.config)
	if err != nil {
		return err
	}
	defer conn.PgConn().Conn().Close() // without a farewell, which a dead server would not take
	within := func(do func(context.Context) error) error {
		ctx, cancel := context.WithTimeout(ctx, 3*heartbeat)
		defer cancel()
		return do(ctx)
	}
	if err := within(func(ctx context.Context) error { _, err := conn.Exec(ctx, `LISTEN `+newsChannel); return err }); err != nil {
		return err
	}
	connected()
	hear(Anything, nil)
	for {
		waiting, cancel := context.WithTimeout(ctx, heartbeat)
		news, err := conn.WaitForNotification(waiting)
		if cancel(); err != nil {
			if err := within(conn.Ping); err != nil {
				return err
			}
		} else if lines := strings.Split(news.Payload, "\n"); len(lines) > 1 && lines[0] != s.replica {
			hear(Topic(lines[1]), lines[2:])
		}
	}
}
