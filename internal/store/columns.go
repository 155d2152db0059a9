package store

import (
	"database/sql/driver"
	"encoding/json"
	"fmt"
	"strings"
	"time"
)

// instant reads a column of microseconds into a time.
type instant struct{ target *time.Time }

func (i instant) Scan(value any) error {
	microseconds, ok := value.(int64)
	if !ok {
		return fmt.Errorf("a time is stored as %T", value)
	}
	if microseconds != 0 {
		*i.target = time.UnixMicro(microseconds).UTC()
	}
	return nil
}

// document reads and writes a column of JSON.
type document[T any] struct{ target *T }

func asJSON[T any](target *T) document[T] { return document[T]{target} }

func (d document[T]) Value() (driver.Value, error) {
	encoded, err := json.Marshal(d.target)
	return string(encoded), err
}

func (d document[T]) Scan(value any) error {
	encoded, ok := value.(string)
	if !ok {
		return fmt.Errorf("JSON is stored as %T", value)
	}
	return json.Unmarshal([]byte(encoded), d.target)
}

// storable replaces NUL and invalid UTF-8, which PostgreSQL would refuse. Use it for text from outside.
func storable(text string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(text, "\ufffd"), "\x00", "\ufffd")
}
