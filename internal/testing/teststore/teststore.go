// Package teststore opens empty databases for tests.
package teststore

import (
	"context"
	"os"
	"path/filepath"
	"sync"

	"github.com/datagate/datagate/internal/store"
)

// emptySQLite is the content of a database that has been migrated, and holds nothing.
var emptySQLite = sync.OnceValues(func() ([]byte, error) {
	folder, err := os.MkdirTemp("", "datagate-test-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "empty.db")
	db, err := store.Open(context.Background(), path)
	if err != nil {
		return nil, err
	}
	if err := db.Close(); err != nil {
		return nil, err
	}
	return os.ReadFile(path)
})

// OpenEmpty opens a new database. An SQLite file starts as a copy, since migrating takes longer than most tests.
func OpenEmpty(ctx context.Context, database string) (*store.Store, error) {
	if filepath.IsAbs(database) {
		content, err := emptySQLite()
		if err != nil {
			return nil, err
		}
		if err := os.WriteFile(database, content, 0o600); err != nil {
			return nil, err
		}
	}
	return store.Open(ctx, database)
}
