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

// JSON writes a value for a program.
func JSON[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// Printable keeps other people's text from steering a terminal.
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

// Spreadsheet writes rows as CSV in which no cell is a formula.
func Spreadsheet(w io.Writer, rows [][]string) error {
	for _, row := range rows {
		for i, cell := range row {
			if _, err := strconv.Atoi(cell); err != nil || cell[0] == '+' { // a negative number stays one
				row[i] = inert(Printable(cell))
			}
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// formulas start a cell, also where a spreadsheet splits cells at semicolons.
var formulas = strings.NewReplacer(";=", ";'=", ";+", ";'+", ";-", ";'-", ";@", ";'@")

// inert keeps a spreadsheet from taking a cell for a formula.
func inert(cell string) string {
	if start := strings.TrimLeft(cell, " "); start != "" && strings.ContainsRune("=+-@", rune(start[0])) {
		cell = "'" + cell
	}
	return formulas.Replace(cell)
}
