// Package output writes other people's text so that it stays text: on a terminal, in JSON and in a spreadsheet.
package output

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
)

// JSON writes a value as indented JSON, in which <, > and & stay as they are.
func JSON[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// Printable replaces each character that cannot be printed by its code, as in
// <U+001B>, so that other people's text cannot steer a terminal.
func Printable(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		return text
	}
	var b strings.Builder
	for _, r := range text {
		if unicode.IsPrint(r) {
			b.WriteRune(r)
		} else {
			fmt.Fprintf(&b, "<%U>", r)
		}
	}
	return b.String()
}

// Spreadsheet writes rows as CSV in which no cell is a formula. It changes the cells in place.
func Spreadsheet(w io.Writer, rows [][]string) error {
	for _, row := range rows {
		for i, cell := range row {
			_, err := strconv.Atoi(cell)
			isPlainNumber := err == nil && cell[0] != '+' // so a negative number stays a number
			if !isPlainNumber {
				row[i] = escapeFormula(Printable(cell))
			}
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// formulasAfterSemicolon is for spreadsheets that split cells at semicolons, where a formula may start after each.
var formulasAfterSemicolon = strings.NewReplacer(";=", ";'=", ";+", ";'+", ";-", ";'-", ";@", ";'@")

// escapeFormula keeps a spreadsheet from taking a cell for a formula.
func escapeFormula(cell string) string {
	if start := strings.TrimLeft(cell, " "); start != "" && strings.ContainsRune("=+-@", rune(start[0])) {
		cell = "'" + cell
	}
	return formulasAfterSemicolon.Replace(cell)
}
