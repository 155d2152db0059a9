package intake

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/table"
	"github.com/datagate/datagate/internal/format/textio"
)

// Paper is an article of a bibliography, with all that its rows say.
type Paper struct {
	// Place is that of its first row.
	Place string
	catalog.Citing
	// Problems keep it from being imported.
	Problems []string
}

// Refusal returns the place of the paper's first problem, and its problems without that place.
// Papers that are wrong in the same way then have the same text.
func (p *Paper) Refusal() (place string, _ error) {
	place, _, _ = strings.Cut(p.Problems[0], ": ")
	var problems []string
	for _, problem := range p.Problems {
		problems = append(problems, strings.TrimPrefix(problem, place+": "))
	}
	return place, &record.InvalidError{Problems: problems}
}

func isArticle(cell string) bool {
	_, err := record.ParseArticle(cell)
	return err == nil
}

// ReadBibliography reads a table of articles and datasets. Its rows may have
// one dataset or several, and an article's rows need not be together.
func ReadBibliography(r io.Reader, options Options) (papers []*Paper, _ error) {
	var columns []bibliographyColumn
	recognise := func(cell string) bool {
		return bibliographyField(textio.ParseHeading(cell)) != "" || isArticle(cell)
	}
	for row, err := range table.Read(r, options.table(recognise)) {
		if err != nil {
			return nil, err
		}
		if header := bibliographyHeader(row); header != nil {
			for _, c := range header {
				if columns == nil && c.field == "" && c.heading != "" {
					options.Warn(fmt.Sprintf("%s: the column %.60q is not one of a bibliography's, and is left out",
						row.Place(), c.heading))
				}
			}
			columns = header
			continue
		}
		if columns == nil && isPair(row) {
			columns = []bibliographyColumn{{field: "article"}, {field: "dataset"}} // there is no header
		}
		if columns != nil && !row.IsComment() && !row.IsRule() {
			papers = append(papers, readPaper(row, columns, options.DateOrder))
		}
	}
	if columns == nil {
		return nil, errors.New(`it has no header with the columns "article" or "bibcode", and "dataset"`)
	}
	return JoinPapers(papers), nil
}

// isPair reports whether a row is an article and a dataset.
func isPair(row table.Row) bool {
	return len(row.Cells) == 2 && isArticle(row.Cells[0]) && isIdentifier(row.Cell(1))
}

func isIdentifier(text string) bool {
	_, err := identifier.Parse(text)
	return err == nil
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
			byName[name] = p
			joined = append(joined, p)
		}
	}
	var named, unnamed []*Paper
	for _, p := range joined {
		if p.Identifier != "" {
			named = append(named, p)
		} else {
			unnamed = append(unnamed, p)
		}
	}
	return append(named, unnamed...)
}

func readPaper(row table.Row, columns []bibliographyColumn, order textio.DateOrder) *Paper {
	p := &Paper{Place: row.Place()}
	fail := func(heading string, err error) {
		switch {
		case err == nil:
		case heading == "":
			p.Problems = append(p.Problems, fmt.Sprintf("%s: %v", p.Place, err))
		default:
			p.Problems = append(p.Problems, fmt.Sprintf("%s: %s: %v", p.Place, heading, err))
		}
	}
	fail("", row.Check(len(columns)))
	// headings has those of the article and the dataset.
	headings := map[string]string{}
	for i, c := range columns {
		if c.field == "" {
			continue
		}
		headings[c.field] = c.heading
		cell, err := row.Value(i)
		if c.field == "dataset" {
			cell, err = row.Name(i)
		}
		if err == nil && cell != "" {
			err = p.set(c, cell, order)
		}
		fail(c.heading, err)
	}
	switch {
	case p.Problems != nil:
	case p.Article+p.Bibcode == "":
		fail(cmp.Or(headings["article"], headings["bibcode"]), errors.New("it names no article"))
	case p.Datasets == nil:
		fail(headings["dataset"], errors.New("it names no dataset"))
	}
	return p
}

