package testenv

import (
	"context"
	"crypto/rand"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
)

// chosenDatabase is "postgres" for a run of the tests without SQLite.
const chosenDatabase = "DATAGATE_TEST_DATABASE"

// Database returns a new database of the kind that this run of the tests is on.
func Database(t testing.TB) string {
	t.Helper()
	if os.Getenv(chosenDatabase) == "postgres" {
		return Postgres(t)
	}
	return SQLite(t)
}

// EachDatabase runs test on an empty SQLite and on an empty PostgreSQL
// database, each given as the value of the "database" setting.
func EachDatabase(t *testing.T, test func(t *testing.T, database string)) {
	t.Helper()
	if os.Getenv(chosenDatabase) == "postgres" {
		t.Run("postgres", func(t *testing.T) { test(t, Postgres(t)) })
		return
	}
	t.Run("sqlite", func(t *testing.T) { test(t, SQLite(t)) })
	t.Run("postgres", func(t *testing.T) { test(t, Postgres(t)) })
}

// SQLite returns the path for a new database that ends with the test.
func SQLite(t testing.TB) string {
	t.Helper()
	return filepath.Join(t.TempDir(), "datagate.db")
}

// Postgres returns the URL of a new database that ends with the test.
func Postgres(t testing.TB) string {
	t.Helper()
	Slow(t)
	server := os.Getenv("DATAGATE_TEST_POSTGRES")
	if server == "" {
		Missing(t, "PostgreSQL (set DATAGATE_TEST_POSTGRES to the URL of a user who may create databases)")
	}
	address, err := url.Parse(server)
	if err != nil {
		t.Fatalf("DATAGATE_TEST_POSTGRES: %v", err)
	}
	run := func(statement string) {
		ctx := context.WithoutCancel(t.Context())
		conn, err := pgx.Connect(ctx, server)
		if err != nil {
			t.Fatal(err)
		}
		defer conn.Close(ctx)
		if _, err := conn.Exec(ctx, statement); err != nil {
			t.Fatal(err)
		}
	}
	name := "datagate_test_" + strings.ToLower(rand.Text())
	run("CREATE DATABASE " + name)
	t.Cleanup(func() { run("DROP DATABASE " + name + " WITH (FORCE)") })
	address.Path = "/" + name
	return address.String()
}
