package intake

import (
	"slices"
	"strings"

	"github.com/datagate/datagate/internal/format/datacite"
	"github.com/datagate/datagate/internal/format/table"
	"github.com/datagate/datagate/internal/format/textio"
)

// bibliographyNames has the folded headings of each field.
var bibliographyNames = map[string]string{
	"article": "article paper doi articledoi paperdoi publication reference",
	"bibcode": "bibcode bibcodes adsbibcode",
	"dataset": "dataset datasets data datasetdoi datasetid datasetidentifier identifier obsid obsids " +
		"observation observations dsident",
	"title":      "title articletitle papertitle",
	"authors":    "author authors",
	"journal":    "journal",
	"date":       "date year published publicationdate pubdate",
	"identifier": "collection collectiondoi",
}

func fieldCalled(name string) string {
	for field, names := range bibliographyNames {
		if slices.Contains(strings.Fields(names), datacite.Fold(name)) {
			return field
		}
	}
	return ""
}

// bibliographyField returns what a heading names, or "". Its brackets may hold
// a part of its name, as in "Article (DOI)" and "DOI (dataset)".
func bibliographyField(heading textio.Heading) string {
	field, _ := fieldAndNotes(heading)
	return field
}

func fieldAndNotes(heading textio.Heading) (string, textio.Heading) {
	for i, note := range heading.Notes {
		for _, name := range []string{heading.Name + note, note + heading.Name} {
			if field := fieldCalled(name); field != "" {
				heading.Notes = slices.Delete(slices.Clone(heading.Notes), i, i+1)
				return field, heading
			}
		}
	}
	return fieldCalled(heading.Name), heading
}

// bibliographyColumn is one of a bibliography. Its field is "" if it is unknown.
type bibliographyColumn struct {
	field, heading string
	dates          textio.DateNotation
	// refusal says what in the heading cannot be honoured.
	refusal error
}

// bibliographyHeader returns nil for a row that is no header.
func bibliographyHeader(row table.Row) []bibliographyColumn {
	var columns []bibliographyColumn
	for _, heading := range row.Headings() {
		field, heading := fieldAndNotes(heading)
		c := bibliographyColumn{field: field, heading: heading.Text}
		if field == "date" {
			c.dates, c.refusal = textio.DateNotationOf(heading)
		} else {
			c.refusal = heading.WantNotesAmong("s", "doi", "dois", "bibcode", "ads", "id", "ids", "obsid", "url")
		}
		columns = append(columns, c)
	}
	has := func(field string) bool {
		return slices.ContainsFunc(columns, func(c bibliographyColumn) bool { return c.field == field })
	}
	called := func(name string) int {
		return slices.IndexFunc(columns, func(c bibliographyColumn) bool { return datacite.Fold(c.heading) == name })
	}
	// Beside a column that is named for the article, a plain "doi" is the dataset's.
	if i := called("doi"); i >= 0 && !has("dataset") {
		columns[i].field = "dataset"
	}
	// Beside a column that is named for the dataset, a plain "identifier" is the collection's.
	if i := called("identifier"); i >= 0 {
		columns[i].field = "identifier"
		if !has("dataset") {
			columns[i].field = "dataset"
		}
	}
	if !has("dataset") || !has("article") && !has("bibcode") {
		return nil
	}
	return columns
}
