// Package table reads a table in whichever format it was saved: CSV and its kin,
// xlsx, VOTable, ECSV or FITS. It gives rows of text, and says what the file
// states about each column. What the columns mean is for its callers to know.
package table

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"

	"github.com/datagate/datagate/internal/format/textio"
)

// Limits on the formats that are held in memory. Text and ECSV are read row by row, and have none of them.
const (
	// MaxSize is for a file, and for all that it unpacks to, in bytes.
	MaxSize = 256 << 20
	// MaxColumns and MaxCells are for a workbook's sheet, in which a cell can be far from all others.
	MaxColumns = 2000
	MaxCells   = 10_000_000
)

// Format is a way to save a table.
type Format int

// The formats.
const (
	// Text is also the format of anything that is no table at all.
	Text Format = iota
	Workbook
	VOTable
	ECSV
	FITS
	// OtherSpreadsheet is one that is not read, such as .xls.
	OtherSpreadsheet
)

// Options settle what a file leaves open.
type Options struct {
	// Encoding is that of text which is not Unicode.
	Encoding string
	// Sheet chooses among the tables of one file, by name or by number from 1.
	Sheet string
	// Recognise accepts the cells that the caller expects, such as its headings.
	// They show which separator is the right one, and which sheet.
	Recognise func(cell string) bool
	// Comments means that a row which starts with "#" is always a comment.
	Comments bool
	// MaxSize, unless zero, takes the place of the constant.
	MaxSize int64
	// Warn is told what concerns the whole file. It may be nil.
	Warn func(warning string)
}

// StartSize is how much of a file [Detect] needs, in bytes.
const StartSize = 16 << 10

var (
	ecsvStart   = regexp.MustCompile(`^#\s*%ECSV`)
	xmlRoot     = regexp.MustCompile(`(?s)^(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>)*<([\w.:-]+)`)
	votableRoot = regexp.MustCompile(`(?i)^(\w+:)?VOTABLE$`)
)

// Detect recognises a format by the start of a file.
func Detect(start []byte) Format {
	switch {
	case bytes.HasPrefix(start, []byte("PK\x03\x04")):
		return Workbook
	case bytes.HasPrefix(start, []byte("\xd0\xcf\x11\xe0")):
		return OtherSpreadsheet
	case bytes.HasPrefix(start, []byte("SIMPLE  =")):
		return FITS
	}
	// Without its zero bytes, the start of UTF-16 reads as ASCII.
	text := bytes.ReplaceAll(textio.FirstCharacters(start), []byte{0}, nil)
	if ecsvStart.Match(text) {
		return ECSV
	}
	root := xmlRoot.FindSubmatch(text)
	switch {
	case root == nil:
	case votableRoot.Match(root[1]):
		return VOTable
	case string(root[1]) == "Workbook", string(root[1]) == "office:document":
		return OtherSpreadsheet
	}
	return Text
}

// Read returns the rows of a file, plain or gzipped, leaving out empty ones. A
// format that names its columns gives those names as the first row. The rows
// end with their first error.
func Read(r io.Reader, options Options) iter.Seq2[Row, error] {
	if options.Warn == nil {
		options.Warn = func(string) {}
	}
	if options.MaxSize == 0 {
		options.MaxSize = MaxSize
	}
	return func(yield func(Row, error) bool) {
		err := read(r, options, func(row Row) bool { return yield(row, nil) })
		if err != nil {
			yield(Row{}, err)
		}
	}
}

// emitFunc takes a row, and reports whether it wants more.
type emitFunc func(Row) bool

// Peek unpacks a gzipped file up to a limit, and returns a reader of the content with its first [StartSize] bytes.
func Peek(r io.Reader, limit int64) (content *bufio.Reader, start []byte, _ error) {
	content = bufio.NewReaderSize(r, StartSize)
	start, _ = content.Peek(StartSize) // a failure returns with the next read
	if !bytes.HasPrefix(start, []byte("\x1f\x8b")) {
		return content, start, nil
	}
	unpacked, err := gzip.NewReader(content)
	if err != nil {
		return nil, nil, fmt.Errorf("it cannot be unpacked: %w", err)
	}
	content = bufio.NewReaderSize(textio.Limit(unpacked, limit), StartSize)
	start, _ = content.Peek(StartSize)
	return content, start, nil
}

var errOtherSpreadsheet = errors.New("it is an .xls, .xlsb or .ods spreadsheet or one of their kin, or has a " +
	"password, and cannot be read; save it as .xlsx without a password, or as CSV")

func read(r io.Reader, options Options, emit emitFunc) error {
	content, start, err := Peek(r, options.MaxSize)
	if err != nil {
		return err
	}
	format := Detect(start)
	switch format {
	case OtherSpreadsheet:
		return errOtherSpreadsheet
	case Text:
		return readText(content, options, emit)
	case ECSV:
		return readECSV(content, options, emit)
	}
	data, err := textio.ReadAll(content, options.MaxSize)
	if err != nil {
		return err
	}
	switch format {
	case Workbook:
		return readWorkbook(data, options, emit)
	case VOTable:
		return readVOTable(data, options, emit)
	}
	return readFITS(data, options, emit)
}

func readText(r io.Reader, options Options, emit emitFunc) error {
	text, err := textio.Stream(r, options.Encoding)
	if err != nil {
		return err
	}
	split := textio.Rows
	if options.Comments {
		split = textio.RowsWithoutComments
	}
	for row, err := range split(text, options.Recognise) {
		if err != nil {
			return err
		}
		for i, cell := range row.Cells {
			row.Cells[i] = unguard(cell)
		}
		if !emit(Row{Row: row}) {
			break
		}
	}
	return nil
}
