package catalog

import (
	"context"
	"reflect"
	"time"

	"github.com/datagate/datagate/identifier"
)

const (
	articlesPerRound = 50
	// The waits before an article's agency is asked again, after it knew nothing and after it failed.
	waitAfterNothing = 7 * 24 * time.Hour
	waitAfterFailure = 10 * time.Minute
)

// DescribeDue completes articles by content negotiation, and reports whether
// more are due. An article in press has no metadata yet, so it is asked again.
func (c *Catalog) DescribeDue(ctx context.Context) (more bool, _ error) {
	if !c.describing.TryLock() {
		return false, nil
	}
	defer c.describing.Unlock()
	due, err := c.options.Store.ArticlesDue(ctx, c.now(), articlesPerRound)
	if err != nil {
		return false, err
	}
	started := time.Now()
	for _, article := range due {
		if time.Since(started) > time.Minute {
			return true, nil
		}
		doi, _ := identifier.Parse(article.DOI)
		said, failure := c.options.Describe(ctx, doi)
		store := func(w *work) error { return w.storeDescription(ctx, doi, said, failure) }
		if err := c.transact(ctx, gatewayActor, false, store); err != nil {
			return false, err
		}
	}
	return len(due) > 0, nil
}

// storeDescription completes an article with what its agency said, or notes when to ask again.
func (w *work) storeDescription(ctx context.Context, doi identifier.ID, said *Citing, failure error) error {
	found, err := w.tx.Articles(ctx, doi.Key())
	switch {
	case err != nil || found == nil:
		return err
	case failure != nil:
		return w.tx.PutArticle(ctx, &found[0], w.at.Add(waitAfterFailure))
	case said == nil:
		return w.tx.PutArticle(ctx, &found[0], w.at.Add(waitAfterNothing))
	}
	next := found[0]
	said.Article = doi.String()
	if given, err := said.article(); err == nil {
		next = completed(next, given)
	}
	if err := w.tx.PutArticle(ctx, &next, time.Time{}); err != nil {
		return err
	}
	if reflect.DeepEqual(next, found[0]) {
		return nil
	}
	return w.followArticle(ctx, next, found[0])
}
