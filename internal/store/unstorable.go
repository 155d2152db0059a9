package store

import (
	"encoding/json"
	"errors"
	"slices"

	"github.com/jackc/pgx/v5/pgconn"
	"modernc.org/sqlite"
	sqlitecodes "modernc.org/sqlite/lib"

	"github.com/datagate/datagate/internal/catalog"
)

// Is makes an error that a value caused, and not the database's condition, a [catalog.ErrUnstorable].
func (e *Error) Is(target error) bool {
	return target == catalog.ErrUnstorable && isAboutValues(e.cause)
}

func isAboutValues(err error) bool {
	if postgres, ok := errors.AsType[*pgconn.PgError](err); ok {
		// The classes are data exceptions, broken constraints and exceeded limits.
		return slices.Contains([]string{"22", "23", "54"}, postgres.Code[:min(2, len(postgres.Code))])
	}
	if lite, ok := errors.AsType[*sqlite.Error](err); ok {
		primary := lite.Code() & 0xff
		return primary == sqlitecodes.SQLITE_CONSTRAINT || primary == sqlitecodes.SQLITE_TOOBIG
	}
	_, unsupported := errors.AsType[*json.UnsupportedValueError](err)
	_, unwritable := errors.AsType[*json.MarshalerError](err)
	return unsupported || unwritable
}
