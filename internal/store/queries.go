package store

import (
	"context"
	"database/sql"
	"slices"
	"strconv"
	"strings"
)

type querier interface {
	QueryContext(ctx context.Context, query string, arguments ...any) (*sql.Rows, error)
}

// collect runs a query and reads each row with scan.
func collect[T any](
	ctx context.Context, db querier, scan func(*sql.Rows, *T) error, query string, arguments ...any,
) ([]T, error) {
	rows, err := db.QueryContext(ctx, query, arguments...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	var all []T
	for rows.Next() {
		var value T
		if err := scan(rows, &value); err != nil {
			return nil, err
		}
		all = append(all, value)
	}
	return all, rows.Err()
}

// collectIn is [collect] for a query that ends in "IN ", and any number of values.
func collectIn[T any](
	ctx context.Context, s *Store, scan func(*sql.Rows, *T) error, query string, values []string,
) ([]T, error) {
	var all []T
	for chunk := range slices.Chunk(values, 250) {
		found, err := collect(ctx, s.reader, scan, query+s.placeholders(1, len(chunk)), arguments(chunk)...)
		if err != nil {
			return nil, err
		}
		all = append(all, found...)
	}
	return all, nil
}

// insert writes rows into a table, given with its columns, several to a statement.
func (s *Store) insert(ctx context.Context, tx *sql.Tx, table string, rows [][]any, ending string) error {
	if len(rows) == 0 {
		return nil
	}
	statement := func(count int) string {
		return `INSERT INTO ` + table + ` VALUES ` + s.placeholders(count, len(rows[0])) + ending
	}
	// Parsing is much of SQLite's work, so it runs one short statement again and again.
	const short = 10
	if !s.postgres && len(rows) >= 2*short {
		prepared, err := tx.PrepareContext(ctx, statement(short))
		if err != nil {
			return err
		}
		defer prepared.Close()
		for ; len(rows) > short; rows = rows[short:] {
			if _, err := prepared.ExecContext(ctx, slices.Concat(rows[:short]...)...); err != nil {
				return err
			}
		}
	}
	for chunk := range slices.Chunk(rows, 50) {
		if _, err := tx.ExecContext(ctx, statement(len(chunk)), slices.Concat(chunk...)...); err != nil {
			return err
		}
	}
	return nil
}

// placeholders returns "($1,$2),($3,$4)" for two rows of two columns. SQLite
// gets "?" instead, because its driver looks each numbered one up by name.
func (s *Store) placeholders(rows, columns int) string {
	var b strings.Builder
	for i := range rows * columns {
		switch {
		case i == 0:
			b.WriteString("(")
		case i%columns == 0:
			b.WriteString("),(")
		default:
			b.WriteString(",")
		}
		if s.postgres {
			b.WriteString("$" + strconv.Itoa(i+1))
		} else {
			b.WriteString("?")
		}
	}
	return b.String() + ")"
}
