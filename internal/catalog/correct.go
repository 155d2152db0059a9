package catalog

import (
	"context"
	"fmt"
	"slices"

	"github.com/datagate/datagate/internal/catalog/record"
)

// Correction names the article that a collection really belongs to.
type Correction struct {
	// Article is its DOI or its bibcode.
	Article, Bibcode string
	// InPress allows a DOI that is not registered yet.
	InPress bool
}

// CorrectArticle gives a collection another article. It keeps its DOI and its datasets, unless
// that article has a collection in the repository already: then the two are merged.
func (c *Catalog) CorrectArticle(
	ctx context.Context, actor Actor, target Target, correction Correction,
) (changed Changed, _ error) {
	given, err := Citing{Article: correction.Article, Bibcode: correction.Bibcode}.article()
	if err != nil {
		return changed, err
	}
	err = c.transact(ctx, actor, false, func(w *work) error {
		r, err := w.findWritable(ctx, target)
		if err != nil {
			return err
		}
		var f record.Findings
		r, err = w.correctArticle(ctx, r, given, correction.InPress, &f)
		if err != nil {
			return err
		}
		changed.Warnings = f.Warnings
		changed.View, err = c.view(ctx, w.tx, r, true)
		return err
	})
	return changed, err
}

// correctArticle returns the collection that the right article has in the end.
func (w *work) correctArticle(
	ctx context.Context, r *record.Record, given record.Article, inPress bool, f *record.Findings,
) (*record.Record, error) {
	wrong, err := w.articleOf(ctx, r)
	if err != nil {
		return nil, err
	}
	sameDOI := record.Key(given.DOI) == record.Key(wrong.DOI)
	if sameDOI && given.Bibcode == wrong.Bibcode {
		return r, nil
	}
	if sameDOI && given.DOI != "" { // so only the bibcode was wrong, and the rest is still true
		bibcode := given.Bibcode
		given = completed(given, wrong)
		given.Bibcode = bibcode
	}
	if err := w.detach(ctx, r, wrong); err != nil {
		return nil, err
	}
	in := Intake{Repository: r.Repository, Publish: r.State == record.Published, InPress: inPress}
	right, _, err := w.settleArticle(ctx, in, given, true, f)
	if err != nil {
		return nil, err
	}
	s := w.following(r, right, wrong)
	s.findings = f
	s.detail = fmt.Sprintf("article corrected from %s to %s", articleNames(wrong), articleNames(right))
	if r.State == record.Draft {
		err = w.checkArticle(s, right, inPress)
	} else if !sameDOI {
		err = w.requireRegistered(right, inPress)
	}
	if err != nil {
		return nil, err
	}
	if wrong.Bibcode != "" && right.Bibcode == "" {
		f.Warnf("it no longer has the bibcode %s; if that was right, give it beside the DOI", wrong.Bibcode)
	}
	if err := w.takeFollowing(ctx, s, true); err != nil {
		return nil, err
	}
	return w.attach(ctx, s.next, right, f)
}

func articleNames(a record.Article) string {
	if a.DOI != "" && a.Bibcode != "" {
		return a.DOI + " (" + a.Bibcode + ")"
	}
	return a.Name()
}

// articleOf returns the article of a collection that is not withdrawn.
func (w *work) articleOf(ctx context.Context, r *record.Record) (record.Article, error) {
	if err := refuseIfWithdrawn(r); err != nil {
		return record.Article{}, err
	}
	papers, err := w.tx.Papers(ctx, r.Number)
	if err != nil {
		return record.Article{}, err
	}
	if r.Class != record.Collection || len(papers) == 0 {
		return record.Article{}, fmt.Errorf("%w: %s is not a paper's collection", ErrConflict, r.Identifier)
	}
	return papers[0].Article, nil
}

// detach takes a collection from its article, and forgets the article if no other repository cites it.
func (w *work) detach(ctx context.Context, collection *record.Record, article record.Article) error {
	if err := w.tx.SetArticle(ctx, collection.Number, 0); err != nil {
		return err
	}
	others, err := w.tx.Collections(ctx, article.Number)
	if err != nil || len(others) > 0 {
		return err
	}
	return w.tx.DeleteArticle(ctx, article.Number)
}

// attach makes a collection an article's, or merges it with the one that the article has. It returns
// the one that stays.
func (w *work) attach(
	ctx context.Context, r *record.Record, article record.Article, f *record.Findings,
) (*record.Record, error) {
	inRepository := func(s Summary) bool { return s.Repository == r.Repository }
	collections, err := w.tx.Collections(ctx, article.Number)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(collections, inRepository)
	if i < 0 {
		return r, w.tx.SetArticle(ctx, r.Number, article.Number)
	}
	ours := Summary{Number: r.Number, Identifier: r.Identifier, State: r.State}
	if err := w.mergeCollections(ctx, collections[i], ours, article.Number, f); err != nil {
		return nil, err
	}
	collections, err = w.tx.Collections(ctx, article.Number)
	if err != nil {
		return nil, err
	}
	return w.find(ctx, w.tx, gatewayActor, collections[slices.IndexFunc(collections, inRepository)].Identifier)
}
