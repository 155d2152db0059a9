package intake

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/datacite"
	"github.com/datagate/datagate/internal/record"
	"github.com/datagate/datagate/internal/textio"
)

// Paper is an article of a bibliography, with all that its rows say.
type Paper struct {
	// Place is that of its first row.
	Place string
	catalog.Citing
	// Problems keep it from being imported.
	Problems []string
}

// bibliographyField returns what a heading names, or "".
func bibliographyField(heading string) string {
	for field, names := range map[string]string{
		"article": "article paper doi articledoi paperdoi publication reference", "bibcode": "bibcode bibcodes adsbibcode",
		"dataset": "dataset datasets data datasetdoi datasetid datasetidentifier identifier obsid obsids observation observations dsident",
		"title":   "title articletitle papertitle", "authors": "author authors", "journal": "journal", "date": "date year published publicationdate pubdate",
		"identifier": "collection collectiondoi",
	} {
		if slices.Contains(strings.Fields(names), datacite.Fold(heading)) {
			return field
		}
	}
	return ""
}

func isArticle(cell string) bool {
	_, err := record.ParseArticle(cell)
	return err == nil
}

// ReadBibliography reads a table of articles and datasets. Its rows may have
// one dataset or several, and an article's rows need not be together.
func ReadBibliography(r io.Reader, options Options) (papers []*Paper, _ error) {
	text, err := textio.Stream(r, options.Encoding)
	if err != nil {
		return nil, err
	}
	var fields []string
	for row, err := range textio.Rows(text, func(cell string) bool { return bibliographyField(cell) != "" || isArticle(cell) }) {
		if err != nil {
			return nil, err
		}
		if named := bibliographyHeader(row); named != nil {
			for i := 0; fields == nil && i < len(named); i++ {
				if named[i] == "" && row.Cells[i] != "" {
					options.Warn(fmt.Sprintf("line %d: the column %.60q is not one of a bibliography's, and is left out", row.Line, row.Cells[i]))
				}
			}
			fields = named
			continue
		}
		if _, err := identifier.Parse(row.Cell(1)); fields == nil && len(row.Cells) == 2 && isArticle(row.Cells[0]) && err == nil {
			fields = []string{"article", "dataset"} // there is no header
		}
		if fields == nil || strings.HasPrefix(row.Cells[0], "#") && !isBlank(row.Cells[0]) {
			continue
		}
		papers = append(papers, readPaper(row, fields, options.DateOrder))
	}
	if fields == nil {
		return nil, errors.New(`it has no header with the columns "article" or "bibcode", and "dataset"`)
	}
	return JoinPapers(papers), nil
}

// JoinPapers makes one of the papers that share a name, or whose names another one pairs.
// Those that name their collection come first, so that no other is numbered with its DOI.
func JoinPapers(papers []*Paper) (joined []*Paper) {
	doiOf := map[string]string{}
	for _, p := range papers {
		if p.Bibcode != "" {
			doiOf[p.Bibcode] = cmp.Or(doiOf[p.Bibcode], p.Article)
		}
	}
	byName := map[string]*Paper{}
	for _, p := range papers {
		name := cmp.Or(record.Key(doiOf[p.Bibcode]), record.Key(p.Article), p.Bibcode)
		if first := byName[name]; first != nil && name != "" {
			first.add(p)
		} else {
			byName[name], joined = p, append(joined, p)
		}
	}
	isUnnamed := func(p *Paper) bool { return p.Identifier == "" }
	named := slices.DeleteFunc(slices.Clone(joined), isUnnamed)
	return append(named, slices.DeleteFunc(joined, func(p *Paper) bool { return !isUnnamed(p) })...)
}

