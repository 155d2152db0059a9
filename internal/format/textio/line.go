package textio

import (
	"strings"
	"unicode"
)

// OneLine returns text with one space for each run of white space, control characters
// and the marks that would reorder the text around it.
func OneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool {
		reorders := r > unicode.MaxASCII && unicode.Is(unicode.Bidi_Control, r)
		return unicode.IsSpace(r) || unicode.IsControl(r) || reorders
	}), " ")
}
