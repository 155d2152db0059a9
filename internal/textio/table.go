package textio

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Row is a row of a table. Its cells are trimmed, and at least one has content.
type Row struct {
	Line  int
	Cells []string
}

// Cell returns the cell in a column, or "" if the row ends before it.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// Table splits text into rows, leaving out empty ones and "#" comments.
//
// The separator is a tab, comma, semicolon or bar: the one that an opening
// "sep=" line names, or else the one under which the first rows have the most
// cells that recognise accepts. Counting separators alone would be misled by
// URLs, which are full of them.
func Table(text Text, recognise func(cell string) bool) ([]Row, error) {
	content := text.Content
	if first, rest, _ := strings.Cut(content, "\n"); len(first) == 5 && strings.EqualFold(first[:4], "sep=") {
		return split("\n"+rest, rune(first[4]), -1)
	}
	const sampleRows = 50
	best, bestScore := ',', -1
	for _, separator := range "\t,;|" {
		rows, _ := split(content, separator, sampleRows)
		score := 0
		for _, row := range rows {
			for _, cell := range row.Cells {
				if recognise(cell) {
					score++
				}
			}
		}
		// A separator that occurs nowhere must not win a tie.
		if score > bestScore && slices.ContainsFunc(rows, func(r Row) bool { return len(r.Cells) > 1 }) {
			best, bestScore = separator, score
		}
	}
	return split(content, best, -1)
}

// split returns up to limit rows, and with an error those before it.
func split(content string, separator rune, limit int) ([]Row, error) {
	reader := csv.NewReader(strings.NewReader(content))
	reader.Comma = separator
	reader.Comment = '#'
	reader.FieldsPerRecord = -1
	reader.TrimLeadingSpace = separator != '\t'
	var rows []Row
	for len(rows) != limit {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if parseErr, ok := errors.AsType[*csv.ParseError](err); ok {
			if cells, err = splitLazily(content[:reader.InputOffset()], parseErr, separator); err == nil {
				rows = appendRow(rows, parseErr.StartLine, cells)
				continue
			}
		}
		if err != nil {
			return rows, err
		}
		line, _ := reader.FieldPos(0)
		rows = appendRow(rows, line, cells)
	}
	return rows, nil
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
	reader.Comma, reader.LazyQuotes = separator, true
	return reader.Read()
}

func appendRow(rows []Row, line int, cells []string) []Row {
	end := 0
	for i := range cells {
		if cells[i] = strings.TrimSpace(cells[i]); cells[i] != "" {
			end = i + 1
		}
	}
	if end == 0 {
		return rows
	}
	return append(rows, Row{line, cells[:end]})
}
