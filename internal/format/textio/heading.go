package textio

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/width"
)

// Heading is a column's name, with all that the table says of how to read the column.
type Heading struct {
	// Text is the heading as the table has it, on one line.
	Text string
	// Name is the text without its brackets.
	Name string
	// Notes are what stands in the brackets, and the unit that the file's format gives.
	// Whoever uses the column must honour or refuse each.
	Notes []string

	// The rest is given only by formats that describe their columns.

	// UCD is the Virtual Observatory's word for what the column holds.
	UCD string
	// Frame is the column's own coordinate system, such as "FK4 B1950".
	Frame string
	// TableFrame is the system of those coordinates in the table that name none.
	TableFrame string
	// TimeNotes hold if the column has dates: a time scale such as "TT", and an origin such as "MJD".
	TimeNotes []string
}

var (
	brackets = regexp.MustCompile(`[(\[{]([^()\[\]{}]*)[)\]}]`)
	// emptyNotes say how to fill in a form, or that there is no unit. They do not change what a cell means.
	emptyNotes = []string{
		"", "-", "--", "---", "*", "required", "mandatory", "optional", "recommended", "if any", "text",
	}
)

// ParseHeading splits a heading such as "RA (J2000) [deg]" into its name and its notes.
func ParseHeading(text string) Heading {
	heading := Heading{Text: OneLine(text)}
	folded := width.Fold.String(heading.Text)
	heading.Name = strings.TrimSpace(brackets.ReplaceAllString(folded, " "))
	if heading.Name == "" {
		heading.Name = strings.Trim(folded, "()[]{} ")
		return heading
	}
	for _, match := range brackets.FindAllStringSubmatch(folded, -1) {
		heading.AddNotes(match[1])
	}
	return heading
}

// AddNotes adds the notes in a text, which commas or semicolons set apart.
func (h *Heading) AddNotes(text string) {
	for _, note := range strings.FieldsFunc(text, func(r rune) bool { return r == ',' || r == ';' }) {
		note = strings.TrimPrefix(strings.TrimSpace(note), "in ")
		if !slices.Contains(emptyNotes, strings.ToLower(note)) && !slices.Contains(h.Notes, note) {
			h.Notes = append(slices.Clip(h.Notes), note)
		}
	}
}

// WantNotesAmong refuses a heading with a note other than the allowed ones, which are in lower case.
func (h Heading) WantNotesAmong(allowed ...string) error {
	for _, note := range h.Notes {
		if !slices.Contains(allowed, strings.ToLower(note)) {
			return UnknownNote(note, "")
		}
	}
	return nil
}

// UnknownNote returns the error for a note that cannot be honoured. Known gives examples of those that can.
func UnknownNote(note, known string) error {
	if known == "" {
		return fmt.Errorf("%.40q is not understood for this column; if it is only a remark, take it out", note)
	}
	return fmt.Errorf("%.40q is not understood for this column, which takes %s", note, known)
}
