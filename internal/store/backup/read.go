package backup

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

// maxLine is far above the largest row, which is a record or a network's stations.
const maxLine = 256 << 20

// ErrDamaged reports a backup that is not as it was written.
var ErrDamaged = errors.New("the backup is truncated or altered")

var errNoBackup = errors.New("it is not a datagate backup, or its start is damaged")

// Read passes each row to visit, which may be nil. Only a nil error means that what it was given is sound.
func Read(r io.Reader, visit func(table *Table, row []any) error) (header Header, rows int64, _ error) {
	unpacked, err := gzip.NewReader(r)
	if err != nil {
		return header, 0, errNoBackup
	}
	lines := bufio.NewScanner(unpacked)
	lines.Buffer(nil, maxLine)
	if !lines.Scan() {
		return header, 0, errNoBackup
	}
	if err := json.Unmarshal(lines.Bytes(), &header); err != nil || header.Layout < 1 || header.Format < 1 {
		return header, 0, errNoBackup
	}
	if header.Layout > layout {
		return header, 0, fmt.Errorf(
			"it is from a newer datagate, %.40s; restore it with that release or a later one", header.Release)
	}
	digest := sha256.New()
	table := &Table{}
	for number := 2; ; number++ {
		digest.Write(lines.Bytes())
		digest.Write([]byte("\n"))
		if !lines.Scan() {
			return header, rows, fmt.Errorf("%w: it ends at line %d, without its seal", ErrDamaged, number)
		}
		row, next, end, err := parseLine(lines.Bytes(), table)
		switch {
		case err != nil:
			return header, rows, fmt.Errorf("%w: line %d cannot be read", ErrDamaged, number)
		case row != nil:
			rows++
			if visit != nil {
				err = visit(table, row)
			}
		case next.Name != "":
			table = &next
		default:
			matches := end == trailer{Rows: rows, SHA256: hex.EncodeToString(digest.Sum(nil))}
			hasMore := lines.Scan()
			if !matches || hasMore || lines.Err() != nil {
				return header, rows, fmt.Errorf("%w: its content does not match its seal", ErrDamaged)
			}
			return header, rows, nil
		}
		if err != nil {
			return header, rows, err
		}
	}
}

func parseLine(line []byte, table *Table) (row []any, _ Table, _ trailer, err error) {
	var object struct {
		Table
		trailer
	}
	if bytes.HasPrefix(line, []byte("[")) {
		row, err = parseRow(line, table)
	} else {
		err = json.Unmarshal(line, &object)
	}
	return row, object.Table, object.trailer, err
}

func parseRow(line []byte, table *Table) (row []any, err error) {
	var cells []json.RawMessage
	if err := json.Unmarshal(line, &cells); err != nil || len(cells) != len(table.Columns) || len(cells) == 0 {
		return nil, ErrDamaged
	}
	row = make([]any, len(cells))
	for i := 0; i < len(cells) && err == nil; i++ {
		kind := table.Columns[i].Type
		switch {
		case string(cells[i]) == "null":
		case kind == Integer:
			row[i], err = cell[int64](cells[i])
		case kind == Boolean:
			row[i], err = cell[bool](cells[i])
		case kind == Bytes:
			row[i], err = cell[[]byte](cells[i])
		default:
			row[i], err = cell[string](cells[i])
		}
	}
	return row, err
}

func cell[T any](encoded []byte) (value T, err error) {
	err = json.Unmarshal(encoded, &value)
	return value, err
}
