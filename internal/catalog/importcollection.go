package catalog

import (
	"cmp"
	"context"
	"net/url"
	"slices"

	"github.com/datagate/datagate/identifier"
	"github.com/datagate/datagate/internal/catalog/record"
	"github.com/datagate/datagate/internal/format/datacite"
)

// citingOf reads a description as a paper's collection: a Collection that has
// parts in the repository, and that one article cites.
func citingOf(repository *record.Repository, d *record.Description) (citing Citing, isCollection bool) {
	if d.Class != record.Collection && (d.Class != "" || d.Types.General != "Collection") {
		return citing, false
	}
	for _, related := range d.RelatedIdentifiers {
		if article, cites := citedBy(related); cites {
			if namesDiffer(citing.Article, article.DOI) || namesDiffer(citing.Bibcode, article.Bibcode) {
				return citing, false
			}
			citing.Article = cmp.Or(citing.Article, article.DOI)
			citing.Bibcode = cmp.Or(citing.Bibcode, article.Bibcode)
		} else if isPart(related) {
			id, _ := identifier.Parse(related.Text)
			citing.Datasets = append(citing.Datasets, related.Text)
			if repository.Owns(id) {
				isCollection = true
			}
			for _, entry := range record.CitedEntries(related) {
				citing.Datasets = append(citing.Datasets, id.String()+"#"+url.PathEscape(entry))
			}
		}
	}
	if i := slices.IndexFunc(d.RelatedItems, isCiting); i >= 0 {
		item := d.RelatedItems[i]
		citing.Title = (&datacite.Metadata{Titles: item.Titles}).Title()
		citing.Date = item.PublicationYear
		for _, creator := range item.Creators {
			citing.Authors = append(citing.Authors, creator.Text)
		}
	}
	return citing, isCollection && citing.Article+citing.Bibcode != ""
}

func isCiting(item datacite.RelatedItem) bool { return item.Relation == record.IsCitedBy }

func citedBy(related datacite.RelatedIdentifier) (_ record.Article, cites bool) {
	if related.Relation != record.IsCitedBy {
		return record.Article{}, false
	}
	article, err := record.ParseArticle(related.Text)
	return article, err == nil
}

// importCollection takes in a paper's collection that the archive made elsewhere, with its DOI and its description.
// It returns nil for any other submission, and for a collection that is here already.
func (w *work) importCollection(
	ctx context.Context, repository *record.Repository, intake Intake, given *record.Submission,
) (*record.Record, error) {
	citing, isCollection := citingOf(repository, &given.Description)
	if !isCollection {
		return nil, nil
	}
	seed := &record.Record{Description: given.Description.Clone()}
	seed.Class = record.Collection
	if err := repository.Identify(&seed.Description, &given.Findings); err != nil {
		return nil, err
	}
	if err := repository.Place(&seed.Description, ""); err != nil || seed.Identifier == "" {
		return nil, err
	}
	if found, err := w.tx.Records(ctx, seed.Keys()...); err != nil || found != nil {
		return nil, err
	}
	seed.Workings = withImport(seed.Workings, given.Form, given.Description.Parts(), given.Digest())
	dropArticle(&seed.Description)
	seed.RelatedIdentifiers = slices.DeleteFunc(seed.RelatedIdentifiers, isPart) // citing adds them
	citing.Identifier = seed.Identifier
	return seed, w.tx.Attempt(ctx, func() error {
		_, err := w.cite(ctx, repository, intake, citing, seed, &given.Findings)
		return err
	})
}

// dropArticle removes what a collection says of its article, which is kept apart from the record.
func dropArticle(d *record.Description) {
	d.RelatedIdentifiers = slices.DeleteFunc(d.RelatedIdentifiers, func(related datacite.RelatedIdentifier) bool {
		_, cites := citedBy(related)
		return cites
	})
	d.RelatedItems = slices.DeleteFunc(d.RelatedItems, isCiting)
}

// warnOfUncounted tells of the papers that only a dataset's own metadata names. Counting
// one would mint a collection, though the archive may be about to import the one that it has.
func warnOfUncounted(v *record.View, f *record.Findings) {
	counted := map[string]bool{}
	for _, paper := range v.Papers {
		for _, key := range paper.Keys() {
			counted[key] = true
		}
	}
	for _, related := range v.Metadata.RelatedIdentifiers {
		if article, cites := citedBy(related); cites && !counted[record.Key(article.Name())] {
			f.Warnf("its IsCitedBy is kept, but counts as a paper only once the paper's collection is imported, " +
				"or made with `records import-bibliography`")
			return
		}
	}
}
