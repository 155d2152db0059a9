package record

import (
	"cmp"
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/format/datacite"
)

// keywordFields returns what the VO keywords that were given can say in those of DataCite's fields which are empty.
func (d *Description) keywordFields() (m datacite.Metadata) {
	if d.Types.Text == "" {
		m.Types.Text = strings.Join(d.VO.Type, ", ")
	}
	if d.VO.Date != "" && d.Date("Issued") == "" {
		m.Dates = []datacite.Date{{Text: d.VO.Date, Type: "Issued"}}
	}
	isAlternative := func(t datacite.Title) bool { return t.Type == "AlternativeTitle" }
	if d.VO.ShortName != "" && !slices.ContainsFunc(d.Titles, isAlternative) {
		m.Titles = []datacite.Title{{Text: d.VO.ShortName, Type: "AlternativeTitle"}}
	}
	source, err := ParseArticle(d.VO.Source)
	isSource := func(r datacite.RelatedIdentifier) bool { return Key(r.Text) == Key(source.Name()) }
	if err == nil && !slices.ContainsFunc(d.RelatedIdentifiers, isSource) {
		m.RelatedIdentifiers = []datacite.RelatedIdentifier{
			{Text: source.Name(), Type: source.nameType(), Relation: dataCiteRelations[DerivedFrom]},
		}
	}
	return m
}

func (d *Description) addKeywordFields(m *datacite.Metadata) {
	more := d.keywordFields()
	m.Types.Text = cmp.Or(m.Types.Text, more.Types.Text)
	m.Dates = slices.Concat(m.Dates, more.Dates)
	m.Titles = slices.Concat(m.Titles, more.Titles)
	m.RelatedIdentifiers = addMissingKinds(slices.Clone(m.RelatedIdentifiers), more.RelatedIdentifiers, RelatedKey)
}

// DropKeywordFields removes from m what the description's XML says only because of its VO keywords.
func (d *Description) DropKeywordFields(m *datacite.Metadata) {
	ours := d.keywordFields()
	if m.Types.Text == ours.Types.Text {
		m.Types.Text = ""
	}
	m.Dates = except(m.Dates, ours.Dates)
	m.Titles = except(m.Titles, ours.Titles)
	m.RelatedIdentifiers = except(m.RelatedIdentifiers, ours.RelatedIdentifiers)
}

func except[T comparable](items, unwanted []T) []T {
	return slices.DeleteFunc(items, func(item T) bool { return slices.Contains(unwanted, item) })
}