func (p *Paper) set(c bibliographyColumn, cell string, order textio.DateOrder) error {
	if c.refusal != nil {
		return c.refusal
	}
	switch c.field {
	case "article", "bibcode":
		named, err := record.ParseArticle(cell)
		if err != nil {
			return err
		}
		return p.setNames(named.DOI, named.Bibcode)
	case "dataset":
		if groupedNumber.MatchString(cell) {
			return fmt.Errorf(`%q could be one number or two; put ";" between ids, and no comma inside one`, cell)
		}
		p.Datasets = append(p.Datasets, splitDatasets(cell)...)
	case "identifier":
		return p.setCollection(cell)
	case "title":
		p.Title = cell
	case "authors":
		// Among an article's authors, "and" is never a part of a name.
		names, _ := record.SplitAuthors(cell)
		p.Authors = strings.Split(strings.Join(names, " and "), " and ")
	case "journal":
		p.Journal = cell
	case "date":
		date, err := c.dates.Read(floatYear.ReplaceAllString(cell, "$1"), order)
		p.Date = max(p.Date, date) // If a row has both a year and a day, the day is kept.
		return err
	}
	return nil
}

var (
	// groupedNumber is how a spreadsheet may show the id 12345, and floatYear how pandas writes a year.
	groupedNumber = regexp.MustCompile(`^[1-9]\d?[,\x{a0}\x{202f}]\d{3}$|^\d+,0+$`)
	floatYear     = regexp.MustCompile(`^(\d{4})[.,]0+$`)
)

// splitDatasets leaves the commas and semicolons inside a DOI alone.
func splitDatasets(cell string) (all []string) {
	for _, word := range strings.FieldsFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '|' }) {
		pieces := strings.FieldsFunc(word, func(r rune) bool { return r == ';' || r == ',' })
		whole := strings.Trim(word, ";,")
		hasBrokenPiece := slices.ContainsFunc(pieces, func(piece string) bool { return !isIdentifier(piece) })
		if isIdentifier(whole) && hasBrokenPiece {
			pieces = []string{whole}
		}
		all = append(all, pieces...)
	}
	return all
}

// setNames gives the article its DOI and its bibcode, either of which may be "". It refuses a second one of each.
func (p *Paper) setNames(doi, bibcode string) error {
	isOtherDOI := doi != "" && p.Article != "" && record.Key(doi) != record.Key(p.Article)
	isOtherBibcode := bibcode != "" && p.Bibcode != "" && bibcode != p.Bibcode
	if isOtherDOI || isOtherBibcode {
		return fmt.Errorf("one article is given both %s and %s",
			strings.TrimSpace(p.Article+" "+p.Bibcode), strings.TrimSpace(doi+" "+bibcode))
	}
	p.Article = cmp.Or(p.Article, doi)
	p.Bibcode = cmp.Or(p.Bibcode, bibcode)
	return nil
}

// setCollection gives the paper its collection's DOI, and refuses a second one.
func (p *Paper) setCollection(collection string) error {
	p.Identifier = cmp.Or(p.Identifier, collection)
	if collection != "" && record.Key(collection) != record.Key(p.Identifier) {
		return fmt.Errorf("one article is given the collections %s and %s", p.Identifier, collection)
	}
	return nil
}

// add takes in another row of the same article. What the earlier rows said of the article stands.
func (p *Paper) add(row *Paper) {
	p.Datasets = append(p.Datasets, row.Datasets...)
	p.Problems = append(p.Problems, row.Problems...)
	nameErr := p.setNames(row.Article, row.Bibcode)
	collectionErr := p.setCollection(row.Identifier)
	if err := cmp.Or(nameErr, collectionErr); err != nil {
		p.Problems = append(p.Problems, row.Place+": "+err.Error())
	}
	p.Title = cmp.Or(p.Title, row.Title)
	p.Journal = cmp.Or(p.Journal, row.Journal)
	p.Date = cmp.Or(p.Date, row.Date)
	if p.Authors == nil {
		p.Authors = row.Authors
	}
}