func bibliographyHeader(row textio.Row) (fields []string) {
	for _, cell := range row.Cells {
		fields = append(fields, bibliographyField(cell))
	}
	// Beside a column that is named for the article, a plain "doi" is the dataset's.
	if i := slices.IndexFunc(row.Cells, func(cell string) bool { return datacite.Fold(cell) == "doi" }); i >= 0 && !slices.Contains(fields, "dataset") {
		fields[i] = "dataset"
	}
	// Beside a column that is named for the dataset, a plain "identifier" is the collection's.
	if i := slices.IndexFunc(row.Cells, func(cell string) bool { return datacite.Fold(cell) == "identifier" }); i >= 0 {
		if fields[i] = "identifier"; !slices.Contains(fields, "dataset") {
			fields[i] = "dataset"
		}
	}
	if !slices.Contains(fields, "dataset") || !slices.Contains(fields, "article") && !slices.Contains(fields, "bibcode") {
		return nil
	}
	return fields
}

func readPaper(row textio.Row, fields []string, order textio.DateOrder) *Paper {
	p := &Paper{Place: fmt.Sprint("line ", row.Line)}
	fail := func(err error) {
		if err != nil {
			p.Problems = append(p.Problems, fmt.Sprintf("%s: %v", p.Place, err))
		}
	}
	fail(row.Check(len(fields)))
	for i, field := range fields {
		cell := textio.Value(row.Cell(i))
		if cell == "" {
			continue
		}
		switch field {
		case "article", "bibcode":
			named, err := record.ParseArticle(cell)
			fail(cmp.Or(err, p.name(named.DOI, named.Bibcode)))
		case "dataset":
			p.Datasets = append(p.Datasets, splitDatasets(cell)...)
		case "identifier":
			fail(p.identify(cell))
		case "title":
			p.Title = cell
		case "authors":
			p.Authors = strings.FieldsFunc(strings.ReplaceAll(cell, " and ", ";"), func(r rune) bool { return r == ';' || r == '|' })
		case "journal":
			p.Journal = cell
		case "date":
			date, err := textio.Date(cell, order)
			p.Date = max(p.Date, date) // of a year and a day, the day
			fail(err)
		}
	}
	if p.Article+p.Bibcode == "" && p.Problems == nil {
		fail(errors.New("it names no article"))
	} else if p.Datasets == nil {
		fail(errors.New("it names no dataset"))
	}
	return p
}

// splitDatasets leaves the commas and semicolons inside a DOI alone.
func splitDatasets(cell string) (all []string) {
	for _, word := range strings.FieldsFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '|' }) {
		pieces := strings.FieldsFunc(word, func(r rune) bool { return r == ';' || r == ',' })
		whole := strings.Trim(word, ";,")
		if _, err := identifier.Parse(whole); err == nil && slices.ContainsFunc(pieces, func(piece string) bool { _, err := identifier.Parse(piece); return err != nil }) {
			pieces = []string{whole}
		}
		all = append(all, pieces...)
	}
	return all
}

func (p *Paper) name(doi, bibcode string) error {
	if doi != "" && p.Article != "" && record.Key(doi) != record.Key(p.Article) || bibcode != "" && p.Bibcode != "" && bibcode != p.Bibcode {
		return fmt.Errorf("one article is given both %s and %s", strings.TrimSpace(p.Article+" "+p.Bibcode), strings.TrimSpace(doi+" "+bibcode))
	}
	p.Article, p.Bibcode = cmp.Or(p.Article, doi), cmp.Or(p.Bibcode, bibcode)
	return nil
}

func (p *Paper) identify(collection string) error {
	if p.Identifier = cmp.Or(p.Identifier, collection); collection != "" && record.Key(collection) != record.Key(p.Identifier) {
		return fmt.Errorf("one article is given the collections %s and %s", p.Identifier, collection)
	}
	return nil
}

func (p *Paper) add(row *Paper) {
	p.Datasets, p.Problems = append(p.Datasets, row.Datasets...), append(p.Problems, row.Problems...)
	if err := cmp.Or(p.name(row.Article, row.Bibcode), p.identify(row.Identifier)); err != nil {
		p.Problems = append(p.Problems, row.Place+": "+err.Error())
	}
	if p.Title, p.Journal, p.Date = cmp.Or(p.Title, row.Title), cmp.Or(p.Journal, row.Journal), cmp.Or(p.Date, row.Date); p.Authors == nil {
		p.Authors = row.Authors
	}
}
