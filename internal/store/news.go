package store

import (
	"context"
	"database/sql"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
)

// Topic is what a notification between replicas is about. Replicas of different releases hear
// each other, so topics never change.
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

// tell notifies the other replicas when the transaction commits. With SQLite there are no others.
// A long list of items is split over several notifications.
func (s *Store) tell(ctx context.Context, tx *sql.Tx, topic Topic, items ...string) error {
	if !s.postgres {
		return nil
	}
	for {
		news := s.replica + "\n" + string(topic)
		for len(items) > 0 && len(news) < maxNews {
			news += "\n" + items[0]
			items = items[1:]
		}
		if _, err := tx.ExecContext(ctx, `SELECT pg_notify($1, $2)`, newsChannel, news); err != nil {
			return failed("telling the other replicas", err)
		}
		if len(items) == 0 {
			return nil
		}
	}
}

// Listen passes on the other replicas' news until ctx ends. Hear must not block.
// Connection is told nil for each new connection, and the cause when one is lost.
func (s *Store) Listen(ctx context.Context, hear func(topic Topic, items []string), connection func(error)) {
	if !s.postgres {
		return
	}
	lossReported := false // An outage is reported once, and not at each attempt to reconnect.
	for {
		err := s.listen(ctx, hear, func() {
			lossReported = false
			connection(nil)
		})
		if !lossReported && ctx.Err() == nil {
			lossReported = true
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
	// Close the socket itself, because a polite close would wait for a dead server.
	defer conn.PgConn().Conn().Close()
	withTimeout := func(do func(context.Context) error) error {
		ctx, cancel := context.WithTimeout(ctx, 3*heartbeat)
		defer cancel()
		return do(ctx)
	}
	subscribe := func(ctx context.Context) error {
		_, err := conn.Exec(ctx, `LISTEN `+newsChannel)
		return err
	}
	if err := withTimeout(subscribe); err != nil {
		return err
	}
	connected()
	hear(Anything, nil)
	for {
		waiting, cancel := context.WithTimeout(ctx, heartbeat)
		news, err := conn.WaitForNotification(waiting)
		cancel()
		if err != nil {
			// Either there was no news, or the connection is gone.
			if err := withTimeout(conn.Ping); err != nil {
				return err
			}
			continue
		}
		lines := strings.Split(news.Payload, "\n")
		if len(lines) > 1 && lines[0] != s.replica {
			hear(Topic(lines[1]), lines[2:])
		}
	}
}
