package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/jackc/pgx/v5"
)

// isFile reports whether a database's name is that of a SQLite file.
func isFile(database string) bool { return !strings.Contains(database, "://") }

// IsMissing reports whether a database is a file that is not there.
func IsMissing(database string) bool {
	_, err := os.Stat(database)
	return isFile(database) && errors.Is(err, fs.ErrNotExist)
}

// Describe returns a database's name without any password.
func Describe(database string) string {
	if config, err := parseURL(database); err == nil {
		return fmt.Sprintf("the PostgreSQL database %s at %s", config.Database, config.Host)
	}
	return "the SQLite file " + database
}

var keywordForm = regexp.MustCompile(`(^|\s)(host|dbname|user)=`)

// Check returns what is wrong with a database's name, without opening it.
func Check(database string) error {
	if !isFile(database) {
		_, err := parseURL(database)
		return err
	}
	if keywordForm.MatchString(database) {
		return errors.New("write PostgreSQL's settings as postgres://user:password@host:port/name")
	}
	if info, err := os.Stat(database); err == nil && info.IsDir() {
		return fmt.Errorf("%s is a folder; name a file in it", database)
	}
	if folder := filepath.Dir(database); IsMissing(folder) {
		return fmt.Errorf("there is no folder %s", folder)
	}
	return nil
}

func parseURL(address string) (*pgx.ConnConfig, error) {
	if scheme, _, _ := strings.Cut(address, "://"); scheme != "postgres" && scheme != "postgresql" {
		return nil, fmt.Errorf("it must be a file or a postgres:// URL, not a %.20s:// URL", scheme)
	}
	config, err := pgx.ParseConfig(address)
	if err != nil {
		// pgx's message repeats the URL, and cannot always find the password in it.
		return nil, errors.New("its URL is not of the form postgres://user:password@host:port/name")
	}
	return config, nil
}
