package store

import (
	"cmp"
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"github.com/riverqueue/river/riverdriver/riversqlite"
	_ "modernc.org/sqlite" // the "sqlite" driver
)

// Open opens a SQLite file, creating it if need be, or a postgres:// URL, and
// brings its schema up to date.
func Open(ctx context.Context, database string) (*Store, error) {
	s, err := connect(database)
	if err != nil {
		return nil, err
	}
	if err := s.InTurn(ctx, "migrate", s.migrate); err != nil {
		return nil, errors.Join(fmt.Errorf("preparing the database: %w", err), s.Close())
	}
	return s, nil
}

// Claim keeps a second gateway from serving a SQLite file, since neither would hear of the other's changes.
func Claim(database string) (release func() error, _ error) {
	if !isFile(database) {
		return func() error { return nil }, nil
	}
	lock := flock.New(database + "-lock")
	if taken, err := lock.TryLock(); err != nil {
		return nil, fmt.Errorf("opening the database: %w", err)
	} else if !taken {
		return nil, fmt.Errorf("another gateway serves %s; replicas need PostgreSQL", database)
	}
	return lock.Close, nil
}

// OpenAsItIs opens a database that a gateway has made, and migrates nothing.
func OpenAsItIs(ctx context.Context, database string) (*Store, error) {
	if IsMissing(database) {
		return nil, fmt.Errorf("there is no database at %s; name it with --database or --config", database)
	}
	s, err := connect(database)
	if err != nil {
		return nil, err
	}
	format, err := s.format(ctx, s.reader)
	if err == nil && format == 0 {
		err = errors.New("no gateway has used it yet")
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("reading the database: %w", err), s.Close())
	}
	return s, nil
}

// OpenCurrent is [OpenAsItIs] for a database that needs no migration.
func OpenCurrent(ctx context.Context, database string) (*Store, error) {
	s, err := OpenAsItIs(ctx, database)
	if err != nil {
		return nil, err
	}
	format, err := s.format(ctx, s.reader)
	if err == nil && format < Format() {
		err = errors.New("the database is from an earlier release; " +
			"serve it once, or restore a backup of it into a new one")
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func connect(database string) (s *Store, err error) {
	if isFile(database) {
		s, err = openSQLite(database)
	} else {
		s, err = openPostgres(database)
	}
	if err != nil {
		return nil, fmt.Errorf("opening the database: %w", err)
	}
	return s, nil
}

func openSQLite(path string) (*Store, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	// It holds maintainers' addresses, so it is for its owner alone.
	if _, err := os.Stat(path); err != nil {
		if err := os.WriteFile(path, nil, 0o600); err != nil {
			return nil, err
		}
	}
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}
	name := address.String() + "?_pragma=busy_timeout(10000)"
	// An acknowledged link must survive a power cut, hence synchronous(FULL).
	const writing = "&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)&_pragma=foreign_keys(1)&_txlock=immediate"
	writer, err := sql.Open("sqlite", name+writing)
	if err != nil {
		return nil, err
	}
	writer.SetMaxOpenConns(1)
	reader, err := sql.Open("sqlite", name+"&_pragma=query_only(1)")
	if err != nil {
		return nil, errors.Join(err, writer.Close())
	}
	reader.SetMaxOpenConns(8)
	reader.SetMaxIdleConns(8)
	return &Store{writer: writer, reader: reader, queue: riversqlite.New(writer)}, nil
}

func openPostgres(address string) (*Store, error) {
	config, err := parseURL(address)
	if err != nil {
		return nil, err
	}
	config.ConnectTimeout = cmp.Or(config.ConnectTimeout, 5*time.Second)
	config.RuntimeParams["application_name"] = cmp.Or(config.RuntimeParams["application_name"], "datagate")
	pool := stdlib.OpenDB(*config)
	pool.SetMaxOpenConns(16)
	pool.SetMaxIdleConns(16)
	pool.SetConnMaxIdleTime(time.Minute)
	return &Store{
		writer: pool, reader: pool, postgres: true, queue: riverdatabasesql.New(pool),
		config: config, locks: stdlib.OpenDB(*config), replica: rand.Text(),
	}, nil
}
