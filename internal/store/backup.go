package store

import (
	"context"
	"database/sql"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/datagate/datagate/internal/store/backup"
	"github.com/datagate/datagate/internal/version"
)

// backedUp has the tables of every format, each after those that it refers to.
// Sessions, River's queue and the search index are left out.
var backedUp = []string{
	"centers", "profile_versions", "facilities", "events", "answers", "tokens", "links",
	"source_states", "source_samples", "sweeps",
	"repositories", "counters", "records", "record_documents", "record_names", "edges", "record_history",
	"deposits", "deposit_rests", "articles", "collections", "usage",
	"networks", "network_stations", "adoptions",
}

// Backup writes the database as it is at one instant, and returns the number of rows.
// Gateways can go on serving.
func (s *Store) Backup(ctx context.Context, out io.Writer) (int64, error) {
	options := &sql.TxOptions{ReadOnly: true}
	if s.postgres {
		options.Isolation = sql.LevelRepeatableRead
	}
	tx, err := s.reader.BeginTx(ctx, options)
	if err != nil {
		return 0, err
	}
	defer func() { _ = tx.Rollback() }()
	format, err := s.format(ctx, tx)
	if err != nil {
		return 0, err
	}
	present, err := s.tableNames(ctx, tx)
	if err != nil {
		return 0, err
	}
	w := backup.NewWriter(out)
	now := time.Now().UTC().Truncate(time.Second)
	if err := w.Begin(backup.Header{Format: format, Release: version.Version(), CreatedAt: now}); err != nil {
		return 0, err
	}
	for _, name := range backedUp {
		if slices.Contains(present, name) {
			if err := copyTable(ctx, tx, name, w); err != nil {
				return 0, fmt.Errorf("copying %s: %w", name, err)
			}
		}
	}
	return w.Rows, w.Close()
}

func columnsOf(rows *sql.Rows) (columns []backup.Column, _ error) {
	types, err := rows.ColumnTypes()
	for _, column := range types {
		columns = append(columns, backup.Column{Name: column.Name(), Type: backupType(column.DatabaseTypeName())})
	}
	return columns, err
}

func backupType(databaseType string) backup.Type {
	switch databaseType {
	case "TEXT":
		return backup.Text
	case "BLOB", "BYTEA":
		return backup.Bytes
	case "BOOL", "BOOLEAN":
		return backup.Boolean
	}
	return backup.Integer
}

func copyTable(ctx context.Context, tx *sql.Tx, name string, w *backup.Writer) error {
	rows, err := tx.QueryContext(ctx, `SELECT * FROM `+name) //nolint:gosec // one of backedUp
	if err != nil {
		return err
	}
	defer rows.Close()
	columns, err := columnsOf(rows)
	if err != nil {
		return err
	}
	if err := w.Table(backup.Table{Name: name, Columns: columns}); err != nil {
		return err
	}
	values, targets := make([]any, len(columns)), make([]any, len(columns))
	for i := range targets {
		targets[i] = &values[i]
	}
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return err
		}
		for i, value := range values {
			switch value := value.(type) {
			case int64:
				if columns[i].Type == backup.Boolean { // as SQLite keeps it
					values[i] = value != 0
				}
			case []byte:
				values[i] = append([]byte{}, value...) // so that an empty value is not written as null
			}
		}
		if err := w.Row(values); err != nil {
			return err
		}
	}
	return rows.Err()
}
