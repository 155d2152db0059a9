package store

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/datagate/datagate/internal/testing/testenv"
)

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if (err == nil) != (text == "") || err != nil && !strings.Contains(err.Error(), text) {
		t.Errorf("error %v, want %q", err, text)
	}
}

func TestCheck(t *testing.T) {
	folder := t.TempDir()
	for _, test := range []struct{ name, database, want string }{
		{"a new file", filepath.Join(folder, "new.db"), ""},
		{"a URL", "postgresql://u:secret@db.example/gate", ""},
		{"a folder", folder, "is a folder"},
		{"a missing folder", filepath.Join(folder, "no", "new.db"), "there is no folder"},
		{"keywords", "host=db.example password=secret", "write PostgreSQL's settings as postgres://"},
		{"another database", "mysql://u:secret@db.example/gate", "not a mysql:// URL"},
		{"a broken URL", "postgres://u:secret@db.example:port/gate", "is not of the form"},
	} {
		t.Run(test.name, func(t *testing.T) {
			err := Check(test.database)
			wantError(t, err, test.want)
			if err != nil && strings.Contains(err.Error(), "secret") {
				t.Errorf("the password is in %q", err)
			}
		})
	}
}

func TestDescribe(t *testing.T) {
	want(t, "a URL", Describe("postgres://u:secret@db.example/gate"), "the PostgreSQL database gate at db.example")
	want(t, "a file", Describe("gate.db"), "the SQLite file gate.db")
}

func TestOnlyOneGatewayClaimsAFile(t *testing.T) {
	database := testenv.SQLite(t)
	release := must(Claim(database))
	_, err := Claim(database)
	wantError(t, err, "another gateway serves")
	check(t, release())
	check(t, must(Claim(database))())
}

func TestOpenCurrentMigratesNothing(t *testing.T) {
	atFormat := func(format int64) func(*testing.T, string) {
		return func(t *testing.T, database string) {
			s := must(connect(database))
			defer s.Close()
			check(t, s.migrateTo(t.Context(), format))
		}
	}
	for _, test := range []struct {
		name    string
		prepare func(t *testing.T, database string)
		want    string
	}{
		{"no file", func(*testing.T, string) {}, "there is no database at"},
		{"an empty file", func(t *testing.T, path string) { check(t, os.WriteFile(path, nil, 0o600)) }, "no gateway has"},
		{"an earlier format", atFormat(1), "from an earlier release"},
		{"the current format", atFormat(Format()), ""},
	} {
		t.Run(test.name, func(t *testing.T) {
			database := testenv.SQLite(t)
			test.prepare(t, database)
			s, err := OpenCurrent(t.Context(), database)
			wantError(t, err, test.want)
			if err == nil {
				check(t, s.Ping(t.Context()))
				check(t, s.Close())
			}
		})
	}
}
