package datacite

import (
	"slices"

	"github.com/datagate/datagate/internal/format/textio"
)

// Title returns the main title, or else the first of any type, on one line.
func (m *Metadata) Title() string {
	for _, title := range m.Titles {
		if title.Text != "" && title.Type == "" {
			return textio.OneLine(title.Text)
		}
	}
	for _, title := range m.Titles {
		if title.Text != "" {
			return textio.OneLine(title.Text)
		}
	}
	return ""
}

// Abstract returns the first abstract.
func (m *Metadata) Abstract() string {
	for _, description := range m.Descriptions {
		if description.Type == "Abstract" && description.Text != "" {
			return description.Text
		}
	}
	return ""
}

// Date returns the last date of a type, or "".
func (m *Metadata) Date(dateType string) string {
	for _, date := range slices.Backward(m.Dates) {
		if date.Type == dateType {
			return date.Text
		}
	}
	return ""
}

// Span returns the last date of a type, if there is one that can be read.
func (m *Metadata) Span(dateType string) (textio.Span, bool) {
	return textio.ParseSpan(m.Date(dateType))
}

// SetDate replaces the dates of a type.
func (m *Metadata) SetDate(date Date) {
	others := slices.DeleteFunc(slices.Clone(m.Dates), func(d Date) bool { return d.Type == date.Type })
	m.Dates = slices.Concat(others, []Date{date})
}

// Parties returns a party for each name.
func Parties(names ...string) (parties []Party) {
	for _, name := range names {
		parties = append(parties, Party{Name: Name{Text: name}})
	}
	return parties
}
