package export

import (
	"strconv"
	"strings"

	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/textio"
)

type cslName struct {
	Family  string `json:"family,omitempty"`
	Given   string `json:"given,omitempty"`
	Literal string `json:"literal,omitempty"`
}

type cslDate struct {
	Parts [][]int `json:"date-parts"`
}

type cslItem struct {
	ID        string    `json:"id"`
	Type      string    `json:"type"`
	Title     string    `json:"title"`
	Author    []cslName `json:"author,omitempty"`
	Issued    *cslDate  `json:"issued,omitempty"`
	Publisher string    `json:"publisher,omitempty"`
	Version   string    `json:"version,omitempty"`
	Abstract  string    `json:"abstract,omitempty"`
	Keyword   string    `json:"keyword,omitempty"`
	Language  string    `json:"language,omitempty"`
	DOI       string    `json:"DOI"`
	URL       string    `json:"URL"`
}

func csl(v *record.View) []byte {
	item := cslItem{
		ID:        v.CiteAs,
		Type:      typeNamesOf(v).csl,
		Title:     v.Title(),
		Publisher: v.Publisher.Text,
		Version:   v.Version,
		Abstract:  textio.OneLine(v.Abstract()),
		Keyword:   strings.Join(v.SubjectTexts(), ", "),
		Language:  v.Language,
		DOI:       v.Identifier,
		URL:       v.CiteAs,
	}
	if year, err := strconv.Atoi(v.PublicationYear); err == nil {
		item.Issued = &cslDate{[][]int{{year}}}
	}
	for _, creator := range v.Creators {
		var name cslName
		name.Family, name.Given = personalName(creator.Name)
		if name.Family == "" {
			name = cslName{Literal: textio.OneLine(creator.Text)}
		}
		item.Author = append(item.Author, name)
	}
	return indentedJSON(item)
}
