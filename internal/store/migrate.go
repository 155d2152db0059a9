package store

import (
	"context"
	"embed"
	"fmt"
	"io/fs"
	"log/slog"
	"slices"

	"github.com/pressly/goose/v3"
	"github.com/riverqueue/river/rivermigrate"
)

//go:embed migrations
var migrations embed.FS

// Format returns the newest format of the database, which is the number of migrations.
func Format() int64 {
	files, _ := migrations.ReadDir("migrations/sqlite")
	return int64(len(files))
}

func checkFormat(format int64) error {
	if format > Format() {
		return fmt.Errorf("it has format %d, from a newer datagate; "+
			"this one reads up to format %d, so run that release or a later one", format, Format())
	}
	return nil
}

func (s *Store) tableNames(ctx context.Context, db querier) ([]string, error) {
	if s.postgres {
		return collect(ctx, db, scanOne[string],
			`SELECT tablename::text FROM pg_tables WHERE schemaname = current_schema()`)
	}
	return collect(ctx, db, scanOne[string], `SELECT name FROM sqlite_schema WHERE type = 'table'`)
}

// format returns the database's format, which is zero for a new one, and refuses one that is too new.
func (s *Store) format(ctx context.Context, db querier) (int64, error) {
	names, err := s.tableNames(ctx, db)
	if err != nil || !slices.Contains(names, goose.DefaultTablename) {
		return 0, err
	}
	newest, err := collect(ctx, db, scanOne[int64], `SELECT coalesce(max(version_id), 0) FROM `+goose.DefaultTablename)
	if err != nil {
		return 0, err
	}
	return newest[0], checkFormat(newest[0])
}

func (s *Store) migrateTo(ctx context.Context, format int64) error {
	dialect, folder := goose.DialectSQLite3, "migrations/sqlite"
	if s.postgres {
		dialect, folder = goose.DialectPostgres, "migrations/postgres"
	}
	files, err := fs.Sub(migrations, folder)
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(dialect, s.writer, files, goose.WithDisableGlobalRegistry(true))
	if err != nil {
		return err
	}
	_, err = provider.UpTo(ctx, format)
	return err
}

func (s *Store) migrate(ctx context.Context) error {
	if _, err := s.format(ctx, s.writer); err != nil {
		return err
	}
	if err := s.migrateTo(ctx, Format()); err != nil {
		return err
	}
	queue, err := rivermigrate.New(s.queue, &rivermigrate.Config{Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		return err
	}
	if _, err := queue.Migrate(ctx, rivermigrate.DirectionUp, nil); err != nil {
		return err
	}
	return s.Catalog().reindexIfDue(ctx)
}
