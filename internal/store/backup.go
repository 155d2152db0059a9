package store

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/datagate/datagate/internal/store/backup"
	"github.com/datagate/datagate/internal/version"
)

// backedUp has the tables of every format, each after those that it refers to.
// Sessions, River's queue and the search index are left out.
var backedUp = strings.Fields(`centers profile_versions facilities events answers tokens links source_states source_samples sweeps
	repositories counters records record_documents record_names edges record_history deposits deposit_rests articles collections usage
	networks network_stations adoptions`)

// Backup writes the database as it is at one instant, and returns the number of rows. Gateways can go on serving.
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
	w := backup.NewWriter(out)
	format, formatErr := s.format(ctx, tx)
	present, err := s.tableNames(ctx, tx)
	if err = cmp.Or(formatErr, err, w.Begin(backup.Header{Format: format, Release: version.Version(), CreatedAt: time.Now().UTC().Truncate(time.Second)})); err != nil {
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
	kinds := map[string]backup.Type{"TEXT": backup.Text, "BLOB": backup.Bytes, "BYTEA": backup.Bytes, "BOOL": backup.Boolean, "BOOLEAN": backup.Boolean}
	types, err := rows.ColumnTypes()
	for _, column := range types {
		columns = append(columns, backup.Column{Name: column.Name(), Type: cmp.Or(kinds[column.DatabaseTypeName()], backup.Integer)})
	}
	return columns, err
}

func copyTable(ctx context.Context, tx *sql.Tx, name string, w *backup.Writer) error {
	rows, err := tx.QueryContext(ctx, `SELECT * FROM `+name) //nolint:gosec // one of backedUp
	if err != nil {
		return err
	}
	defer rows.Close()
	columns, err := columnsOf(rows)
	if err = cmp.Or(err, w.Table(backup.Table{Name: name, Columns: columns})); err != nil {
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
				values[i] = append([]byte{}, value...) // an empty one is no null
			}
		}
		if err := w.Row(values); err != nil {
			return err
		}
	}
	return rows.Err()
}
