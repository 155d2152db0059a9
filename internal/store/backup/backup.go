// Package backup is the file that holds a whole database, whichever kind that
// is. Its form is in docs/backups.md, and what a release has written every later one reads.
package backup

import (
	"bufio"
	"compress/gzip"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"hash"
	"io"
	"time"
)

// layout is the version of the file's own structure, as opposed to that of the tables in it.
const layout = 1

// Header is the first line.
type Header struct {
	Layout int `json:"datagate_backup"`
	// Format is the version of the database's schema.
	Format    int64     `json:"format"`
	Release   string    `json:"release"`
	CreatedAt time.Time `json:"created_at"`
}

// Table is the line before a table's rows.
type Table struct {
	Name    string   `json:"table"`
	Columns []Column `json:"columns"`
}

// Column gives the type of one value of each row. Any value may also be nil.
type Column struct {
	Name string `json:"name"`
	Type Type   `json:"type"`
}

// Type is an int64, a bool, a string or a []byte.
type Type string

// The types.
const (
	Integer Type = "integer"
	Boolean Type = "boolean"
	Text    Type = "text"
	Bytes   Type = "bytes"
)

// trailer is the last line. Its digest is of all the lines before it.
type trailer struct {
	Rows   int64  `json:"rows"`
	SHA256 string `json:"sha256"`
}

// Writer writes a backup, which is whole only once it is closed.
type Writer struct {
	// Rows counts those written.
	Rows int64

	packed   *gzip.Writer
	buffered *bufio.Writer
	digest   hash.Hash
	lines    *json.Encoder
}

// NewWriter returns a writer that is still to get its header.
func NewWriter(out io.Writer) *Writer {
	w := &Writer{packed: gzip.NewWriter(out), digest: sha256.New()}
	w.buffered = bufio.NewWriterSize(w.packed, 64<<10)
	w.lines = json.NewEncoder(io.MultiWriter(w.buffered, w.digest))
	w.lines.SetEscapeHTML(false)
	return w
}

// Begin writes the header.
func (w *Writer) Begin(header Header) error {
	header.Layout = layout
	return w.lines.Encode(header)
}

// Table starts a table.
func (w *Writer) Table(table Table) error { return w.lines.Encode(table) }

// Row adds to the current table.
func (w *Writer) Row(values []any) error {
	w.Rows++
	return w.lines.Encode(values)
}

// Close seals the backup.
func (w *Writer) Close() error {
	if err := w.lines.Encode(trailer{w.Rows, hex.EncodeToString(w.digest.Sum(nil))}); err != nil {
		return err
	}
	if err := w.buffered.Flush(); err != nil {
		return err
	}
	return w.packed.Close()
}
