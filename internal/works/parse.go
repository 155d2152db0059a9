package works

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"html"
	"regexp"
	"strconv"
	"strings"

	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/textio"
	"github.com/datagate/datagate/verifier"
)

const (
	maxCreators = 100
	maxText     = 500
)

// document has the fields of CSL-JSON and of DataCite's JSON, which do not
// overlap. The agencies' own APIs put a wrapper around them.
type document struct {
	Message *document `json:"message"`
	Data    struct {
		Attributes *document `json:"attributes"`
	} `json:"data"`

	Title     loose    `json:"title"`
	Author    []person `json:"author"`
	Editor    []person `json:"editor"`
	Type      loose    `json:"type"`
	Publisher loose    `json:"publisher"`
	Container loose    `json:"container-title"`
	Issued    struct {
		DateParts [][]loose `json:"date-parts"`
		Raw       loose     `json:"raw"`
	} `json:"issued"`

	Titles          []struct{ Title loose } `json:"titles"`
	Creators        []person                `json:"creators"`
	PublicationYear loose                   `json:"publicationYear"`
	Types           struct {
		General loose `json:"resourceTypeGeneral"`
		Text    loose `json:"resourceType"`
	} `json:"types"`
}

type person struct{ Family, Given, Literal, Name loose }

// loose is text that agencies send as a string, a number, or the first of an array.
type loose string

func (l *loose) UnmarshalJSON(data []byte) error {
	var list []loose
	var text string
	var number json.Number
	switch {
	case json.Unmarshal(data, &text) == nil:
		*l = loose(text)
	case json.Unmarshal(data, &number) == nil:
		*l = loose(number)
	case !strings.HasPrefix(string(data), "[[[") && json.Unmarshal(data, &list) == nil && len(list) > 0:
		*l = list[0]
	}
	return nil
}

// markup is what publishers leave in titles.
var markup = regexp.MustCompile(`(?i)</?(i|b|em|strong|u|sub|sup|scp|sc|tt|italic|bold|span|mml:\w+)(\s[^<>]*)?/?>`)

func (l loose) plain() string {
	text := html.UnescapeString(markup.ReplaceAllString(string(l), ""))
	return fmt.Sprintf("%.*s", maxText, strings.Join(strings.Fields(text), " "))
}

// Work is what an agency says of a DOI.
type Work struct {
	verifier.Metadata
	// Container is the journal, and Date a year, a month or a day.
	Container, Date string
	Publisher       string
	// Types are set only from DataCite's own JSON.
	Types datacite.Types
}

func (d *document) date() string {
	parts := []loose{loose(fmt.Sprintf("%.4s", cmp.Or(d.PublicationYear, d.Issued.Raw)))}
	if len(d.Issued.DateParts) > 0 && len(d.Issued.DateParts[0]) > 0 {
		parts = d.Issued.DateParts[0]
	}
	var date, longer string
	for _, part := range parts[:min(len(parts), 3)] {
		longer += fmt.Sprintf("-%02s", part)
		if _, valid := textio.ParseSpan(longer[1:]); valid {
			date = longer[1:]
		}
	}
	return date
}

func parse(body []byte) (*Work, error) {
	var outer document
	// A field of an unexpected type is skipped, and the others are still read.
	if _, malformed := errors.AsType[*json.SyntaxError](json.Unmarshal(body, &outer)); malformed {
		return nil, errors.New("its agency did not answer in JSON")
	}
	d := cmp.Or(outer.Data.Attributes, outer.Message, &outer)
	if len(d.Titles) > 0 {
		d.Title = d.Titles[0].Title
	}
	m := &Work{Metadata: verifier.Metadata{Title: d.Title.plain(), ResourceType: cmp.Or(d.Types.General, d.Type).plain()}, Container: d.Container.plain(), Date: d.date()}
	m.Publisher, m.Types = d.Publisher.plain(), datacite.Types{General: d.Types.General.plain(), Text: d.Types.Text.plain()}
	m.Year, _ = strconv.Atoi(fmt.Sprintf("%.4s", m.Date))
	for _, people := range [][]person{d.Creators, d.Author, d.Editor} {
		for _, p := range people[:min(len(people), maxCreators)] {
			if name := cmp.Or(p.Literal.plain(), p.Name.plain(), strings.Trim(p.Family.plain()+", "+p.Given.plain(), ", ")); name != "" {
				m.Creators = append(m.Creators, name)
			}
		}
		if m.Creators != nil {
			break
		}
	}
	if m.Title == "" && m.ResourceType == "" && m.Creators == nil {
		return nil, ErrNone
	}
	return m, nil
}
