package textio

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"
	"slices"
	"strings"
)

// Row is a row of a table. Its cells are trimmed, and at least one has content.
type Row struct {
	Line  int
	Cells []string
	// Separator is what stood between the cells, if they come from a text.
	Separator rune
}

// Cell returns the cell in a column, or "" if the row ends before it.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

const (
	sampleBytes = 256 << 10
	sampleRows  = 50
	// MaxRow is the longest row of a table or line of a stream, in bytes.
	MaxRow = 4 << 20
)

// Rows splits decoded text of any size into rows, leaving out empty ones. It
// ends with its first error.
//
// The separator is a tab, comma, semicolon or bar: the one that an opening
// "sep=" line names, or else the one under which the first rows have the most
// cells that recognise accepts. Counting separators alone would be misled by
// URLs, which are full of them.
func Rows(r io.Reader, recognise func(cell string) bool) iter.Seq2[Row, error] {
	return rows(r, 0, recognise)
}

// RowsWithoutComments is [Rows] for a table in which a line that starts with "#" is always a comment.
func RowsWithoutComments(r io.Reader, recognise func(cell string) bool) iter.Seq2[Row, error] {
	return rows(r, '#', recognise)
}

// RowsSplitAt is [RowsWithoutComments] for a table whose separator is known.
func RowsSplitAt(r io.Reader, separator rune) iter.Seq2[Row, error] {
	return split(r, separator, '#')
}

func rows(r io.Reader, comment rune, recognise func(cell string) bool) iter.Seq2[Row, error] {
	buffered := bufio.NewReaderSize(r, sampleBytes)
	sample, err := buffered.Peek(sampleBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return func(yield func(Row, error) bool) { yield(Row{}, err) }
	}
	first, _, _ := bytes.Cut(sample, []byte("\n"))
	if len(first) == 5 && bytes.EqualFold(first[:4], []byte("sep=")) {
		separator := rune(first[4])
		_, _ = buffered.Discard(len(first)) // they are in the buffer
		return split(buffered, separator, comment)
	}
	return split(buffered, guessSeparator(sample, comment, recognise), comment)
}

// guessSeparator returns the separator under which the sample's first rows have the most recognised cells.
func guessSeparator(sample []byte, comment rune, recognise func(cell string) bool) rune {
	best, bestScore := ',', -1
	for _, separator := range "\t,;|" {
		var score, count int
		splits := false
		for row, err := range split(bytes.NewReader(sample), separator, comment) {
			count++
			if err != nil || count > sampleRows {
				break
			}
			splits = splits || len(row.Cells) > 1
			for _, cell := range row.Cells {
				if recognise(cell) {
					score++
				}
			}
		}
		// A separator that occurs nowhere must not win a tie.
		if score > bestScore && splits {
			best, bestScore = separator, score
		}
	}
	return best
}

// recorder keeps the bytes that have been read for the current row.
type recorder struct {
	io.Reader
	kept  []byte
	start int64 // the offset of kept
}

func (r *recorder) Read(p []byte) (int, error) {
	if len(r.kept) > MaxRow {
		return 0, &TooLargeError{MaxRow}
	}
	n, err := r.Reader.Read(p)
	r.kept = append(r.kept, p[:n]...)
	return n, err
}

// take returns what was read up to an offset, and forgets it.
func (r *recorder) take(offset int64) []byte {
	taken := r.kept[:offset-r.start]
	r.kept = r.kept[len(taken):]
	r.start = offset
	return taken
}

// spreadsheetErrors are what a spreadsheet shows, and saves as CSV, in place of a value.
const spreadsheetErrors = `#REF!|#VALUE!|#DIV/0!|#NAME\?|#NUM!|#NULL!|#SPILL!|#CALC!`

var (
	spreadsheetError = regexp.MustCompile(`^(` + spreadsheetErrors + `|#{5,})$`)
	errorAsComment   = regexp.MustCompile(`(?m)^(` + spreadsheetErrors + `|#N/A)([,;|\t]|$)`)
)

