package catalog

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/datagate/datagate/internal/catalog/record"
)

// Citation is one article's use of one dataset.
type Citation struct {
	Article record.Article
	Dataset Summary
	// At is when its collection last changed.
	At     time.Time
	Cursor CitationCursor
}

// CitationCursor is a citation's place among all.
type CitationCursor struct {
	Collection int64
	Key        string
}

// CitationFilter picks citations. Fields that are zero pick all.
type CitationFilter struct {
	Article, Collection, Dataset int64
	After                        CitationCursor
	Limit                        int
}

// Citations returns those of an article, a collection or a dataset, or with no name all.
// A name that is not known has none.
func (c *Catalog) Citations(ctx context.Context, name string, after CitationCursor, limit int) ([]Citation, error) {
	filter := CitationFilter{After: after, Limit: limit}
	if name != "" {
		r, err := c.find(ctx, c.options.Store, Actor{}, name)
		switch {
		case errors.Is(err, ErrNotFound):
			var article record.Article
			article, err = c.article(ctx, name)
			filter.Article = article.Number
		case err == nil && r.Class == record.Collection:
			filter.Collection = r.Number
		case err == nil:
			filter.Dataset = r.Number
		}
		if errors.Is(err, ErrNotFound) {
			return nil, nil
		} else if err != nil {
			return nil, err
		}
	}
	return c.options.Store.Citations(ctx, filter)
}

func (c *Catalog) article(ctx context.Context, name string) (record.Article, error) {
	named, err := record.ParseArticle(name)
	if err != nil {
		return named, fmt.Errorf("%w: %w", ErrNotFound, err)
	}
	found, err := c.options.Store.Articles(ctx, named.Keys()...)
	if err != nil {
		return named, err
	}
	if found == nil {
		return named, noArticle(named)
	}
	return found[0], nil
}

func noArticle(a record.Article) error {
	return fmt.Errorf("%w: no archive has linked datasets with the article %s", ErrNotFound, a.Name())
}

// ArticleView is an article with its published collections, across repositories.
type ArticleView struct {
	record.Article
	Collections []Collection `json:"collections"`
}

// Collection is an article's datasets in one repository.
type Collection struct {
	Summary
	Datasets []record.Relation `json:"datasets"`
}

// Article returns the one with a DOI or a bibcode.
func (c *Catalog) Article(ctx context.Context, name string) (ArticleView, error) {
	article, err := c.article(ctx, name)
	v := ArticleView{Article: article}
	if err != nil {
		return v, err
	}
	collections, err := c.options.Store.Collections(ctx, v.Number)
	if err != nil {
		return v, err
	}
	for _, summary := range collections {
		if summary.State != record.Published {
			continue
		}
		collection, err := c.View(ctx, Actor{}, summary.Identifier)
		if err != nil {
			return v, err
		}
		v.Collections = append(v.Collections, Collection{summary, collection.RelationsOf(record.HasPart)})
	}
	if v.Collections == nil {
		// The error repeats the name that was asked for, since only a draft may have given the other one.
		named, _ := record.ParseArticle(name)
		return v, noArticle(named)
	}
	return v, nil
}
