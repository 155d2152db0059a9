package record

import (
	"cmp"
	"strings"
)

// FoldID returns the same text for the spellings of an archive's own id that a
// spreadsheet makes of each other: 00928, 928 and 928.0, in any letter case.
func FoldID(id string) string {
	id = wholeNumber.ReplaceAllString(strings.ToLower(strings.TrimSpace(id)), "$1")
	if id == "" || strings.Trim(id, "0123456789") != "" {
		return id
	}
	return cmp.Or(strings.TrimLeft(id, "0"), "0")
}
