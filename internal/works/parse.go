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

	Title     looseText `json:"title"`
	Author    []person  `json:"author"`
	Editor    []person  `json:"editor"`
	Type      looseText `json:"type"`
	Publisher looseText `json:"publisher"`
	Container looseText `json:"container-title"`
	Issued    struct {
		DateParts [][]looseText `json:"date-parts"`
		Raw       looseText     `json:"raw"`
	} `json:"issued"`

	Titles          []struct{ Title looseText } `json:"titles"`
	Creators        []person                    `json:"creators"`
	PublicationYear looseText                   `json:"publicationYear"`
	Types           struct {
		General looseText `json:"resourceTypeGeneral"`
		Text    looseText `json:"resourceType"`
	} `json:"types"`
}

type person struct{ Family, Given, Literal, Name looseText }

// looseText is text that agencies send as a string, a number, or the first of an array.
type looseText string

func (l *looseText) UnmarshalJSON(data []byte) error {
	var list []looseText
	var text string
	var number json.Number
	switch {
	case json.Unmarshal(data, &text) == nil:
		*l = looseText(text)
	case json.Unmarshal(data, &number) == nil:
		*l = looseText(number)
	case !strings.HasPrefix(string(data), "[[[") && json.Unmarshal(data, &list) == nil && len(list) > 0:
		*l = list[0]
	}
	return nil
}

// markup is what publishers leave in titles.
var markup = regexp.MustCompile(`(?i)</?(i|b|em|strong|u|sub|sup|scp|sc|tt|italic|bold|span|mml:\w+)(\s[^<>]*)?/?>`)

// plain returns the text on one line, without markup, and cut to maxText characters.
func (l looseText) plain() string {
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

// date returns as much of the year, the month and the day as makes a valid date.
func (d *document) date() string {
	parts := []looseText{looseText(fmt.Sprintf("%.4s", cmp.Or(d.PublicationYear, d.Issued.Raw)))}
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

// creators returns the names of the creators, or else of the authors, or else of the editors.
func (d *document) creators() []string {
	for _, people := range [][]person{d.Creators, d.Author, d.Editor} {
		var names []string
		for _, p := range people[:min(len(people), maxCreators)] {
			if name := p.fullName(); name != "" {
				names = append(names, name)
			}
		}
		if names != nil {
			return names
		}
	}
	return nil
}

func (p person) fullName() string {
	familyFirst := strings.Trim(p.Family.plain()+", "+p.Given.plain(), ", ")
	return cmp.Or(p.Literal.plain(), p.Name.plain(), familyFirst)
}

// parse reads CSL-JSON or DataCite's JSON, with or without an API's wrapper.
func parse(body []byte) (*Work, error) {
	var outer document
	// A field of an unexpected type is skipped, and the others are still read.
	err := json.Unmarshal(body, &outer)
	if _, malformed := errors.AsType[*json.SyntaxError](err); malformed {
		return nil, errors.New("its agency did not answer in JSON")
	}
	d := cmp.Or(outer.Data.Attributes, outer.Message, &outer)
	if len(d.Titles) > 0 {
		d.Title = d.Titles[0].Title
	}
	work := &Work{
		Metadata: verifier.Metadata{
			Title:        d.Title.plain(),
			Creators:     d.creators(),
			ResourceType: cmp.Or(d.Types.General, d.Type).plain(),
		},
		Container: d.Container.plain(),
		Date:      d.date(),
		Publisher: d.Publisher.plain(),
		Types:     datacite.Types{General: d.Types.General.plain(), Text: d.Types.Text.plain()},
	}
	work.Year, _ = strconv.Atoi(fmt.Sprintf("%.4s", work.Date))
	if work.Title == "" && work.ResourceType == "" && work.Creators == nil {
		return nil, ErrNone
	}
	return work, nil
}