// IsSpreadsheetError reports whether a cell is such as #REF!, or the #### of a column that was too narrow.
func IsSpreadsheetError(cell string) bool {
	return strings.HasPrefix(cell, "#") && spreadsheetError.MatchString(cell)
}

func split(r io.Reader, separator, comment rune) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		input := &recorder{Reader: r}
		reader := csv.NewReader(input)
		reader.Comma = separator
		reader.Comment = comment
		reader.FieldsPerRecord = -1 // rows may differ in width
		reader.TrimLeadingSpace = separator != '\t'
		line := 0
		for {
			cells, err := reader.Read()
			read := input.take(reader.InputOffset())
			if comment != 0 && bytes.IndexByte(read, '#') >= 0 && errorAsComment.Match(read) {
				found := errorAsComment.FindSubmatch(read)[1]
				yield(Row{}, fmt.Errorf("a row after line %d starts with the spreadsheet's error %s", line, found))
				return
			}
			_, tooLarge := errors.AsType[*TooLargeError](err)
			parseErr, malformed := errors.AsType[*csv.ParseError](err)
			switch {
			case errors.Is(err, io.EOF):
				return
			case malformed:
				line = parseErr.StartLine
				cells, err = splitLazily(string(read), parseErr, separator)
			case tooLarge:
				err = fmt.Errorf("the row after line %d cannot be read: %w; is a quoted cell not closed?", line, err)
			case err == nil:
				line, _ = reader.FieldPos(0)
			}
			row := NewRow(line, cells)
			row.Separator = separator
			if err != nil {
				yield(row, err)
				return
			}
			if len(row.Cells) > 0 && !yield(row, nil) {
				return
			}
		}
	}
}

// splitLazily accepts a quotation mark inside an unquoted cell, as in 5" disk.
// Doing so for the whole file would let an unclosed quote swallow rows.
func splitLazily(read string, cause *csv.ParseError, separator rune) ([]string, error) {
	if !errors.Is(cause.Err, csv.ErrBareQuote) || cause.Line != cause.StartLine {
		return nil, fmt.Errorf(`line %d: a quoted cell is not closed, or text follows its closing "`, cause.StartLine)
	}
	read = strings.TrimSuffix(read, "\n")
	line := read[strings.LastIndexByte(read, '\n')+1:]
	reader := csv.NewReader(strings.NewReader(line))
	reader.Comma = separator
	reader.LazyQuotes = true
	return reader.Read()
}

// NewRow trims the cells, and leaves out the empty ones at the end.
func NewRow(line int, cells []string) Row {
	end := 0
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
		if cells[i] != "" {
			end = i + 1
		}
	}
	return Row{Line: line, Cells: cells[:end]}
}

// asFormula is how a spreadsheet is made to keep leading zeros.
var asFormula = regexp.MustCompile(`^="([^"]*)"$`)

var blanks = []string{"-", "--", "n/a", "#n/a", "nan", "null"}

// Value returns what a cell says, which is "" for the usual ways to say nothing.
func Value(cell string) string {
	if strings.HasPrefix(cell, "=") {
		cell = asFormula.ReplaceAllString(cell, "$1")
	}
	isName := cell == "Nan" || cell == "Null"
	if len(cell) <= len("#n/a") && !isName && slices.Contains(blanks, strings.ToLower(cell)) {
		return ""
	}
	return cell
}

// Check refuses a row from a [Stream] that is not Unicode, or is wider than its header.
func (r Row) Check(header int) error {
	if err := Unicode(strings.Join(r.Cells, ",")); err != nil {
		return err
	}
	if len(r.Cells) > header {
		return fmt.Errorf("it has %d cells and the header %d; does a cell with a separator in it lack its quotes?",
			len(r.Cells), header)
	}
	return nil
}
