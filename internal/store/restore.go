package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/store/backup"
)

// Examine reads a backup through, and refuses one that [Restore] would.
func Examine(file io.Reader) (header backup.Header, rows int64, err error) {
	header, rows, err = backup.Read(file, nil)
	if err != nil {
		return header, rows, err
	}
	return header, rows, checkFormat(header.Format)
}

// Restore loads a backup of any earlier format into an empty database, whole or not at all,
// and returns the number of rows.
func Restore(ctx context.Context, database string, file io.ReadSeeker) (_ int64, err error) {
	header, rows, err := Examine(file)
	if err != nil {
		return 0, err
	}
	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return 0, err
	}
	s, err := connect(database)
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, s.Close()) }()
	return rows, s.InTurn(ctx, "migrate", func(ctx context.Context) error {
		if err := s.checkEmpty(ctx, header.Format); err != nil {
			return err
		}
		// The rows go into the schema that they came from, and are migrated like any others.
		if err := s.migrateTo(ctx, header.Format); err != nil {
			return err
		}
		if err := s.transact(ctx, func(tx *sql.Tx) error { return s.load(ctx, tx, file) }); err != nil {
			return err
		}
		return s.migrate(ctx)
	})
}

func (s *Store) checkEmpty(ctx context.Context, backupFormat int64) error {
	const advice = "restore into a new one, before any gateway starts on it"
	format, err := s.format(ctx, s.writer)
	if err != nil {
		return err
	}
	present, err := s.tableNames(ctx, s.writer)
	if err != nil {
		return err
	}
	for _, name := range present {
		if !slices.Contains(backedUp, name) {
			continue
		}
		rows, err := collect(ctx, s.writer, scanOne[int], `SELECT 1 FROM `+name+` LIMIT 1`)
		if err != nil {
			return err
		}
		if len(rows) > 0 {
			return fmt.Errorf("the database is not empty, since it has %s; %s", name, advice)
		}
	}
	if format > backupFormat {
		return errors.New("the database has a later format than the backup; " + advice)
	}
	return nil
}

func (s *Store) load(ctx context.Context, tx *sql.Tx, file io.Reader) error {
	var current *backup.Table
	var into string
	var batch [][]any
	flush := func() error {
		defer func() { batch = batch[:0] }()
		return s.insert(ctx, tx, into, batch, "")
	}
	_, _, err := backup.Read(file, func(table *backup.Table, row []any) (err error) {
		if table != current || len(batch) == 50 {
			err = flush()
		}
		if err == nil && table != current {
			current = table
			into, err = target(table)
		}
		for i, value := range row {
			if text, isText := value.(string); isText {
				row[i] = storable(text)
			}
		}
		batch = append(batch, row)
		return err
	})
	if err == nil {
		err = flush()
	}
	if err != nil {
		return err
	}
	return s.finishLoading(ctx, tx)
}

// target returns a table with its columns, as an INSERT names them.
func target(table *backup.Table) (string, error) {
	names := make([]string, len(table.Columns))
	for i, column := range table.Columns {
		names[i] = `"` + strings.ReplaceAll(column.Name, `"`, `""`) + `"`
	}
	if !slices.Contains(backedUp, table.Name) {
		return "", fmt.Errorf("%w: there is no table %.40q", backup.ErrDamaged, table.Name)
	}
	return table.Name + " (" + strings.Join(names, ", ") + ")", nil
}

func (s *Store) finishLoading(ctx context.Context, tx *sql.Tx) error {
	present, err := s.tableNames(ctx, tx)
	if err != nil {
		return err
	}
	if slices.Contains(present, "counters") {
		// A backup has no search index, so ask for it to be made again.
		const request = `INSERT INTO counters (name, value) VALUES ($1, 1) ON CONFLICT (name) DO NOTHING`
		if _, err := tx.ExecContext(ctx, request, reindexCounter); err != nil {
			return err
		}
	}
	if !s.postgres {
		return nil
	}
	// PostgreSQL's sequences do not follow the ids that they did not give.
	for _, table := range []string{"events", "record_history"} {
		if !slices.Contains(present, table) {
			continue
		}
		const advance = `SELECT setval(pg_get_serial_sequence($1, 'id'), coalesce(max(id), 0) + 1, false) FROM `
		if _, err := tx.ExecContext(ctx, advance+table, table); err != nil {
			return err
		}
	}
	return nil
}
